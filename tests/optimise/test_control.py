"""Progress, stopping, restarting and refusing: what `solve` promises besides the optimum."""

import threading

import psutil
import pytest

from odmts.model.solution import score
from odmts.optimise.api import first_design, solve
from odmts.optimise.heuristic.annealing import Annealer
from odmts.support.errors import InputError
from odmts.synthetic.loading import load_sample
from tests.small_studies import small_study


@pytest.fixture(scope="module")
def sample():
    return load_sample()


@pytest.fixture(scope="module")
def proven(sample):
    return solve(sample)


def test_progress_closes_in_on_the_optimum_from_both_sides(sample, proven):
    seen = []
    solve(sample, on_progress=seen.append)
    objectives, bounds = (
        [step.objective for step in seen],
        [step.bound for step in seen if step.bound is not None],
    )
    assert seen[0].bound is None and bounds
    assert objectives == sorted(objectives, reverse=True) and bounds == sorted(bounds)
    assert bounds[-1] <= proven.objective <= objectives[-1]
    assert {step.status for step in seen} == {"heuristic"}


def test_the_same_input_gives_the_same_design_and_bound(sample, proven):
    again = solve(sample)
    assert (again.legs, again.bound) == (proven.legs, proven.bound)


def test_cancelling_gives_the_best_design_so_far_with_its_bound(sample, proven):
    cancel = threading.Event()
    solution = solve(sample, cancel=cancel, on_progress=lambda step: step.bound is None or cancel.set())
    assert solution.status == "cancelled"
    assert solution.bound < proven.objective <= solution.objective == score(sample, solution.legs).objective
    assert not [child for child in psutil.Process().children() if "cbc" in child.name()]


def test_no_time_at_all_still_gives_a_feasible_design(sample):
    solution = solve(sample, time_limit=0)
    assert (solution.status, solution.bound, solution.design.is_feasible) == ("time_limit", None, True)


def test_a_loose_gap_is_met_but_not_called_proven_best(sample, proven):
    solution = solve(sample, gap=0.05)
    assert solution.status == "optimal" and solution.verdict.startswith("within")
    assert solution.bound <= proven.objective and 1e-6 < solution.gap <= 0.05


def test_the_heuristic_is_close_and_claims_no_bound(sample, proven):
    solution = solve(sample, method="heuristic")
    assert (solution.status, solution.bound, solution.gap) == ("heuristic", None, None)
    assert proven.objective <= solution.objective <= 1.005 * proven.objective


@pytest.mark.parametrize("change", ["costs", "hubs", "locks", "budget"])
def test_a_start_from_other_settings_leads_to_the_same_optimum(sample, proven, change):
    changes = {
        "costs": {"shuttle_cost": 1.8},
        "hubs": {"hubs": proven.design.instance.hubs[2:]},
        "locks": {"forbidden_legs": proven.legs[:2]},
        "budget": {"bus_budget": proven.design.bus_dollars / 2},
    }
    scenario = sample.scenario.updated(**changes[change])
    resumed = solve(sample, scenario, start=proven)
    assert resumed.status == "optimal"
    assert resumed.objective == pytest.approx(solve(sample, scenario).objective, rel=1e-6)


def test_a_first_design_comes_close_from_a_nearby_start(sample, proven, monkeypatch):
    scenario = sample.scenario.updated(shuttle_cost=2.5)
    best = solve(sample, scenario).objective
    monkeypatch.delattr(Annealer, "explore")
    hurried = first_design(sample, scenario, time_limit=60, start=proven, cancel=threading.Event())
    assert best <= hurried.objective <= 1.005 * best < score(sample, proven.legs, scenario).objective


def test_a_time_limit_does_not_change_how_the_heuristic_searches(monkeypatch):
    study = small_study(3)
    monkeypatch.delattr(Annealer, "refine")
    assert solve(study, method="heuristic", time_limit=0.25, start=score(study, [])).design.is_feasible


def test_legs_that_nobody_rides_stay_shut_even_when_free():
    assert solve(small_study(3, theta=1, bus_cost=0)).legs == ()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            {"forced_legs": [("s0", "s1")], "forbidden_legs": [("s1", "s0"), ("s1", "s2"), ("s1", "s3")]},
            "Legs forced into s1: 1. Legs allowed out again: 0.",
        ),
        ({"forced_legs": [("s0", "s1")], "bus_budget": 1, "bus_cost": 5}, "over the bus_budget of"),
        ({"forced_legs": [("s0", "s1")], "forbidden_legs": [("s0", "s1")]}, "both forced and forbidden"),
        ({"forced_legs": [("s0", "s7")]}, "whose ends are not both hubs"),
    ],
)
def test_impossible_locks_are_explained(settings, message):
    with pytest.raises(InputError, match=message):
        solve(small_study(1, travel="coordinates", **settings))


@pytest.mark.parametrize(
    "options", [{"method": "magic"}, {"solver": "gurobi"}, {"gap": -1}, {"time_limit": -1}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match="must be"):
        solve(small_study(1), **options)
