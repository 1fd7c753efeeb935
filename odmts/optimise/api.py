"""The one entry to every method."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from odmts.model.instance import build_instance
from odmts.model.scenario import Scenario
from odmts.model.solution import Solution
from odmts.model.study import Study
from odmts.optimise.decomposition.tree.proof import prove
from odmts.optimise.feasibility import cheapest_feasible_design, nearest_feasible_design
from odmts.optimise.frequencies.tuning import needs_tuning, solve_and_tune
from odmts.optimise.heuristic.annealing import Annealer
from odmts.optimise.memory import MemoryCap, default_memory_limit_mb
from odmts.optimise.run import Run, Stopped
from odmts.support.errors import InputError, Problem

METHODS = ("decomposition", "paper", "heuristic")
SOLVERS = ("cbc", "highs")

# Below this, rounding in the sums decides whether a gap is met.
_FINEST_GAP = 1e-9


def solve(
    study: Study,
    scenario: Scenario | None = None,
    *,
    method: str = "decomposition",
    solver: str = "cbc",
    time_limit: float | None = None,
    gap: float = 1e-6,
    enhancements: bool = True,
    tree: bool = True,
    memory_limit_mb: float | None = None,
    start: Solution | None = None,
    on_progress: Callable[[Solution], None] | None = None,
    cancel: threading.Event | None = None,
) -> Solution:
    """Finds the best bus network for a study, and a bound that proves how good it is.

    Args:
        study: The stops, trips and hubs.
        scenario: The settings. By default, the study's own.
        method: "decomposition" (Benders branch and cut), "paper" (the authors' slower algorithm), or
            "heuristic" (a good design with no bound).
        solver: "cbc" or "highs", for the mixed-integer programs that the method meets. Where CBC cannot
            start, HiGHS stands in, and the solution's `notices` say so.
        time_limit: Seconds after which to stop with the best design so far. By default there is no limit.
        gap: The relative gap at which to stop, from 0 to below 1. Anything under 1e-9 counts as 1e-9.
        enhancements: False gives the base case of the paper's method. The other methods ignore it.
        tree: False keeps the decomposition's master problem in `solver` to the end, which is slower than
            handing what it leaves to odmts's own search tree. The other methods ignore it.
        memory_limit_mb: The most megabytes that this process and its solver may hold during the proof. By
            default ODMTS_MEMORY_LIMIT_MB, or else half the machine's memory, up to 4,000. If it is reached,
            the status is "time_limit", `hit_memory_limit` is true and a notice says so.
        start: A solution of nearby settings, whose design the search begins from. The paper's method ignores it.
        on_progress: Called in the solving thread with each better design, and with better bounds at most
            ten times a second.
        cancel: An event that another thread sets to stop with the best design so far.

    Returns:
        A solution whose design keeps to the balance rule, the locks and the budget, even if stopped early. Its
        `status` is "optimal" if its `bound` proves it within `gap`, and otherwise "time_limit", "cancelled" or
        "heuristic". With several `frequencies`, or buses added for seats, it has a `tuning` and no bound.

    Raises:
        InputError: An option is out of range, the scenario does not fit the study, no balanced design keeps
            to the locks and the budget, or the study is too large for the paper's method.
        SolverError: CBC or HiGHS failed, and the method cannot go on without it.
    """
    check_options(
        method=method, solver=solver, time_limit=time_limit, gap=gap, memory_limit_mb=memory_limit_mb
    )
    search = _Search(study, gap, enhancements, tree, memory_limit_mb or default_memory_limit_mb())
    return search.solve(
        scenario or study.scenario,
        method=method,
        solver=solver,
        time_limit=time_limit,
        start=start,
        on_progress=on_progress,
        cancel=cancel,
    )


def first_design(
    study: Study, scenario: Scenario, *, time_limit: float, start: Solution | None, cancel: threading.Event
) -> Solution:
    """The heuristic, for someone who is waiting. Given a `start`, it only searches near it, which is quicker."""
    search = _Search(study, _FINEST_GAP, True, True, default_memory_limit_mb(), stays_near_start=True)
    return search.solve(
        scenario,
        method="heuristic",
        solver=SOLVERS[0],
        time_limit=time_limit,
        start=start,
        on_progress=None,
        cancel=cancel,
    )


@dataclass(frozen=True)
class _Search:
    """The options that stay the same where tuning solves at one frequency after another."""

    study: Study
    gap: float
    enhancements: bool
    tree: bool
    memory_limit_mb: float
    stays_near_start: bool = False

    def solve(self, scenario: Scenario, **options: Any) -> Solution:
        """`options` are the other keywords of the public `solve`."""
        if needs_tuning(scenario):
            return solve_and_tune(self.study, scenario, self.solve, **options)
        return self._at_one_frequency(scenario, **options)

    def _at_one_frequency(self, scenario: Scenario, *, start: Solution | None, **options: Any) -> Solution:
        started = time.monotonic()
        first = cheapest_feasible_design(build_instance(self.study, scenario))
        run = Run(first, gap=max(self.gap, _FINEST_GAP), started=started, **options)
        try:
            if run.method == "paper":
                from odmts.optimise.paper.algorithm import solve_by_paper

                run.memory = MemoryCap(self.memory_limit_mb)
                solve_by_paper(run, enhancements=self.enhancements)
            else:
                annealer = Annealer(run)
                near = start and nearest_feasible_design(run.instance, start.legs)
                if near and self.stays_near_start:
                    annealer.refine(near)
                else:
                    annealer.explore(near or run.incumbent)
                if run.method == "decomposition":
                    # The first design takes little memory, so even too low a cap leaves a good one.
                    run.memory = MemoryCap(self.memory_limit_mb)
                    prove(run, annealer, tree=self.tree)
        except MemoryError:
            run.memory = MemoryCap(self.memory_limit_mb)
            run.memory.was_reached = True
            return run.finish(stopped=True)
        except Stopped:
            return run.finish(stopped=True)
        return run.finish(stopped=False)


def check_options(
    *, method: str, solver: str, time_limit: float | None, gap: float, memory_limit_mb: float | None = None
) -> None:
    """Raises InputError, naming every one of these options that `solve` would refuse."""
    checks = (
        (method in METHODS, f"the method must be one of {', '.join(METHODS)}, not {method!r}"),
        (solver in SOLVERS, f"the solver must be one of {', '.join(SOLVERS)}, not {solver!r}"),
        (
            time_limit is None or time_limit >= 0,
            f"the time limit must be 0 seconds or more, not {time_limit}",
        ),
        (0 <= gap < 1 and not math.isnan(gap), f"the gap must be a fraction from 0 to below 1, not {gap}"),
        (
            memory_limit_mb is None or memory_limit_mb > 0,
            f"the memory limit must be above 0 megabytes, not {memory_limit_mb}",
        ),
    )
    if problems := [Problem(cause) for holds, cause in checks if not holds]:
        raise InputError(problems)


def warm_up(methods: Iterable[str] = ("decomposition", "paper"), *, tunes: bool = False) -> None:
    """Compiles the inner loops, or loads them from the cache, by solving a study of three stops.

    `tunes` includes those of the search for frequencies.
    """
    stops = pd.DataFrame({"stop_id": ["a", "b", "c"], "stop_lat": [0, 0.1, 0.11], "stop_lon": 0.0})
    trips = pd.DataFrame({"origin": ["a", "c"], "destination": ["c", "a"], "riders": 100, "latent": [0, 1]})
    for method in methods:
        solve(
            Study(stops, trips, hubs=("a", "b")), Scenario(frequencies=(2, 4) if tunes else ()), method=method
        )
