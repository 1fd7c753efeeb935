"""The open bus legs of a design, with the riders who go on from each to the next."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from odmts.model.design import DIRECT, Design

# Frequencies come back from waits, so their last digits are noise.
FREQUENCY_DECIMALS = 9

Turn = tuple[int, int]


class BusLeg(NamedTuple):
    """`position` is in `Instance.legs`. `minutes` are those on the move."""

    position: int
    tail: int
    head: int
    minutes: float
    per_hour: float
    riders: float


@dataclass(frozen=True)
class BusNetwork:
    """All that lines depend on, as a value: equal networks share their lines and their timetable.

    Lines name a leg by its place in `legs`. `turn_riders` has two legs and the riders who take one after the
    other. `driving_minutes` is between any two hubs, and infinite where there is no way.
    """

    legs: tuple[BusLeg, ...]
    turn_riders: tuple[tuple[Turn, float], ...]
    driving_minutes: tuple[tuple[float, ...], ...]
    layover_share: float

    @cached_property
    def turns(self) -> dict[Turn, float]:
        return dict(self.turn_riders)

    @cached_property
    def leg_between(self) -> dict[tuple[int, int], int]:
        return {(leg.tail, leg.head): number for number, leg in enumerate(self.legs)}

    def reverse(self, leg: int) -> int | None:
        return self.leg_between.get((self.legs[leg].head, self.legs[leg].tail))

    def staying_share(self, turn: Turn, per_hour: float) -> float:
        """The share of a turn's riders whom a line carries through. They pick its bus where that loses no time."""
        return per_hour / min(self.legs[turn[0]].per_hour, self.legs[turn[1]].per_hour)


def bus_network(design: Design) -> BusNetwork:
    legs, hubs = design.instance.legs, len(design.instance.hubs)
    running = np.flatnonzero(design.is_open & legs.is_bus)
    riding = legs.minutes - legs.wait_minutes
    riders, turns = leg_loads(design)
    number = {position: number for number, position in enumerate(running.tolist())}
    driving = np.full((hubs, hubs), np.inf)
    driving[legs.tail[legs.is_bus], legs.head[legs.is_bus]] = riding[legs.is_bus]
    per_hour = (30 / legs.wait_minutes).round(FREQUENCY_DECIMALS)
    columns = (values[running].tolist() for values in (legs.tail, legs.head, riding, per_hour, riders))
    return BusNetwork(
        tuple(map(BusLeg, number, *columns)),
        tuple(
            ((number[first], number[second]), count)
            for (first, second), count in sorted(turns.items())
            if first in number and second in number
        ),
        tuple(map(tuple, driving.tolist())),
        design.instance.scenario.layover_share,
    )


def leg_loads(design: Design) -> tuple[np.ndarray, dict[Turn, float]]:
    """The riders of each leg and of each turn, by position in `Instance.legs`."""
    routes, nodes = design.routes, len(design.instance.nodes)
    by_bus = routes.board != DIRECT
    carried = (design.instance.demand.riders * routes.served)[by_bus]
    between = np.bincount(routes.board[by_bus] * nodes + routes.alight[by_bus], carried)
    riders = np.zeros(len(design.is_open))
    turns: dict[Turn, float] = {}
    for pair in np.flatnonzero(between).tolist():
        path, count = design.path(*divmod(pair, nodes)), float(between[pair])
        riders[path] += count
        for turn in pairwise(path):
            turns[turn] = turns.get(turn, 0.0) + count
    return riders, turns
