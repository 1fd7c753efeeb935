"""The model's figures for a design, beside those of its simulation."""

import numpy as np
import pandas as pd

from odmts.analysis.columns import Column, Format
from odmts.analysis.headlines import headlines
from odmts.analysis.report_table import ReportTable, Topic
from odmts.analysis.simulated.agreement import disagreement, mean_figures
from odmts.operations.simulation import Simulation
from odmts.support.numbers import counted

WARNING_SHARE = 0.15


def far_apart(simulation: Simulation) -> tuple[bool, bool]:
    """Whether the cost, and whether the mean trip, is too far from the model's for the headlines to stand."""
    apart = disagreement(simulation)
    return abs(apart.cost_share) > WARNING_SHARE, abs(apart.minutes_share) > WARNING_SHARE


def beside_model_table(simulation: Simulation) -> pd.DataFrame:
    model, simulated = headlines(simulation.solution), mean_figures(simulation)
    dollars = model.bus_dollars + model.shuttle_dollars
    wait = simulation.solution.scenario.shuttle_wait_minutes if simulated["rides"] else np.nan
    figures = {
        "source": ("Model", "Simulated"),
        "shuttle_dollars": (model.shuttle_dollars, simulated["shuttle_dollars"]),
        "bus_dollars": (model.bus_dollars, simulated["bus_dollars"]),
        "dollars": (dollars, simulated["dollars"]),
        "dollars_per_rider": (model.break_even_fare, simulated["dollars_per_rider"]),
        "mean_added_minutes": (wait, simulated["mean_added_minutes"]),
        "mean_trip_minutes": (model.mean_minutes, simulated["mean_trip_minutes"]),
    }
    return pd.DataFrame(figures)


BESIDE_MODEL_TABLE: ReportTable[Simulation] = ReportTable(
    name="beside_model",
    title="Model beside simulation",
    topic=Topic.VEHICLES,
    build=beside_model_table,
    columns={
        "source": Column("Source", Format.TEXT),
        "shuttle_dollars": Column("Shuttle cost", Format.DOLLARS),
        "bus_dollars": Column("Bus cost", Format.DOLLARS),
        "dollars": Column("Cost a period", Format.DOLLARS),
        "dollars_per_rider": Column("Cost a rider", Format.CENTS),
        "mean_added_minutes": Column("Shuttle wait and detours, min", Format.TENTHS),
        "mean_trip_minutes": Column("Door to door, min", Format.TENTHS),
    },
    caption=lambda simulation: (
        f"Costs are before fares. Simulated figures are means over {counted(len(simulation.runs), 'run')} of the "
        "period, with every vehicle paid by the hour, busy or not."
    ),
)
