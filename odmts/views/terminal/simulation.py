"""A simulation as plain text, for a terminal."""

import textwrap

from odmts.analysis.simulated.figures import FLEET_CURVE_TABLE, PRODUCTIVITY_TABLE, seed_table
from odmts.analysis.simulated.notes import simulation_assumptions
from odmts.analysis.simulated.riders import CLASS_TABLE
from odmts.operations.simulation import Simulation
from odmts.support.numbers import counted
from odmts.views.terminal.layout import WIDTH, aligned, table_lines
from odmts.views.terminal.solution import period_line
from odmts.views.wording.operations import spread_rows
from odmts.views.wording.record import study_title

_BY_CLASS = ["income_class", "riders", "mean_model_minutes", "mean_trip_minutes"]
_BY_FLEET = ["shuttles", "served_share", "mean_wait_with_refused_minutes", "first_seed_share", "chosen"]


def simulation_text(simulation: Simulation) -> str:
    solution, curve = simulation.solution, FLEET_CURVE_TABLE.build(simulation)
    every_figure = seed_table(simulation).columns.drop("seed")
    spread = spread_rows(simulation, every_figure, f"Seed {simulation.figures.seed}")
    sections = {
        study_title(solution.study): [
            f"The design has {counted(len(solution.legs), 'leg')}: {solution.verdict}.",
            period_line(solution),
        ],
        "One simulated period": aligned(spread, right=(False, True, True, True)),
        CLASS_TABLE.title: table_lines(CLASS_TABLE.build(simulation)[_BY_CLASS], CLASS_TABLE.columns),
        FLEET_CURVE_TABLE.title: table_lines(curve[_BY_FLEET], FLEET_CURVE_TABLE.columns)
        if len(curve)
        else [],
        PRODUCTIVITY_TABLE.title: table_lines(
            PRODUCTIVITY_TABLE.build(simulation).drop(columns="source"), PRODUCTIVITY_TABLE.columns
        ),
        "Assumptions": [
            line for note in simulation_assumptions(simulation) for line in textwrap.wrap(note, WIDTH)
        ],
    }
    return "\n\n".join("\n  ".join([title, *lines]) for title, lines in sections.items() if lines)
