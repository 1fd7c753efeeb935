"""One solve of the master's linear relaxation, and the Lagrangian bound that its multipliers give."""

from typing import NamedTuple

import numpy as np

from odmts.model.instance import Instance
from odmts.optimise.decomposition.cut_pool import Cuts
from odmts.optimise.decomposition.cuts.arcs import NEARLY_SHUT
from odmts.optimise.decomposition.master.interior_point import Network, minimise
from odmts.optimise.decomposition.master.lagrangian import Circulation, min_cost_circulation
from odmts.optimise.decomposition.sparse_rows import Rows
from odmts.optimise.decomposition.subtree import Subtree
from odmts.optimise.run import Run

# Shares of the distance from the bound to the cutoff.
_TOLERANCE, _ROUGH_TOLERANCE = 0.02, 0.3
_MOST_LOST_TO_SHUT_LEGS = 0.1
# Shares of the cutoff's size: the most that the distance counts for, the finest tolerance, and a guess at
# how far above the optimum the last point is.
_WIDEST_GAP, _FINEST_TOLERANCE, _START_ERROR = 0.05, 1e-10, 0.01
# The working set holds the legs in use, and more in order of reduced cost.
_LEGS_PER_USED_LEG, _SPARE_LEGS = 1.3, 180
_MOST_SIFTING_ROUNDS = 4


class Relaxation(NamedTuple):
    """`lagrangian.cost` is a bound on the whole objective. `multipliers` has an entry per cut."""

    point: np.ndarray
    reduced_cost: np.ndarray
    multipliers: np.ndarray
    lagrangian: Circulation


def solve_relaxation(run: Run, subtree: Subtree, cuts: Cuts, is_rough: bool = False) -> Relaxation | None:
    """Solves the subtree's relaxation and bounds the subtree. None if none of its designs is balanced.

    It sifts: the LP is solved on a working set of legs with the rest held shut. The bound covers them all.
    A rough solve is enough to give a separation point.
    """
    instance, free, count = run.instance, subtree.free, len(cuts.intercept)
    weight, cuts = instance.legs.opening_weight, _with_budget(instance, subtree, cuts)
    size = max(1.0, abs(run.cutoff))
    distance = min(run.cutoff - subtree.bound, _WIDEST_GAP * size)
    tolerance = max((_ROUGH_TOLERANCE if is_rough else _TOLERANCE) * distance, _FINEST_TOLERANCE * size)
    point, reduced_cost = subtree.point.copy(), subtree.reduced_cost.copy()
    for _ in range(_MOST_SIFTING_ROUNDS):
        is_used = point[free] > NEARLY_SHUT
        likely = np.argsort(np.where(is_used, -np.inf, reduced_cost[free]), kind="stable")
        working_set = np.sort(likely[: _SPARE_LEGS + int(_LEGS_PER_USED_LEG * is_used.sum())])
        restricted = cuts
        if len(working_set) < len(free):
            is_working = np.isin(np.arange(len(free)), working_set)
            restricted = cuts._replace(coefficients=cuts.coefficients.of_columns(is_working))
        network = _network(instance, subtree, free[working_set])
        z, multipliers = minimise(
            restricted, network, point[free[working_set]], _START_ERROR * size, tolerance, run.check
        )
        if not (np.isfinite(z).all() and np.isfinite(multipliers).all()):
            # Any multipliers give a bound, so a breakdown only costs strength.
            z, multipliers = point[free[working_set]], np.ones(len(cuts.intercept))
        point[free], point[free[working_set]] = 0, z

        intercept, coefficients = cuts.aggregated(multipliers)
        lagrangian = min_cost_circulation(instance, subtree.state, weight[free] - coefficients)
        if lagrangian is None:
            return None
        lagrangian = lagrangian._replace(cost=lagrangian.cost + intercept + weight[subtree.is_open].sum())
        # Any negative number puts the legs that the circulation opens first in line.
        reduced_cost[free] = np.where(lagrangian.is_open[free], -1, lagrangian.reduced_cost)
        lost = (weight * point).sum() + restricted.at(z).sum() - lagrangian.cost
        if restricted is cuts or lost < _MOST_LOST_TO_SHUT_LEGS * (run.cutoff - lagrangian.cost):
            break
    assert lagrangian is not None
    return Relaxation(point, reduced_cost, multipliers[:count], lagrangian)


def _network(instance: Instance, subtree: Subtree, chosen: np.ndarray) -> Network:
    legs = instance.legs
    running = subtree.is_open & legs.is_bus
    into, out = (np.bincount(ends, running, len(instance.nodes)) for ends in (legs.head, legs.tail))
    return Network(legs.opening_weight[chosen], legs.tail[chosen], legs.head[chosen], into - out)


def _with_budget(instance: Instance, subtree: Subtree, cuts: Cuts) -> Cuts:
    """The budget joins as one more group: a penalty on overspending, which no feasible design pays."""
    if instance.budget == np.inf:
        return cuts
    dollars = instance.legs.dollars
    stake = (instance.demand.riders * (instance.direct.weight + instance.rewards)).sum()
    rates = np.array([0.0, stake / max(instance.budget, dollars.mean())])
    spare = instance.budget - dollars[subtree.is_open].sum()
    coefficients = Rows.of(-np.outer(rates, dollars[subtree.free]))
    return cuts.joined(Cuts(np.full(2, cuts.group[-1] + 1), -rates * spare, coefficients))
