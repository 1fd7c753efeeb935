"""The one entry to the simulation."""

import threading
import time
from collections.abc import Callable
from numbers import Integral
from typing import Literal

from odmts.model.solution import Solution
from odmts.operations import logs
from odmts.operations.simulation import Simulation
from odmts.operations.trials import MOST_SHUTTLES, Progress, SimulationCancelled, Trials
from odmts.support.errors import InputError, Problem

MOST_RUNS = 100


def simulate(
    solution: Solution,
    shuttles: int | None = None,
    seed: int = 0,
    *,
    runs: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Simulation:
    """Runs a design for one period, with buses on a timetable and a dispatcher that pools shuttle rides.

    The same arguments give the same result. docs/method/simulation.md has the rules.

    Args:
        solution: A result of `solve` or `score`. Its scenario holds the seats, limits and hourly costs.
        shuttles: The fleet. By default, the smallest found that serves the scenario's `target_served_share`.
        seed: Draws the riders, when they set out, and where the shuttles start.
        runs: How many seeds to run, counting up from `seed`, for the spread of the figures. By default 5, or
            2 for a period of over 50,000 rides.
        on_progress: Called in the simulating thread at most ten times a second, with the `stage`, the
            `shuttles` being tried, the `share_done` of this period and the `periods_done`. It prints as words.
        cancel: An event that another thread sets to stop with the periods run so far.

    Returns:
        The figures of each seed, the logs of the first, and the fleets tried.

    Raises:
        InputError: An argument is out of range, or the period is too large to simulate.
        SimulationCancelled: `cancel` was set before one whole period had run.
    """
    started = time.monotonic()
    check_options(shuttles=shuttles, seed=seed, runs=runs)
    trials = Trials(solution, int(seed), runs, on_progress, cancel)
    try:
        _run(trials, shuttles)
    except SimulationCancelled:
        if trials.logged is None:
            raise
        return _result(solution, trials, shuttles, started, "cancelled")
    return _result(solution, trials, shuttles, started, "complete")


def simulate_whole(
    solution: Solution,
    shuttles: int | None = None,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Simulation:
    """`simulate` for a caller with no use for a part. Cancelled, it raises at once, and writes up no logs."""
    started, trials = time.monotonic(), Trials(solution, 0, None, on_progress, cancel)
    _run(trials, shuttles)
    return _result(solution, trials, shuttles, started, "complete")


def _run(trials: Trials, shuttles: int | None) -> None:
    if shuttles is None:
        trials.size_fleet()
    else:
        trials.run_all_seeds(int(shuttles))


def _result(
    solution: Solution,
    trials: Trials,
    shuttles: int | None,
    started: float,
    status: Literal["complete", "cancelled"],
) -> Simulation:
    service, period = trials.service, trials.logged
    assert period is not None
    return Simulation(
        solution=solution,
        runs=tuple(trials.figures[period.shuttles]),
        fleet_curve=trials.curve() if shuttles is None else (),
        rides=logs.ride_log(service, period),
        shuttle_calls=logs.shuttle_log(service, period),
        bus_runs=logs.bus_log(service, period),
        riders=logs.rider_log(service, period),
        period_minutes=service.rules.period_minutes,
        status=status,
        seconds=time.monotonic() - started,
    )


def check_options(*, shuttles: int | None, seed: int, runs: int | None) -> None:
    """Raises InputError, naming every one of these options that `simulate` would refuse."""
    ranges = (
        ("shuttles", 0 if shuttles is None else shuttles, 0, MOST_SHUTTLES),
        ("seed", seed, 0, 2**63 - 1),
        ("runs", 1 if runs is None else runs, 1, MOST_RUNS),
    )
    if problems := [
        Problem(f"{name} must be a whole number from {least} to {most:,}, not {value!r}")
        for name, value, least, most in ranges
        if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most
    ]:
        raise InputError(problems)
