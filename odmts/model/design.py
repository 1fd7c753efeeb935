"""Scoring a design: each trip's route and choice, and the objective. All that is reported comes from here."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from odmts.model.demand import PARTS
from odmts.model.instance import (
    FIRST_TOLERANCE,
    MINUTES_LIMIT,
    TRANSFERS_LIMIT,
    WEIGHT_LIMIT,
    Instance,
    Legs,
    Shuttles,
)
from odmts.model.scenario import Leg
from odmts.model.tolerance import TIE
from odmts.support.compiled import compiled, compiled_in_place, compiled_step

DIRECT = -1
EVERY_TRIP = slice(None)


class Rides(NamedTuple):
    """The quickest ride between each two nodes: its minutes (inf if none), its count of legs, its first leg."""

    minutes: np.ndarray
    legs: np.ndarray
    first_leg: np.ndarray


class Routes(NamedTuple):
    """The route offered to each trip. `board` and `alight` are nodes, or DIRECT for one shuttle all the way.

    `served` is the share of the trip's riders who take the route, in fifths. A trip that walks all the way is
    DIRECT too, and nobody of it is served.
    """

    weight: np.ndarray
    minutes: np.ndarray
    transfers: np.ndarray
    board: np.ndarray
    alight: np.ndarray
    served: np.ndarray


@dataclass(frozen=True, eq=False)
class Design:
    """Open legs with all that follows from them. `is_open` has a flag per entry of `instance.legs`."""

    instance: Instance
    is_open: np.ndarray
    rides: Rides
    routes: Routes
    objective: float

    @property
    def legs(self) -> tuple[Leg, ...]:
        """The open bus legs, without the backbone."""
        return tuple(
            self.instance.leg_ids[leg] for leg in np.flatnonzero(self.is_open & self.instance.legs.is_bus)
        )

    @property
    def bus_dollars(self) -> float:
        return float(self.instance.legs.dollars[self.is_open].sum())

    @property
    def buses(self) -> np.ndarray:
        """Buses an hour on each entry of `instance.legs`: 0 on shut legs, and on the backbone."""
        return self.instance.per_hour * (self.is_open & self.instance.legs.is_bus)

    @property
    def imbalance(self) -> dict[str, int]:
        """Buses out less buses in, for each hub where they differ, as legs at the usual frequency, rounded up."""
        legs, nodes, buses = self.instance.legs, self.instance.nodes, self.buses
        out, into = (np.bincount(ends, buses, len(nodes)) for ends in (legs.tail, legs.head))
        spare = np.round((out - into) / self.instance.scenario.usual_frequency, 8)
        whole = np.copysign(np.ceil(np.abs(spare)), spare)
        return {nodes[node]: int(whole[node]) for node in np.flatnonzero(whole)}

    @property
    def is_feasible(self) -> bool:
        """Balanced, within the budget, and true to the locks."""
        legs, fixed = self.instance.legs, self.instance.fixed_per_hour
        locks_hold = (
            self.is_open[legs.forced].all()
            and not self.is_open[legs.forbidden].any()
            and (self.buses == fixed)[fixed > 0].all()
        )
        return bool(locks_hold and not self.imbalance and self.bus_dollars <= self.instance.budget)

    def path(self, board: int, alight: int) -> list[int]:
        """The legs ridden from one node to another, as positions in `instance.legs`."""
        ridden = []
        while board != alight:
            ridden.append(int(self.rides.first_leg[board, alight]))
            board = self.instance.legs.head[ridden[-1]]
        return ridden


def score_design(instance: Instance, is_open: np.ndarray) -> Design:
    """Scores any design, balanced or not."""
    demand, is_open = instance.demand, np.array(is_open, bool)
    rides = quickest_rides(instance.legs, is_open, len(instance.nodes))
    routes = offer_routes(instance, rides)
    per_rider = routes.served * (routes.weight - instance.rewards)
    objective = instance.legs.opening_weight[is_open].sum() + (demand.riders * per_rider).sum()
    return Design(instance, is_open, rides, routes, float(objective))


@compiled_step
def precedes(
    weight: float, minutes: float, rides: float, other_weight: float, other_minutes: float, other_rides: float
) -> bool:
    """The order of routes: least weight, then fewest minutes, then fewest vehicles."""
    if abs(weight - other_weight) > TIE:
        return weight < other_weight
    if abs(minutes - other_minutes) > TIE:
        return minutes < other_minutes
    return rides < other_rides


@compiled_step
def accepting_share(weight: float, minutes: float, rides: float, limits: np.ndarray) -> float:
    """The share of a trip's riders who accept a route. `limits` is its row of `Instance.limits`."""
    accepting = 0
    for part in range(PARTS):
        tolerance = limits[FIRST_TOLERANCE + part]
        most_weight, most_minutes = limits[WEIGHT_LIMIT] * tolerance, limits[MINUTES_LIMIT] * tolerance
        accepting += (weight <= most_weight + TIE) & (minutes <= most_minutes + TIE)
    return accepting / PARTS if rides - 1 <= limits[TRANSFERS_LIMIT] else 0.0


