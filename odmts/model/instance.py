"""A study under a scenario, as the arrays that scoring and solvers work on."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from odmts.model.demand import Demand, build_demand, demand_notices
from odmts.model.scenario import Leg, Scenario
from odmts.model.settings import TravelSource
from odmts.model.study import MOST_HUBS, Study
from odmts.model.tolerance import LEAST_CLEAR_WEIGHT
from odmts.model.travel import Travel, shuttle_weight, travel_between
from odmts.model.walking import walk_between
from odmts.support.errors import InputError, Problem
from odmts.support.numbers import counted

# The columns of `Instance.limits`. A tolerance for each part of the trip's drivers follows the three limits.
WEIGHT_LIMIT, MINUTES_LIMIT, TRANSFERS_LIMIT, FIRST_TOLERANCE = range(4)


class Shuttles(NamedTuple):
    """Shuttle rides, and the walks that replace the shortest. `minutes` includes the wait.

    `rides` is 0 from a stop to itself and where the rider `walks`, else 1. `distance` is the shuttle's.
    A ride that cannot be made has infinite weight and minutes.
    """

    weight: np.ndarray
    minutes: np.ndarray
    distance: np.ndarray
    rides: np.ndarray
    walks: np.ndarray


class Legs(NamedTuple):
    """Every bus leg that could run, then the backbone's legs in the scenario's order.

    `tail` and `head` are positions in `Instance.nodes`. `minutes` includes `wait_minutes`. `dollars` is
    the plain cost for the period. `forced` is true of the backbone, whose distance is unknown (NaN).
    """

    tail: np.ndarray
    head: np.ndarray
    minutes: np.ndarray
    wait_minutes: np.ndarray
    distance: np.ndarray
    dollars: np.ndarray
    opening_weight: np.ndarray
    is_bus: np.ndarray
    forced: np.ndarray
    forbidden: np.ndarray


@dataclass(frozen=True, eq=False)
class Instance:
    """`nodes` are the hubs, then the backbone's other stations.

    `direct` has an entry per trip of `demand`. `to_node` and `from_node` are both indexed [stop, node].
    """

    study: Study
    scenario: Scenario
    hubs: tuple[str, ...]
    nodes: tuple[str, ...]
    demand: Demand
    legs: Legs
    direct: Shuttles
    to_node: Shuttles
    from_node: Shuttles
    notices: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Instance of {self.study!r} with {len(self.hubs)} hubs>"

    @property
    def weight_per_minute(self) -> float:
        return self.scenario.theta * 60

    @property
    def fare_weight(self) -> float:
        return (1 - self.scenario.theta) * self.scenario.fare_charged

    @cached_property
    def rewards(self) -> np.ndarray:
        """What each rider of a trip takes off the objective by choosing to ride: the fare, and a new rider's worth."""
        worth = (1 - self.scenario.theta) * self.scenario.new_rider_value
        return (self.fare_weight + worth * self.demand.drives_today) * self.demand.has_choice

    @cached_property
    def limits(self) -> np.ndarray:
        """A row per trip for `accepting_share`, with the columns named at the top of this file."""
        demand = self.demand
        return np.column_stack(
            [demand.limit_weight, demand.limit_minutes, demand.limit_transfers, demand.tolerance]
        )

    @property
    def budget(self) -> float:
        """The most bus dollars allowed, with room for rounding; inf without a cap."""
        cap = self.scenario.bus_budget
        return np.inf if cap is None else cap + 1e-9 * max(1.0, cap)

    @cached_property
    def has_blurred_weights(self) -> bool:
        """True if the mean direct ride weighs so little that no bound can be trusted. Weights of 0 tie exactly."""
        riders = self.demand.riders
        return bool(0 < (riders * self.direct.weight).sum() < LEAST_CLEAR_WEIGHT * riders.sum())

    @cached_property
    def leg_ids(self) -> tuple[Leg, ...]:
        return tuple(
            (self.nodes[a], self.nodes[b]) for a, b in zip(self.legs.tail, self.legs.head, strict=True)
        )

    @cached_property
    def per_hour(self) -> np.ndarray:
        """Each leg's vehicles an hour while it is open: twice its wait is its headway."""
        scenario, wait = self.scenario, self.legs.wait_minutes
        # Dividing twice need not give back the very number that was given.
        rounded = np.round(30 / wait, 10)
        per_hour = np.where(30 / rounded == wait, rounded, 30 / wait)
        given = {each.per_hour for each in scenario.fixed_frequencies} | {
            each.per_hour for each in scenario.backbone
        }
        for each in (*given, scenario.most_buses_per_hour, *scenario.frequency_choices):
            per_hour[wait == 30 / each] = each
        return per_hour

    @cached_property
    def fixed_per_hour(self) -> np.ndarray:
        """The buses an hour that each leg is fixed at, or 0."""
        fixed = {each.leg: each.per_hour for each in self.scenario.fixed_frequencies}
        if not fixed:
            return np.zeros(len(self.legs.tail))
        return np.array([fixed.get(leg, 0.0) for leg in self.leg_ids]) * self.legs.is_bus

    def open_mask(self, legs: Iterable[Leg]) -> np.ndarray:
        """These bus legs and the backbone, as a flag per entry of `self.legs`."""
        position = {self.leg_ids[leg]: leg for leg in np.flatnonzero(self.legs.is_bus)}
        wanted = [(str(origin), str(destination)) for origin, destination in legs]
        if unknown := [leg for leg in wanted if leg not in position]:
            raise InputError(Problem(f"{a} → {b} is not a leg between two of the hubs") for a, b in unknown)
        is_open = ~self.legs.is_bus
        is_open[[position[leg] for leg in wanted]] = True
        return is_open


