"""Live solving: a good design at once, its proof in the background, and a memory of settings seen before."""

import dataclasses
import math
import threading
from typing import Literal

from odmts.dashboard.session.solving.first_compile import wait_for_solver
from odmts.dashboard.session.solving.jobs import Job
from odmts.dashboard.session.solving.solve_options import SolveOptions
from odmts.model.scenario import Scenario, labels_of
from odmts.model.solution import Solution, is_settled, objective_before_seats
from odmts.model.study import Study
from odmts.optimise.api import first_design, solve

Phase = Literal["searching", "queued", "proving", "finished", "stopped", "failed"]

FIRST_DESIGN_SECONDS = 0.25
# A proof takes every core and much of the interpreter lock, so the page that awaits a design draws it first.
# It waits for the page's run, though not for ever, and then for the browser.
_LONGEST_RUN_SECONDS, _DRAWING_SECONDS = 1.0, 0.2
MOST_REMEMBERED = 40
_REMEMBERED_BYTES = 300 * 1024**2


class Attempt:
    """The solve of one scenario with one set of options. `solution` only ever gets better."""

    def __init__(
        self, study: Study, scenario: Scenario, options: SolveOptions, solution: Solution | None = None
    ) -> None:
        self.study, self.scenario, self.options = study, scenario, options
        self.solution = solution
        self._as_reported: dict[Scenario, Solution] = {}
        self._job: Job | None = None
        self._searched = threading.Event()
        self._searched.set()
        self._page_ran = threading.Event()
        self._is_awaited = False
        self._lock = threading.Lock()

    @property
    def phase(self) -> Phase:
        job = self._job
        if job is None:
            return "finished" if self.solution else "stopped"
        if job.state == "done":
            return "finished"
        if job.state == "failed":
            return "failed"
        if job.cancel.is_set():
            return "finished" if self.solution and is_settled(self.solution) else "stopped"
        if not self._searched.is_set():
            return "searching"
        return "queued" if job.state == "waiting" else "proving"

    @property
    def is_active(self) -> bool:
        return self.phase in ("searching", "queued", "proving")

    @property
    def error(self) -> Exception | None:
        return self._job.error if self._job else None

    def begin(self, start: Solution | None) -> None:
        """Starts or resumes. Only the proof waits for a slot, so a busy machine still gives a design."""
        self.stop()
        searched = self._searched = threading.Event()
        page_ran = self._page_ran = threading.Event()
        self._is_awaited = False
        study, scenario = self.study, self.scenario

        def search(job: Job) -> None:
            try:
                if self.solution is None and wait_for_solver(job, "heuristic"):
                    self._keep(
                        first_design(
                            study, scenario, time_limit=FIRST_DESIGN_SECONDS, start=start, cancel=job.cancel
                        )
                    )
            finally:
                searched.set()

        def prove(job: Job) -> None:
            if self._is_awaited:
                page_ran.wait(_LONGEST_RUN_SECONDS)
                if job.cancel.wait(_DRAWING_SECONDS):
                    return
            if not wait_for_solver(job, self.options.method):
                return
            earlier = self.solution

            def keep(found: Solution) -> None:
                # A cancelled solve can end after the one that took over, whose bound it must not lower.
                if self._searched is searched:
                    self._keep(found, earlier)

            options = self.options.keywords()
            keep(solve(study, scenario, **options, start=self.solution, on_progress=keep, cancel=job.cancel))

        self._job = Job(prove, prelude=search)

    def stop(self) -> None:
        if self._job and self._job.is_active:
            self._job.cancel.set()
            self._page_ran.set()

    def wait_for_design(self, seconds: float) -> None:
        self._is_awaited = True
        if self._searched.wait(seconds) and self.solution is None:
            self.wait(seconds)

    def note_page_ran(self) -> None:
        self._page_ran.set()

    def wait(self, seconds: float | None = None) -> bool:
        """Whether the solver ended within the time."""
        return self._job is None or self._job.wait(seconds)

    def report_under(self, scenario: Scenario) -> None:
        """Takes settings that differ only in what reports use. The proof stands, or goes on."""
        with self._lock:
            if self.solution:
                self._as_reported[self.scenario] = self.solution
                self.solution = _under(scenario, self._as_reported.get(scenario) or self.solution)
            self.scenario = scenario

    def _keep(self, found: Solution, earlier: Solution | None = None) -> None:
        with self._lock:
            best = _merged(self.solution, found, earlier or self.solution) if self.solution else found
            self.solution, self._as_reported = _under(self.scenario, best), {}


def labelled_like(model: Scenario, scenario: Scenario) -> Scenario:
    """An equal scenario, with the line names and feed details of `model`."""
    return scenario if labels_of(scenario) == labels_of(model) else scenario.updated(**labels_of(model))


def relabelled(model: Scenario, solution: Solution | None) -> Solution | None:
    return solution and _under(labelled_like(model, solution.scenario), solution)


