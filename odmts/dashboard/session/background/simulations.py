"""The simulation that follows each design in the background, with a memory of those seen before.

status = Simulations.of(workspace).follow()
if status.simulation: ...    # only ever that of the current settings and design
"""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal, NamedTuple

from odmts.dashboard.session.solving.first_compile import wait_until_compiled
from odmts.dashboard.session.solving.jobs import Job
from odmts.dashboard.session.state import State
from odmts.dashboard.session.workspace import Workspace
from odmts.model.scenario import SETTINGS
from odmts.model.settings import Group
from odmts.model.solution import Solution
from odmts.operations.api import simulate_whole
from odmts.operations.simulation import Simulation
from odmts.operations.trials import Progress, SimulationCancelled

# Someone who is still moving a slider never starts a simulation, and the map is drawn first.
SETTLE_SECONDS = 1.0
MOST_REMEMBERED = 20
_MOST_REMEMBERED_ROWS = 1_500_000
_SIZED, _GIVEN = "simulation", "simulation of a given fleet"

# Editing a CO₂ factor or the year keeps the simulation.
_NOT_SIMULATED = {
    key: each.default for key, each in SETTINGS.items() if each.reports_only and each.group is not Group.FLEET
}

# The settings, the legs with their frequencies, and the fleet if it is given.
_Key = tuple[object, ...]


class Status(NamedTuple):
    """`simulation` is there when the phase is "done", and `job` when it is "running" or "failed"."""

    phase: Literal["no design", "solving", "running", "done", "stopped", "failed"]
    simulation: Simulation | None = None
    job: Job | None = None

    @property
    def is_active(self) -> bool:
        return self.phase in ("solving", "running")


@dataclass
class _Memory(State):
    """`started` has the key of each job by its name. `simulations` has the one last used last."""

    simulations: dict[_Key, Simulation] = field(default_factory=dict)
    started: dict[str, _Key] = field(default_factory=dict)
    stopped: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class Simulations:
    """A workspace's simulations. `shuttles` is a fleet of the user's own; None is the smallest that serves."""

    workspace: Workspace
    _memory: _Memory

    @classmethod
    def of(cls, workspace: Workspace) -> "Simulations":
        return cls(workspace, workspace.state(_Memory))

    def follow(self, shuttles: int | None = None) -> Status:
        """Cancels the work of other designs, and starts that of the current one once it has settled."""
        workspace, memory, name = self.workspace, self._memory, _job_name(shuttles)
        with workspace.lock:
            is_solving, solution = workspace.is_proving, workspace.solution
            for other, key in list(memory.started.items()):
                fleet = shuttles if other == name else key[-1]
                if is_solving or solution is None or key != _key(solution, fleet):
                    self._forget_job(other)
            if is_solving or solution is None:
                return Status("solving" if is_solving else "no design")
            job = workspace.jobs.get(name)
            has_ended = job is not None and not job.is_active
            if simulation := self.known(solution, shuttles):
                return Status("done", simulation)
            if name in memory.stopped:
                return Status("stopped")
            if job and job.error:
                return Status("failed", job=job)
            # One that ended with no result was cut short while its tab was closed.
            if job is None or has_ended:
                memory.started[name] = _key(solution, shuttles)
                work = partial(self.run, solution, shuttles)
                delay = SETTLE_SECONDS if shuttles is None else 0.0
                job = workspace.jobs.start(name, work, prelude=lambda job: job.cancel.wait(delay))
            return Status("running", job=job)

    def known(self, solution: Solution, shuttles: int | None = None) -> Simulation | None:
        """A finished simulation of this design under its settings, if there is one. It starts nothing."""
        with self.workspace.lock:
            simulation = self._memory.simulations.get(_key(solution, shuttles))
            if simulation is None or simulation.solution.study is not solution.study:
                return None
            if simulation.solution is not solution:
                # More may have been proven of the same design since.
                simulation = replace(simulation, solution=solution)
            self.remember(simulation, shuttles)
            return simulation

    def remember(self, simulation: Simulation, shuttles: int | None = None) -> None:
        with self.workspace.lock:
            kept, key = self._memory.simulations, _key(simulation.solution, shuttles)
            kept.pop(key, None)
            kept[key] = simulation
            # Two always stay: the design's own, and that of a given fleet.
            while len(kept) > 2 and (
                len(kept) > MOST_REMEMBERED or sum(map(_rows, kept.values())) > _MOST_REMEMBERED_ROWS
            ):
                del kept[next(iter(kept))]

    def stop(self, shuttles: int | None = None) -> None:
        """Until `resume`, or another design."""
        with self.workspace.lock:
            if (name := _job_name(shuttles)) in self._memory.started:
                self._memory.stopped.add(name)
                self.workspace.jobs.discard(name)

    def resume(self, shuttles: int | None = None) -> None:
        """Starts again after `stop` or a failure."""
        with self.workspace.lock:
            self._forget_job(_job_name(shuttles))
            self.follow(shuttles)

    def _forget_job(self, name: str) -> None:
        self.workspace.jobs.discard(name)
        self._memory.started.pop(name, None)
        self._memory.stopped.discard(name)

    def run(self, solution: Solution, shuttles: int | None, job: Job) -> None:
        """The work of a job that simulates any design, and remembers the result."""

        def report(progress: Progress) -> None:
            job.report(progress.share_done, str(progress).capitalize())

        job.report(0, "Preparing")
        wait_until_compiled(job)
        with suppress(SimulationCancelled):
            self.remember(simulate_whole(solution, shuttles, on_progress=report, cancel=job.cancel), shuttles)


def _job_name(shuttles: int | None) -> str:
    return _SIZED if shuttles is None else _GIVEN


def _key(solution: Solution, shuttles: object) -> _Key:
    return solution.scenario.updated(**_NOT_SIMULATED), (solution.legs, solution.frequencies), shuttles


def _rows(simulation: Simulation) -> int:
    return sum(map(len, (simulation.rides, simulation.shuttle_calls, simulation.bus_runs, simulation.riders)))
