"""A line in words."""

from typing import Any

from odmts.analysis.reports.lines import whole_minutes
from odmts.support.numbers import counted_people


def line_figures(line: Any) -> str:
    """For a row of the table `lines`."""
    minutes = whole_minutes(line.round_trip_minutes)
    buses, boardings = buses_words(line.buses), counted_people(line.boardings, "boarding")
    return f"Every {line.headway_minutes:.3g} min · {minutes:,} min round trip · {buses} · {boardings}"


def buses_words(count: int) -> str:
    return f"{count:,} {'bus' if count == 1 else 'buses'}"
