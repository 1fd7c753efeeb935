"""The memory cap: what is shed first, and what a user gets when it binds."""

import json
import math

import numpy as np
import pytest

from odmts.cli import main
from odmts.model.instance import build_instance
from odmts.optimise import api, memory
from odmts.optimise.api import solve
from odmts.optimise.decomposition.cut_pool import Cuts
from odmts.optimise.decomposition.sparse_rows import Rows
from odmts.optimise.exhaustive import best_by_exhaustion
from odmts.optimise.memory import LIMIT_VARIABLE, default_memory_limit_mb
from odmts.support.errors import InputError
from odmts.support.locations import TINY_STUDY
from odmts.views.wording.record import all_warnings, proof_rows, proof_sentence
from tests.optimise.decomposition.test_exactness import weakly_bounded_study


def test_a_cap_that_binds_gives_the_design_its_gap_and_the_reason():
    study = weakly_bounded_study(0)
    solution = solve(study, memory_limit_mb=1)
    assert (solution.status, solution.hit_memory_limit) == ("time_limit", True)
    assert solution.legs == solve(study, method="heuristic").legs
    assert solution.bound < best_by_exhaustion(build_instance(study)).objective and solution.gap > 0
    assert any("limit of 1 MB" in line for line in all_warnings(solution))
    assert "memory limit" in proof_sentence(solution) and "time" not in proof_sentence(solution)
    assert dict(proof_rows(solution))["Status"].startswith("memory limit reached (within")


@pytest.mark.parametrize("method", ["decomposition", "paper"])
def test_memory_that_grows_in_mid_solve_stops_it(method, monkeypatch):
    seen = []
    monkeypatch.setattr(memory, "_SECONDS_BETWEEN_READINGS", 0)
    monkeypatch.setattr(memory, "used_bytes", lambda: 2e9 if seen else 0)
    solution = solve(
        weakly_bounded_study(0),
        method=method,
        memory_limit_mb=1000,
        on_progress=lambda step: step.bound is None or seen.append(step.bound),
    )
    assert (solution.status, solution.hit_memory_limit) == ("time_limit", True)
    assert solution.bound >= seen[0]


def test_a_failed_allocation_keeps_the_design(monkeypatch):
    monkeypatch.setattr(api, "prove", lambda *_, **__: np.empty(2**57))
    solution = solve(weakly_bounded_study(0))
    assert solution.hit_memory_limit and solution.design.is_feasible


@pytest.mark.parametrize("tree", [True, False])
def test_shedding_cuts_keeps_the_proof_exact(tree, monkeypatch):
    merges, merged = [], Cuts.merged
    monkeypatch.setattr(Cuts, "merged", lambda *given: merges.append(1) or merged(*given))
    monkeypatch.setattr(memory, "used_bytes", lambda: 0)
    for seed in range(6):
        study = weakly_bounded_study(seed)
        solution = solve(study, memory_limit_mb=0.003, tree=tree)
        assert (solution.status, solution.notices) == ("optimal", ())
        assert solution.objective == pytest.approx(best_by_exhaustion(build_instance(study)).objective)
    assert merges


@pytest.mark.parametrize("most", [0, 5, 12, 40])
def test_merged_cuts_are_fewer_and_give_the_same_bound(most):
    random = np.random.default_rng(most)
    cuts = Cuts(np.repeat(np.arange(5), 6), random.normal(size=30), Rows.of(random.normal(size=(30, 4))))
    multipliers, z = random.random(30), random.random(4)
    merged = cuts.merged(multipliers, most)
    intercept, coefficients = cuts.aggregated(multipliers)
    assert 5 <= len(merged.group) <= max(most, 5)
    assert intercept - coefficients @ z <= merged.at(z).sum() + 1e-12
    assert (merged.at(z) <= cuts.at(z) + 1e-12).all()


def test_the_flag_overrides_the_variable(monkeypatch, capsys):
    monkeypatch.setenv(LIMIT_VARIABLE, "2")
    for flags, megabytes in (([], 2), (["--memory-limit-mb", "3"], 3)):
        assert main(["solve", str(TINY_STUDY), "--json", *flags]) == 0
        out, err = capsys.readouterr()
        assert json.loads(out)["hit_memory_limit"] and f"limit of {megabytes} MB" in err


def test_the_default_fits_the_machine_and_leaves_a_large_program_room(monkeypatch):
    monkeypatch.delenv(LIMIT_VARIABLE, raising=False)
    for machine, used, expected in ((1600, 1e8, 800), (1600, 1e9, 1500), (64_000, 1e8, 4000)):
        monkeypatch.setattr(memory, "memory_mb", lambda machine=machine: machine)
        monkeypatch.setattr(memory, "used_bytes", lambda used=used: used)
        assert default_memory_limit_mb() == expected


@pytest.mark.parametrize("limit", [0, -1, math.nan])
def test_a_senseless_limit_is_refused(limit, monkeypatch):
    with pytest.raises(InputError, match="memory limit must be"):
        solve(weakly_bounded_study(0), memory_limit_mb=limit)
    for text in (str(limit), "4 GB"):
        monkeypatch.setenv(LIMIT_VARIABLE, text)
        with pytest.raises(InputError, match=LIMIT_VARIABLE):
            solve(weakly_bounded_study(0))
