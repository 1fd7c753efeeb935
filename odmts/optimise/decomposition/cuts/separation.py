"""Separation: a Benders cut for each group of trips, at a fractional design."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from odmts.model.tolerance import TIE
from odmts.optimise.decomposition.cut_pool import Cuts
from odmts.optimise.decomposition.cuts.arcs import Arcs, empty_arcs, fill_arcs, shares_in_order
from odmts.optimise.decomposition.cuts.choice_cut import ChoiceSpace, choice_cut, choice_space
from odmts.optimise.decomposition.cuts.flow_cut import FlowSpace, flow_cut, flow_space
from odmts.optimise.decomposition.cuts.tolls import HIGH, LOW, PAYERS, Links, link_hosts
from odmts.optimise.decomposition.region import (
    LIGHTEST,
    REWARD,
    RIDERS,
    SHARE,
    WEIGHT,
    Presolved,
    Region,
    presolve,
)
from odmts.optimise.decomposition.sparse_rows import Rows
from odmts.optimise.run import Run
from odmts.support.compiled import compiled_in_place
from odmts.support.machine import usable_cores
from odmts.support.turns import out_of_turn

# A host leaves this share of its rider unsent, as a sliver on a heavy route would take all that it can spare.
_LEFT_UNSENT = 0.01
_NOISE = 1e-9
# The fixed work of a cut, in steps of the route search, to which one for each arc is added.
_STEPS_PER_TRIP, _STEPS_PER_ROUTE_LP = 15, 80
_TRIPS_PER_BATCH = 250
# In trips × legs. Below the first, starting threads costs more than it saves.
_LEAST_WORK_TO_SHARE, _WORK_BETWEEN_CHECKS = 50_000, 200_000
_THREADS = min(4, usable_cores())


class _Sums(NamedTuple):
    """A row per group, to which its trips are added."""

    intercept: np.ndarray
    coefficients: np.ndarray
    work: np.ndarray


class _Scratch(NamedTuple):
    arcs: Arcs
    flows: FlowSpace
    choices: ChoiceSpace
    per_arc: np.ndarray


class Separator:
    """Makes cuts that hold throughout one region. Trips of a group pass tolls, so only the group's cut holds.

    It serves the `groups` of the trips that were presolved. For each, `floor` is the least that it can cost, and
    `work` counts the steps of its last cut.
    """

    def __init__(self, run: Run, presolved: Presolved, group: np.ndarray, links: Links | None = None) -> None:
        self._run, self._every_group, self.state = run, group, presolved.state
        self._every_link = links or link_hosts(run.instance, presolved, group)
        self._region, trips = presolved.region, presolved.trips
        self._is_whole = len(presolved.among) == len(group)
        is_served = (np.bincount(group[presolved.among], minlength=1) > 0) | self._is_whole
        self.groups, row = np.flatnonzero(is_served), np.cumsum(is_served) - 1
        self._constant, self.floor = (
            np.bincount(row[group[presolved.among]], each, minlength=1).astype(float)
            for each in (presolved.constant, presolved.floor)
        )
        self.work = np.zeros(len(self.groups))
        self._group, self._links = row[group[trips]], self._every_link.among(trips)
        # A batch holds whole groups, so that threads never add to the same cut and sums keep their order.
        # Hosts come first, and then drivers from the widest range of weights, who have most to gain by a detour.
        rows = self._region.fallback_route
        can_refuse = np.isnan(rows[:, SHARE])
        self._order = np.lexsort((rows[:, LIGHTEST] - rows[:, WEIGHT], can_refuse, self._group))
        has_drivers = np.bincount(self._group, can_refuse, len(self._constant)) > 0
        self._left_unsent = _LEFT_UNSENT * has_drivers[self._group]

    def within(self, state: np.ndarray, is_due: np.ndarray | None = None) -> "Separator":
        """For the same region with more legs fixed, and for the groups that are due, by default all."""
        if state is self.state and self._is_whole and is_due is None:
            return self
        self._run.check()
        among = None if is_due is None else np.flatnonzero(is_due[self._every_group])
        presolved = presolve(self._run.instance, state, among)
        return Separator(self._run, presolved, self._every_group, self._every_link)

    def cuts_at(self, point: np.ndarray, in_threads: bool = False) -> Cuts:
        """A cut per group at the separation point, which has an open share for each free leg."""
        groups, shares = len(self.groups), shares_in_order(self._region, point)
        sums = _Sums(self._constant.copy(), np.zeros((groups, len(point))), np.zeros(groups))
        add_batch = partial(self._add_batch, shares, np.zeros((len(self._group), 3)), sums)
        if in_threads and len(self._group) * len(self._region.head) >= _LEAST_WORK_TO_SHARE:
            in_order = self._group[self._order]
            starts = np.unique(np.searchsorted(in_order, in_order[::_TRIPS_PER_BATCH]))
            with ThreadPoolExecutor(_THREADS) as threads:
                list(threads.map(add_batch, np.split(self._order, starts[1:])))
        else:
            add_batch(self._order)
        intercept, coefficients, self.work = sums
        # Rounding noise would make the cuts dense. Taking it off the intercept keeps them valid.
        is_noise = np.abs(coefficients) < _NOISE
        intercept -= (np.maximum(coefficients, 0) * is_noise).sum(axis=1)
        return Cuts(self.groups, intercept, Rows.of(coefficients * ~is_noise))

    def _add_batch(
        self, shares: tuple[np.ndarray, np.ndarray], spare: np.ndarray, sums: _Sums, batch: np.ndarray
    ) -> None:
        region = self._region
        size, nodes = len(region.head), len(region.open_ride_minutes)
        scratch = _Scratch(
            empty_arcs(region), flow_space(size, nodes), choice_space(size, nodes), np.empty(size)
        )
        between_checks = max(_TRIPS_PER_BATCH, _WORK_BETWEEN_CHECKS // max(size, 1))
        for done in range(0, len(batch), between_checks):
            self._run.check()
            trips = batch[done : done + between_checks]
            with out_of_turn():
                _add_trips(
                    region, trips, self._group, *shares, self._links, spare, self._left_unsent, sums, scratch
                )


@compiled_in_place
def _add_trips(
    region: Region,
    trips: np.ndarray,
    group: np.ndarray,
    open_share: np.ndarray,
    order: np.ndarray,
    links: Links,
    spare: np.ndarray,
    left_unsent: np.ndarray,
    sums: _Sums,
    scratch: _Scratch,
) -> None:
    """Adds each trip's cut, times its riders, to the cut of its group."""
    arcs, flows, choices, per_arc = scratch
    for trip in trips:
        fallback, family = region.fallback_route[trip], region.first_family[trip]
        # One flow cannot keep several families apart, but the route LP can.
        by_routes = np.isnan(fallback[SHARE]) or region.first_family[trip + 1] > family + 1
        count = fill_arcs(region, trip, open_share, order, TIE if by_routes else -TIE, arcs)
        riders = fallback[RIDERS]
        if by_routes:
            per_rider = choice_cut(region, trip, arcs, choices, links, spare, per_arc)
            sums.work[group[trip]] += _STEPS_PER_ROUTE_LP + choices.stack.steps[0]
        else:
            forward, backward = (
                region.forward[region.origin[family]],
                region.backward[region.destination[family]],
            )
            per_rider, level = flow_cut(
                arcs, forward, backward, fallback[WEIGHT], left_unsent[trip], flows, per_arc
            )
            per_rider -= fallback[REWARD]
            riders *= fallback[SHARE]
            spare[trip, LOW], spare[trip, HIGH], spare[trip, PAYERS] = level, fallback[WEIGHT], riders
        sums.work[group[trip]] += _STEPS_PER_TRIP + count
        sums.intercept[group[trip]] += riders * per_rider
        for arc in range(count):
            if arcs.column[arc] >= 0:
                sums.coefficients[group[trip], arcs.column[arc]] += riders * per_arc[arc]