def _under(scenario: Scenario, solution: Solution) -> Solution:
    if solution.scenario == scenario and labels_of(solution.scenario) == labels_of(scenario):
        return solution
    instance = dataclasses.replace(solution.design.instance, scenario=scenario)
    return dataclasses.replace(solution, design=dataclasses.replace(solution.design, instance=instance))


def _merged(known: Solution, found: Solution, earlier: Solution) -> Solution:
    """A method may begin below what is on screen: the better design and the better bound both stand.

    The bound to beat is that of `earlier`, from before this solve, since a solve may withdraw its own.
    """
    if known.tuning or found.tuning:
        return _merged_when_tuned(known, found)
    is_news = found.objective <= known.objective and found.legs != known.legs
    design = found.design if is_news else known.design
    proof = max(found, earlier, key=lambda each: -math.inf if each.bound is None else each.bound)
    bound = None if proof.bound is None else min(proof.bound, design.objective)
    status = "optimal" if known.status == "optimal" else found.status
    return dataclasses.replace(found, design=design, bound=bound, proved_by=proof.proved_by, status=status)


def _merged_when_tuned(known: Solution, found: Solution) -> Solution:
    """A bound holds at one frequency only, so neither solution takes anything of the other's proof."""
    if (found.legs, found.frequencies) == (known.legs, known.frequencies):
        found = dataclasses.replace(found, design=known.design)
    if is_settled(known) and not is_settled(found):
        return known
    if is_settled(found) or objective_before_seats(found) <= objective_before_seats(known):
        return found
    return dataclasses.replace(known, status=found.status, hit_memory_limit=found.hit_memory_limit)


class LiveSolver:
    """Follows the settings of one study. A newer request cancels the older one.

    `previous` is the last design of other settings: changes are measured from it, and it stays on screen,
    marked as such, while the current settings have no design.
    """

    def __init__(self, study: Study) -> None:
        self.study = study
        self.attempt: Attempt | None = None
        self.previous: Solution | None = None
        self._baseline: Attempt | None = None
        self._attempts: dict[tuple[Scenario, SolveOptions], Attempt] = {}
        self._lock = threading.RLock()

    @property
    def active(self) -> list[Attempt]:
        return [attempt for attempt in (self.attempt, self._baseline) if attempt and attempt.is_active]

    def request(self, scenario: Scenario, options: SolveOptions, solution: Solution | None = None) -> Attempt:
        """Makes these the current settings. A given `solution` stands as their result, with no solving."""
        with self._lock:
            older, attempt = self.attempt, self._remembered(scenario, options, solution)
            if attempt is older:
                return attempt
            if older and older.solution and older.scenario != scenario:
                self.previous = older.solution
            for outdated in self.active:
                if outdated is not attempt:
                    outdated.stop()
            self._begin_if_unfinished(attempt)
            self.attempt, self._baseline = attempt, None
            return attempt

    def compare_with(self, scenario: Scenario, options: SolveOptions) -> Attempt:
        """Solves other settings beside the current ones, until those change."""
        with self._lock:
            attempt = self._remembered(scenario, options)
            if attempt is not self._baseline and attempt is not self.attempt:
                if self._baseline:
                    self._baseline.stop()
                self._begin_if_unfinished(attempt)
                self._baseline = attempt
            return attempt

    def resume(self, attempt: Attempt | None = None) -> None:
        """Takes up an attempt, or the current one, after Stop, a time limit or a failure."""
        with self._lock:
            attempt = attempt or self.attempt
            if attempt and attempt in (self.attempt, self._baseline) and not attempt.is_active:
                attempt.begin(attempt.solution or self.previous)

    def stop(self) -> None:
        with self._lock:
            for attempt in self.active:
                attempt.stop()

    def _remembered(
        self, scenario: Scenario, options: SolveOptions, solution: Solution | None = None
    ) -> Attempt:
        key = (scenario.for_solving(), options)
        attempt = self._attempts.pop(key, None)
        if attempt is None or solution is not None:
            attempt = Attempt(self.study, scenario, options, solution)
        else:
            attempt.report_under(scenario)
        self._attempts[key] = attempt
        while len(self._attempts) > self._room(scenario):
            del self._attempts[next(iter(self._attempts))]
        return attempt

    def _room(self, scenario: Scenario) -> int:
        """Fewer results are kept of a large study. The factors are rough bytes in a solution's arrays."""
        study = self.study
        size = 50 * len(study.stops) * len(study.hubs_in(scenario)) + 300 * len(study.trips)
        return min(MOST_REMEMBERED, max(2, _REMEMBERED_BYTES // max(size, 1)))

    def _begin_if_unfinished(self, attempt: Attempt) -> None:
        if attempt.phase in ("stopped", "failed"):
            last = self.attempt.solution if self.attempt else None
            attempt.begin(attempt.solution or last or self.previous)
