"""Presolve for the subproblems: what the legs fixed so far imply for each trip, in every design that remains."""

from typing import NamedTuple

import numpy as np

from odmts.model.demand import PARTS
from odmts.model.design import EVERY_TRIP, Rides, Routes, offer_routes, precedes, quickest_rides
from odmts.model.instance import (
    FIRST_TOLERANCE,
    MINUTES_LIMIT,
    TRANSFERS_LIMIT,
    WEIGHT_LIMIT,
    Instance,
    Shuttles,
)
from odmts.model.tolerance import TIE
from odmts.optimise.decomposition.outlook import MARGIN, outlook_of
from odmts.optimise.decomposition.route_families import Ends, route_families
from odmts.support.compiled import compiled_in_place, signed

SHUT, OPEN, FREE = 0, 1, 2

# Columns of a label: the order of routes compares them in turn.
WEIGHT, MINUTES, VEHICLES = 0, 1, 2
# A fourth column of `Region.forward` and `Region.backward`: the least weight if every free leg opens.
LEAST_WEIGHT = 3
# Further columns of `Region.fallback_route`. SHARE is the share of riders who take any route that could be
# offered, or NaN if that depends on the route. The next four are from the trip's `Outlook` and direct ride.
REWARD, RIDERS, SHARE, LIGHTEST, HEAVIEST, LEAST_MONEY, MOST_MINUTES = range(3, 10)
# The rest are the trip's row of `Instance.limits`.
LIMITS = 10
COLUMNS = LIMITS + FIRST_TOLERANCE + PARTS


class Region(NamedTuple):
    """The legs that are not shut, sorted by tail, and the trips whose route the free legs can change.

    `column` is a leg's position among the free legs, or -1 if it is open. `forward[origin, node]` labels the
    best way to a node by a shuttle and any open legs, perhaps none, and `backward[destination, node]` the best
    way from it. `fallback_route` is each trip's best route if every free leg stays shut, which any route offered
    in the region must match or beat. `open_ride_minutes` is the quickest ride between two nodes on open legs.

    `origin` and `destination` have an entry for each family of routes; a trip's begin at `first_family[trip]`.
    """

    first_leg: np.ndarray
    head: np.ndarray
    minutes: np.ndarray
    column: np.ndarray
    open_ride_minutes: np.ndarray
    forward: np.ndarray
    backward: np.ndarray
    first_family: np.ndarray
    origin: np.ndarray
    destination: np.ndarray
    fallback_route: np.ndarray
    per_minute: float


class Presolved(NamedTuple):
    """The region of a `state` per leg, and the `trips` that it holds of those it was made `among`.

    For each of the latter, `constant` is its cost if it is not held, and `floor` the least that it can cost.
    """

    state: np.ndarray
    region: Region
    among: np.ndarray
    trips: np.ndarray
    constant: np.ndarray
    floor: np.ndarray


def presolve(instance: Instance, state: np.ndarray, among: np.ndarray | None = None) -> Presolved:
    """`among` lists trips in rising order, by default all."""
    legs, demand, outlook, nodes = instance.legs, instance.demand, outlook_of(instance), len(instance.nodes)
    among = np.arange(len(demand.riders)) if among is None else among
    fixed_rides, all_rides = (
        quickest_rides(legs, is_open, nodes) for is_open in (state == OPEN, state != SHUT)
    )
    fallback, all_open = (offer_routes(instance, rides, among) for rides in (fixed_rides, all_rides))
    riders, reward = demand.riders[among], instance.rewards[among]
    share = _fixed_shares(instance, among, fallback, all_open)
    can_change = (all_open.weight < fallback.weight - TIE) | (
        np.isnan(share)
        & ((all_open.minutes < fallback.minutes - TIE) | (all_open.transfers < fallback.transfers))
    )
    can_change &= (riders > 0) & (share != 0)
    constant = ~can_change * riders * fallback.served * (fallback.weight - reward)
    held = np.flatnonzero(can_change)
    trips = among[held]

    usable = np.flatnonzero(state != SHUT)
    usable = usable[np.argsort(legs.tail[usable], kind="stable")]
    families = route_families(instance)
    is_held = np.zeros(len(demand.riders), bool)
    is_held[trips] = True
    kept = np.flatnonzero(is_held[families.trip])
    origins, destinations = _ends_of(families.origins, kept), _ends_of(families.destinations, kept)
    per_minute = instance.weight_per_minute
    in_this_region = fallback.weight, fallback.minutes, fallback.transfers + 1, reward, riders, share
    in_any = (
        outlook.least_weight,
        instance.direct.weight,
        outlook.least_money,
        outlook.most_minutes,
        instance.limits,
    )
    open_ride_minutes = fixed_rides.minutes.copy()
    np.fill_diagonal(open_ride_minutes, 0)
    region = Region(
        first_leg=np.searchsorted(legs.tail[usable], np.arange(nodes + 1)),
        head=legs.head[usable],
        minutes=legs.minutes[usable],
        column=np.where(state == FREE, np.cumsum(state == FREE) - 1, -1)[usable],
        open_ride_minutes=open_ride_minutes,
        forward=_best_labels(instance.to_node, origins, fixed_rides, all_rides.minutes, per_minute),
        backward=_best_labels(
            instance.from_node,
            destinations,
            Rides(*(matrix.T.copy() for matrix in fixed_rides)),
            all_rides.minutes.T.copy(),
            per_minute,
        ),
        first_family=np.searchsorted(families.trip[kept], np.append(trips, len(is_held))),
        origin=origins.of_family,
        destination=destinations.of_family,
        fallback_route=np.column_stack(
            [column[held] for column in in_this_region] + [column.take(trips, axis=0) for column in in_any]
        ),
        per_minute=per_minute,
    )
    return Presolved(state, region, among, trips, constant, floor_per_trip(instance, all_open, among))


