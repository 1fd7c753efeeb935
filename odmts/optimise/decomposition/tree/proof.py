"""The order of a proof: the root's cuts, then the integer master, then the tree on what that leaves."""

import dataclasses
import itertools
from collections.abc import Iterator

import numpy as np

from odmts.model.design import score_design
from odmts.model.solution import PROVEN_GAP, PROVER_NAMES, relative_gap
from odmts.optimise.decomposition.master.bounding import Master
from odmts.optimise.decomposition.master.integer_master import Round, integer_rounds
from odmts.optimise.decomposition.master.lagrangian import NotFinite
from odmts.optimise.decomposition.master.relaxation import solve_relaxation
from odmts.optimise.decomposition.region import FREE, OPEN, SHUT, floor_per_trip
from odmts.optimise.decomposition.subtree import Subtree
from odmts.optimise.decomposition.tree.branch_and_cut import branch_and_cut, round_and_improve
from odmts.optimise.exhaustive import prove_without_bounds
from odmts.optimise.heuristic.annealing import Annealer
from odmts.optimise.run import Run
from odmts.support.errors import SolverError

_MOST_HUBS_FOR_INTEGER_MASTER = 12
# The solver's allowance before the tree takes over. It is counted, so that every run ends alike.
_MOST_MIPS = 4
_NODES_TIMES_ENTRIES = 200_000
# Past this gap its answers mostly show where cuts are missing, which the tree finds sooner. It then gets one MIP,
# of the cuts with at least this share of their group's greatest multiplier.
_WIDEST_GAP_FOR_MORE_MIPS, _LEAST_BINDING_MULTIPLIER = 0.002, 0.1
# The first separation point is this share of the incumbent, plus this much spread over each hub's legs.
_SHARE_OF_INCUMBENT, _SHARE_PER_HUB = 0.7, 0.1


def prove(run: Run, annealer: Annealer, *, tree: bool) -> None:
    """Works until the incumbent is proven within the run's gap, or warns why it cannot be."""
    if run.instance.has_blurred_weights:
        prove_without_bounds(run)
        return
    root = _first_subtree(run)
    locks = root.state
    try:
        run.check()
        _Proof(run, annealer, root, tree).work()
    except NotFinite:
        run.warn("The proof met a number that is not finite, and ended with the bound that it had.")
    finally:
        if run.memory.was_reached:
            # This bound needs no cuts, so the result has a gap however early memory ran short.
            floor = run.instance.legs.opening_weight[locks == OPEN].sum()
            all_open = score_design(run.instance, locks != SHUT).routes
            run.raise_bound(floor + floor_per_trip(run.instance, all_open).sum(), "tree")


def _first_subtree(run: Run) -> Subtree:
    legs, hubs = run.instance.legs, len(run.instance.hubs)
    state = np.select([legs.forced, legs.forbidden], [OPEN, SHUT], FREE).astype(np.int8)
    point = _SHARE_OF_INCUMBENT * run.incumbent.is_open + _SHARE_PER_HUB / max(2, hubs)
    return Subtree(state, np.where(state == FREE, point, state), legs.opening_weight)


