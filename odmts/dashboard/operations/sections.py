"""The tabs that show a simulation."""

import streamlit as st

from odmts.analysis.simulated.beside_model import BESIDE_MODEL_TABLE
from odmts.analysis.simulated.figures import PRODUCTIVITY_TABLE
from odmts.analysis.simulated.notes import simulation_assumptions
from odmts.analysis.simulated.riders import CLASS_TABLE
from odmts.dashboard.ui.animation import show_animation
from odmts.dashboard.ui.display import cell, show_cells, show_note, show_section, show_warnings
from odmts.dashboard.ui.map_view import show_map
from odmts.dashboard.ui.report_tables import show_report_table
from odmts.operations.simulation import Simulation
from odmts.support.numbers import measured
from odmts.views.maps.waits import wait_layers
from odmts.views.wording import operations as wording

# The height, in pixels, of all that is above a map. The headlines are taller on a wide screen.
ROOM = 320


def the_period(simulation: Simulation) -> None:
    show_animation(simulation, room=ROOM)


def reality_check(simulation: Simulation) -> None:
    model, real = st.columns([2, 3], gap="large")
    with model, st.container(gap="xsmall"):
        show_section(BESIDE_MODEL_TABLE.title)
        _show_rows(wording.beside_model_rows(simulation))
        show_note(f"{BESIDE_MODEL_TABLE.caption_for(simulation)} {wording.standing_sentence(simulation)}")
    with real, st.container(gap="xsmall"):
        show_report_table(PRODUCTIVITY_TABLE, simulation)
        show_warnings(wording.productivity_cautions(simulation))


def waits_and_trips(simulation: Simulation) -> None:
    study = simulation.solution.study
    show_map(study, wait_layers(simulation), key="waits", room=ROOM, clickable=False)
    longest = simulation.solution.scenario.max_wait_minutes
    show_note(
        f"By the stop where a ride is requested. A refused ride counts as a wait of {measured(longest, 'minute')}."
    )
    show_report_table(CLASS_TABLE, simulation)


def vehicles(simulation: Simulation) -> None:
    spread, assumed = st.columns([3, 2], gap="large")
    with spread:
        show_section(wording.SPREAD_TITLE, wording.SPREAD_CAPTION)
        _show_rows(wording.spread_rows(simulation))
    with assumed:
        show_section("What the simulation assumes")
        for line in simulation_assumptions(simulation):
            show_note(line)


def _show_rows(rows: list[list[str]]) -> None:
    head, *body = (
        [cell("td" if number else "th", text, place > 0) for place, text in enumerate(row)]
        for number, row in enumerate(rows)
    )
    show_cells([head], body)
