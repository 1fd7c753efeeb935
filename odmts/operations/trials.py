"""The periods that one simulation runs, over fleets and seeds, with progress and Stop."""

import math
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from odmts.model.solution import Solution
from odmts.operations.figures import Figures, figures_of
from odmts.operations.period.service import Period, prepare_service
from odmts.operations.sizing import smallest_fleet

MOST_SHUTTLES = 50_000
# A fleet is judged on as many of the seeds as it takes to see this many rides.
_RIDES_TO_JUDGE_BY = 20_000
# One that is only a point on the fleet curve needs this many.
_RIDES_TO_PLOT_BY = 5_000
# The fleet curve also has these multiples of the fleet found.
_CURVE_MULTIPLES = (0.5, 0.7, 0.85, 1.2, 1.5)
# Beyond this a period takes seconds and varies little, so the curve has no multiples and fewer seeds run.
_MANY_RIDES = 50_000
_SECONDS_BETWEEN_REPORTS = 0.1


class SimulationCancelled(Exception):
    """A simulation was stopped before it had run one whole period, so there is nothing to report."""


class Progress(NamedTuple):
    """`stage` is "preparing", "sizing the fleet" or "simulating". `share_done` is of the period now running."""

    stage: str
    shuttles: int | None
    share_done: float
    periods_done: int

    def __str__(self) -> str:
        period = (
            "" if self.shuttles is None else f", run {self.periods_done + 1} with {self.shuttles:,} shuttles"
        )
        return f"{self.stage}{period}, {self.share_done:.0%}"


class Trials:
    """`figures` has those of each fleet's seeds so far. `logged` is the period to report if stopped now."""

    def __init__(
        self,
        solution: Solution,
        seed: int,
        runs: int | None,
        on_progress: Callable[[Progress], None] | None,
        cancel: threading.Event | None,
    ) -> None:
        self.figures: dict[int, list[Figures]] = {}
        self.logged: Period | None = None
        self._on_progress, self._cancel = on_progress, cancel
        self._target = solution.scenario.target_served_share
        self._reported_at = -math.inf
        self.service = prepare_service(solution.design, partial(self._report, "preparing", None))
        self._is_large = self.service.expected_rides > _MANY_RIDES
        self._seeds = range(seed, seed + (runs or (2 if self._is_large else 5)))
        self._judging, self._plotting = (
            self._seeds[: math.ceil(rides / max(1, self.service.expected_rides))]
            for rides in (_RIDES_TO_JUDGE_BY, _RIDES_TO_PLOT_BY)
        )

    def run_all_seeds(self, fleet: int) -> None:
        if self.logged is None or self.logged.shuttles != fleet:
            self.logged = self._run("simulating", fleet, self._seeds[0])
        for seed in self._seeds[len(self.figures[fleet]) :]:
            self._run("simulating", fleet, seed)

    def size_fleet(self) -> None:
        service, fleet = self.service, 0
        if service.expected_rides:
            unshared = math.ceil(service.ride_hours * 60 / service.rules.period_minutes)
            most = min(MOST_SHUTTLES, 2 * math.ceil(service.expected_rides) + len(service.travel.stops))
            fleet = smallest_fleet(self._served_share, self._target, unshared, most)
        self.run_all_seeds(fleet)
        for multiple in () if self._is_large else _CURVE_MULTIPLES:
            other = min(MOST_SHUTTLES, round(fleet * multiple))
            if all(abs(other - tried) > 0.07 * fleet for tried in self.figures):
                for seed in self._plotting:
                    self._run("simulating", other, seed)

    def curve(self) -> tuple[tuple[Figures, ...], ...]:
        return tuple(tuple(self.figures[fleet][: len(self._judging)]) for fleet in sorted(self.figures))

    def _served_share(self, fleet: int) -> float:
        """Over the judging seeds, or in the first if that is less, so that the logs meet the target too."""
        period = self._run("sizing the fleet", fleet, self._seeds[0])
        self.logged = self.logged or period
        for seed in self._judging[1:]:
            if seed not in self._plotting and self._is_ruled_out(fleet):
                break
            self._run("sizing the fleet", fleet, seed)
        if self._rank(fleet) < self._rank(self.logged.shuttles):
            self.logged = period
        return self._share(fleet)

    def _is_ruled_out(self, fleet: int) -> bool:
        """Until some fleet meets the target, the search may have to lower it, and so needs every share in full."""
        assert self.logged is not None
        return self.figures[fleet][0].served_share < self._target <= self._share(self.logged.shuttles)

    def _share(self, fleet: int) -> float:
        runs = self.figures[fleet]
        rides, refused = sum(run.rides for run in runs), sum(run.refused_rides for run in runs)
        return min(runs[0].served_share, (rides - refused) / rides if rides else 1.0)

    def _rank(self, fleet: int) -> tuple[float, int]:
        return max(0.0, self._target - self._share(fleet)), fleet

    def _run(self, stage: str, fleet: int, seed: int) -> Period:
        report = partial(self._report, stage, fleet)
        report(0.0)
        period = self.service.run(fleet, seed, report)
        done = self.figures.setdefault(fleet, [])
        if len(done) == self._seeds.index(seed):
            done.append(figures_of(self.service, period))
        return period

    def _report(self, stage: str, fleet: int | None, share_done: float) -> None:
        if self._cancel and self._cancel.is_set():
            raise SimulationCancelled("the simulation was stopped before one whole period had run")
        if self._on_progress and time.monotonic() >= self._reported_at + _SECONDS_BETWEEN_REPORTS:
            self._reported_at = time.monotonic()
            self._on_progress(Progress(stage, fleet, share_done, sum(map(len, self.figures.values()))))
