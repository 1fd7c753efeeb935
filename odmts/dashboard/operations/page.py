"""The Operations page: headline figures, then a tab for each way of looking."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from odmts.analysis.report_table import Topic
from odmts.analysis.setting_words import with_labels
from odmts.analysis.simulated.notes import simulation_warnings
from odmts.dashboard.operations import sections
from odmts.dashboard.operations.fleet_size import fleet_size
from odmts.dashboard.operations.lines import bus_lines
from odmts.dashboard.operations.state import OperationsState
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.ui.choosing import show_tabs
from odmts.dashboard.ui.display import show_figures, show_note, show_warnings
from odmts.dashboard.ui.files.downloads import download_menu
from odmts.dashboard.ui.headlines.fleet_line import fleet_line
from odmts.dashboard.ui.report_tables import show_topic_tables
from odmts.model.solution import Solution
from odmts.operations.simulation import Simulation
from odmts.support.numbers import NO_FIGURE, counted
from odmts.views.wording.operations import FIGURE_LABELS, operations_figures


def page_actions(solution: Solution) -> None:
    state = current_workspace().state(OperationsState)
    if state.shuttles is not None:
        st.button(
            f"Your fleet of {counted(state.shuttles, 'shuttle')}",
            icon=":material/close:",
            help="Back to the smallest fleet that serves the target.",
            on_click=OperationsState.shuttles.write,
            args=(state, None),
        )
    download_menu(solution, state.shuttles)


def operations(workspace: Workspace, solution: Solution) -> None:
    cards = st.container()
    shuttles = workspace.state(OperationsState).shuttles
    simulation = fleet_line(solution, is_whole_page=True, names_fleet=False, shuttles=shuttles).simulation
    with cards:
        blank = [(label, NO_FIGURE, "not simulated yet") for label in FIGURE_LABELS]
        show_figures(operations_figures(simulation) if simulation else blank)
    with st.container(key="operations_notes"):
        if simulation and (warnings := simulation_warnings(simulation)):
            show_warnings(list(map(with_labels, warnings)))

    def simulated(draw: Callable[[Simulation], None]) -> Callable[[Solution], None]:
        return lambda _: draw(simulation) if simulation else show_note("This needs the simulation.")

    def vehicles(solution: Solution) -> None:
        simulated(sections.vehicles)(solution)
        show_topic_tables(Topic.VEHICLES, solution)

    tabs: dict[str, Callable[[Solution], None]] = {
        "The period": simulated(sections.the_period),
        Topic.LINES.tab: partial(bus_lines, workspace),
        "Against model and real services": simulated(sections.reality_check),
        "Fleet size": partial(fleet_size, workspace),
        "Waits and trips": simulated(sections.waits_and_trips),
        Topic.VEHICLES.tab: vehicles,
    }
    show_tabs(OperationsState.tab, tabs, solution)
