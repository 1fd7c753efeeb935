"""A simulation's figures by seed and by fleet, and its productivity beside real services'."""

import pandas as pd

from odmts.analysis.columns import Column, Format
from odmts.analysis.report_table import ReportTable, Topic
from odmts.operations.simulation import Simulation

# Every field of `Figures`, in order.
FIGURE_COLUMNS = {
    "seed": Column("Seed", Format.TEXT),
    "shuttles": Column("Shuttles", Format.COUNT),
    "rides": Column("Rides requested", Format.COUNT),
    "refused_rides": Column("Rides refused", Format.COUNT),
    "served_share": Column("Rides served", Format.FINE_PERCENT),
    "mean_wait_minutes": Column("Mean wait of rides served, minutes", Format.TENTHS),
    "mean_wait_with_refused_minutes": Column("Mean wait with refusals, minutes", Format.TENTHS),
    "p90_wait_minutes": Column("90th percentile wait, minutes", Format.TENTHS),
    "mean_added_minutes": Column("Wait, stops and detours a ride, minutes", Format.TENTHS),
    "distance": Column("Shuttle distance", Format.COUNT, "distance_unit"),
    "empty_share": Column("Driven empty", Format.PERCENT),
    "passenger_distance": Column("Direct distance of rides served", Format.COUNT, "distance_unit"),
    "shuttle_hours": Column("Shuttle hours in service", Format.COUNT),
    "rides_per_shuttle_hour": Column("Rides a shuttle-hour", Format.TENTHS),
    "shuttle_dollars": Column("Shuttle cost", Format.DOLLARS),
    "buses": Column("Buses", Format.COUNT),
    "bus_hours": Column("Bus hours in service", Format.COUNT),
    "bus_dollars": Column("Bus cost", Format.DOLLARS),
    "dollars": Column("Cost a period", Format.DOLLARS),
    "riders": Column("Riders", Format.COUNT),
    "walkers": Column("Walk all the way", Format.PEOPLE),
    "refused_riders": Column("Riders refused a shuttle", Format.COUNT),
    "left_behind_riders": Column("Riders left behind by a full bus", Format.COUNT),
    "stranded_riders": Column("Riders stranded", Format.COUNT),
    "dollars_per_rider": Column("Cost a rider, before fares", Format.CENTS),
    "mean_trip_minutes": Column("Door to door, minutes", Format.TENTHS),
    "mean_model_minutes": Column("Door to door in the model, minutes", Format.TENTHS),
    "new_riders": Column("New riders drawn", Format.COUNT),
    "new_riders_accepting": Column("New riders who accept their trip", Format.COUNT),
}
_ON_CURVE = (
    "shuttles",
    "served_share",
    "refused_rides",
    "mean_wait_minutes",
    "mean_wait_with_refused_minutes",
    "p90_wait_minutes",
    "mean_trip_minutes",
    "shuttle_dollars",
)

# Rides and dollars for each revenue hour, with the source.
_REAL_SERVICES = (
    ("Microtransit in Wilson, North Carolina", 4.8, 53.73, "National Transit Database 2024, agency 44931"),
    ("US median, demand response", 2.05, 76.88, "A summary of the National Transit Database 2024"),
    ("TheRide (Ann Arbor), demand response", 1.9, 152.70, "National Transit Database 2024, agency 50040"),
)
MOST_REAL_RIDES_PER_HOUR = max(service[1] for service in _REAL_SERVICES)


def seed_table(simulation: Simulation) -> pd.DataFrame:
    return pd.DataFrame(simulation.runs).assign(distance_unit=simulation.solution.scenario.distance_unit)


SEED_TABLE = ReportTable(
    name="seeds",
    title="Simulated periods",
    topic=Topic.VEHICLES,
    build=seed_table,
    columns={**FIGURE_COLUMNS, "distance_unit": Column("Unit", Format.TEXT)},
    caption="Each seed draws other riders and times for the same fleet. The logs are of the first.",
    file_stem="simulated_seeds",
)


def fleet_curve_table(simulation: Simulation) -> pd.DataFrame:
    runs = pd.DataFrame(
        [run for runs in simulation.fleet_curve for run in runs], columns=list(FIGURE_COLUMNS)
    )
    by_fleet = runs[list(_ON_CURVE)].astype(float).astype({"shuttles": int}).groupby("shuttles")
    first_seed = by_fleet["served_share"].first()
    curve = by_fleet.mean().assign(first_seed_share=first_seed, seeds=by_fleet.size()).reset_index()
    return curve.assign(chosen=curve["shuttles"] == simulation.shuttles)


FLEET_CURVE_TABLE = ReportTable(
    name="fleet_curve",
    title="Fleets tried",
    topic=Topic.VEHICLES,
    build=fleet_curve_table,
    columns={
        **{name: FIGURE_COLUMNS[name] for name in _ON_CURVE},
        "first_seed_share": Column("Served in the first seed", Format.FINE_PERCENT),
        "seeds": Column("Seeds", Format.COUNT),
        "chosen": Column("Chosen", Format.YES_NO),
    },
    caption="Means over the seeds tried. A fleet must meet the target in the first seed too. By chance, one "
    "more shuttle can serve fewer rides.",
)


def productivity_table(simulation: Simulation) -> pd.DataFrame:
    hourly = simulation.solution.scenario.shuttle_service_hour_cost
    own = ("This design", simulation.figures.rides_per_shuttle_hour, hourly, "Simulated")
    return pd.DataFrame([own, *_REAL_SERVICES], columns=list(PRODUCTIVITY_TABLE.columns))


PRODUCTIVITY_TABLE: ReportTable[Simulation] = ReportTable(
    name="productivity",
    title="Beside real services",
    topic=Topic.VEHICLES,
    build=productivity_table,
    columns={
        "service": Column("Service", Format.TEXT),
        "rides_per_hour": Column("Rides a vehicle-hour", Format.TENTHS),
        "dollars_per_hour": Column("Cost a vehicle-hour", Format.CENTS),
        "source": Column("Source", Format.TEXT),
    },
    caption="Real services are averaged over the whole year, with thinner demand and longer rides.",
)
