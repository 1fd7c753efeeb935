"""The adoption map, and adoption by class."""

from functools import partial

import streamlit as st

from odmts.analysis.headlines import Headlines, headlines
from odmts.analysis.ranges.outcomes import Outcomes
from odmts.analysis.reports.adoption import ADOPTION_TABLE, adoption_table
from odmts.dashboard.session.background.follow_ups import CHEAP_RIDERS, RANGES, known_alternatives
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.ui.adoption_controls import adoption_map_options
from odmts.dashboard.ui.display import show_chart, show_figures, show_note, show_section
from odmts.dashboard.ui.headlines.bargain import bargain_notice
from odmts.dashboard.ui.map_view import show_map
from odmts.dashboard.ui.progress.follow_ups import draw_when_done
from odmts.dashboard.ui.report_tables import fold_table
from odmts.experiments.alternatives.ridership import Point, RidershipCurve
from odmts.model.solution import Solution
from odmts.support.numbers import counted_people, format_number, format_people
from odmts.views.charts.solution import switch_chart
from odmts.views.maps.adoption import adoption_layers
from odmts.views.wording.alternatives import headline_range


def who_switches(solution: Solution) -> None:
    figures = headlines(solution)
    with st.container(gap=None):
        with st.container(horizontal=True, vertical_alignment="center"):
            options = adoption_map_options(solution.study)
        if curve := known_alternatives(current_workspace(), solution).curve:
            bargain_notice(curve)
        else:
            draw_when_done(CHEAP_RIDERS, solution, partial(_bargain, solution))
    drawing, summary = st.columns([5, 2], gap="medium")
    with drawing:
        layers = adoption_layers(solution, **options)
        show_map(solution.study, layers, key="adoption", room=250, clickable=False)
    with summary:
        draw_when_done(RANGES, solution, partial(_figures, figures))
        if figures.walkers:
            show_note(
                f"Walking all the way: {counted_people(figures.walkers, 'traveller')}, "
                "counted as neither riders nor drivers."
            )
        show_section("Drivers who switch, by class")
        show_chart(switch_chart(solution), "drivers_who_switch")

    table = adoption_table(solution)
    unused = ["lost_access"] * (not solution.scenario.access_test)
    unused += ["walkers"] * (not solution.scenario.walk_minutes)
    fold_table(
        ADOPTION_TABLE.title,
        table.drop(columns=unused),
        ADOPTION_TABLE.columns,
        "The share of all who ride counts existing riders too, as the paper's adoption rate does. "
        "The share of drivers who switch counts only people who drive today.",
        labels={"riders": "Travellers"},
        total=True,
    )


def _figures(figures: Headlines, outcomes: Outcomes | None) -> None:
    share, note = _share(figures.new_riders, figures.drivers, "who drive today")
    show_figures(
        [
            ("Drivers who switch", share, f"{note}\n{headline_range(outcomes, 'new_riders')}"),
            ("Everyone who rides", *_share(figures.riders_served, figures.riders, "with existing riders")),
        ]
    )


def _bargain(solution: Solution, points: tuple[Point, ...] | None) -> None:
    if points:
        bargain_notice(RidershipCurve(solution, points))


def _share(part: float, whole: float, of_whom: str) -> tuple[str, str]:
    share = format_number(part / whole, "%", 0) if whole else "none"
    return share, f"{format_people(part)} of {format_people(whole)} {of_whom}"
