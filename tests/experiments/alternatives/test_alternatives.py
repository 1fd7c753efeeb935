"""With no buses, all 19 of the tiny study's travellers ride direct, for $218 less $38 of fares."""

import dataclasses
import threading

import pytest
from numpy import nan
from numpy.testing import assert_allclose

from odmts.experiments.alternatives.collection import find_alternatives
from odmts.experiments.alternatives.regret import OVER_BUDGET, Regrets, regret_table, regrets
from odmts.experiments.alternatives.ridership import (
    MOST_SOLVES,
    Point,
    RidershipCurve,
    nearby_points,
    ridership_points,
    ridership_table,
)
from odmts.experiments.alternatives.solver import brief_solver
from odmts.model.instance import build_instance
from odmts.model.solution import score
from odmts.optimise.api import solve
from odmts.optimise.exhaustive import best_by_exhaustion
from odmts.views.wording.alternatives import bargain_sentence, curve_finding, regret_finding
from tests.small_studies import small_study
from tests.tiny import STUDY, YEAR, columns


def solved(**settings):
    return solve(STUDY, STUDY.scenario.updated(**settings))


def curve_of(solution, solver=solve, points=ridership_points):
    return RidershipCurve(solution, tuple(points(solution, solver)))


def test_the_curve_by_hand():
    curve = curve_of(solved())
    table = ridership_table(curve)
    figures = columns(
        table, "new_rider_value", "new_riders", "net_dollars_per_year", "dollars_per_further_rider"
    )
    assert_allclose(figures, [[0, 4, 96 * YEAR, nan], [50, 6, 180 * YEAR, 42]])
    assert table[["proof", "is_current"]].to_numpy().tolist() == [
        ["proven best", True],
        ["proven best", False],
    ]
    assert bargain_sentence(curve) == ""
    other = curve.points[1].solution(curve.solution)
    assert (other.legs, other.scenario.new_rider_value, other.verdict) == ((), 50, "proven best")
    assert ridership_table(RidershipCurve(other, curve.found))["is_current"].tolist() == [False, True]


def test_drivers_who_could_be_won_cheaply_are_named_with_the_setting():
    """Buses at $5 a mile cost $202 in all, or $168 net. The 2 further riders cost $12, and $16 before fares."""
    sentence = bargain_sentence(curve_of(solved(bus_cost=5), points=nearby_points))
    assert "win 2 more for $6.00 each (+7.9% in operating cost)" in sentence
    assert "“Worth of a new rider”" in sentence
    assert sentence.endswith("to $5.00.")


def test_each_point_is_the_optimum_of_its_worth_and_riders_rise_with_it():
    study = small_study(
        2, trips=30, travel="coordinates", latent=0.6, theta=0.001, bus_cost=0.3, fare=0, alpha_spread=0.35
    )
    curve = curve_of(solve(study))
    assert len(curve.points) > 3
    assert len(curve.found) <= MOST_SOLVES + 1
    assert [point.value for point in curve.points] == sorted(point.value for point in curve.points)
    for point in curve.points:
        best = best_by_exhaustion(build_instance(study, study.scenario.updated(new_rider_value=point.value)))
        assert point.solution(curve.solution).objective == pytest.approx(best.objective)


def test_points_that_are_not_proven_say_so():
    curve = curve_of(solved(), brief_solver(method="heuristic"))
    assert ridership_table(curve)["proof"].tolist() == ["proven best", "not proven"]
    assert "Not proven best: 1 point" in curve_finding(curve)


def test_an_unproven_point_that_another_beats_is_left_out():
    """Having no buses is best only from a worth of $38.64."""
    points = [Point.of(score(STUDY, [], STUDY.scenario.updated(new_rider_value=value))) for value in (38, 39)]
    assert [point.value for point in RidershipCurve(solved(), tuple(points)).points] == [0, 39]


def test_the_loss_by_hand():
    """At $5.75 a mile the design scores 0.999 × 221 + 0.06 × 330, and no buses 0.999 × 206 + 0.06 × 218."""
    solution = solved(bus_cost=5)
    cases = {"cheaper": {"bus_cost_percent": -10}, "dearer": {"bus_cost_percent": 15}}
    found = Regrets(solution, tuple(regrets(solution, cases, solve)))
    table, loss = regret_table(found), 15 + 0.06 * 112 / 0.999
    assert table["case"].tolist() == ["dearer", "cheaper"]
    assert_allclose(
        columns(table, *table.columns[1:6]), [[loss * YEAR, nan, loss / 229, 0, 2], [0, nan, 0, 0, 0]]
    )
    assert regret_finding(found).startswith("This design stays the best in 1 of 2 cases.")


def test_an_unproven_case_gives_the_most_that_it_could_lose():
    def unproven(study, scenario, start):
        return dataclasses.replace(start, status="time_limit", bound=start.objective - 9.99)

    solution = solved()
    found = Regrets(solution, tuple(regrets(solution, {"busier": {"ridership_percent": 20}}, unproven)))
    assert_allclose(
        columns(regret_table(found), "loss_dollars_per_year", "most_loss_dollars_per_year"), [[0, 10 * YEAR]]
    )
    assert (
        "No better design was found in 1 of 1 case. In 1 case the best design is not proven"
        in regret_finding(found)
    )


def test_a_case_that_breaks_the_budget_has_no_loss():
    solution = solved(bus_budget=110)
    found = Regrets(solution, tuple(regrets(solution, {"dearer": {"bus_cost_percent": 15}}, solve)))
    assert regret_table(found)["proof"].tolist() == [OVER_BUDGET]
    assert regret_finding(found).endswith("In 1 case it is over the bus budget.")


def test_cancelling_keeps_the_curve_if_it_was_finished():
    cancel = threading.Event()
    found = find_alternatives(solved(), brief_solver(cancel), lambda step: "case" in step and cancel.set())
    assert [report.name for report, _ in found.reports] == ["ridership"]