class _Proof:
    def __init__(self, run: Run, annealer: Annealer, root: Subtree, tree: bool) -> None:
        self._run, self._annealer, self._tree = run, annealer, tree
        self._root, self._master = root, Master(run, root.state)

    def work(self) -> None:
        run, root = self._run, self._root
        is_small = len(run.instance.hubs) <= _MOST_HUBS_FOR_INTEGER_MASTER
        if not len(root.free) or (self._tree and not is_small):
            if self._tighten_root(fixes_legs=True):
                branch_and_cut(run, self._master, self._annealer, root)
            return
        has_gap = self._tighten_root(fixes_legs=False)
        every_leg = dataclasses.replace(root)
        if has_gap and self._tighten_root(fixes_legs=True):
            self._close_gap()
        else:
            self._second_opinion(every_leg)

    def _tighten_root(self, fixes_legs: bool) -> bool:
        """Whether a gap is left."""
        run, root = self._run, self._root
        bound = run.incumbent.objective
        if self._master.tighten(root, is_root=True, fixes_legs=fixes_legs):
            round_and_improve(run, self._annealer, root, anneal=fixes_legs)
            bound = root.bound if len(root.free) else bound
        run.raise_bound(min(bound, root.pruned_bound), "tree")
        return not run.is_proven

    def _close_gap(self) -> None:
        """The solver takes the legs that the root left free, and the tree whatever gap the solver leaves."""
        run, root = self._run, self._root
        given = self._with_binding_cuts(root) if self._tree and self._has_wide_gap(root) else root
        for found in self._rounds(given, is_counted=self._tree):
            run.raise_bound(min(found.bound, root.pruned_bound), found.solver)
            if run.is_proven:
                return
        run.check()
        if self._tree:
            branch_and_cut(run, self._master, self._annealer, root)

    def _second_opinion(self, every_leg: Subtree) -> None:
        """Our bound has closed the proof. The solver gets every leg, and must reach a bound of its own."""
        run = self._run
        claimed = run.bound
        assert claimed is not None
        for found in self._rounds(every_leg, is_counted=self._tree):
            if self._contradicts(found, claimed, every_leg):
                self._settle_disagreement(every_leg, claimed, found)
                return
            if relative_gap(run.incumbent.objective, found.bound) <= run.gap:
                run.replace_bound(found.bound, found.solver)
                return

    def _contradicts(self, found: Round, claimed: float, every_leg: Subtree) -> bool:
        """Whether a design scores under our bound, or whole legs score under our relaxation of the same cuts."""
        if relative_gap(claimed, self._run.incumbent.objective) > PROVEN_GAP:
            return True
        if not found.is_whole or relative_gap(claimed, found.bound) <= PROVEN_GAP:
            return False
        # Our bound may have come from cuts since dropped, or from fixing legs, so it is taken again.
        assert every_leg.cuts is not None
        ours = solve_relaxation(self._run, every_leg, every_leg.cuts)
        return ours is None or relative_gap(min(claimed, ours.lagrangian.cost), found.bound) > PROVEN_GAP

    def _settle_disagreement(self, every_leg: Subtree, claimed: float, weaker: Round) -> None:
        """Our own bounds are in doubt from here on, so the solver goes on alone."""
        run, name = self._run, PROVER_NAMES[weaker.solver]
        run.warn(
            f"{name} and odmts disagree on the bound: {weaker.bound:.8g} against {claimed:.8g}. The weaker "
            f"was kept, and {name} went on alone. Please report this, with the study."
        )
        run.replace_bound(weaker.bound, weaker.solver)
        every_leg.bound = weaker.bound
        for found in self._rounds(every_leg, is_counted=False):
            run.raise_bound(found.bound, found.solver)
            if run.is_proven:
                return
        run.check()

    def _rounds(self, subtree: Subtree, is_counted: bool) -> Iterator[Round]:
        """A solver that fails costs its own part of the proof, and not the result."""
        run = self._run
        assert subtree.cuts is not None
        entries = max(1, len(subtree.cuts.coefficients.value))
        most_nodes = _NODES_TIMES_ENTRIES // entries if is_counted else None
        rounds = integer_rounds(run, self._master, subtree, most_nodes)
        most_mips = min(_MOST_MIPS, 1) if self._has_wide_gap(subtree) else _MOST_MIPS
        try:
            yield from itertools.islice(rounds, most_mips if is_counted else None)
        except SolverError as error:
            run.warn(f"The solver failed on the master problem, and proved nothing further. {error}")

    def _has_wide_gap(self, subtree: Subtree) -> bool:
        return relative_gap(self._run.incumbent.objective, subtree.bound) > _WIDEST_GAP_FOR_MORE_MIPS

    def _with_binding_cuts(self, subtree: Subtree) -> Subtree:
        """A copy with nearly the same relaxation, on which the solver is several times quicker."""
        assert subtree.cuts is not None
        if (relaxation := solve_relaxation(self._run, subtree, subtree.cuts)) is None:
            return subtree
        binding = subtree.cuts.binding(relaxation.multipliers, _LEAST_BINDING_MULTIPLIER)
        return dataclasses.replace(subtree, cuts=subtree.cuts.only(binding))
