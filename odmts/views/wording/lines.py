"""A line in words."""

from typing import Any

from odmts.analysis.reports.lines import whole_minutes
from odmts.support.numbers import counted, counted_people


def line_figures(line: Any) -> str:
    """For a row of the table `lines`."""
    minutes = whole_minutes(line.round_trip_minutes)
    buses, boardings = counted(line.buses, "bus"), counted_people(line.boardings, "boarding")
    return f"Every {line.headway_minutes:.3g} min · {minutes:,} min round trip · {buses} · {boardings}"
