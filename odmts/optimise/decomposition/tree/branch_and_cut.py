"""Branch and cut, best bound first. Cuts made in a subtree serve every subtree inside it."""

import dataclasses
import heapq
import itertools
import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from odmts.optimise.decomposition.master.bounding import Master
from odmts.optimise.decomposition.master.lagrangian import min_cost_circulation
from odmts.optimise.decomposition.subtree import Subtree
from odmts.optimise.heuristic.annealing import Annealer
from odmts.optimise.run import Run
from odmts.support.machine import usable_cores
from odmts.support.turns import Turns

# The same on every machine, so that the search does not depend on the count of cores.
_BRANCHES_AT_ONCE = 8
_MOST_THREADS = 4
# Past this, or this share of the room in memory, waiting subtrees drop their cuts and later make them again.
_MOST_BYTES_OF_WAITING_CUTS, _SHARE_OF_ROOM = 400e6, 1 / 8
# Annealing runs again after this many batches of branches, and at each later power of two.
_FIRST_BATCH_TO_ANNEAL = 4
_LEAST_DISAGREEMENT = 1e-9


class _Branch(NamedTuple):
    bound: float
    order: int
    parent: Subtree
    leg: int
    opens: bool


def branch_and_cut(run: Run, master: Master, annealer: Annealer, root: Subtree) -> None:
    """Branches from a tightened root until the incumbent is proven within the run's gap."""
    _Tree(run, master, annealer).search(root)


def round_and_improve(run: Run, annealer: Annealer, subtree: Subtree, anneal: bool) -> None:
    """The primal heuristic: offers the balanced design nearest the point. That is also how a leaf is scored."""
    nearest = min_cost_circulation(run.instance, subtree.state, 0.5 - subtree.point[subtree.free])
    if nearest is not None:
        rounded = run.offer(nearest.is_open)
        if anneal and len(subtree.free) and subtree.bound < run.cutoff:
            annealer.refine(rounded if rounded.is_feasible else run.incumbent)


class _Tree:
    def __init__(self, run: Run, master: Master, annealer: Annealer) -> None:
        self._run, self._master, self._annealer = run, master, annealer
        self._waiting: list[_Branch] = []
        self._waiting_bytes = 0
        self._most_waiting_bytes = min(_MOST_BYTES_OF_WAITING_CUTS, _SHARE_OF_ROOM * run.memory.room_bytes)
        self._pruned_bound = math.inf
        self._order, self._turns = itertools.count(), Turns()

    def search(self, root: Subtree) -> None:
        run = self._run
        self._branch(root)
        self._pruned_bound = root.pruned_bound
        # The spare thread does its Python work while the others are in compiled code.
        with ThreadPoolExecutor(min(_MOST_THREADS, usable_cores() + 1)) as threads:
            for batch in itertools.count(1):
                least_waiting = self._waiting[0].bound if self._waiting else math.inf
                run.raise_bound(min(least_waiting, self._pruned_bound, run.incumbent.objective), "tree")
                if run.is_proven:
                    return
                run.check()
                branches = self._next_branches()
                # All are tightened before any may change the incumbent, or results would depend on timing.
                visits = list(threads.map(self._tighten, branches))
                for branch, (subtree, is_alive) in zip(branches, visits, strict=True):
                    anneal = (
                        branch is branches[0] and batch >= _FIRST_BATCH_TO_ANNEAL and batch.bit_count() == 1
                    )
                    self._record(subtree, is_alive, anneal)

    def _next_branches(self) -> list[_Branch]:
        branches = [heapq.heappop(self._waiting)]
        while (
            self._waiting and len(branches) < _BRANCHES_AT_ONCE and self._waiting[0].bound < self._run.cutoff
        ):
            branches.append(heapq.heappop(self._waiting))
        self._waiting_bytes -= sum(_bytes_per_branch(branch.parent) for branch in branches)
        return branches

    def _tighten(self, branch: _Branch) -> tuple[Subtree, bool]:
        with self._turns.taken():
            subtree = dataclasses.replace(branch.parent)
            subtree.fix(np.array([branch.leg]), np.array([branch.opens]))
            return subtree, self._master.tighten(subtree, is_root=False)

    def _record(self, subtree: Subtree, is_alive: bool, anneal: bool) -> None:
        self._pruned_bound = min(self._pruned_bound, subtree.pruned_bound)
        if is_alive:
            round_and_improve(self._run, self._annealer, subtree, anneal)
            self._branch(subtree)

    def _branch(self, subtree: Subtree) -> None:
        if not len(subtree.free):
            return
        leg = _leg_to_branch_on(subtree)
        if self._waiting_bytes + 2 * _bytes_per_branch(subtree) > self._most_waiting_bytes:
            subtree.cuts = None
        for opens in (False, True):
            heapq.heappush(self._waiting, _Branch(subtree.bound, next(self._order), subtree, leg, opens))
            self._waiting_bytes += _bytes_per_branch(subtree)


def _leg_to_branch_on(subtree: Subtree) -> int:
    """A leg far from whole on which each group's cuts disagree, as the bound then rises whichever way it goes."""
    assert subtree.cuts is not None
    least, most = subtree.cuts.coefficients.ranges(subtree.cuts.first_cut)
    free, disagreement = subtree.free, (most - least).sum(axis=0)
    share = subtree.point[free]
    return int(free[np.argmax((disagreement + _LEAST_DISAGREEMENT) * share * (1 - share))])


def _bytes_per_branch(parent: Subtree) -> int:
    return 0 if parent.cuts is None else parent.cuts.coefficients.nbytes // 2
