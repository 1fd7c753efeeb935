"""Riders on each leg, hub, stop and shuttle feeder. Only riders who are served count."""

import numpy as np
import pandas as pd

from odmts.analysis.caching import once_per_design
from odmts.analysis.columns import Column, Format
from odmts.analysis.places import (
    DISTANCE_COLUMNS,
    END_COLUMNS,
    STOP_COLUMNS,
    node_stops,
    stop_columns,
    texts_at,
)
from odmts.analysis.report_table import ReportTable, Topic
from odmts.analysis.reports.hops import as_hops
from odmts.analysis.reports.trips import BACKBONE, BUS
from odmts.analysis.riders import LOST_ACCESS, NEW, STILL_DRIVING, WALKING, ratio, riders_of, sum_by
from odmts.analysis.routes import paths_of
from odmts.model.design import DIRECT
from odmts.model.solution import Solution
from odmts.model.tolerance import TIE
from odmts.operations.lines.naming import names_on_legs


@once_per_design
def leg_table(solution: Solution) -> pd.DataFrame:
    """A row per open bus leg, then per backbone leg, whose distance and seats are unknown."""
    return leg_figures(solution).assign(line=pd.array(names_on_legs(solution.design), dtype="str"))


@once_per_design
def leg_figures(solution: Solution) -> pd.DataFrame:
    """`leg_table` with a blank `line` for buses: grouping 60 legs into lines takes longer than drawing a page."""
    scenario, legs, riders = solution.scenario, solution.design.instance.legs, riders_of(solution)
    running, stop_of = np.flatnonzero(solution.design.is_open), node_stops(solution)
    is_bus, wait = legs.is_bus[running], legs.wait_minutes[running]
    carried, new = (
        paths_of(solution).onto_legs(riders.riders * chosen, len(legs.tail))[running]
        for chosen in (riders.served, riders.among(NEW))
    )
    per_hour = solution.design.instance.per_hour[running]
    runs = per_hour * scenario.horizon_hours
    seats = np.where(is_bus, runs * scenario.bus_seats, np.nan)
    return pd.DataFrame(
        {
            **stop_columns(solution, "origin", stop_of[legs.tail[running]]),
            **stop_columns(solution, "destination", stop_of[legs.head[running]]),
            "mode": texts_at((BACKBONE, BUS), is_bus.astype(int)),
            "line": pd.array(
                [""] * len(solution.legs) + [leg.name for leg in scenario.backbone], dtype="str"
            ),
            "forced": legs.forced[running] & is_bus,
            "distance": legs.distance[running],
            "distance_unit": scenario.distance_unit,
            "minutes": legs.minutes[running] - wait,
            "wait_minutes": wait,
            "runs": runs,
            "riders": carried,
            "new_riders": new,
            "riders_per_run": carried / runs,
            "seats": seats,
            "load_share": carried / seats,
            "over_seats": carried > seats + TIE,
            "dollars_per_period": legs.dollars[running],
            "dollars_per_rider": ratio(legs.dollars[running], carried),
            "per_hour": per_hour,
            "fixed_frequency": solution.design.instance.fixed_per_hour[running] > 0,
        }
    )


def hop_table(solution: Solution) -> pd.DataFrame:
    """`leg_table` as people are shown it, with each named backbone line as hops."""
    return as_hops(leg_table(solution))


def has_own_frequencies(solution: Solution) -> bool:
    """Whether the one bus frequency of the settings does not tell how often every leg runs."""
    return any(each != solution.scenario.buses_per_hour for each in solution.frequencies)


def _abridged_legs(solution: Solution) -> pd.DataFrame:
    """What fits across a portrait page."""
    hops = hop_table(solution)
    columns = [
        *("origin_name", "destination_name"),
        *(["mode"] if solution.scenario.backbone else []),
        "line",
        *("distance", "distance_unit", "minutes"),
        *(["per_hour"] if has_own_frequencies(solution) else []),
        *("riders", "new_riders", "load_share"),
        *("dollars_per_period", "dollars_per_rider"),
    ]
    return hops[columns]