def floor_per_trip(
    instance: Instance, all_open: Routes, trips: np.ndarray | slice = EVERY_TRIP
) -> np.ndarray:
    """The least that each trip can add to the objective: its lightest route, refused where that costs less."""
    demand, least = instance.demand, all_open.weight
    refusing = np.minimum(least - instance.rewards[trips], 0)
    return demand.riders[trips] * np.where(demand.has_choice[trips], refusing, least)


def _fixed_shares(instance: Instance, among: np.ndarray, fallback: Routes, all_open: Routes) -> np.ndarray:
    """The SHARE column. Whoever takes the fallback route must take all others that could be offered, and no more."""
    shares = np.ones(len(among))
    choosing = np.flatnonzero(instance.demand.has_choice[among])
    trips = among[choosing]
    outlook, limits = outlook_of(instance), instance.limits[trips]
    heaviest = fallback.weight[choosing] + MARGIN
    with np.errstate(divide="ignore", invalid="ignore"):
        affordable = (heaviest - outlook.least_money[trips]) / instance.weight_per_minute
    slowest = np.fmin(affordable, outlook.most_minutes[trips])
    most_weight, most_minutes = (
        limits[:, limit, None] * limits[:, FIRST_TOLERANCE:] + TIE for limit in (WEIGHT_LIMIT, MINUTES_LIMIT)
    )

    def accepting(weight: np.ndarray, minutes: np.ndarray) -> np.ndarray:
        return ((weight[:, None] <= most_weight) & (minutes[:, None] <= most_minutes)).sum(axis=1) / PARTS

    # The direct ride is the fallback route, or is never offered.
    fewest = accepting(heaviest, slowest) * (limits[:, TRANSFERS_LIMIT] >= len(instance.nodes))
    most = accepting(all_open.weight[choosing] - MARGIN, outlook.least_minutes[trips])
    served = fallback.served[choosing]
    shares[choosing] = np.where((fewest >= served) & (most <= served), served, np.nan)
    return shares


def _ends_of(ends: Ends, families: np.ndarray) -> Ends:
    is_used = np.zeros(len(ends.stop), bool)
    is_used[ends.of_family[families]] = True
    rows = np.flatnonzero(is_used)
    return Ends(
        ends.stop[rows], ends.usable.take(rows, axis=0), (np.cumsum(is_used) - 1)[ends.of_family[families]]
    )


def _best_labels(
    shuttles: Shuttles, ends: Ends, fixed_open: Rides, least_minutes: np.ndarray, per_minute: float
) -> np.ndarray:
    """The label of the best way from each trip end to each node. Transposed rides give the labels back."""
    labels = np.empty((len(ends.stop), len(least_minutes), 4))
    _fill_labels(shuttles, ends, fixed_open, least_minutes, per_minute, labels)
    return labels


@compiled_in_place
def _fill_labels(
    shuttles: Shuttles,
    ends: Ends,
    fixed_open: Rides,
    least_minutes: np.ndarray,
    per_minute: float,
    labels: np.ndarray,
) -> None:
    nodes = len(least_minutes)
    for row in range(len(labels)):
        stop = ends.stop[row]
        for node in range(nodes):
            least = weight = shuttles.weight[stop, node] if ends.usable[row, node] else np.inf
            minutes, vehicles = shuttles.minutes[stop, node], signed(shuttles.rides[stop, node])
            for via in range(nodes):
                first = shuttles.weight[stop, via] if ends.usable[row, via] else np.inf
                if first > weight + TIE or first == np.inf or least_minutes[via, node] == np.inf:
                    continue
                least = min(least, first + per_minute * least_minutes[via, node])
                riding = fixed_open.minutes[via, node]
                if riding == np.inf:
                    continue
                through, time = first + per_minute * riding, shuttles.minutes[stop, via] + riding
                used = shuttles.rides[stop, via] + fixed_open.legs[via, node]
                if precedes(through, time, used, weight, minutes, vehicles):
                    weight, minutes, vehicles = through, time, used
            labels[row, node, WEIGHT], labels[row, node, MINUTES] = weight, minutes
            labels[row, node, VEHICLES], labels[row, node, LEAST_WEIGHT] = vehicles, least
