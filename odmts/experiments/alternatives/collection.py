"""A design's alternatives together, as exports take them."""

import contextlib
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any, NamedTuple

from odmts.analysis.ranges.outcomes import outcomes_of
from odmts.analysis.report_table import ReportTable
from odmts.experiments.alternatives.regret import REGRET_TABLE, Regrets, regret_cases, regrets
from odmts.experiments.alternatives.ridership import RIDERSHIP_TABLE, RidershipCurve, ridership_points
from odmts.experiments.alternatives.solver import Solver
from odmts.experiments.what_if import has_locks, unlocked
from odmts.model.solution import Solution


class Alternatives(NamedTuple):
    """Each is None if it was not worked out. `free` is the best design found without the locks."""

    curve: RidershipCurve | None = None
    regrets: Regrets | None = None
    free: Solution | None = None

    @property
    def reports(self) -> list[tuple[ReportTable[Any], Any]]:
        """Each table that has rows, with its source."""
        pairs = ((RIDERSHIP_TABLE, self.curve), (REGRET_TABLE, self.regrets))
        return [(report, source) for report, source in pairs if source and source.found]


def find_alternatives(
    solution: Solution, solver: Solver, on_progress: Callable[[str], None], *, only_free: bool = False
) -> Alternatives:
    """If the solver is cancelled, it returns what was finished."""
    curve, losses, free = None, None, None
    with contextlib.suppress(CancelledError):
        if has_locks(solution.scenario):
            on_progress("pricing the locks")
            free = solver(solution.study, unlocked(solution.scenario), start=solution)
        if not only_free:
            on_progress("finding what ridership costs")
            curve = RidershipCurve(solution, tuple(ridership_points(solution, solver)))
            on_progress("solving each case of the assumptions")
            cases = regret_cases(solution, outcomes_of(solution))
            losses = Regrets(solution, tuple(regrets(solution, cases, solver)))
    return Alternatives(curve, losses, free)