def build_instance(study: Study, scenario: Scenario | None = None) -> Instance:
    """Raises InputError where the scenario does not fit the study."""
    scenario = scenario or study.scenario
    hubs = study.hubs_in(scenario)
    stations = [stop for leg in scenario.backbone for stop in (leg.origin, leg.destination)]
    nodes = tuple(dict.fromkeys((*hubs, *stations)))
    _check_stops(study, scenario, hubs, stations)
    far_from_roads = _check_roads(study, hubs)
    demand, direct = build_demand(study, scenario)

    stops = np.arange(len(study.stops))[:, None]
    node_stops = study.stop_index.get_indexer(list(nodes))
    inbound = travel_between(study, scenario, stops, node_stops)
    is_symmetric = study.travel_source is TravelSource.STRAIGHT_LINES
    outbound = inbound if is_symmetric else travel_between(study, scenario, node_stops, stops)
    moves = stops != node_stops
    barred = moves & np.isin(stops, node_stops) & (not scenario.shuttle_between_hubs)
    node_walk = np.where(moves, walk_between(study, scenario, stops, node_stops), np.inf)
    direct_walk = walk_between(study, scenario, demand.origin, demand.destination)

    hub_stops = node_stops[: len(hubs)]
    between = Travel(*(values[hub_stops, : len(hubs)] for values in inbound))
    legs = _build_legs(scenario, nodes, between)
    notices = [*demand_notices(study, scenario), *far_from_roads]
    if unlinked := int(np.isinf(between.minutes).sum()):
        notices.append(
            f"{counted(unlinked, 'leg')} cannot open, as the travel table does not link their hubs."
        )
    return Instance(
        study=study,
        scenario=scenario,
        hubs=hubs,
        nodes=nodes,
        demand=demand,
        legs=legs,
        direct=_shuttles(scenario, direct, direct_walk, demand.origin != demand.destination, np.False_),
        to_node=_shuttles(scenario, inbound, node_walk, moves, barred),
        from_node=_shuttles(scenario, outbound, node_walk, moves, barred),
        notices=tuple(notices),
    )