@compiled
def quickest_rides(legs: Legs, is_open: np.ndarray, nodes: int) -> Rides:
    """Riding weight is proportional to minutes, so one search serves every trip."""
    minutes = np.full((nodes, nodes), np.inf)
    count = np.zeros((nodes, nodes), np.int64)
    first_leg = np.full((nodes, nodes), -1, np.int64)
    for leg in range(len(is_open)):
        tail, head = legs.tail[leg], legs.head[leg]
        if is_open[leg] and legs.minutes[leg] < minutes[tail, head]:
            minutes[tail, head], count[tail, head], first_leg[tail, head] = legs.minutes[leg], 1, leg
    for via in range(nodes):
        for start in range(nodes):
            if minutes[start, via] == np.inf:
                continue
            for end in range(nodes):
                through = minutes[start, via] + minutes[via, end]
                if start == end or through == np.inf or through > minutes[start, end] + TIE:
                    continue
                hops = count[start, via] + count[via, end]
                if through < minutes[start, end] - TIE or hops < count[start, end]:
                    minutes[start, end], count[start, end] = through, hops
                    first_leg[start, end] = first_leg[start, via]
    return Rides(minutes, count, first_leg)


def offer_routes(instance: Instance, rides: Rides, trips: np.ndarray | slice = EVERY_TRIP) -> Routes:
    """The route that these rides offer each of `trips`."""
    demand, direct = instance.demand, instance.direct
    walks = direct.walks[trips]
    routes = Routes(
        weight=direct.weight[trips].copy(),
        minutes=direct.minutes[trips].copy(),
        transfers=np.zeros(len(walks), np.int64),
        board=np.full(len(walks), DIRECT, np.int64),
        alight=np.full(len(walks), DIRECT, np.int64),
        served=np.zeros(len(walks)),
    )
    shuttles = instance.to_node, instance.from_node
    ends = demand.origin[trips], demand.destination[trips]
    _improve_routes(
        *ends, walks, instance.limits[trips], *shuttles, rides, instance.weight_per_minute, routes
    )
    return routes


@compiled_in_place
def _improve_routes(
    origins: np.ndarray,
    destinations: np.ndarray,
    walks: np.ndarray,
    limits: np.ndarray,
    to_node: Shuttles,
    from_node: Shuttles,
    rides: Rides,
    per_minute: float,
    routes: Routes,
) -> None:
    """Replaces each direct ride by the best route, and says who takes it."""
    weight, minutes, transfers, board, alight, served = routes
    nodes = len(rides.minutes)
    for trip in range(len(walks)):
        if walks[trip]:
            continue
        origin, destination = origins[trip], destinations[trip]
        least_last = np.inf
        for off in range(nodes):
            least_last = min(least_last, from_node.weight[destination, off])
        for on in range(nodes):
            if to_node.weight[origin, on] + least_last > weight[trip] + TIE:
                continue
            for off in range(nodes):
                riding = rides.minutes[on, off]
                if riding == np.inf:
                    continue
                total = to_node.weight[origin, on] + per_minute * riding + from_node.weight[destination, off]
                if total > weight[trip] + TIE:
                    continue
                time = to_node.minutes[origin, on] + riding + from_node.minutes[destination, off]
                used = to_node.rides[origin, on] + rides.legs[on, off] + from_node.rides[destination, off]
                if precedes(total, time, used, weight[trip], minutes[trip], transfers[trip] + 1):
                    weight[trip], minutes[trip], transfers[trip] = total, time, used - 1
                    board[trip], alight[trip] = on, off
        served[trip] = accepting_share(weight[trip], minutes[trip], transfers[trip] + 1, limits[trip])
