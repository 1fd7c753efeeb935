"""Time and memory of the reports, on the sample and on a generated city of 100,000 trips and 60 hubs."""

import dataclasses
import itertools
import time
import tracemalloc
from collections.abc import Callable

from odmts.analysis.assumptions import assumptions, warnings
from odmts.analysis.headlines import headlines
from odmts.analysis.reports.adoption_areas import adoption_areas
from odmts.analysis.reports.trips import trip_table
from odmts.analysis.tables import tables
from odmts.model.solution import Solution, score
from odmts.model.study import Study
from odmts.synthetic.city import generate_city
from odmts.synthetic.loading import load_sample
from odmts.views.charts.solution import adoption_chart, duration_chart, time_change_chart

_REPEATS = 3
_WORK: dict[str, Callable[[Solution], object]] = {
    "headlines": headlines,
    "warnings and assumptions": lambda solution: (warnings(solution), assumptions(solution)),
    "adoption map data": adoption_areas,
    "trip table": trip_table,
    "three charts": lambda solution: [
        chart(solution) for chart in (adoption_chart, duration_chart, time_change_chart)
    ],
    "every table": tables,
}


def main() -> None:
    for study in (load_sample(), generate_city(1, stops=5000, trips=100_000, hubs=60)):
        solution = _well_connected(study)
        print(f"{study.name}: {len(study.trips):,} trips, {len(solution.legs)} legs")
        for name, work in _WORK.items():
            seconds = min(_cpu_seconds(work, solution) for _ in range(_REPEATS))
            print(f"  {name:26}{1000 * seconds:8.1f} ms of CPU")
        tracemalloc.start()
        tables(_unreported(solution))
        print(f"  {'peak of arrays':26}{tracemalloc.get_traced_memory()[1] / 1e6:8.1f} MB")
        tracemalloc.stop()


def _well_connected(study: Study) -> Solution:
    """Two-way legs from the first hub to all others and along the list of hubs. Reports need no optimum."""
    hubs = study.hubs_in(study.scenario)
    pairs = {*itertools.pairwise(hubs), *((hubs[0], hub) for hub in hubs[1:])}
    return score(study, [leg for pair in pairs for leg in (pair, pair[::-1])])


def _unreported(solution: Solution) -> Solution:
    """A copy of which no report is remembered."""
    return Solution(dataclasses.replace(solution.design))


def _cpu_seconds(work: Callable[[Solution], object], solution: Solution) -> float:
    started = time.process_time()
    work(_unreported(solution))
    return time.process_time() - started


if __name__ == "__main__":
    main()
