"""The notice that a design turns away drivers whom it could cheaply win, with the remedy."""

import streamlit as st

from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.ui.display import show_warnings
from odmts.experiments.alternatives.ridership import Point, RidershipCurve
from odmts.model.solution import Solution
from odmts.views.wording.alternatives import bargain_sentence


def bargain_notice(curve: RidershipCurve) -> None:
    if bargain := curve.bargain():
        st.space("xsmall")
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            show_warnings([bargain_sentence(curve)])
            if st.button("Win them", help="Makes that design the current one."):
                make_current(bargain.point, curve.solution)
                st.rerun()


def make_current(point: Point, beside: Solution) -> None:
    """A point that is not proven goes on to be solved like any other settings."""
    workspace, solution = current_workspace(), point.solution(beside)
    with workspace.lock:
        workspace.set_scenario(solution.scenario, solution)
        if solution.status == "time_limit":
            workspace.live.resume()
