"""The estimate of a design near the current one, from only the trips whose route can have changed."""

from typing import NamedTuple

import numpy as np

from odmts.model.instance import Legs
from odmts.optimise.heuristic.estimate import ACCESS_WEIGHT, Sample, estimate_trip
from odmts.support.compiled import compiled_step

# A ride is one integer, so that the search for the quickest needs no branches: its minutes, then its count of legs.
_PER_MINUTE, _LEG_BITS, _NO_RIDE = 2.0**36, 7, 2**61
# Rows of `Scores.rides`, `Scores.trips` and `Scores.pair`.
_CURRENT, _TRIAL = 0, 1
# Columns of `Scores.trips`.
_COST, _WEIGHT = 0, 1


class Scores(NamedTuple):
    """The current design's rides and trips, beside those of a trial.

    The trips that could use pair k are `users[first_user[k] : first_user[k + 1]]`, with shuttles that weigh `access`.
    `trips` has each one's cost and route weight. `is_touched` flags those that the trial scored again.
    """

    leg_ride: np.ndarray
    first_user: np.ndarray
    users: np.ndarray
    access: np.ndarray
    rides: np.ndarray
    ride_minutes: np.ndarray
    ride_legs: np.ndarray
    trips: np.ndarray
    pair: np.ndarray
    is_touched: np.ndarray


def unscored(sample: Sample, legs: Legs, nodes: int) -> Scores:
    """The first trial scores every trip, and its change is the whole cost."""
    order, count = np.argsort(sample.pair_nodes, kind="stable"), len(sample.trips)
    minutes = np.minimum(np.rint(legs.minutes * _PER_MINUTE), _NO_RIDE >> _LEG_BITS).astype(np.int64)
    return Scores(
        leg_ride=(minutes << _LEG_BITS) + 1,
        first_user=np.searchsorted(sample.pair_nodes[order], np.arange(nodes**2 + 1)),
        users=np.repeat(np.arange(count, dtype=np.uint32), np.diff(sample.first_pair))[order],
        access=sample.pairs[order, ACCESS_WEIGHT],
        rides=np.full((2, nodes**2), -1),
        ride_minutes=np.empty(nodes**2),
        ride_legs=np.empty(nodes**2, np.int64),
        trips=np.zeros((2, count, 2)),
        pair=np.zeros((2, count), np.int64),
        is_touched=np.empty(count, np.bool_),
    )


@compiled_step
def try_design(sample: Sample, legs: Legs, nodes: int, is_open: np.ndarray, scores: Scores) -> float:
    """How much more the trips cost than under the current design."""
    before, now, is_touched = scores.rides[_CURRENT], scores.rides[_TRIAL], scores.is_touched
    _find_rides(legs, nodes, is_open, scores.leg_ride, now)
    for row in range(len(is_touched)):
        is_touched[row] = now[scores.pair[_CURRENT, row]] != before[scores.pair[_CURRENT, row]]
    for pair in range(len(now)):
        minutes = (now[pair] >> _LEG_BITS) / _PER_MINUTE if now[pair] < _NO_RIDE else np.inf
        scores.ride_minutes[pair], scores.ride_legs[pair] = minutes, now[pair] & (2**_LEG_BITS - 1)
        if now[pair] < before[pair]:
            for user in range(np.uint64(scores.first_user[pair]), np.uint64(scores.first_user[pair + 1])):
                if (
                    scores.access[user] + sample.per_minute * minutes
                    < scores.trips[_CURRENT, scores.users[user], _WEIGHT]
                ):
                    is_touched[scores.users[user]] = True
    change = 0.0
    for row in range(len(is_touched)):
        if is_touched[row]:
            cost, weight, scores.pair[_TRIAL, row] = estimate_trip(
                sample, row, scores.ride_minutes, scores.ride_legs
            )
            scores.trips[_TRIAL, row, _COST], scores.trips[_TRIAL, row, _WEIGHT] = cost, weight
            change += cost - scores.trips[_CURRENT, row, _COST]
    return change


@compiled_step
def keep_trial(scores: Scores) -> None:
    for pair in range(scores.rides.shape[1]):
        scores.rides[_CURRENT, pair] = scores.rides[_TRIAL, pair]
    for row in range(len(scores.is_touched)):
        if scores.is_touched[row]:
            scores.pair[_CURRENT, row] = scores.pair[_TRIAL, row]
            for column in range(2):
                scores.trips[_CURRENT, row, column] = scores.trips[_TRIAL, row, column]


@compiled_step
def _find_rides(legs: Legs, nodes: int, is_open: np.ndarray, leg_ride: np.ndarray, rides: np.ndarray) -> None:
    """Floyd-Warshall. A node has no ride to itself."""
    for pair in range(len(rides)):
        rides[pair] = _NO_RIDE
    for leg in range(len(is_open)):
        if is_open[leg]:
            pair = legs.tail[leg] * nodes + legs.head[leg]
            rides[pair] = min(rides[pair], leg_ride[leg])
    for via in range(nodes):
        onward = rides[via * nodes : (via + 1) * nodes]
        for start in range(nodes):
            row = rides[start * nodes : (start + 1) * nodes]
            first = row[via]
            if first < _NO_RIDE and start != via:
                for end in range(nodes):
                    row[end] = min(row[end], first + onward[end])
    for node in range(nodes):
        rides[node * nodes + node] = _NO_RIDE
