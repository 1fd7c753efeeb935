"""The fleet against waits and refusals, and trying a fleet of one's own."""

import streamlit as st

from odmts.dashboard.operations.state import OperationsState
from odmts.dashboard.session.background.simulations import Simulations
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.display import show_chart, show_note
from odmts.dashboard.ui.widgets import remembered
from odmts.model.solution import Solution
from odmts.operations.trials import MOST_SHUTTLES
from odmts.views.charts.fleet import fleet_refusal_chart, fleet_wait_chart


def fleet_size(workspace: Workspace, solution: Solution) -> None:
    simulations, shuttles = Simulations.of(workspace), workspace.state(OperationsState).shuttles
    with st.container(horizontal=True, vertical_alignment="center"):
        st.number_input(
            "Try a fleet of your own",
            0,
            MOST_SHUTTLES,
            shuttles,
            placeholder="Number of shuttles",
            key=remembered(OperationsState.shuttles, shuttles),
            width=220,
        )
        show_note(
            f"The fleet found is the smallest that serves {100 * solution.scenario.target_served_share:g}% of rides. "
            "Each point is a mean over the runs tried, and refused rides count with the longest wait allowed."
        )
    if found := simulations.known(solution):
        own = None if shuttles is None else simulations.known(solution, shuttles)
        refusals, waits = st.columns(2, gap="large")
        with refusals:
            show_chart(fleet_refusal_chart(found, own), "fleet_refusals")
        with waits:
            show_chart(fleet_wait_chart(found, own), "fleet_waits")
    elif shuttles is not None and simulations.follow().is_active:
        st.fragment(_await_curve, run_every=1.0)(simulations)


def _await_curve(simulations: Simulations) -> None:
    if not simulations.follow().is_active:
        st.rerun()
    show_note("The curve follows once the smallest fleet has been found.")
