"""Trip minutes against the car and today's transit, and who gets slower."""

import pandas as pd
import streamlit as st

from odmts.analysis.reports.durations import (
    DURATION_TABLE,
    duration_table,
    served_duration_table,
    slower_table,
)
from odmts.analysis.riders import GROUPS
from odmts.dashboard.ui.display import (
    cell,
    show_cells,
    show_chart,
    show_figures,
    show_note,
    show_section,
)
from odmts.model.solution import Solution
from odmts.support.numbers import counted_people, format_number
from odmts.views.charts.solution import duration_chart, time_change_chart
from odmts.views.wording.formatting import format_value

NO_TIMES_TODAY = (
    "The study has no times on today's transit. Add a GTFS timetable on the Data page, "
    "or a transit_minutes column to the trips."
)

_MEANS = {"minutes": "Design", "car_minutes": "Car", "transit_minutes": "Today"}


def trip_times(solution: Solution) -> None:
    served, slower = served_duration_table(solution).iloc[-1], slower_table(solution)
    knows_today = served["compared_riders"] > 0
    show_figures(_summary(served, slower.iloc[-1])[: 4 if knows_today else 2])
    by_class, by_change = st.columns(2, gap="large")
    with by_class:
        show_section("Against the car and today’s transit" if knows_today else "Against the car")
        show_chart(duration_chart(solution, with_total=False), "trip_minutes")
    with by_change:
        show_section("Minutes gained and lost")
        if knows_today:
            show_chart(time_change_chart(solution), "minutes_gained_and_lost")
        else:
            show_note(NO_TIMES_TODAY if served["riders"] else "Nobody is served.")

    show_section(
        "Mean minutes by class",
        "With waits. For those who do not ride, the design's minutes are those of the route they refuse, or "
        "of their walk. Today's minutes cover only trips with a known time.",
    )
    _duration_grid(duration_table(solution))


def _summary(served: pd.Series, slower: pd.Series) -> list[tuple[str, str, str]]:
    """The last two are about today's transit."""

    def minutes(value: float) -> str:
        return format_number(value, "", 1) + " min" * pd.notna(value)

    modes = ["walk"] * bool(served["walk_minutes"] > 0) + ["shuttle", "wait", "bus"]
    parts = (f"{format_number(served[f'{mode}_minutes'], '', 1)} {mode}" for mode in modes)
    compared = f"for the {counted_people(served['compared_riders'])} with a known time"
    lost = f"{counted_people(slower['slower_riders'])}, by {minutes(slower['extra_minutes'])} on average"
    return [
        ("This design", minutes(served["minutes"]), " + ".join(parts)),
        ("By car", minutes(served["car_minutes"]), "for the same riders"),
        ("Today’s transit", minutes(served["transit_minutes"]), compared),
        (
            "Slower than today",
            format_number(slower["slower_rider_share"], "%", 0),
            lost if slower["slower_riders"] else "",
        ),
    ]


def _duration_grid(table: pd.DataFrame) -> None:
    """The paper's layout: a row per class, and three means for each group of riders."""
    groups = [group for group in GROUPS if (table["group"] == group).any()]
    head = [
        [cell("th", ""), *(cell("th", group.capitalize(), span=len(_MEANS)) for group in groups)],
        [cell("th", "Class"), *(cell("th", label, True) for _ in groups for label in _MEANS.values())],
    ]
    body = []
    for name, rows in table.groupby("income_class", sort=False):
        means = (
            rows.drop_duplicates("group").set_index("group").reindex(groups)[list(_MEANS)].to_numpy().ravel()
        )
        texts = [format_value(DURATION_TABLE.columns["minutes"].format, mean) for mean in means]
        body.append([cell("td", name), *(cell("td", text, True) for text in texts)])
    show_cells(head, body, total=True)