LEG_TABLE = ReportTable(
    name="legs",
    title="Legs",
    topic=Topic.LEGS,
    build=leg_table,
    columns={
        **END_COLUMNS,
        "mode": Column("Mode", Format.TEXT),
        "line": Column("Line", Format.TEXT),
        "forced": Column("Forced", Format.YES_NO),
        **DISTANCE_COLUMNS,
        "minutes": Column("Minutes", Format.TENTHS),
        "wait_minutes": Column("Wait minutes", Format.TENTHS),
        "runs": Column("Runs", Format.COUNT),
        "riders": Column("Riders", Format.PEOPLE),
        "new_riders": Column("New riders", Format.PEOPLE),
        "riders_per_run": Column("Riders per run", Format.TENTHS),
        "seats": Column("Seats", Format.COUNT),
        "load_share": Column("Seats filled", Format.PERCENT),
        "over_seats": Column("Over seats", Format.YES_NO),
        "dollars_per_period": Column("Per period", Format.DOLLARS),
        "dollars_per_rider": Column("Per rider", Format.CENTS),
        "per_hour": Column("Runs an hour", Format.COUNT),
        "fixed_frequency": Column("Fixed frequency", Format.YES_NO),
    },
    abridge=_abridged_legs,
    on_page="by hand",
)


@once_per_design
def hub_table(solution: Solution) -> pd.DataFrame:
    """A row per hub, used or not, then per other backbone station.

    `riders` is those who board, alight or change legs there. `piece` is 0 for a hub with no leg.
    """
    design, riders = solution.design, riders_of(solution)
    legs, routes, nodes = design.instance.legs, design.routes, design.instance.nodes
    tails, heads = legs.tail[design.is_open], legs.head[design.is_open]
    by_bus = routes.board != DIRECT
    carried = (riders.riders * riders.served)[by_bus]
    boardings, alightings = (
        sum_by(ends[by_bus], carried, len(nodes)) for ends in (routes.board, routes.alight)
    )
    demand, on, off = design.instance.demand, routes.board[by_bus], routes.alight[by_bus]
    walks_to = design.instance.to_node.walks[demand.origin[by_bus], on]
    walks_from = design.instance.from_node.walks[demand.destination[by_bus], off]
    leaving = sum_by(tails, leg_figures(solution)["riders"].to_numpy(), len(nodes))
    changing = np.where(leaving - boardings > TIE * leaving, leaving - boardings, 0.0)
    piece, imbalance = _pieces(tails, heads, len(nodes)), design.imbalance
    table = solution.study.stops[list(STOP_COLUMNS)].take(node_stops(solution)).reset_index(drop=True)
    return table.assign(
        is_hub=np.arange(len(nodes)) < len(design.instance.hubs),
        active=piece > 0,
        legs_out=np.bincount(tails, minlength=len(nodes)),
        legs_in=np.bincount(heads, minlength=len(nodes)),
        imbalance=np.array([imbalance.get(node, 0) for node in nodes], int),
        piece=piece,
        boardings=boardings,
        alightings=alightings,
        through_riders=changing,
        riders=boardings + alightings + changing,
        walk_boardings=sum_by(on, carried * walks_to, len(nodes)),
        walk_alightings=sum_by(off, carried * walks_from, len(nodes)),
    )


def hub_table_by_hops(solution: Solution) -> pd.DataFrame:
    """`hub_table`, counting the legs of `hop_table`."""
    if not solution.scenario.backbone:
        return hub_table(solution)
    hubs, hops = hub_table(solution), as_hops(leg_figures(solution))
    out, into = (
        hops[end].value_counts().reindex(hubs["stop_id"], fill_value=0).to_numpy()
        for end in ("origin", "destination")
    )
    return hubs.assign(legs_out=out, legs_in=into)


HUB_TABLE = ReportTable(
    name="hubs",
    title="Hubs",
    topic=Topic.LEG_RIDERS,
    build=hub_table,
    columns={
        **STOP_COLUMNS,
        "is_hub": Column("Hub", Format.YES_NO),
        "active": Column("Active", Format.YES_NO),
        "legs_out": Column("Legs out", Format.COUNT),
        "legs_in": Column("Legs in", Format.COUNT),
        "imbalance": Column("Imbalance", Format.COUNT),
        "piece": Column("Piece", Format.COUNT),
        "boardings": Column("Boardings", Format.PEOPLE),
        "alightings": Column("Alightings", Format.PEOPLE),
        "through_riders": Column("Changing legs", Format.PEOPLE),
        "riders": Column("Riders", Format.PEOPLE),
        "walk_boardings": Column("Walk to it", Format.PEOPLE),
        "walk_alightings": Column("Walk from it", Format.PEOPLE),
    },
    abridge=lambda solution: hub_table_by_hops(solution)[
        ["stop_name", "stop_id", "legs_out", "legs_in", "boardings", "alightings", "through_riders"]
    ],
    on_page="by hand",
    file_stem="hub_results",
)


