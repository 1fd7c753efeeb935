"""What a person reads of a proof says what really ran."""

import dataclasses

import pytest

from odmts.analysis.headlines import headlines
from odmts.model.solution import score
from odmts.optimise.api import solve
from odmts.readers.study import load_study
from odmts.support.locations import TINY_STUDY
from odmts.views.terminal.solution import summary_text
from odmts.views.wording.record import design_record, proof_sentence


@pytest.fixture(scope="module")
def proven():
    return solve(load_study(TINY_STUDY))


def test_the_solver_is_credited_only_with_its_own_bound(proven):
    assert "CBC" in summary_text(proven) and design_record(proven)["proved_by"] == "cbc"
    by_tree = summary_text(dataclasses.replace(proven, proved_by="tree"))
    assert "cbc" not in by_tree.lower() and "own branch and cut" in by_tree


def test_a_heuristic_result_names_no_solver():
    solution = solve(load_study(TINY_STUDY), method="heuristic")
    record = design_record(solution)
    # This released key repeats the option, so that a script can pass it back to `solve`.
    assert (record.pop("solver"), record["proved_by"]) == ("cbc", None)
    assert "cbc" not in f"{summary_text(solution)} {record}".lower()


def test_a_loose_gap_never_reads_as_optimal(proven):
    text = summary_text(dataclasses.replace(proven, bound=0.97 * proven.objective))
    assert "optimal" not in text and "stopped at the gap asked for (within 3.0%)" in text


def test_where_rewards_cancel_costs_the_gap_shown_is_a_share_of_the_costs(proven):
    scenario, drivers_won = proven.scenario, headlines(proven).new_riders
    worth = (proven.objective - 2) / (1 - scenario.theta) / drivers_won
    costs = proven.objective + (1 - scenario.theta) * scenario.fare * drivers_won
    nearly_zero = score(proven.study, proven.legs, scenario.updated(new_rider_value=worth))
    stopped = dataclasses.replace(nearly_zero, status="time_limit", bound=2 - 0.01 * costs)
    assert stopped.objective == pytest.approx(2)
    assert design_record(stopped)["gap"] == pytest.approx(0.01 * costs / 2)
    assert stopped.verdict == "within 1.0%"
    assert "1.0000% of the costs before rewards" in summary_text(stopped)
    assert "share of its costs" in proof_sentence(stopped)
