"""The default method against exhaustive search."""

from unittest.mock import Mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from odmts.model.instance import build_instance
from odmts.optimise.api import SOLVERS, solve
from odmts.optimise.decomposition.cuts import separation
from odmts.optimise.decomposition.master import bounding, relaxation
from odmts.optimise.decomposition.tree import branch_and_cut as tree
from odmts.optimise.decomposition.tree import proof
from odmts.optimise.exhaustive import best_by_exhaustion
from odmts.optimise.heuristic.annealing import Annealer
from odmts.support.errors import InputError
from tests.small_studies import EXTRAS, small_study

AWKWARD_CASES = {
    "only cost matters": {"theta": 0},
    "only time matters": {"theta": 1},
    "only time matters, with a backbone": {"theta": 1, "extras": ["backbone"]},
    "even a direct ride is refused": {"alpha": {"low": 0.5, "middle": 0.9, "high": 0.99}, "latent": 0.7},
    "free fare": {"fare": 0, "latent": 0.7},
    "high fare": {"fare": 25, "latent": 0.7},
    "tied routes": {"travel": "tied"},
    "tied routes at no value of time": {"travel": "tied", "theta": 0, "extras": ["max_transfers"]},
    "asymmetric table": {"travel": "asymmetric"},
    "sparse table": {"travel": "sparse"},
    "trips at hubs must board there": {"shuttle_between_hubs": False},
    "hubs at the same spot": {"travel": "same_spot"},
    "no latent trips": {"latent": 0},
    "only latent trips": {"latent": 1},
    "no hub": {"hubs": 0},
    "one hub": {"hubs": 1},
    "two hubs": {"hubs": 2},
    **{extra: {"extras": [extra]} for extra in EXTRAS},
    "every setting at once": {"extras": EXTRAS},
}


@pytest.fixture(autouse=True)
def without_local_search(monkeypatch):
    """On studies this small it finds the optimum alone, which would hide a cut that removes it."""
    monkeypatch.setattr(Annealer, "_anneal", lambda *_, **__: None)


def assert_exact(study, solver):
    best = best_by_exhaustion(build_instance(study))
    if best is None:
        with pytest.raises(InputError):
            solve(study, solver=solver)
        return
    solution = solve(study, solver=solver)
    tolerance = 1e-6 * max(1, abs(best.objective))
    assert solution.status == "optimal"
    assert solution.design.is_feasible
    assert solution.notices == ()
    assert solution.objective == pytest.approx(best.objective, abs=tolerance)
    assert all(
        step.bound <= best.objective + tolerance / 100 for step in solution.history if step.bound is not None
    )


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("case", AWKWARD_CASES)
def test_awkward_cases(case, solver):
    for seed in range(5):
        assert_exact(small_study(seed, **AWKWARD_CASES[case]), solver)


def weakly_bounded_study(seed):
    """Cheap time and dear buses spread the relaxation thinly over every leg, so the root settles little."""
    settings = {"theta": 0.0003, "bus_cost": 0.9, "buses_per_hour": 15, "shuttle_cost": 2}
    return small_study(
        seed, trips=60, latent=0.6, travel="coordinates", extras=EXTRAS[seed % 8 :][:1], **settings
    )


@pytest.mark.parametrize("solver", SOLVERS)
def test_through_the_integer_master(solver, monkeypatch):
    spy = Mock(wraps=proof.integer_rounds)
    monkeypatch.setattr(proof, "integer_rounds", spy)
    for seed in range(24):
        assert_exact(weakly_bounded_study(seed), solver)
    assert spy.call_count >= 8


@pytest.mark.parametrize("bytes_of_waiting_cuts", [1e9, -1])
def test_by_branching_alone(bytes_of_waiting_cuts, monkeypatch):
    monkeypatch.setattr(proof, "_MOST_HUBS_FOR_INTEGER_MASTER", 0)
    monkeypatch.setattr(tree, "_MOST_BYTES_OF_WAITING_CUTS", bytes_of_waiting_cuts)
    for seed in range(24):
        assert_exact(weakly_bounded_study(seed), "cbc")


def test_with_few_groups_cut_in_each_round(monkeypatch):
    spy = Mock(wraps=separation.presolve)
    monkeypatch.setattr(separation, "presolve", spy)
    monkeypatch.setattr(proof, "_MOST_HUBS_FOR_INTEGER_MASTER", 0)
    monkeypatch.setattr(bounding, "_LEAST_WORK", 0)
    for seed in range(24):
        assert_exact(weakly_bounded_study(seed), "cbc")
    assert sum(call.args[2] is not None for call in spy.call_args_list) >= 10


def test_with_most_legs_left_out_of_the_relaxation(monkeypatch):
    monkeypatch.setattr(relaxation, "_SPARE_LEGS", 1)
    for seed in range(24):
        assert_exact(weakly_bounded_study(seed), "highs")


@settings(max_examples=120)
@given(st.integers(0, 10**6), st.sets(st.sampled_from(EXTRAS)), st.sampled_from(SOLVERS))
def test_any_mix_of_settings(seed, extras, solver):
    assert_exact(small_study(seed, extras=sorted(extras)), solver)


@pytest.mark.parametrize("seed", range(6))
def test_five_hubs(seed):
    assert_exact(small_study(seed, hubs=5, trips=40, latent=0.6, theta=0.001), "cbc")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1000))
def test_many_more(seed):
    extras = [extra for place, extra in enumerate(EXTRAS) if seed * 2654435761 >> (8 + 2 * place) & 3 == 0]
    assert_exact(small_study(seed, hubs=4 + seed % 4 // 3, trips=30, extras=extras), SOLVERS[seed % 2])