@once_per_design
def stop_table(solution: Solution) -> pd.DataFrame:
    """A row per stop. Columns ending `_from` count trips that start there; `_to`, trips that end there."""
    stops, demand, riders = solution.study.stops, solution.design.instance.demand, riders_of(solution)
    groups = {
        "riders_served": riders.served,
        "drivers": riders.among(NEW, STILL_DRIVING),
        "new_riders": riders.among(NEW),
        "lost_access": riders.among(LOST_ACCESS),
    }
    columns = {"is_hub": stops["stop_id"].isin(solution.design.instance.hubs)}
    ends = ("from", demand.origin), ("to", demand.destination)
    for end, at in ends:
        for name, chosen in groups.items():
            columns[f"{name}_{end}"] = sum_by(at, riders.riders * chosen, len(stops))
        columns[f"switch_share_{end}"] = ratio(columns[f"new_riders_{end}"], columns[f"drivers_{end}"])
    for end, at in ends:
        columns[f"walkers_{end}"] = sum_by(at, riders.riders * riders.among(WALKING), len(stops))
    return stops[[*STOP_COLUMNS, "income_class", "zone_id"]].assign(**columns)


STOP_TABLE = ReportTable(
    name="stops",
    title="Stops",
    topic=None,
    build=stop_table,
    columns={
        **STOP_COLUMNS,
        "income_class": Column("Class", Format.TEXT),
        "zone_id": Column("Zone id", Format.TEXT),
        "is_hub": Column("Hub", Format.YES_NO),
        "riders_served_from": Column("Riders served from", Format.PEOPLE),
        "drivers_from": Column("Drivers from", Format.PEOPLE),
        "new_riders_from": Column("New riders from", Format.PEOPLE),
        "lost_access_from": Column("Lost access from", Format.PEOPLE),
        "switch_share_from": Column("Share of drivers from here who switch", Format.PERCENT),
        "riders_served_to": Column("Riders served to", Format.PEOPLE),
        "drivers_to": Column("Drivers to", Format.PEOPLE),
        "new_riders_to": Column("New riders to", Format.PEOPLE),
        "lost_access_to": Column("Lost access to", Format.PEOPLE),
        "switch_share_to": Column("Share of drivers to here who switch", Format.PERCENT),
        "walkers_from": Column("Walk all the way from", Format.PEOPLE),
        "walkers_to": Column("Walk all the way to", Format.PEOPLE),
    },
    file_stem="stop_results",
)


@once_per_design
def feeder_table(solution: Solution) -> pd.DataFrame:
    """A row per shuttle link between a stop and a hub that carries anyone, busiest first."""
    instance, routes, riders = solution.design.instance, solution.design.routes, riders_of(solution)
    carried = riders.riders * riders.served
    by_bus = (routes.board != DIRECT) & (carried > 0)
    stop_of, nodes = node_stops(solution), max(len(instance.nodes), 1)
    sides = (
        ("to hub", instance.demand.origin, routes.board, instance.to_node),
        ("from hub", instance.demand.destination, routes.alight, instance.from_node),
    )
    tables = []
    for direction, stops, hubs, shuttles in sides:
        links, link_of_trip = np.unique(stops[by_bus] * nodes + hubs[by_bus], return_inverse=True)
        stop, hub = np.divmod(links, nodes)
        start, end = (stop, stop_of[hub]) if direction == "to hub" else (stop_of[hub], stop)
        table = pd.DataFrame(
            {
                **stop_columns(solution, "origin", start),
                **stop_columns(solution, "destination", end),
                "direction": direction,
                "riders": sum_by(link_of_trip, carried[by_bus], len(links)),
                "minutes": shuttles.minutes[stop, hub] - solution.scenario.shuttle_wait_minutes,
                "distance": shuttles.distance[stop, hub],
                "distance_unit": solution.scenario.distance_unit,
            }
        )
        tables.append(table[shuttles.rides[stop, hub] > 0])
    return pd.concat(tables).sort_values("riders", ascending=False, kind="stable", ignore_index=True)


FEEDER_TABLE = ReportTable(
    name="feeders",
    title="Shuttle feeders",
    topic=None,
    build=feeder_table,
    columns={
        **END_COLUMNS,
        "direction": Column("Direction", Format.TEXT),
        "riders": Column("Riders", Format.PEOPLE),
        "minutes": Column("Minutes", Format.TENTHS),
        **DISTANCE_COLUMNS,
    },
)


def _pieces(tails: np.ndarray, heads: np.ndarray, nodes: int) -> np.ndarray:
    """Numbers the groups of nodes that legs join, from 1."""
    label = np.arange(nodes)
    for tail, head in zip(tails, heads, strict=True):
        low, high = sorted((label[tail], label[head]))
        label[label == high] = low
    has_leg = np.isin(np.arange(nodes), (tails, heads))
    piece = np.zeros(nodes, int)
    piece[has_leg] = np.unique(label[has_leg], return_inverse=True)[1] + 1
    return piece
