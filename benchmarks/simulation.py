"""Quality, time and memory of the simulation, on the sample, the real studies and a period of 100,000 rides."""

import time
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from benchmarks.memory import PeakMemory
from odmts.model.solution import Solution, score
from odmts.operations.api import simulate
from odmts.optimise.api import solve
from odmts.readers.stored.scenario_file import load_scenario
from odmts.readers.study import load_study
from odmts.synthetic.loading import load_sample

_SHARED = Path(__file__).resolve().parents[2] / "shared"
_LARGE_RIDES = 100_000


def main() -> None:
    sample = solve(load_sample())
    rides = simulate(sample, 1, runs=1).figures.rides
    print(
        "| Study | Fleet | Rides | Served | Mean wait | Distance | Periods | Seconds | CPU | Longest silence | MB |"
    )
    print("| --- " * 11 + "|")
    _measure("Sample", sample, None)
    for name, solution, shuttles in _real_cases():
        _measure(name, solution, shuttles)
    # Seats grow with the riders, or most would be stranded and never ask for their onward ride.
    large = sample.scenario.updated(ridership=_LARGE_RIDES / rides, bus_seats=1000)
    _measure("Sample, scaled up", score(sample.study, sample.legs, large), None)


def _real_cases() -> Iterator[tuple[str, Solution, int | None]]:
    if not _SHARED.exists():
        return
    study = load_study(_SHARED / "studies" / "dispatch_reference")
    reference = score(study, [], load_scenario(_SHARED / "scenarios" / "dispatch_reference.toml"))
    yield "Dispatch reference", reference, 100
    yield "Dispatch reference", reference, None
    for name in ("ypsilanti", "ann_arbor_commutes"):
        folder = _SHARED / "studies" / name
        yield name, solve(load_study(folder), load_scenario(folder / "scenarios" / "baseline.toml")), None


def _measure(name: str, solution: Solution, shuttles: int | None) -> None:
    """The figures are means over the seeds. The longest silence between reports also bounds the time to stop."""
    reports, cpu_started = [time.monotonic()], time.process_time()
    with PeakMemory() as memory:
        result = simulate(solution, shuttles, on_progress=lambda _: reports.append(time.monotonic()))
    cpu_seconds, runs = time.process_time() - cpu_started, result.runs
    silence = max(
        later - earlier for earlier, later in zip(reports, [*reports[1:], time.monotonic()], strict=True)
    )
    periods = {(run.shuttles, run.seed) for tried in (runs, *result.fleet_curve) for run in tried}
    cells = (
        name,
        f"{result.shuttles} {'given' if shuttles else 'found'}",
        f"{result.figures.rides:,}",
        f"{mean(run.served_share for run in runs):.2%}",
        f"{mean(run.mean_wait_minutes for run in runs):.2f} min",
        f"{mean(run.distance for run in runs):,.0f} {solution.scenario.distance_unit}",
        len(periods),
        f"{result.seconds:.1f}",
        f"{cpu_seconds:.1f}",
        f"{silence:.1f}",
        f"{memory.megabytes:.0f}",
    )
    print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
