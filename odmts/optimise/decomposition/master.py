"""Bounds one region: cuts at fractional designs, and legs decided wherever the other choice cannot win."""

import math
from dataclasses import dataclass

import numpy as np

from odmts.optimise.decomposition.cuts import Cuts
from odmts.optimise.decomposition.groups import group_trips
from odmts.optimise.decomposition.interior_point import Network, solve_relaxation
from odmts.optimise.decomposition.lagrangian import Cheapest, cheapest_balanced
from odmts.optimise.decomposition.region import FREE, OPEN, SHUT, build_region
from odmts.optimise.decomposition.separation import Separator
from odmts.optimise.run import Run

# Shares of the distance from a region's bound to the cutoff.
_RELAXATION_TOLERANCE = 0.02
_SLOW_PROGRESS = 0.05
_LITTLE_LEFT = 0.3

_LEAST_MULTIPLIER = 1e-3
_MOST_LEGS_AT_ONCE = 420
_GROUPS = 320


@dataclass
class Subtree:
    """A region with what is known of it. `point` has an open share for every leg; `cuts` span the free ones."""

    state: np.ndarray
    point: np.ndarray
    bound: float = -math.inf
    cuts: Cuts | None = None

    @property
    def free(self) -> np.ndarray:
        return np.flatnonzero(self.state == FREE)

    def decide(self, legs: np.ndarray, is_open: np.ndarray) -> None:
        state = self.state.copy()
        state[legs] = np.where(is_open, OPEN, SHUT)
        if self.cuts is not None:
            self.cuts = self.cuts.narrowed(self.state, state)
        self.state, self.point = state, np.where(state == FREE, self.point, state)


