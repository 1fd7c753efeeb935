"""Saving, naming and solving a workspace's scenarios. It knows nothing of Streamlit."""

import itertools
import math
from dataclasses import dataclass

from odmts.dashboard.session.solving.jobs import Job
from odmts.dashboard.session.solving.live import FIRST_DESIGN_SECONDS, labelled_like, relabelled
from odmts.dashboard.session.solving.solve_options import SolveOptions
from odmts.dashboard.session.state import State
from odmts.dashboard.session.workspace import Workspace, with_names_of
from odmts.experiments.paper_scenarios import paper_scenarios
from odmts.model.scenario import Scenario
from odmts.model.solution import Solution, is_settled, objective_before_seats
from odmts.optimise.api import solve
from odmts.project.project import SavedScenario
from odmts.support.errors import InputError, SolverError

JOB = "saved_scenarios"

_QUICK = SolveOptions(method="heuristic", time_limit=FIRST_DESIGN_SECONDS)


class Library:
    """Edits `workspace.saved`. Results are filed by their settings, so names may change during a solve."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._study, self._saved = workspace, workspace.study, workspace.saved
        self._lock = workspace.lock
        self._tried: set[Scenario] = set()
        self.deleted: tuple[str, SavedScenario] | None = None
        self.errors: dict[Scenario, Exception] = {}
        self.solves_ended = 0

    @classmethod
    def of(cls, workspace: Workspace) -> "Library":
        state = workspace.state(_LibraryState)
        state.library = state.library or cls(workspace)
        return state.library

    @property
    def unproven(self) -> list[Scenario]:
        entries = list(self._saved.values())
        return [entry.scenario for entry in entries if not entry.solution or not is_settled(entry.solution)]

    def add(self, name: str, scenario: Scenario, solution: Solution | None = None) -> str:
        """Never replaces a scenario: a name in use gets a number. Returns the name given."""
        with self._lock:
            name = _tidy(name) or f"Scenario {len(self._saved) + 1}"
            numbered = (f"{name} ({number})" for number in itertools.count(2))
            name = next(free for free in itertools.chain([name], numbered) if free not in self._saved)
            scenario = labelled_like(self._workspace.scenario, scenario)
            self._saved[name] = self._entry(scenario, solution or self._known(scenario))
        return name

    def add_paper_scenarios(self) -> None:
        for name, scenario in paper_scenarios(self._study, self._workspace.scenario).items():
            entries = dict(self._saved).items()
            if not any(given.startswith(name) and entry.scenario == scenario for given, entry in entries):
                self.add(name, scenario)

    def duplicate(self, name: str) -> str:
        entry = self._saved[name]
        return self.add(name, entry.scenario, entry.solution)

    def replace(self, name: str) -> None:
        """Gives a saved scenario the current settings."""
        with self._lock:
            self._saved[name] = SavedScenario(self._workspace.scenario, self._known(self._workspace.scenario))

    def rename(self, name: str, new_name: str) -> str:
        new_name = _tidy(new_name)
        with self._lock:
            if not new_name:
                raise InputError("A scenario needs a name.")
            if new_name != name and new_name in self._saved:
                raise InputError(f"There is already a scenario called {new_name}.")
            entries = {new_name if old == name else old: entry for old, entry in self._saved.items()}
            self._saved.clear()
            self._saved.update(entries)
        return new_name

    def delete(self, name: str) -> None:
        with self._lock:
            self.deleted = name, self._saved.pop(name)
        if self.is_solving:
            self.solve_new()

    def undo_delete(self) -> None:
        if self.deleted:
            (name, entry), self.deleted = self.deleted, None
            self.add(name, entry.scenario, entry.solution)

    @property
    def is_solving(self) -> bool:
        job = self._workspace.jobs.get(JOB)
        return bool(job and job.is_active)

    def solve_unproven(self) -> None:
        """Tries again those that failed or ran out of time, too."""
        self._tried.clear()
        self.errors.clear()
        self.solve_new()

    def solve_new(self) -> None:
        """It starts over, so a new scenario does not wait for a long proof and a deleted one is dropped."""
        if self._waiting():
            self._workspace.jobs.start(JOB, self._solve_all)
        else:
            self._workspace.jobs.discard(JOB)

    def _waiting(self) -> list[Scenario]:
        return [each for each in self.unproven if each not in self._tried and each not in self.errors]

    def _solve_all(self, job: Job) -> None:
        """Every scenario gets a quick design first, so that one long proof does not hold up the tables."""
        while not job.cancel.is_set() and (waiting := self._waiting()):
            fraction = 1 - len(waiting) / max(len(waiting), len(self._saved))
            if bare := [scenario for scenario in waiting if not self._stored(scenario)]:
                self._solve(job, fraction, bare[0], _QUICK)
            else:
                self._solve(job, fraction, waiting[0], self._workspace.solve_options)
                if not job.cancel.is_set():
                    self._tried.add(waiting[0])

    def _solve(self, job: Job, fraction: float, scenario: Scenario, options: SolveOptions) -> None:
        names = [name for name, entry in dict(self._saved).items() if entry.scenario == scenario]
        title = f"Solving {', '.join(names)}"
        job.report(fraction, title)

        def keep(solution: Solution) -> None:
            self._keep(solution)
            job.report(fraction, f"{title}: {solution.verdict}")

        try:
            start, keywords = self._stored(scenario), options.keywords()
            keep(solve(self._study, scenario, **keywords, start=start, on_progress=keep, cancel=job.cancel))
        except (InputError, SolverError) as error:
            self.errors[scenario] = error
        self.solves_ended += 1

    def _keep(self, solution: Solution) -> None:
        with self._lock:
            for name, entry in self._saved.items():
                if entry.scenario == solution.scenario:
                    best = min(filter(None, (solution, entry.solution)), key=_doubt)
                    self._saved[name] = self._entry(entry.scenario, best)

    def _entry(self, scenario: Scenario, solution: Solution | None) -> SavedScenario:
        return SavedScenario(scenario, relabelled(scenario, with_names_of(self._workspace.study, solution)))

    def _stored(self, scenario: Scenario) -> Solution | None:
        found = [entry.solution for entry in list(self._saved.values()) if entry.scenario == scenario]
        return min(filter(None, found), key=_doubt, default=None)

    def _known(self, scenario: Scenario) -> Solution | None:
        current = self._workspace.solution
        found = self._stored(scenario), current if current and current.scenario == scenario else None
        return min(filter(None, found), key=_doubt, default=None)


@dataclass
class _LibraryState(State):
    library: Library | None = None


def _tidy(name: str) -> str:
    return " ".join(name.split())


def _doubt(solution: Solution) -> tuple[bool, float, float]:
    gap = solution.tuning.single_gap if solution.tuning else solution.gap
    return not is_settled(solution), math.inf if gap is None else gap, objective_before_seats(solution)
