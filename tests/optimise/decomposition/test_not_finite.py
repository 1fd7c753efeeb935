"""No NaN or infinity may prune or bound, wherever it comes from."""

import dataclasses
import itertools

import numpy as np
import pytest

from odmts.model.instance import build_instance
from odmts.optimise import run
from odmts.optimise.api import solve
from odmts.optimise.decomposition.cut_pool import Cuts
from odmts.optimise.decomposition.cuts.separation import Separator
from odmts.optimise.decomposition.master import relaxation
from odmts.optimise.exhaustive import best_by_exhaustion
from odmts.support.errors import SolverError
from tests.optimise.decomposition.test_exactness import weakly_bounded_study

pytestmark = [
    pytest.mark.filterwarnings("ignore:invalid value"),
    pytest.mark.parametrize("poison", [np.nan, np.inf, -np.inf]),
]


def poison_calls(monkeypatch, owner, name, spoil):
    """Spoils the result of every third call."""
    original, calls = getattr(owner, name), itertools.count(1)
    monkeypatch.setattr(
        owner, name, lambda *given: original(*given) if next(calls) % 3 else spoil(original(*given))
    )


def solutions():
    for seed in range(6):
        study = weakly_bounded_study(seed)
        best, solution = best_by_exhaustion(build_instance(study)).objective, solve(study)
        assert all(
            step.bound <= best + 1e-8 * abs(best) for step in solution.history if step.bound is not None
        )
        yield solution


@pytest.mark.parametrize("part", [0, 1], ids=["point", "multipliers"])
def test_a_breakdown_of_the_relaxation_only_costs_strength(part, poison, monkeypatch):
    def spoil(result):
        result[part][:] = poison
        return result

    poison_calls(monkeypatch, relaxation, "minimise", spoil)
    assert {solution.status for solution in solutions()} == {"optimal"}


@pytest.mark.parametrize("part", ["intercept", "coefficients"])
def test_spoilt_cuts_are_left_out(part, poison, monkeypatch):
    def spoil(cuts):
        if part == "intercept":
            cuts.intercept[::2] = poison
        else:
            first, _, value, _ = cuts.coefficients
            value[np.repeat(np.arange(len(cuts.group)) % 2 == 0, np.diff(first))] = poison
        return cuts

    poison_calls(monkeypatch, Separator, "cuts_at", spoil)
    assert {solution.status for solution in solutions()} == {"optimal"}


@pytest.mark.parametrize("part", [0, 1], ids=["intercept", "coefficients"])
def test_a_spoilt_bound_ends_the_proof_with_a_notice(part, poison, monkeypatch):
    aggregated = Cuts.aggregated

    def spoilt(cuts, multipliers):
        result = list(aggregated(cuts, multipliers))
        result[part] = result[part] + poison
        return tuple(result)

    monkeypatch.setattr(Cuts, "aggregated", spoilt)
    for solution in solutions():
        assert solution.verdict == "not proven" and "not finite" in solution.notices[0]


def test_a_design_with_no_finite_score_is_an_error(poison, monkeypatch):
    score = run.score_design
    monkeypatch.setattr(
        run, "score_design", lambda *given: dataclasses.replace(score(*given), objective=poison)
    )
    with pytest.raises(SolverError, match="not a finite number"):
        solve(weakly_bounded_study(0))
