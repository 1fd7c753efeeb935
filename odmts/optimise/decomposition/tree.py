"""Branch and cut, least bound first. Cuts made in a region serve every region inside it."""

import dataclasses
import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from odmts.optimise.decomposition.branching import Branching
from odmts.optimise.decomposition.integer_master import solve_integer_master
from odmts.optimise.decomposition.lagrangian import cheapest_balanced
from odmts.optimise.decomposition.master import Master, Subtree
from odmts.optimise.decomposition.region import FREE, OPEN, SHUT
from odmts.optimise.run import Run
from odmts.optimise.search.annealing import Annealer

_MOST_LEGS_IN_INTEGER_MASTER = 0
# Past this, waiting subtrees drop their cuts and make them again when their turn comes.
_MOST_BYTES_OF_WAITING_CUTS = 400e6


class _Branch(NamedTuple):
    bound: float
    order: int
    parent: Subtree
    leg: int
    opens: bool


def prove(run: Run, annealer: Annealer) -> None:
    """Ends when the best design is proven within the run's gap."""
    _Tree(run, annealer).search()


class _Tree:
    def __init__(self, run: Run, annealer: Annealer) -> None:
        legs = run.instance.legs
        state = np.select([legs.forced, legs.forbidden], [OPEN, SHUT], FREE).astype(np.int8)
        spread = 1 / max(2, len(run.instance.hubs))
        self._root = Subtree(state, np.where(state == FREE, spread, state))
        self._run, self._annealer = run, annealer
        self._master = Master(run, state)
        self._waiting: list[_Branch] = []
        self._waiting_bytes = 0
        self._order = itertools.count()

    def search(self) -> None:
        run, root = self._run, self._root
        if self._master.tighten(root, is_root=True):
            self._branching = Branching(run.instance.legs.opening_weight)
            self._look_for_designs(root, anneal=True)
            if len(root.free) <= _MOST_LEGS_IN_INTEGER_MASTER:
                root.bound = solve_integer_master(run, root)
            self._split(root)
        for visited in itertools.count(1):
            least_waiting = self._waiting[0].bound if self._waiting else math.inf
            run.raise_bound(min(least_waiting, self._master.least_discarded, run.best.objective))
            if run.is_proven:
                return
            run.check()
            self._visit(heapq.heappop(self._waiting), anneal=visited >= 16 and visited.bit_count() == 1)

    def _visit(self, branch: _Branch, anneal: bool) -> None:
        self._waiting_bytes -= _bytes_per_branch(branch.parent)
        subtree = dataclasses.replace(branch.parent)
        subtree.decide(np.array([branch.leg]), np.array([branch.opens]))
        is_alive = self._master.tighten(subtree, is_root=False)
        gain = (subtree.bound if is_alive else self._run.cutoff) - branch.bound
        self._branching.learn(branch.leg, branch.opens, branch.parent.point[branch.leg], max(gain, 0.0))
        if is_alive:
            self._look_for_designs(subtree, anneal)
            self._split(subtree)

    def _split(self, subtree: Subtree) -> None:
        if self._waiting_bytes > _MOST_BYTES_OF_WAITING_CUTS:
            subtree.cuts = None
        leg = self._branching.choose(subtree.free, subtree.point)
        for opens in (False, True):
            heapq.heappush(self._waiting, _Branch(subtree.bound, next(self._order), subtree, leg, opens))
            self._waiting_bytes += _bytes_per_branch(subtree)

    def _look_for_designs(self, subtree: Subtree, anneal: bool) -> None:
        """Rounds the subtree's point to the nearest balanced design."""
        nearest = cheapest_balanced(self._run.instance, subtree.state, 0.5 - subtree.point[subtree.free])
        if nearest is not None:
            rounded = self._run.offer(nearest.is_open)
            if anneal:
                self._annealer.refine(rounded if rounded.is_feasible else self._run.best)


def _bytes_per_branch(parent: Subtree) -> int:
    return 0 if parent.cuts is None else parent.cuts.slope.nbytes // 2
