"""What further riders cost, as a chart whose points can be made current."""

import math

import streamlit as st

from odmts.analysis.headlines import headlines
from odmts.analysis.reports.costs import costs
from odmts.dashboard.session.background.follow_ups import RIDERSHIP
from odmts.dashboard.ui.display import show_chart, show_section
from odmts.dashboard.ui.headlines.bargain import bargain_notice, make_current
from odmts.dashboard.ui.progress.follow_ups import show_progress
from odmts.dashboard.ui.report_tables import fold_table
from odmts.experiments.alternatives.ridership import (
    RIDERSHIP_TABLE,
    RidershipCurve,
    ridership_table,
    worth_matters,
)
from odmts.model.solution import Solution
from odmts.views.charts.alternatives import ridership_chart
from odmts.views.wording.alternatives import curve_finding


def ridership(solution: Solution) -> None:
    if not worth_matters(solution):
        cause = "At θ = 1 dollars count for nothing" if headlines(solution).drivers else "Nobody drives today"
        st.info(f"{cause}, so the worth of a new rider cannot change the design.")
        return
    progress = show_progress(RIDERSHIP, solution)
    curve = RidershipCurve(solution, progress.result or ())
    points = curve.points
    finding = curve_finding(curve) if progress.phase == "done" else ""
    show_section(
        "What does ridership cost?",
        f"Each point is the best design found for some worth of a new rider. Click one to make it current. {finding}",
    )
    # A new key forgets the click, so that it is acted on once.
    key = f"ridership_{solution.scenario.new_rider_value:g}"
    clicked = show_chart(ridership_chart(curve), key, clickable=True)
    if clicked:
        # The points may have grown in number since the chart was drawn, so a position would mislead.
        place = clicked["x"], clicked["y"] / costs(solution).periods_per_year
        point = min(points, key=lambda point: math.dist((point.new_riders, point.net_dollars), place))
        if not curve.is_current(point):
            make_current(point, solution)
            st.rerun()
    if progress.phase == "done":
        bargain_notice(curve)
    table = ridership_table(curve).dropna(axis="columns", how="all")
    fold_table("The points as a table", table, RIDERSHIP_TABLE.columns, RIDERSHIP_TABLE.caption_for(curve))
