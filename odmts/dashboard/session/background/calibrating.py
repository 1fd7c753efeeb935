"""Calibrating as a job, whose settings are applied when it ends and can be undone."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from odmts.dashboard.session.background.simulations import Simulations
from odmts.dashboard.session.solving.first_compile import wait_until_compiled
from odmts.dashboard.session.solving.jobs import Job
from odmts.dashboard.session.state import State
from odmts.dashboard.session.workspace import Workspace
from odmts.experiments.calibration.result import Calibration
from odmts.experiments.calibration.run import Progress, calibrate
from odmts.model.solution import Solution
from odmts.operations.trials import SimulationCancelled

_JOB = "calibration"


@dataclass
class _Calibrating(State):
    start: Solution | None = None
    applied: Calibration | None = None


def start_calibrating(workspace: Workspace) -> None:
    with workspace.lock:
        if solution := workspace.solution:
            workspace.state(_Calibrating).start = solution
            workspace.jobs.start(_JOB, partial(_calibrate, solution, workspace.solve_options.keywords()))


def calibration_job(workspace: Workspace) -> Job | None:
    """One that is running, has failed, or is done and not yet applied."""
    job = workspace.jobs.get(_JOB)
    return job if job and not job.cancel.is_set() else None


def follow_calibration(workspace: Workspace) -> None:
    """Applies a finished calibration, before the sidebar is drawn. A change of settings cancels it instead."""
    with workspace.lock:
        state, job = workspace.state(_Calibrating), calibration_job(workspace)
        if job is None or state.start is None or state.start.scenario != workspace.scenario:
            workspace.jobs.discard(_JOB)
        elif job.state == "done":
            workspace.jobs.discard(_JOB)
            calibration = state.applied = job.result
            Simulations.of(workspace).remember(calibration.simulation)
            workspace.set_scenario(calibration.scenario, calibration.solution)


def applied_calibration(workspace: Workspace) -> Calibration | None:
    """The last one, while the settings are still those that it gave."""
    applied = workspace.state(_Calibrating).applied
    return applied if applied and applied.scenario == workspace.scenario else None


def undo_calibration(workspace: Workspace) -> None:
    with workspace.lock:
        if applied := applied_calibration(workspace):
            workspace.state(_Calibrating).applied = None
            first = applied.rounds[0]
            Simulations.of(workspace).remember(first)
            workspace.set_scenario(first.solution.scenario, first.solution)


def _calibrate(solution: Solution, options: dict[str, Any], job: Job) -> Calibration | None:
    def report(progress: Progress) -> None:
        job.report(progress.round / progress.most_rounds, str(progress))

    wait_until_compiled(job)
    try:
        return calibrate(solution, on_progress=report, cancel=job.cancel, **options)
    except SimulationCancelled:
        return None
