"""Driving avoided and added, and its CO₂."""

from functools import partial

import streamlit as st

from odmts.analysis.impacts.traffic import TRAFFIC_TABLE, traffic_caption, traffic_table
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.settings.controls import setting_control
from odmts.dashboard.ui.display import show_chart, show_figures, show_note, show_section
from odmts.dashboard.ui.headlines.fleet_line import fleet_line
from odmts.dashboard.ui.report_tables import fold_table
from odmts.dashboard.ui.widgets import lazy_expander
from odmts.model.scenario import SETTINGS
from odmts.model.solution import Solution
from odmts.views.charts.impacts import co2_chart
from odmts.views.wording.impacts import traffic_figures, traffic_finding


def driving_and_co2(solution: Solution) -> None:
    """The simulation's shuttles replace the model's as soon as it has run."""
    simulation = fleet_line(solution, is_whole_page=True).simulation
    table = traffic_table(solution, simulation)
    # The chart has the change in CO₂.
    *driving, _ = traffic_figures(table)
    show_figures(driving)
    show_section(traffic_finding(table), traffic_caption(solution, simulation))
    show_chart(co2_chart(table), "co2")
    fold_table("Distance and CO₂ by vehicle", table, TRAFFIC_TABLE.columns)
    lazy_expander("Edit the CO₂ factors", partial(_factors, current_workspace()))


def _factors(workspace: Workspace) -> None:
    keys = ["car_co2", "shuttle_co2", "bus_co2"]
    keys += ["bus_speed_today"] * (workspace.study.vehicles_today is not None)
    for column, key in zip(st.columns(len(keys), gap="medium"), keys, strict=True):
        with column:
            setting_control(workspace, key)
            show_note(SETTINGS[key].help)
