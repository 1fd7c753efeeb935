"""What ridership costs: the best designs over a range of what a new rider is worth."""

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from odmts.analysis.columns import Column, Format
from odmts.analysis.headlines import headlines
from odmts.analysis.report_table import ReportTable, Topic
from odmts.analysis.reports.costs import costs
from odmts.analysis.riders import ratio
from odmts.experiments.alternatives.solver import Solver
from odmts.model.frequencies import design_at
from odmts.model.instance import build_instance
from odmts.model.scenario import SETTINGS
from odmts.model.solution import Solution, recorded_proof

MOST_VALUE = 50.0
MOST_SOLVES = 10
# The step of the setting's slider.
_VALUE_STEP = 0.5
# A cheap gain would be at about this much above the design's own worth.
_NEAR_VALUES = (5.0, 10.0)
# A gain is cheap if it is this share of the design's new riders, each at up to so many times its cost of a rider.
_NOTABLE_GAIN, _CHEAP_TIMES = 0.1, 3.0


@dataclass(frozen=True, eq=False)
class Point:
    """The best design found at one worth. It keeps no instance, which is tens of MB in a large study."""

    value: float
    new_riders: float
    cost_dollars: float
    net_dollars: float
    mean_minutes: float
    open_legs: int
    verdict: str
    # The objective less the new riders' worth, in dollars.
    base_dollars: float
    buses: np.ndarray
    proof: dict[str, Any]

    @classmethod
    def of(cls, solution: Solution) -> "Point":
        scenario, figures = solution.scenario, headlines(solution)
        in_dollars = float(ratio(solution.objective, 1 - scenario.theta))
        return cls(
            value=scenario.new_rider_value,
            new_riders=figures.new_riders,
            cost_dollars=costs(solution).total,
            net_dollars=figures.net_dollars,
            mean_minutes=figures.mean_minutes,
            open_legs=figures.open_legs,
            verdict=solution.verdict,
            base_dollars=in_dollars + scenario.new_rider_value * figures.new_riders,
            buses=solution.design.buses,
            proof=recorded_proof(solution.to_dict()) | {"history": solution.history},
        )

    def beats(self, other: "Point") -> bool:
        """At the other's worth."""
        return (
            self.base_dollars - other.base_dollars < other.value * (self.new_riders - other.new_riders) - 1e-6
        )

    def solution(self, beside: Solution) -> Solution:
        """With the study and the other settings of `beside`."""
        instance = build_instance(beside.study, beside.scenario.updated(new_rider_value=self.value))
        return Solution(design_at(instance, self.buses), **self.proof)


class Bargain(NamedTuple):
    """Another design against this one. `dollars_each` is net, and `cost_share` is the rise before fares."""

    point: Point
    further_riders: float
    dollars_each: float
    cost_share: float


@dataclass(frozen=True)
class RidershipCurve:
    """The points that were `found`, beside the design that they are shown with."""

    solution: Solution
    found: tuple[Point, ...]

    @property
    def points(self) -> list[Point]:
        """By rising new riders, each design once, the solution's among them.

        A design that is best at several worths has the solution's, or else the least at which it is proven. One that
        is not proven is left out if another of them beats it at its own worth.
        """
        own = Point.of(self.solution)
        ranked = sorted(self.found, key=lambda point: (point.verdict != "proven best", point.value))
        distinct: dict[bytes, Point] = {}
        for point in (own, *(point for point in ranked if point.value != own.value)):
            is_beaten = point.verdict != "proven best" and any(other.beats(point) for other in (own, *ranked))
            if point is own or not is_beaten:
                distinct.setdefault(point.buses.tobytes(), point)
        return sorted(distinct.values(), key=lambda point: (round(point.new_riders, 6), point.value))

    def is_current(self, point: Point) -> bool:
        return point.value == self.solution.scenario.new_rider_value

    def bargain(self) -> Bargain | None:
        """The design that wins notably more drivers at the least cost for each, if that is cheap."""
        own, cheap = Point.of(self.solution), _CHEAP_TIMES * costs(self.solution).break_even_fare
        offers = [
            Bargain(
                point,
                further,
                (point.net_dollars - own.net_dollars) / further,
                float(ratio(point.cost_dollars, own.cost_dollars)) - 1,
            )
            for point in self.points
            if (further := point.new_riders - own.new_riders) >= max(1.0, _NOTABLE_GAIN * own.new_riders)
        ]
        best = min(offers, key=lambda offer: offer.dollars_each, default=None)
        return best if best and best.dollars_each <= cheap else None


