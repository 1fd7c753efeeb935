"""Everything one browser tab is working on. It knows nothing of Streamlit, so tests can make one directly."""

import copy
import dataclasses
import threading
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar, cast

from odmts.dashboard.session.solving.jobs import Job, Jobs
from odmts.dashboard.session.solving.live import Attempt, LiveSolver, labelled_like, relabelled
from odmts.dashboard.session.solving.solve_options import SolveOptions
from odmts.dashboard.session.state import SavableState, State
from odmts.model.scenario import Scenario
from odmts.model.solution import Solution
from odmts.model.study import Study
from odmts.project.project import Project, SavedScenario
from odmts.support.errors import InputError

Kind = TypeVar("Kind", bound=State)


class Workspace:
    """Outlives page changes and refreshes. Changing it starts the solve.

    The sidebar follows on the next run, so change it in a widget's callback, or call `st.rerun()` afterwards.

    study, scenario: read them freely; change them through the methods.
    solve_options: read it freely; change it with `set_options`.
    hub_sets, saved: plain dicts by name, which pages edit in place.
    state(kind): a page's own lasting state; see `odmts.dashboard.session.state`.
    jobs: background work; see `odmts.dashboard.session.solving.jobs`.
    lock: held for a change of several steps, so that none is saved half done.
    """

    def __init__(
        self,
        project: Project,
        options: SolveOptions | None = None,
        states: Mapping[str, dict[str, Any]] | None = None,
    ) -> None:
        """`states` is what `saved_states` gave."""
        self.solve_options = options or SolveOptions()
        self.jobs = Jobs()
        self.live = LiveSolver(project.study)
        self.lock = threading.RLock()
        self.open(project)
        self._stored_states = dict(states or {})

    @classmethod
    def of(cls, study: Study) -> "Workspace":
        return cls(Project(study, study.scenario))

    @property
    def study(self) -> Study:
        return self.attempt.study

    @property
    def scenario(self) -> Scenario:
        return self.attempt.scenario

    @property
    def solution(self) -> Solution | None:
        """The best design so far for exactly the current settings, or None."""
        return self.attempt.solution

    @property
    def hubs(self) -> tuple[str, ...]:
        return self.study.hubs_in(self.scenario)

    @property
    def is_proving(self) -> bool:
        """Whether the current settings are being solved, or will be again on waking."""
        return self.attempt.is_active or self.attempt in self._paused

    @property
    def unfinished_jobs(self) -> set[str]:
        """The names of those that are active, or that `pause` cut short."""
        return self._paused_jobs | self.jobs.active_names()

    @property
    def has_page_work(self) -> bool:
        return any(state.is_work for state in list(self._states.values()))

    def state(self, kind: type[Kind]) -> Kind:
        """The workspace's one instance of `kind`, with its defaults at first. Edit it in place."""
        with self.lock:
            if kind not in self._states:
                stored = self._stored_states.pop(kind.__name__, {})
                self._states[kind] = kind.restored(stored) if issubclass(kind, SavableState) else kind()
            return cast(Kind, self._states[kind])

    def saved_states(self) -> dict[str, dict[str, Any]]:
        """A copy of each `SavableState`'s fields, by its name. That of a page not yet visited again is kept."""
        with self.lock:
            states = [state for state in self._states.values() if isinstance(state, SavableState)]
            return copy.deepcopy(self._stored_states) | {
                type(each).__name__: each.values() for each in states
            }

    def set_scenario(self, scenario: Scenario, solution: Solution | None = None) -> None:
        """Makes `scenario` current, with the labels now in use. Given its `solution`, nothing is solved."""
        with self.lock:
            self._request(labelled_like(self.scenario, scenario), with_names_of(self.live.study, solution))

    def _request(self, scenario: Scenario, solution: Solution | None = None) -> None:
        self.attempt: Attempt = self.live.request(
            scenario, self.solve_options, relabelled(scenario, solution)
        )

    def relabel(self, **labels: Any) -> None:
        """Sets `line_names` or `gtfs` for every scenario. No work starts, stops or is lost. Raises InputError."""
        with self.lock:
            scenario = self.scenario.updated(**labels)
            self.attempt.report_under(scenario)
            self.live.previous = relabelled(scenario, self.live.previous)
            for title, entry in self.saved.items():
                self.saved[title] = SavedScenario(
                    labelled_like(scenario, entry.scenario), relabelled(scenario, entry.solution)
                )

    def change(self, **settings: Any) -> None:
        """Changes some settings. Raises InputError, changing nothing, for a value out of range."""
        with self.lock:
            self.set_scenario(self.scenario.updated(**settings))

    def set_hubs(self, hubs: Iterable[str]) -> None:
        """Order does not matter, so taking a hub out and putting it back finds the remembered result."""
        chosen, own = set(hubs), self.study.scenario
        is_own = chosen == set(self.study.hubs_in(own))
        self.change(hubs=own.hubs if is_own else sorted(chosen))

    def reset(self) -> None:
        with self.lock:
            self.solve_options = SolveOptions()
            self.set_scenario(self.study.scenario)

    def set_options(self, options: SolveOptions) -> None:
        with self.lock:
            self.solve_options = options
            self.set_scenario(self.scenario)

    def set_study(self, study: Study) -> None:
        """Opens a study under its own scenario.

        With the same stops as before, hub sets, labels and saved scenarios stay, the last without their results.
        """
        saved = {name: SavedScenario(entry.scenario, None) for name, entry in self.saved.items()}
        is_alike, mine, own = self.has_stops_of(study), self.scenario, study.scenario
        kept: tuple[dict, dict] = (self.hub_sets, saved) if is_alike else ({}, {})
        self.open(Project(study, own, None, *kept))
        if is_alike:
            self.relabel(
                line_names=own.line_names or mine.line_names, gtfs=mine.gtfs.given() | own.gtfs.given()
            )

    def rename_stop(self, stop_id: str, name: str) -> None:
        """Results stand, and a proof under way goes on. Raises InputError for a name that is empty or a hub's."""
        name = " ".join(name.split())
        with self.lock:
            ids, names = self.study.stops["stop_id"], self.study.stops["stop_name"]
            if not name:
                raise InputError("A hub's name cannot be empty.")
            if name in names[ids.isin(self.hubs) & (ids != stop_id)].tolist():
                raise InputError(f"Another hub is already called '{name}'.")
            stops = self.study.stops.assign(stop_name=names.mask(ids == stop_id, name))
            study = dataclasses.replace(self.study, stops=stops)
            was_proving, solution, previous = self.is_proving, self.solution, self.live.previous
            self.live.stop()
            self.live = LiveSolver(study)
            self._paused.clear()
            self.live.previous = with_names_of(study, previous)
            for title, entry in self.saved.items():
                self.saved[title] = SavedScenario(entry.scenario, with_names_of(study, entry.solution))
            self.set_scenario(self.scenario, solution)
            if was_proving:
                self.live.resume()

    def has_stops_of(self, study: Study) -> bool:
        return study.stop_index.equals(self.study.stop_index)

    def open(self, project: Project) -> None:
        """Replaces everything with a project. Its results are shown as they are, with no solving."""
        with self.lock:
            self.live.stop()
            self.jobs.cancel_all()
            self.live, self.jobs = LiveSolver(project.study), Jobs()
            self.hub_sets: dict[str, tuple[str, ...]] = dict(project.hub_sets)
            self.saved: dict[str, SavedScenario] = dict(project.saved)
            self._states: dict[type[State], State] = {}
            self._stored_states = {}
            self._paused: list[Attempt] = []
            self._paused_jobs: set[str] = set()
            self._request(project.scenario, project.solution)

    def to_project(self) -> Project:
        with self.lock:
            return Project(self.study, self.scenario, self.solution, dict(self.hub_sets), dict(self.saved))

    def pause(self, wait_seconds: float = 0.0) -> None:
        """Ends all solving, as nobody is watching."""
        with self.lock:
            self._paused += self.live.active
            self._paused_jobs = self.unfinished_jobs
            self.live.stop()
            ending: list[Attempt | Job] = [*self._paused, *self.jobs.cancel_all()]
        for work in ending:
            work.wait(wait_seconds)

    def wake(self) -> set[str]:
        """Takes up a proof that `pause` cut short. Returns the names of the jobs that it did."""
        with self.lock:
            while self._paused:
                self.live.resume(self._paused.pop())
            names, self._paused_jobs = self._paused_jobs, set()
            return names


def with_names_of(study: Study, solution: Solution | None) -> Solution | None:
    """For a solution that may have been found before a hub was renamed. Nothing else differs in `study`."""
    if solution is None or solution.study is study:
        return solution
    instance = dataclasses.replace(solution.design.instance, study=study)
    return dataclasses.replace(solution, design=dataclasses.replace(solution.design, instance=instance))
