"""Time of the ranges of assumptions, the ridership chart and the losses, on the sample as the dashboard opens it."""

import argparse
import time
from collections.abc import Callable
from typing import TypeVar

from odmts.analysis.ranges.outcomes import work_out_outcomes
from odmts.experiments.alternatives.regret import regret_cases, regrets
from odmts.experiments.alternatives.ridership import RidershipCurve, ridership_points
from odmts.experiments.alternatives.solver import brief_solver
from odmts.model.presets import PRESETS, with_preset
from odmts.optimise.api import solve
from odmts.readers.study import load_study
from odmts.synthetic.loading import load_sample

Result = TypeVar("Result")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--study", help="a study folder, in place of the sample")
    parser.add_argument("--preset", choices=PRESETS, default="agency")
    arguments = parser.parse_args()
    study = load_study(arguments.study) if arguments.study else load_sample(roads=True)
    solution, solver = solve(study, with_preset(study.scenario, arguments.preset)), brief_solver()
    print(f"{study.name}, {arguments.preset} preset: {len(study.trips):,} trips, {len(solution.legs)} legs")

    outcomes = _timed("ranges of a fixed design (target 1 s)", lambda: work_out_outcomes(solution))
    found = _timed("ridership chart (target 10 s)", lambda: tuple(ridership_points(solution, solver)))
    points = RidershipCurve(solution, found).points
    proven = sum(point.verdict == "proven best" for point in points)
    print(f"    {len(found) - 1} solves found {len(points)} designs, {proven} of them proven")
    losses = _timed(
        "loss in each case", lambda: list(regrets(solution, regret_cases(solution, outcomes), solver))
    )
    print(f"    {len(losses)} cases, {sum(loss.verdict == 'proven best' for loss in losses)} of them proven")


def _timed(name: str, work: Callable[[], Result]) -> Result:
    started, cpu_started = time.perf_counter(), time.process_time()
    result = work()
    seconds, cpu_seconds = time.perf_counter() - started, time.process_time() - cpu_started
    print(f"  {name:40}{seconds:7.2f} s, {cpu_seconds:.2f} s of CPU without the solver's child processes")
    return result


if __name__ == "__main__":
    main()
