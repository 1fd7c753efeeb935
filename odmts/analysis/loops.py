"""Open legs split into loops that buses can run."""

import math
from collections import defaultdict, deque

import numpy as np
import pandas as pd

from odmts.analysis.caching import once_per_design
from odmts.analysis.network import leg_table
from odmts.analysis.places import node_names
from odmts.model.compiled import TIE
from odmts.model.solution import Solution

LONGEST_JOINED_MINUTES = 120

Loop = list[int]


def whole_vehicles(needed: float) -> int:
    return math.ceil(needed - TIE)


@once_per_design
def loop_table(solution: Solution) -> pd.DataFrame:
    """A row per loop; each open bus leg is in exactly one row.

    A leg that an unbalanced design leaves over has a row of its own, whose buses come back empty.
    """
    scenario, design, names = solution.scenario, solution.design, node_names(solution)
    running = design.is_open & design.instance.legs.is_bus
    tails, heads = design.instance.legs.tail[running].tolist(), design.instance.legs.head[running].tolist()
    legs = leg_table(solution)
    minutes, distance, riders, dollars = (
        legs[column].to_numpy() for column in ("minutes", "distance", "riders", "dollars_per_period")
    )
    with_layover = minutes * (1 + scenario.layover_share)
    loops, left_over = split_into_loops(tails, heads)
    loops = _join_to_save_buses(loops, tails, with_layover, 60 / scenario.buses_per_hour)
    loops.sort(key=lambda loop: -riders[loop].sum())
    rows = [*loops, *([leg] for leg in left_over)]
    closed = np.arange(len(rows)) < len(loops)

    def summed(per_leg: np.ndarray) -> np.ndarray:
        return np.array([per_leg[row].sum() for row in rows])

    cycle_minutes = summed(with_layover) * np.where(closed, 1, 2)
    routes = [" → ".join([names[tails[row[0]]], *(names[heads[leg]] for leg in row)]) for row in rows]
    return pd.DataFrame(
        {
            "loop": np.arange(len(rows)) + 1,
            "route": pd.array(routes, dtype="str"),
            "closed": closed,
            "legs": np.array([len(row) for row in rows], int),
            "distance": summed(distance),
            "distance_unit": scenario.distance_unit,
            "cycle_minutes": cycle_minutes,
            "buses": np.array([_buses(cycle, 60 / scenario.buses_per_hour) for cycle in cycle_minutes], int),
            "busiest_leg_riders": np.array([riders[row].max() for row in rows]),
            "dollars_per_period": summed(dollars),
        }
    )


def split_into_loops(tails: list[int], heads: list[int]) -> tuple[list[Loop], list[int]]:
    """Loops as positions of legs in riding order, two-way pairs first; and the legs that fit in none."""
    unused: dict[int, dict[int, int]] = defaultdict(dict)
    for leg, (tail, head) in enumerate(zip(tails, heads, strict=True)):
        unused[tail][head] = leg
    loops = []
    for pairs_only in (True, False):
        for leg, (tail, head) in enumerate(zip(tails, heads, strict=True)):
            if head not in unused[tail] or (pairs_only and tail not in unused[head]):
                continue
            if way_back := _fewest_legs(unused, head, tail):
                loops.append([leg, *way_back])
                for used in loops[-1]:
                    del unused[tails[used]][heads[used]]
    return loops, sorted(leg for leaving in unused.values() for leg in leaving.values())


def _fewest_legs(leaving: dict[int, dict[int, int]], start: int, end: int) -> list[int]:
    ways: dict[int, list[int]] = {start: []}
    queue = deque([start])
    while queue and end not in ways:
        hub = queue.popleft()
        for reached, leg in leaving[hub].items():
            if reached not in ways:
                ways[reached] = [*ways[hub], leg]
                queue.append(reached)
    return ways.get(end, [])


def _buses(cycle_minutes: float, headway: float) -> int:
    return max(1, whole_vehicles(cycle_minutes / headway))


def _join_to_save_buses(
    loops: list[Loop], tails: list[int], minutes: np.ndarray, headway: float
) -> list[Loop]:
    """Each loop rounds up to whole buses, so two that meet at a hub may need one fewer when joined."""
    joined: list[Loop] = []
    cycles: list[float] = []
    through: dict[int, dict[int, None]] = defaultdict(dict)
    for loop in loops:
        cycle = float(minutes[loop].sum())
        meetings = (
            (other, turn)
            for turn, leg in enumerate(loop)
            for other in through[tails[leg]]
            if cycle + cycles[other] <= LONGEST_JOINED_MINUTES
            and _buses(cycle + cycles[other], headway)
            < _buses(cycle, headway) + _buses(cycles[other], headway)
        )
        host, turn = next(meetings, (len(joined), 0))
        if host == len(joined):
            joined.append(list(loop))
            cycles.append(cycle)
        else:
            at = [tails[leg] for leg in joined[host]].index(tails[loop[turn]])
            joined[host][at:at] = loop[turn:] + loop[:turn]
            cycles[host] += cycle
        for leg in loop:
            through[tails[leg]][host] = None
    return joined
