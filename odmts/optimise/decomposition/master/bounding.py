"""The cutting-plane loop of one subtree: relax the master, fix legs by reduced cost, separate cuts, repeat."""

import math
from typing import NamedTuple

import numpy as np

from odmts.optimise.decomposition.agenda import Agenda
from odmts.optimise.decomposition.cut_pool import Cuts
from odmts.optimise.decomposition.cuts.arcs import NEARLY_SHUT
from odmts.optimise.decomposition.cuts.groups import group_trips
from odmts.optimise.decomposition.cuts.separation import Separator
from odmts.optimise.decomposition.master.lagrangian import Circulation, NotFinite, min_cost_circulation
from odmts.optimise.decomposition.master.relaxation import Relaxation, solve_relaxation
from odmts.optimise.decomposition.region import FREE, presolve
from odmts.optimise.decomposition.sparse_rows import Rows
from odmts.optimise.decomposition.subtree import Subtree
from odmts.optimise.run import Run


class _Effort(NamedTuple):
    """When to stop cutting. `least_promise` is the share of the gap that more cuts must be able to close.

    `share_of_room` is the most of the room in memory for one pool of cuts, which is held up to three times over
    while it changes. Below the root, up to four subtrees are worked on at once. A round cuts the groups that are
    most due, up to `share_of_work`.
    """

    most_rounds: int
    most_stalled_rounds: int
    least_promise: float
    share_of_room: float
    share_of_work: float


# These constants trade time against strength; no bound's validity depends on them.
# The root gets more effort, since every subtree inherits its cuts.
_AT_ROOT = _Effort(
    most_rounds=60, most_stalled_rounds=3, least_promise=0.1, share_of_room=1 / 5, share_of_work=1
)
_BELOW_ROOT = _Effort(
    most_rounds=8, most_stalled_rounds=1, least_promise=0.5, share_of_room=1 / 16, share_of_work=0.3
)

# A round has stalled if it closes less than this share of the gap, or the second share while the root's is wide.
_LEAST_PROGRESS, _LEAST_PROGRESS_IN_WIDE_GAP = 0.05, 0.005
_WIDE_RELATIVE_GAP = 0.04
# Where the root's solution uses more legs than this, a branch gains so little that rounds need to gain less.
_MOST_LEGS_WORTH_BRANCHING = 130
# In-out stabilisation runs at the root, until the relative gap is this small or this many rounds in a row stall.
_LEAST_RELATIVE_GAP_TO_STABILISE = 0.01
_STALLED_ROUNDS_TO_END_STABILISING = 2

# A cut is added if violated by this share of the gap per group.
_LEAST_VIOLATION = 0.02
# At a whole design, any violation above rounding counts.
_NO_VIOLATION = 1e-9
# A cut is dropped once its multiplier is under this share of its group's greatest.
_LEAST_MULTIPLIER = 1e-4
# More groups need fewer rounds, but tolls pass only within one, and each widens the relaxation.
_GROUPS_PER_FREE_LEG, _FEWEST_GROUPS, _MOST_GROUPS = 0.5, 160, 1500
# A round makes a cut for each group, and may take this share of the room in memory.
_SHARE_OF_ROOM_PER_ROUND, _FEWEST_GROUPS_IN_LITTLE_ROOM = 1 / 32, 8
_BYTES_PER_COEFFICIENT = 8
# A round that cuts only some groups still does this many steps of work, which take as long as the rest of it.
_LEAST_WORK = 20_000


