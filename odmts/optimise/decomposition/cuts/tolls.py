"""Tolls: a design that offers a driver a heavy route offers heavy routes to like trips too, whose cuts ignore that.

A flow cut at level u bounds only min(weight, u). What such a *host* pays above u can be charged to the drivers
of its group instead, as a toll on their heavy routes. docs/method/solver.md derives it.
"""

from typing import NamedTuple

import numpy as np

from odmts.model.instance import Instance
from odmts.optimise.decomposition.cuts.route_costs import STEPS, TOLL, step_start
from odmts.optimise.decomposition.outlook import MARGIN, outlook_of
from odmts.optimise.decomposition.region import RIDERS, SHARE, Presolved
from odmts.support.compiled import compiled_in_place, compiled_step

_MOST_HOSTS = 32
# With very many drivers each gets fewer hosts, which bounds the time and memory that links take.
_MOST_LINKS = 500_000
_MOST_COMPARED = 400
# Single precision rounds by less than this share.
_ROUNDED_DOWN = 1 - 2e-7

# Columns of the table of hosts' spare weight: the range not yet charged to a driver, and the riders who pay it.
LOW, HIGH, PAYERS = 0, 1, 2


class Links(NamedTuple):
    """The hosts of trip r are `host[first[r] : end[r]]`. `place` has their numbers in the region, or -1 if constant.

    While r's route weighs at least the start of a step, the host's weighs at least `implied_weight[link, step]`.
    """

    first: np.ndarray
    end: np.ndarray
    host: np.ndarray
    implied_weight: np.ndarray
    place: np.ndarray

    def among(self, trips: np.ndarray) -> "Links":
        """From the instance's numbering of trips to that of a region."""
        place = np.full(len(self.first), -1)
        place[trips] = np.arange(len(trips))
        return Links(self.first[trips], self.end[trips], self.host, self.implied_weight, place)


