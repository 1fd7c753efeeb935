"""Work that follows from a design: its ranges, what ridership costs, and its loss in each case.

    progress = follow_up(workspace, RIDERSHIP, solution)   # starts it, once the design has settled
    if progress.result: ...                                # what is found so far

Nothing starts until a page asks for it, and a change of settings cancels it. Results are remembered.
"""

import contextlib
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar

from odmts.analysis.ranges.outcomes import Outcomes, work_out_outcomes
from odmts.dashboard.session.solving.jobs import Job
from odmts.dashboard.session.solving.solve_options import SolveOptions
from odmts.dashboard.session.state import State
from odmts.dashboard.session.workspace import Workspace
from odmts.experiments.alternatives.collection import Alternatives
from odmts.experiments.alternatives.regret import Regret, Regrets, regret_cases, regrets
from odmts.experiments.alternatives.ridership import (
    MOST_SOLVES,
    Point,
    RidershipCurve,
    nearby_points,
    ridership_points,
)
from odmts.experiments.alternatives.solver import brief_solver
from odmts.model.scenario import Scenario
from odmts.model.solution import Solution
from odmts.support.numbers import counted

Result = TypeVar("Result")

# Someone who is still moving a slider starts nothing.
SETTLE_SECONDS = 0.8
MOST_REMEMBERED = 60


@dataclass(frozen=True)
class FollowUp(Generic[Result]):
    """`run` yields its result as it grows, and `key` gives all that the result depends on.

    Work that `solves` waits for the design's own proof and for a core, and stays stopped once it is cancelled.
    Other work is brief, and must not queue behind it.
    """

    name: str
    key: Callable[[Solution, SolveOptions], Hashable]
    run: Callable[[Solution, SolveOptions, Job], Iterator[Result]]
    solves: bool = True


@dataclass(frozen=True)
class Progress(Generic[Result]):
    phase: Literal["waiting", "running", "done", "stopped", "failed"]
    result: Result | None = None
    job: Job | None = None

    @property
    def is_active(self) -> bool:
        return self.phase in ("waiting", "running")


@dataclass
class _Started:
    key: Hashable
    under: Scenario
    so_far: Any = None


@dataclass
class _FollowUps(State):
    started: dict[FollowUp[Any], _Started] = field(default_factory=dict)
    finished: dict[tuple[str, Hashable], Any] = field(default_factory=dict)


def follow_up(workspace: Workspace, work: FollowUp[Result], solution: Solution) -> Progress[Result]:
    with workspace.lock:
        memory, key = workspace.state(_FollowUps), work.key(solution, workspace.solve_options)
        if (work.name, key) in memory.finished:
            return Progress("done", memory.finished[work.name, key])
        started, job = memory.started.get(work), workspace.jobs.get(work.name)
        if started and job and started.key == key:
            if job.error:
                return Progress("failed", job=job)
            if not job.cancel.is_set():
                return Progress("running", started.so_far, job)
            if work.solves:
                return Progress("stopped", started.so_far)
        if work.solves and workspace.is_proving:
            return Progress("waiting")
        # A page that shows the design of earlier settings is about to be drawn again.
        if work.solves and solution.scenario != workspace.scenario:
            return Progress("stopped")
        return Progress("running", job=_start(workspace, work, solution, key))


def restart(workspace: Workspace, work: FollowUp[Any]) -> None:
    """The next `follow_up` starts it afresh."""
    with workspace.lock:
        workspace.state(_FollowUps).started.pop(work, None)
        workspace.jobs.discard(work.name)


def cancel_outdated(workspace: Workspace) -> None:
    """Called by app.py, so that no core stays busy with other settings, whatever the page."""
    with workspace.lock:
        solution = workspace.solution
        for work, started in list(workspace.state(_FollowUps).started.items()):
            if started.under == workspace.scenario:
                continue
            if solution is None or work.key(solution, workspace.solve_options) != started.key:
                restart(workspace, work)


def known_alternatives(workspace: Workspace, solution: Solution) -> Alternatives:
    """Those that are finished. It starts nothing."""
    with workspace.lock:
        finished = workspace.state(_FollowUps).finished
        points, cases = (
            finished.get((work.name, work.key(solution, workspace.solve_options)))
            for work in (RIDERSHIP, REGRET)
        )
    return Alternatives(
        RidershipCurve(solution, points) if points else None, Regrets(solution, cases) if cases else None
    )


def _start(workspace: Workspace, work: FollowUp[Any], solution: Solution, key: Hashable) -> Job:
    memory, options = workspace.state(_FollowUps), workspace.solve_options
    started = memory.started[work] = _Started(key, workspace.scenario)

    def settle(job: Job) -> None:
        job.report(0, "Starting")
        job.cancel.wait(SETTLE_SECONDS)
        job.report(0)
        if not work.solves:
            # Done here, it needs no core. Cancelling then keeps the job from queueing to do it again.
            run(job)
            job.cancel.set()

    def run(job: Job) -> None:
        with contextlib.suppress(CancelledError):
            for so_far in work.run(solution, options, job):
                started.so_far = so_far
            with workspace.lock:
                memory.finished[work.name, key] = started.so_far
                for older in list(memory.finished)[:-MOST_REMEMBERED]:
                    del memory.finished[older]
                if memory.started.get(work) is started:
                    del memory.started[work]

    return workspace.jobs.start(work.name, run, prelude=settle)


def _outcomes(solution: Solution, _: SolveOptions, job: Job) -> Iterator[Outcomes]:
    yield work_out_outcomes(solution, job.cancel)


def _points(solution: Solution, options: SolveOptions, job: Job) -> Iterator[tuple[Point, ...]]:
    found: tuple[Point, ...] = ()
    for point in ridership_points(solution, brief_solver(job.cancel, **options.keywords())):
        found += (point,)
        job.report(
            len(found) / (MOST_SOLVES + 1), f"Solved for {counted(len(found), 'worth')} of a new rider"
        )
        yield found


def _nearby(solution: Solution, options: SolveOptions, job: Job) -> Iterator[tuple[Point, ...]]:
    yield tuple(nearby_points(solution, brief_solver(job.cancel, **options.keywords())))


def _regrets(solution: Solution, options: SolveOptions, job: Job) -> Iterator[tuple[Regret, ...]]:
    cases = regret_cases(solution, work_out_outcomes(solution, job.cancel))
    found: tuple[Regret, ...] = ()
    for regret in regrets(solution, cases, brief_solver(job.cancel, **options.keywords())):
        found += (regret,)
        job.report(len(found) / len(cases), f"Solved {len(found)} of {counted(len(cases), 'case')}")
        yield found


def _design_and_ranges(solution: Solution) -> Hashable:
    return solution.scenario.for_solving(), solution.scenario.ranges, solution.design.buses.tobytes()


RANGES = FollowUp(
    "ranges of assumptions",
    lambda solution, _: (_design_and_ranges(solution), solution.scenario.period_hours_per_year),
    _outcomes,
    solves=False,
)
RIDERSHIP = FollowUp(
    "cost of ridership",
    lambda solution, options: (solution.scenario.for_solving().updated(new_rider_value=0.0), options),
    _points,
)
CHEAP_RIDERS = FollowUp(
    "cheap riders", lambda solution, options: (solution.scenario.for_solving(), options), _nearby
)
REGRET = FollowUp(
    "loss in each case", lambda solution, options: (_design_and_ranges(solution), options), _regrets
)