def _check_stops(study: Study, scenario: Scenario, hubs: tuple[str, ...], stations: list[str]) -> None:
    named = {
        "hubs": hubs,
        "backbone": stations,
        "forbidden_legs": [stop for leg in scenario.forbidden_legs for stop in leg],
    }
    problems = [
        Problem(f"{key} names '{stop}', which is not a stop of the study")
        for key, stops in named.items()
        for stop in dict.fromkeys(stops)
        if stop not in study.stop_index
    ]
    for leg in scenario.required_legs:
        if not set(leg) <= set(hubs):
            problems.append(Problem(f"{_requirement(scenario, leg)}, whose ends are not both hubs"))
        if leg in scenario.forbidden_legs:
            problems.append(Problem(f"the leg {leg[0]} → {leg[1]} is both forced and forbidden"))
    if (count := len({*hubs, *stations})) > MOST_HUBS:
        problems.append(Problem(f"{count:,} hubs and backbone stations are over the limit of {MOST_HUBS}"))
    if problems:
        raise InputError(problems)


def _requirement(scenario: Scenario, leg: Leg) -> str:
    return f"{'forced_legs' if leg in scenario.forced_legs else 'fixed_frequencies'} has {leg[0]} → {leg[1]}"


def _check_roads(study: Study, hubs: tuple[str, ...]) -> list[str]:
    if study.travel_source is not TravelSource.ROADS:
        return []
    from odmts.model.roads.reach import check_reach

    return check_reach(study, hubs)


def _shuttles(
    scenario: Scenario,
    travel: Travel,
    walk_minutes: np.ndarray,
    moves: np.ndarray,
    barred: np.ndarray | np.bool_,
) -> Shuttles:
    walks = np.isfinite(walk_minutes) & ~barred
    possible = walks | (np.isfinite(travel.minutes) & ~barred)
    on_board = Travel(*(np.where(possible & ~walks, values, 0.0) for values in travel))
    outside = np.where(walks, walk_minutes, scenario.shuttle_wait_minutes * moves)
    return Shuttles(
        weight=np.where(possible, shuttle_weight(scenario, on_board) + scenario.theta * 60 * outside, np.inf),
        minutes=np.where(possible, on_board.minutes + outside, np.inf),
        distance=np.where(walks, 0.0, travel.distance),
        rides=(moves & ~walks).astype(np.int8),
        walks=walks,
    )


def _build_legs(scenario: Scenario, nodes: tuple[str, ...], between: Travel) -> Legs:
    tail, head = np.nonzero(np.isfinite(between.minutes) & ~np.eye(len(between.minutes), dtype=bool))
    ids = [(nodes[a], nodes[b]) for a, b in zip(tail, head, strict=True)]
    forced, forbidden = set(scenario.required_legs), set(scenario.forbidden_legs)
    if unlinked := sorted(forced.difference(ids)):
        raise InputError(
            Problem(f"{_requirement(scenario, leg)}, which the travel table does not link")
            for leg in unlinked
        )
    distance, riding = between.distance[tail, head], between.minutes[tail, head]
    per_run = scenario.bus_cost * distance + scenario.bus_cost_per_hour * riding / 60

    backbone = scenario.backbone
    is_bus = np.arange(len(ids) + len(backbone)) < len(ids)
    fixed, usual = {each.leg: each.per_hour for each in scenario.fixed_frequencies}, scenario.usual_frequency
    per_hour = np.array([fixed.get(leg, usual) for leg in ids])
    wait = 30 / np.append(per_hour, [leg.per_hour for leg in backbone])
    dollars = np.append(per_run * (per_hour * scenario.horizon_hours), np.zeros(len(backbone)))
    return Legs(
        tail=np.array([*tail, *(nodes.index(leg.origin) for leg in backbone)], np.int64),
        head=np.array([*head, *(nodes.index(leg.destination) for leg in backbone)], np.int64),
        minutes=np.append(riding, [leg.minutes for leg in backbone]) + wait,
        wait_minutes=wait,
        distance=np.append(distance, np.full(len(backbone), np.nan)),
        dollars=dollars,
        opening_weight=(1 - scenario.theta) * dollars,
        is_bus=is_bus,
        forced=np.array([leg in forced for leg in ids] + [True] * len(backbone), bool),
        forbidden=np.array([leg in forbidden for leg in ids] + [False] * len(backbone), bool),
    )