class Master:
    """`least_discarded` is the least bound of all that was ruled out, which the final bound may not pass."""

    def __init__(self, run: Run, state: np.ndarray) -> None:
        self._run, self._instance = run, run.instance
        _, trips, _ = build_region(run.instance, state)
        self._group = group_trips(
            run.instance, trips, int(np.clip(1.2 * (state == FREE).sum(), _GROUPS, 1500))
        )
        self._promise = run.instance.legs.opening_weight.copy()
        self.least_discarded = math.inf

    def tighten(self, subtree: Subtree, is_root: bool) -> bool:
        """Raises the subtree's bound until that stops paying. False once nothing in it can beat the cutoff."""
        run = self._run
        separator, centre = None, subtree.point
        ceiling, slow_rounds = math.inf, 0
        for round_ in range(60 if is_root else 8):
            state, before = subtree.state, subtree.bound
            if not self._decide_by_budget(subtree) or not self._is_undecided(subtree):
                return False
            if subtree.cuts is None:
                subtree.cuts = self._first_cuts(subtree)
            if not self._relax(subtree, drop_cuts=round_ > 0) or not self._is_undecided(subtree):
                return False
            if is_root:
                run.raise_bound(min(subtree.bound, self.least_discarded))

            room = run.cutoff - subtree.bound
            is_slow = round_ > 0 and subtree.bound - before < _SLOW_PROGRESS * room
            slow_rounds = slow_rounds + 1 if is_slow else 0
            if slow_rounds >= (3 if is_root else 1) or ceiling - subtree.bound < _LITTLE_LEFT * room / (
                1 + 2 * is_root
            ):
                break
            if separator is None or subtree.state is not state:
                separator = Separator(run, subtree.state, self._group)
            # Far from the optimum the master's answers swing widely, so cut halfway to the last point.
            is_far = is_root and not is_slow and room > 0.01 * abs(run.cutoff)
            centre = (centre + subtree.point) / 2 if is_far else subtree.point
            value = self._add_cuts(subtree, separator, centre, room)
            ceiling = math.inf if is_far else value
        return True

    def _is_undecided(self, subtree: Subtree) -> bool:
        if len(subtree.free):
            return True
        self._run.offer(subtree.state == OPEN)
        return False

    def _decide_by_budget(self, subtree: Subtree) -> bool:
        instance = self._instance
        if instance.budget == math.inf:
            return True
        free, dollars = subtree.free, instance.legs.dollars
        cheapest = cheapest_balanced(instance, subtree.state, dollars[free])
        spare = instance.budget - dollars[subtree.state == OPEN].sum()
        if cheapest is None or cheapest.cost > spare:
            return False
        if (too_dear := free[cheapest.cost + cheapest.rise > spare]).size:
            subtree.decide(too_dear, cheapest.is_open[too_dear])
        return True

    def _first_cuts(self, subtree: Subtree) -> Cuts:
        instance, free = self._instance, subtree.free
        cuts = Separator(self._run, subtree.state, self._group).cuts_at(subtree.point[free])
        return cuts

    def _with_budget(self, subtree: Subtree, cuts: Cuts) -> Cuts:
        """The budget joins as one more group, a fine on overspending, which no feasible design pays."""
        instance = self._instance
        if instance.budget == math.inf:
            return cuts
        dollars = instance.legs.dollars
        stake = (instance.demand.riders * (instance.direct.weight + instance.fare_weight)).sum()
        fine = stake / max(instance.budget, dollars.mean())
        spare = instance.budget - dollars[subtree.state == OPEN].sum()
        rates = np.array([0.0, fine])
        return cuts.joined(
            Cuts(np.full(2, cuts.group[-1] + 1), -rates * spare, -np.outer(rates, dollars[subtree.free]))
        )

    def _relax(self, subtree: Subtree, drop_cuts: bool) -> bool:
        """Solves the relaxation, takes its bound and point, and decides the legs that it can."""
        assert subtree.cuts is not None
        run, free = self._run, subtree.free
        solved = self._solve_with_promising_legs(subtree, self._with_budget(subtree, subtree.cuts))
        if solved is None:
            return False
        z, multipliers, cheapest = solved
        subtree.bound = max(subtree.bound, cheapest.cost)
        if subtree.bound >= run.cutoff:
            self.least_discarded = min(self.least_discarded, subtree.bound)
            return False
        subtree.point = subtree.point.copy()
        subtree.point[free] = z
        if drop_cuts:
            cuts = subtree.cuts
            multipliers = multipliers[: len(cuts.group)]
            greatest = np.maximum.reduceat(multipliers, cuts.first_cut[:-1])
            subtree.cuts = cuts.only(multipliers >= _LEAST_MULTIPLIER * greatest[cuts.group])
        if_flipped = cheapest.cost + cheapest.rise
        if (settled := if_flipped >= run.cutoff).any():
            self.least_discarded = min(self.least_discarded, if_flipped[settled].min())
            subtree.decide(free[settled], cheapest.is_open[free[settled]])
        return True

    def _solve_with_promising_legs(
        self, subtree: Subtree, cuts: Cuts
    ) -> tuple[np.ndarray, np.ndarray, Cheapest] | None:
        """With many legs, the least promising are held shut in the relaxation. The bound still covers them."""
        run, instance, legs, free = self._run, self._instance, self._instance.legs, subtree.free
        running = (subtree.state == OPEN) & legs.is_bus
        into, out = (
            np.bincount(ends[running], minlength=len(instance.nodes)) for ends in (legs.head, legs.tail)
        )
        size = max(1.0, abs(run.cutoff))
        room = min(run.cutoff - subtree.bound, 0.05 * size)
        tolerance = max(_RELAXATION_TOLERANCE * room, 1e-10 * size)
        for _ in range(4):
            taken = np.zeros(len(free), bool)
            taken[
                np.argsort(self._promise[free] - size * subtree.point[free].round(2), kind="stable")[
                    :_MOST_LEGS_AT_ONCE
                ]
            ] = True
            chosen = free[taken]
            network = Network(
                legs.opening_weight[chosen], legs.tail[chosen], legs.head[chosen], (into - out).astype(float)
            )
            fewer = cuts if taken.all() else cuts._replace(slope=cuts.slope.compress(taken, axis=1))
            z = np.zeros(len(free))
            z[taken], multipliers = solve_relaxation(
                fewer, network, subtree.point[chosen], 0.01 * size, tolerance, run.check
            )
            level, slope = cuts.combined(multipliers)
            cheapest = cheapest_balanced(instance, subtree.state, legs.opening_weight[free] - slope)
            if cheapest is None:
                return None
            cheapest = cheapest._replace(
                cost=cheapest.cost + level + legs.opening_weight[subtree.state == OPEN].sum()
            )
            self._promise[free] = np.where(cheapest.is_open[free], -size, cheapest.rise) - size * z.round(2)
            value = (
                legs.opening_weight[free] @ z
                + legs.opening_weight[subtree.state == OPEN].sum()
                + cuts.at(z).sum()
            )
            if taken.all() or value - cheapest.cost < 0.1 * (run.cutoff - cheapest.cost):
                break
        return z, multipliers, cheapest

    def _add_cuts(self, subtree: Subtree, separator: Separator, centre: np.ndarray, room: float) -> float:
        """Returns the relaxation's true value at the point, which more cuts cannot lift the bound above."""
        assert subtree.cuts is not None
        free, opening = subtree.free, self._instance.legs.opening_weight
        found = separator.cuts_at(centre[free])
        z = subtree.point[free]
        is_useful = found.at(z) > subtree.cuts.at(z) + 1e-3 * room / len(found.level)
        subtree.cuts = subtree.cuts.joined(found.only(is_useful))
        return float(subtree.cuts.at(z).sum() + (opening * subtree.point).sum())
