"""A quick surrogate for the objective, on a sample of trips. It steers the search and is never reported."""

from typing import NamedTuple

import numpy as np

from odmts.model.design import Rides, accepting_share, quickest_rides
from odmts.model.instance import Instance, Shuttles
from odmts.optimise.sampling import sampled
from odmts.support.compiled import compiled, compiled_in_place, compiled_step, signed

# Folds the tie-break on minutes into the weight.
_WEIGHT_PER_TIED_MINUTE = 1e-7
# Columns of `Sample.trips`, which ends with `Instance.limits`.
RIDERS, REWARD, DIRECT_WEIGHT, DIRECT_MINUTES, LIMITS = range(5)
# Columns of `Sample.pairs`: the least that a route could weigh, then the shuttles at both ends.
LEAST_WEIGHT, ACCESS_WEIGHT, ACCESS_MINUTES, ACCESS_RIDES = range(4)


class Sample(NamedTuple):
    """Trips, each with the (board, alight) pairs that could beat its direct ride, most promising first."""

    trips: np.ndarray
    first_pair: np.ndarray
    pairs: np.ndarray
    pair_nodes: np.ndarray
    per_minute: float


def draw_sample(whole: Instance, size: int) -> Sample:
    instance = sampled(whole, size)
    demand, direct = instance.demand, instance.direct
    per_minute = instance.weight_per_minute + _WEIGHT_PER_TIED_MINUTE
    columns = (
        demand.riders,
        instance.rewards,
        direct.weight + _WEIGHT_PER_TIED_MINUTE * direct.minutes,
        direct.minutes,
        instance.limits,
    )
    table = np.column_stack(columns)
    quickest = quickest_rides(instance.legs, ~instance.legs.forbidden, len(instance.nodes))
    ends = demand.origin, demand.destination, instance.to_node, instance.from_node
    # The first pass only counts.
    count = 0
    for _ in range(2):
        owner, pairs, pair_nodes = np.empty(count, np.int32), np.empty((count, 4)), np.empty(count, np.uint32)
        count = _list_useful_pairs(table, *ends, quickest.minutes, per_minute, owner, pairs, pair_nodes)
    order = np.argsort(owner + pairs[:, LEAST_WEIGHT] / (1 + table[owner, DIRECT_WEIGHT]))
    first_pair = np.searchsorted(owner, np.arange(len(table) + 1))
    return Sample(table, first_pair, pairs[order], pair_nodes[order], per_minute)


@compiled_in_place
def _list_useful_pairs(
    table: np.ndarray,
    origins: np.ndarray,
    destinations: np.ndarray,
    to_node: Shuttles,
    from_node: Shuttles,
    least_minutes: np.ndarray,
    per_minute: float,
    owner: np.ndarray,
    pairs: np.ndarray,
    pair_nodes: np.ndarray,
) -> int:
    """Fills the last three as far as they go, and returns how many pairs there are."""
    nodes, count = len(least_minutes), 0
    for row in range(len(table)):
        origin, destination = origins[row], destinations[row]
        for on in range(nodes):
            for off in range(nodes):
                minutes = to_node.minutes[origin, on] + from_node.minutes[destination, off]
                weight = to_node.weight[origin, on] + from_node.weight[destination, off]
                weight += _WEIGHT_PER_TIED_MINUTE * minutes
                least = weight + per_minute * least_minutes[on, off]
                if least < table[row, DIRECT_WEIGHT]:
                    if count < len(owner):
                        owner[count], pair_nodes[count] = row, on * nodes + off
                        pairs[count, LEAST_WEIGHT] = least
                        pairs[count, ACCESS_WEIGHT], pairs[count, ACCESS_MINUTES] = weight, minutes
                        pairs[count, ACCESS_RIDES] = (
                            to_node.rides[origin, on] + from_node.rides[destination, off]
                        )
                    count += 1
    return count


@compiled
def estimate_trips(sample: Sample, rides: Rides) -> float:
    """What the sampled trips add to the objective."""
    ride_minutes, ride_legs = rides.minutes.ravel(), rides.legs.ravel()
    total = 0.0
    for row in range(len(sample.trips)):
        total += estimate_trip(sample, row, ride_minutes, ride_legs)[0]
    return total


@compiled_step
def estimate_trip(
    sample: Sample, row: int, ride_minutes: np.ndarray, ride_legs: np.ndarray
) -> tuple[float, float, int]:
    """What one trip adds, its route's weight, and its pair of nodes. For the direct ride that is pair 0, a loop."""
    trips, first_pair, pairs, pair_nodes, per_minute = sample
    weight, chosen = trips[row, DIRECT_WEIGHT], -1
    for pair in range(np.uint64(first_pair[row]), np.uint64(first_pair[row + 1])):
        if pairs[pair, LEAST_WEIGHT] >= weight:
            break
        through = pairs[pair, ACCESS_WEIGHT] + per_minute * ride_minutes[pair_nodes[pair]]
        if through < weight:
            weight, chosen = through, signed(pair)
    minutes, vehicles, nodes = trips[row, DIRECT_MINUTES], 1, 0
    if chosen >= 0:
        nodes = signed(pair_nodes[chosen])
        minutes = pairs[chosen, ACCESS_MINUTES] + ride_minutes[nodes]
        vehicles = int(pairs[chosen, ACCESS_RIDES]) + ride_legs[nodes]
    served = accepting_share(weight, minutes, vehicles, trips[row, LIMITS:])
    return trips[row, RIDERS] * served * (weight - trips[row, REWARD]), weight, nodes