def link_hosts(instance: Instance, root: Presolved, group: np.ndarray) -> Links:
    """Links each trip that can refuse to the likest trips of its group that cannot."""
    demand, outlook, rows = instance.demand, outlook_of(instance), root.region.fallback_route
    can_refuse = np.isnan(rows[:, SHARE])
    drivers, hosts = (
        root.trips[can_refuse],
        root.trips[~can_refuse & (np.diff(root.region.first_family) == 1)],
    )
    hosts = hosts[np.argsort(group[hosts], kind="stable")]
    first_host, end_host = (np.searchsorted(group[hosts], group[drivers], side) for side in ("left", "right"))
    count = np.zeros(len(group), np.int64)
    count[drivers] = np.minimum(
        end_host - first_host, np.clip(_MOST_LINKS // (len(drivers) + 1), 1, _MOST_HOSTS)
    )
    end, size = np.cumsum(count), count.sum()
    implied_weight = np.empty((size, STEPS), np.float32)
    links = Links(end - count, end, np.empty(size, np.int64), implied_weight, np.arange(len(group)))

    trip_ends = demand.origin, demand.destination, instance.to_node.weight, instance.from_node.weight
    _choose_hosts(*trip_ends, drivers, hosts, first_host, end_host, links, np.empty(_MOST_HOSTS))
    rides = np.array([outlook.quickest, _second_quickest(instance, outlook.quickest)])
    rides[np.isfinite(rides)] *= instance.weight_per_minute
    _imply_weights(
        *trip_ends,
        instance.direct.weight,
        outlook.least_weight,
        rides.reshape(2, -1),
        np.repeat(np.arange(len(count)), count),
        np.argsort(links.host, kind="stable"),
        links,
        np.empty((outlook.quickest.size, 2), np.int64),
        np.empty((2, STEPS)),
    )
    return links


def _second_quickest(instance: Instance, quickest: np.ndarray) -> np.ndarray:
    """No ride between two nodes takes longer than the quickest and less than this."""
    legs = instance.legs
    second = (quickest[:, :, None] + quickest).min(axis=1, initial=np.inf)
    slower = legs.minutes > quickest[legs.tail, legs.head]
    np.minimum.at(second, (legs.tail[slower], legs.head[slower]), legs.minutes[slower])
    return second


@compiled_in_place
def _choose_hosts(
    origin: np.ndarray,
    destination: np.ndarray,
    boarding: np.ndarray,
    alighting: np.ndarray,
    drivers: np.ndarray,
    hosts: np.ndarray,
    first_host: np.ndarray,
    end_host: np.ndarray,
    links: Links,
    distance: np.ndarray,
) -> None:
    """Fills `links.host`, likest first: by how their weights to and from the nodes differ from the driver's."""
    for place in range(len(drivers)):
        driver, choices = drivers[place], end_host[place] - first_host[place]
        chosen = links.host[links.first[driver] : links.end[driver]]
        for rank in range(len(chosen)):
            distance[rank] = np.inf
        for turn in range(min(choices, _MOST_COMPARED)):
            host, apart = hosts[first_host[place] + (place + turn) % choices], 0.0
            for node in range(boarding.shape[1]):
                apart += abs(boarding[origin[host], node] - boarding[origin[driver], node])
                apart += abs(alighting[destination[host], node] - alighting[destination[driver], node])
            # A trip that is barred from some node is far from all others, yet may still be chosen.
            apart = apart if apart < 1e300 else 1e300
            rank = len(chosen)
            while rank and apart < distance[rank - 1]:
                rank -= 1
                if rank + 1 < len(chosen):
                    distance[rank + 1], chosen[rank + 1] = distance[rank], chosen[rank]
                distance[rank], chosen[rank] = apart, host


@compiled_in_place
def _imply_weights(
    origin: np.ndarray,
    destination: np.ndarray,
    boarding: np.ndarray,
    alighting: np.ndarray,
    direct: np.ndarray,
    lightest: np.ndarray,
    rides: np.ndarray,
    driver_of: np.ndarray,
    by_host: np.ndarray,
    links: Links,
    pairs: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """Fills `links.implied_weight`. The driver could take any ride that the host does, and is offered no worse.

    `rides` has the weight of the quickest ride for each pair of nodes, then that of the second quickest.
    """
    nodes, host, count = boarding.shape[1], -1, 0
    start, implied = scratch[0], scratch[1]
    for link in by_host:
        if links.host[link] != host:
            host, count = links.host[link], 0
            for on in range(nodes):
                for off in range(nodes):
                    access = boarding[origin[host], on] + alighting[destination[host], off]
                    if access + rides[0, on * nodes + off] < direct[host]:
                        pairs[count, 0], pairs[count, 1] = on, off
                        count += 1
        driver = driver_of[link]
        for step in range(STEPS):
            start[step] = step_start(lightest[driver], direct[driver], step) - MARGIN
            implied[step] = direct[host]
        for pair in range(count):
            on, off = pairs[pair, 0], pairs[pair, 1]
            quickest, second = rides[0, on * nodes + off], rides[1, on * nodes + off]
            access = boarding[origin[host], on] + alighting[destination[host], off]
            drivers_access = boarding[origin[driver], on] + alighting[destination[driver], off]
            for step in range(STEPS):
                ride = start[step] - drivers_access
                through = access + (quickest if ride <= quickest else max(ride, second))
                implied[step] = min(implied[step], through)
        for step in range(STEPS):
            links.implied_weight[link, step] = _ROUNDED_DOWN * implied[step] - MARGIN


@compiled_step
def offer_tolls(links: Links, trip: int, spare: np.ndarray, terms: np.ndarray) -> None:
    """Sets the trip's tolls to all that its hosts have to spare."""
    tolls = terms[TOLL : TOLL + STEPS]
    for step in range(STEPS):
        tolls[step] = 0.0
    for link in range(links.first[trip], links.end[trip]):
        host = links.place[links.host[link]]
        if host >= 0 and spare[host, LOW] < spare[host, HIGH]:
            low, width = spare[host, LOW], spare[host, HIGH] - spare[host, LOW]
            rate, implied = spare[host, PAYERS] / terms[RIDERS], links.implied_weight[link]
            for step in range(STEPS):
                tolls[step] += rate * min(max(implied[step] - low, 0.0), width)


@compiled_step
def charge_tolls(links: Links, trip: int, spare: np.ndarray, terms: np.ndarray) -> None:
    """Takes the trip's tolls from its hosts' spare weight, and sets them to what was taken."""
    taken = 0.0
    for step in range(STEPS):
        # The top of a host's range is of least use to other drivers, so it goes first.
        for from_top in range(1, -1, -1):
            for link in range(links.first[trip], links.end[trip]):
                host, wanted = links.place[links.host[link]], terms[TOLL + step] - taken
                if wanted <= MARGIN:
                    break
                if host < 0:
                    continue
                low, high, implied = spare[host, LOW], spare[host, HIGH], links.implied_weight[link, step]
                if low < min(high, implied) and (implied >= high) == from_top:
                    rate = spare[host, PAYERS] / terms[RIDERS]
                    width = min(min(high, implied) - low, wanted / rate)
                    spare[host, HIGH if from_top else LOW] += -width if from_top else width
                    taken += rate * width
        terms[TOLL + step] = taken