class Master:
    """The Benders master. It changes only the subtree it is given, so several can be tightened at once."""

    def __init__(self, run: Run, state: np.ndarray) -> None:
        self._run, self._instance = run, run.instance
        root, free = presolve(run.instance, state), (state == FREE).sum()
        groups = np.clip(_GROUPS_PER_FREE_LEG * free, _FEWEST_GROUPS, _MOST_GROUPS)
        bytes_per_group = _BYTES_PER_COEFFICIENT * max(1, free)
        fitting = _SHARE_OF_ROOM_PER_ROUND * run.memory.room_bytes / bytes_per_group
        fitting = max(fitting, _FEWEST_GROUPS_IN_LITTLE_ROOM)
        run.memory.has_shed |= bool(fitting < min(groups, len(root.trips)))
        group = group_trips(run.instance, root.trips, int(min(groups, fitting)))
        run.check()
        self._separator = Separator(run, root, group)

    def tighten(self, subtree: Subtree, is_root: bool, fixes_legs: bool = True) -> bool:
        """Raises the subtree's bound until it tails off. False if the subtree is infeasible or past the cutoff.

        Unless it `fixes_legs`, the cuts that it leaves hold for the whole subtree as it was given.
        """
        run, effort = self._run, _AT_ROOT if is_root else _BELOW_ROOT
        separator, separation_point = self._separator, subtree.point
        attainable_bound, stalled_rounds = math.inf, 0
        for round_ in range(effort.most_rounds):
            previous_bound = subtree.bound
            if fixes_legs and not self._fix_by_budget(subtree):
                return False
            if len(subtree.free):
                if subtree.cuts is None:
                    separator = separator.within(subtree.state)
                    subtree.cuts = _first_cuts(separator, subtree, is_root)
                    subtree.agenda = subtree.agenda or Agenda.first(subtree.point, separator.work)
                relaxation = self._bound(subtree, is_rough=round_ == 0 and not is_root)
                if relaxation is None:
                    return False
                self._thin_cuts(subtree, relaxation.multipliers, effort, drop_slack=round_ > 0)
                if fixes_legs:
                    self._fix_by_reduced_cost(subtree, relaxation.lagrangian)
            if is_root:
                run.raise_bound(min(subtree.bound, subtree.pruned_bound), "tree")

            gap = run.cutoff - subtree.bound
            root_gap = gap / max(1.0, abs(run.cutoff)) if is_root else 0.0
            least_progress = _LEAST_PROGRESS_IN_WIDE_GAP if root_gap > _WIDE_RELATIVE_GAP else _LEAST_PROGRESS
            used = np.count_nonzero(subtree.point[subtree.free] > NEARLY_SHUT) if is_root else 0
            stake = gap * _MOST_LEGS_WORTH_BRANCHING / max(used, _MOST_LEGS_WORTH_BRANCHING)
            has_stalled = round_ > 0 and subtree.bound - previous_bound < least_progress * stake
            stalled_rounds = stalled_rounds + 1 if has_stalled else 0
            has_converged = attainable_bound - subtree.bound < effort.least_promise * stake
            if not len(subtree.free) or has_converged or stalled_rounds >= effort.most_stalled_rounds:
                break

            # Far from the optimum the master's solutions swing widely, so separate halfway to the last point.
            stabilise = (
                root_gap > _LEAST_RELATIVE_GAP_TO_STABILISE
                and stalled_rounds < _STALLED_ROUNDS_TO_END_STABILISING
            )
            separation_point = (separation_point + subtree.point) / 2 if stabilise else subtree.point
            separator = separator.within(
                subtree.state, _due(subtree, separation_point, effort.share_of_work, is_root)
            )
            value = self._separate(subtree, separator, separation_point, gap, is_root)
            attainable_bound = math.inf if stabilise else value
        return True

    def cut_at(self, subtree: Subtree, is_open: np.ndarray) -> None:
        """Adds the cuts that a whole design of the subtree violates."""
        assert subtree.cuts is not None
        z = is_open[subtree.free].astype(float)
        found = self._separator.within(subtree.state).cuts_at(z, True).finite()
        subtree.cuts = subtree.cuts.joined(
            found.only(found.each_at(z) > subtree.cuts.at(z)[found.group] + _NO_VIOLATION)
        )

    def _fix_by_budget(self, subtree: Subtree) -> bool:
        """Fixes each leg whose other value would break the budget. False if every balanced design does."""
        instance = self._instance
        if instance.budget == math.inf:
            return True
        free, dollars = subtree.free, instance.legs.dollars
        cheapest = min_cost_circulation(instance, subtree.state, dollars[free])
        spare = instance.budget - dollars[subtree.is_open].sum()
        if cheapest is None or cheapest.cost > spare:
            return False
        if (too_dear := free[cheapest.cost + cheapest.reduced_cost > spare]).size:
            subtree.fix(too_dear, cheapest.is_open[too_dear])
        return True

    def _bound(self, subtree: Subtree, is_rough: bool) -> Relaxation | None:
        """Takes the Lagrangian bound. None if the subtree can be pruned."""
        assert subtree.cuts is not None
        relaxation = solve_relaxation(self._run, subtree, subtree.cuts, is_rough)
        if relaxation is None:
            return None
        if not math.isfinite(relaxation.lagrangian.cost):
            raise NotFinite
        subtree.point, subtree.reduced_cost = relaxation.point, relaxation.reduced_cost
        subtree.bound = max(subtree.bound, relaxation.lagrangian.cost)
        if subtree.bound >= self._run.cutoff:
            subtree.pruned_bound = min(subtree.pruned_bound, subtree.bound)
            return None
        return relaxation

    def _thin_cuts(
        self, subtree: Subtree, multipliers: np.ndarray, effort: _Effort, drop_slack: bool
    ) -> None:
        """Drops slack cuts, and merges more if the next round's would not fit in memory."""
        cuts = subtree.cuts
        assert cuts is not None
        bytes_per_cut = cuts.coefficients.nbytes / len(cuts.group)
        most = effort.share_of_room * self._run.memory.room_bytes / bytes_per_cut - (cuts.group[-1] + 1)
        kept = cuts.binding(multipliers, drop_slack * _LEAST_MULTIPLIER)
        if kept.sum() > most:
            self._run.memory.has_shed = True
            subtree.cuts = cuts.merged(multipliers, int(most))
        elif not kept.all():
            subtree.cuts = cuts.only(kept)

    def _fix_by_reduced_cost(self, subtree: Subtree, lagrangian: Circulation) -> None:
        free, bound_if_flipped = subtree.free, lagrangian.cost + lagrangian.reduced_cost
        if (can_fix := bound_if_flipped >= self._run.cutoff).any():
            subtree.pruned_bound = min(subtree.pruned_bound, bound_if_flipped[can_fix].min())
            subtree.fix(free[can_fix], lagrangian.is_open[free[can_fix]])

    def _separate(
        self, subtree: Subtree, separator: Separator, at: np.ndarray, gap: float, in_threads: bool
    ) -> float:
        """Adds the cuts that the subtree's point violates. Returns its new value, which no bound from them can pass."""
        assert subtree.cuts is not None and subtree.agenda is not None
        z = subtree.point[subtree.free]
        known, found = subtree.cuts.at(z), separator.cuts_at(at[subtree.free], in_threads).finite()
        violation = np.maximum(found.each_at(z) - known[found.group], 0)
        subtree.cuts = subtree.cuts.joined(found.only(violation > _LEAST_VIOLATION * gap / len(known)))
        work = separator.work[np.searchsorted(separator.groups, found.group)]
        subtree.agenda = subtree.agenda.done(found.group, violation, work)
        opening = (self._instance.legs.opening_weight * subtree.point).sum()
        return float(opening + known.sum() + violation.sum())


def _due(subtree: Subtree, point: np.ndarray, share_of_work: float, is_root: bool) -> np.ndarray | None:
    """Moves the subtree's agenda to the separation point. Flags the groups to cut there, or gives None for all."""
    assert subtree.cuts is not None and subtree.agenda is not None
    agenda = subtree.agenda.sensing(subtree.cuts, subtree.free) if is_root else subtree.agenda
    subtree.agenda = agenda = agenda.moved_to(point)
    is_due = agenda.due(max(share_of_work * agenda.work.sum(), _LEAST_WORK))
    return None if is_due.all() else is_due


def _first_cuts(separator: Separator, subtree: Subtree, in_threads: bool) -> Cuts:
    """Per group, a cut at the point and a constant one."""
    cuts = separator.cuts_at(subtree.point[subtree.free], in_threads)
    constant = Rows.of(np.zeros((len(cuts.group), len(subtree.free))))
    return cuts.finite().joined(Cuts(cuts.group, separator.floor, constant))