def nearby_points(solution: Solution, solver: Solver) -> Iterator[Point]:
    """Two solves, which are enough to tell whether the design leaves cheap riders."""
    own = Point.of(solution)
    yield from _points_at([own.value + more for more in _NEAR_VALUES], own, solution, solver)


def ridership_points(solution: Solution, solver: Solver) -> Iterator[Point]:
    """Solves at four set worths, then where the widest gaps between designs may hold another.

    A design's objective is a line in the worth. If any design beats two neighbours between their worths, one does
    where their lines cross, so that is where to look. It yields at most MOST_SOLVES points, and the solution's own.
    """
    own = Point.of(solution)
    points = {own.value: own}
    yield own
    values = {0.0, max(MOST_VALUE, 2 * own.value), *(own.value + more for more in _NEAR_VALUES)}
    for point in _points_at(sorted(values - {own.value}), own, solution, solver):
        points[point.value] = point
        yield point
    gaps = [_gap(points[low], points[high]) for low, high in itertools.pairwise(sorted(points))]
    heapq.heapify(gaps)
    while gaps and len(points) <= MOST_SOLVES:
        _, *ends = heapq.heappop(gaps)
        low, high = (points[end] for end in ends)
        if (value := _crossing(low, high)) is None:
            continue
        [point] = _points_at([value], low, solution, solver)
        points[value] = point
        yield point
        if low.new_riders + 1e-6 < point.new_riders < high.new_riders - 1e-6:
            heapq.heappush(gaps, _gap(low, point))
            heapq.heappush(gaps, _gap(point, high))


def worth_matters(solution: Solution) -> bool:
    """At θ = 1 dollars weigh nothing, and so does the worth."""
    return headlines(solution).drivers > 0 and solution.scenario.theta < 1


def _points_at(values: list[float], near: Point, solution: Solution, solver: Solver) -> Iterator[Point]:
    for value in values if worth_matters(solution) else ():
        if value <= SETTINGS["new_rider_value"].most:
            scenario = solution.scenario.updated(new_rider_value=value)
            near = Point.of(solver(solution.study, scenario, start=near.solution(solution)))
            yield near


def _gap(low: Point, high: Point) -> tuple[float, float, float]:
    """Those with the most riders between their ends come first."""
    return low.new_riders - high.new_riders, low.value, high.value


def _crossing(low: Point, high: Point) -> float | None:
    """The worth at which two designs score the same, to the slider's step, if that lies between theirs."""
    if high.new_riders - low.new_riders <= 1e-6:
        return None
    exact = (high.base_dollars - low.base_dollars) / (high.new_riders - low.new_riders)
    value = round(exact / _VALUE_STEP) * _VALUE_STEP
    return value if low.value < value < high.value else None


def ridership_table(curve: RidershipCurve) -> pd.DataFrame:
    """A row per design. A further rider's cost is the rise in net cost from the row above, over that in riders."""
    points = curve.points
    new, net = np.array([(point.new_riders, point.net_dollars) for point in points]).T
    return pd.DataFrame(
        {
            "new_rider_value": [point.value for point in points],
            "new_riders": new,
            "net_dollars_per_year": net * costs(curve.solution).periods_per_year,
            "dollars_per_further_rider": [np.nan, *ratio(np.diff(net), np.diff(new).round(6))],
            "mean_minutes": [point.mean_minutes for point in points],
            "open_legs": [point.open_legs for point in points],
            "proof": [point.verdict for point in points],
            "is_current": [curve.is_current(point) for point in points],
        }
    )


RIDERSHIP_TABLE: ReportTable[RidershipCurve] = ReportTable(
    name="ridership",
    title="What ridership costs",
    topic=Topic.RIDERSHIP,
    build=ridership_table,
    columns={
        "new_rider_value": Column("Worth of a new rider", Format.CENTS),
        "new_riders": Column("New riders", Format.PEOPLE),
        "net_dollars_per_year": Column("Net cost a year", Format.DOLLARS),
        "dollars_per_further_rider": Column("Each further rider", Format.CENTS),
        "mean_minutes": Column("Mean trip (min)", Format.TENTHS),
        "open_legs": Column("Legs", Format.COUNT),
        "proof": Column("Proof", Format.TEXT),
        "is_current": Column("This design", Format.YES_NO),
    },
    caption="Each row is the best design found for that worth; others may lie between them. “Each further rider” "
    "is the rise in net cost for each trip won beyond the row above. Designs also weigh riders’ time, so it can "
    "differ from the worth.",
    on_page="by hand",
)
