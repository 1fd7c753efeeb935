"""What riders got in the simulated period, by class and by stop."""

import pandas as pd

from odmts.analysis.columns import Column, Format
from odmts.analysis.places import STOP_COLUMNS
from odmts.analysis.report_table import ReportTable, Topic
from odmts.analysis.riders import ALL_CLASSES
from odmts.analysis.simulated.figures import FIGURE_COLUMNS
from odmts.operations.logs import REFUSED, STRANDED
from odmts.operations.simulation import Simulation


def class_table(simulation: Simulation) -> pd.DataFrame:
    everyone = simulation.riders
    groups = [
        (name, everyone[everyone["income_class"] == name]) for name in simulation.solution.study.classes
    ]
    return pd.DataFrame(
        {
            "income_class": name,
            "riders": len(riders),
            "mean_model_minutes": riders["model_minutes"].mean(),
            "mean_trip_minutes": riders["minutes"].mean(),
            "p90_trip_minutes": riders["minutes"].quantile(0.9),
            "refused_riders": (riders["outcome"] == REFUSED).sum(),
            "left_behind_riders": riders["left_behind"].sum(),
            "stranded_riders": (riders["outcome"] == STRANDED).sum(),
            "new_riders": riders["new_rider"].sum(),
            "new_riders_accepting": (riders["new_rider"] & riders["accepts"]).sum(),
        }
        for name, riders in [*groups, (ALL_CLASSES, everyone)]
    )


def _figures(*names: str) -> dict[str, Column]:
    return {name: FIGURE_COLUMNS[name] for name in names}


CLASS_TABLE = ReportTable(
    name="classes",
    title="Simulated trips by class",
    topic=Topic.VEHICLES,
    build=class_table,
    columns={
        "income_class": Column("Class", Format.TEXT),
        **_figures("riders", "mean_model_minutes", "mean_trip_minutes"),
        "p90_trip_minutes": Column("90th percentile, minutes", Format.TENTHS),
        **_figures("refused_riders", "left_behind_riders", "stranded_riders"),
        **_figures("new_riders", "new_riders_accepting"),
    },
    caption=(
        "A run draws whole riders where the model has fractions, so its counts differ a little from the model's. "
        "Refused and stranded riders are in the minutes, and never count as accepting their trip."
    ),
    file_stem="simulated_classes",
)


def stop_wait_table(simulation: Simulation) -> pd.DataFrame:
    """A row for each stop at which a ride was requested."""
    rides = simulation.rides.assign(refused=~simulation.rides["served"]).groupby("origin")
    waits = pd.DataFrame(
        {
            "rides": rides.size(),
            "refused_rides": rides["refused"].sum(),
            "mean_wait_with_refused_minutes": rides["wait_minutes"].mean(),
            "p90_wait_minutes": rides["wait_minutes"].quantile(0.9),
        }
    )
    stops = simulation.solution.study.stops[list(STOP_COLUMNS)]
    return stops.join(waits, on="stop_id", how="inner").reset_index(drop=True)


STOP_WAIT_TABLE = ReportTable(
    name="stop_waits",
    title="Shuttle waits by stop",
    topic=None,
    build=stop_wait_table,
    columns={
        **STOP_COLUMNS,
        **_figures("rides", "refused_rides", "mean_wait_with_refused_minutes", "p90_wait_minutes"),
    },
)
