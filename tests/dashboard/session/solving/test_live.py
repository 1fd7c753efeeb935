"""Live solving: cancellation, memory of earlier settings, the cap, and failure."""

import dataclasses
import threading

import pytest

from odmts.dashboard.session.solving import live
from odmts.dashboard.session.workspace import Workspace
from odmts.model.solution import Solution, score
from odmts.project.project import Project, SavedScenario
from odmts.support.errors import InputError, SolverError
from tests.dashboard.fake_solver import eventually
from tests.dashboard.shell import Shell
from tests.small_studies import small_study

BOTH_LEGS = (("west", "east"), ("east", "west"))


def proving(workspace):
    eventually(lambda: workspace.solution is not None and workspace.solution.bound is not None)
    assert workspace.attempt.phase == "proving"
    return workspace


def finished(workspace):
    assert workspace.attempt.wait(60)
    return workspace.solution


def test_a_design_comes_first_and_its_proof_follows(fake_solver, tiny_workspace):
    assert proving(tiny_workspace).solution.verdict.startswith("within")
    fake_solver.released.set()
    solution = finished(tiny_workspace)
    assert (solution.verdict, solution.legs) == ("proven best", BOTH_LEGS)
    assert tiny_workspace.attempt.phase == "finished"


def test_a_newer_change_cancels_the_older_solve_and_starts_from_its_design(fake_solver, tiny_workspace):
    older = proving(tiny_workspace).attempt
    tiny_workspace.change(fare=3)
    assert older.wait(60)
    proving(tiny_workspace)
    assert older.solution.status == "cancelled"
    assert [scenario.fare for scenario in fake_solver.running] == [3]
    assert [start.scenario.fare for start in fake_solver.starts[-2:]] == [2, 3]
    assert tiny_workspace.live.previous.scenario.fare == 2


def test_after_a_burst_of_changes_the_result_belongs_to_the_last(fake_solver, tiny_workspace):
    for fare in range(30):
        tiny_workspace.change(fare=fare)
        assert tiny_workspace.solution is None or tiny_workspace.solution.scenario.fare == fare
    eventually(lambda: [scenario.fare for scenario in fake_solver.running] == [29])
    fake_solver.released.set()
    assert finished(tiny_workspace).scenario.fare == 29


def test_a_proof_lets_the_page_draw_first_and_a_quick_change_spares_it(
    fake_solver, tiny_workspace, monkeypatch
):
    page_waits = threading.Event()
    proving(tiny_workspace)
    monkeypatch.setattr(live, "_LONGEST_RUN_SECONDS", 600)
    monkeypatch.setattr(
        live, "first_design", lambda *given, **named: page_waits.wait() and fake_solver(*given, **named)
    )
    tiny_workspace.change(fare=3)
    awaited = tiny_workspace.attempt
    awaited.wait_for_design(0)
    page_waits.set()
    eventually(lambda: awaited.phase == "proving" and awaited.solution)
    tiny_workspace.change(fare=4)
    assert awaited.wait(60)
    proving(tiny_workspace)
    assert [scenario.fare for scenario in fake_solver.proofs] == [2, 4]


def test_a_proof_starts_once_the_page_has_run(fake_solver, tiny_workspace, monkeypatch):
    def once_awaited(*given, **named):
        eventually(lambda: tiny_workspace.attempt._is_awaited and tiny_workspace.scenario.fare == 3)
        return fake_solver(*given, **named)

    proving(tiny_workspace)
    monkeypatch.setattr(live, "_LONGEST_RUN_SECONDS", 600)
    monkeypatch.setattr(live, "first_design", once_awaited)
    tiny_workspace.change(fare=3)
    Shell(tiny_workspace)
    assert proving(tiny_workspace).scenario in fake_solver.running


def test_settings_seen_before_come_back_with_no_solving(fake_solver, tiny_workspace):
    fake_solver.released.set()
    first = finished(tiny_workspace)
    tiny_workspace.set_hubs(["west"])
    finished(tiny_workspace)
    tiny_workspace.set_hubs(["east", "west"])
    assert tiny_workspace.solution is first
    assert len(fake_solver.proofs) == 2


def test_an_interrupted_proof_shows_its_design_at_once_and_goes_on(fake_solver, tiny_workspace):
    design = proving(tiny_workspace).solution.design
    tiny_workspace.change(fare=3)
    tiny_workspace.change(fare=2)
    assert tiny_workspace.solution.design is design
    fake_solver.released.set()
    assert finished(tiny_workspace).verdict == "proven best"


def test_only_the_latest_settings_are_remembered(fake_solver, tiny_workspace, monkeypatch):
    monkeypatch.setattr(live, "MOST_REMEMBERED", 2)
    fake_solver.released.set()
    for fare in (2, 3, 4, 3, 2):
        tiny_workspace.change(fare=fare)
        finished(tiny_workspace)
    assert [scenario.fare for scenario in fake_solver.proofs] == [2, 3, 4, 2]


def test_stop_keeps_the_design_and_continue_proves_it(fake_solver, tiny_workspace):
    proving(tiny_workspace).live.stop()
    assert finished(tiny_workspace).status == "cancelled"
    assert (tiny_workspace.attempt.phase, fake_solver.running) == ("stopped", [])
    fake_solver.released.set()
    tiny_workspace.live.resume()
    assert finished(tiny_workspace).verdict == "proven best"


def test_at_the_cap_a_first_design_still_comes_and_the_proof_waits(fake_solver, tiny_study):
    busy = [proving(Workspace.of(tiny_study)) for _ in range(2)]
    third = Workspace.of(tiny_study)
    third.change(fare=7)
    eventually(lambda: third.attempt.phase == "queued")
    assert third.solution.scenario.fare == 7
    assert not third.attempt.wait(0.2)
    assert len(fake_solver.running) == 2

    busy[0].live.stop()
    assert proving(third).scenario in fake_solver.running


@pytest.mark.parametrize("failure", [SolverError("CBC ended"), MemoryError()])
def test_a_failure_keeps_the_last_result_and_frees_its_slot(fake_solver, tiny_workspace, failure):
    fake_solver.released.set()
    last = finished(tiny_workspace)
    fake_solver.failure = failure
    tiny_workspace.change(fare=3)
    for _ in range(3):
        assert finished(tiny_workspace).verdict == "not proven"
        assert (tiny_workspace.attempt.phase, tiny_workspace.attempt.error) == ("failed", failure)
        tiny_workspace.live.resume()
    finished(tiny_workspace)
    assert tiny_workspace.live.previous is last

    fake_solver.failure = None
    tiny_workspace.live.resume()
    assert finished(tiny_workspace).verdict == "proven best"
    assert tiny_workspace.attempt.error is None


def test_impossible_settings_have_no_solution_and_save_none(tiny_workspace):
    last = proving(tiny_workspace).solution
    tiny_workspace.change(forced_legs=[BOTH_LEGS[0]], hubs=["west"])
    assert finished(tiny_workspace) is None
    assert isinstance(tiny_workspace.attempt.error, InputError)
    assert tiny_workspace.live.previous.design is last.design
    assert tiny_workspace.to_project().solution is None


def test_a_method_that_begins_badly_never_worsens_the_design_on_screen(fake_solver, tiny_study):
    good = score(tiny_study, BOTH_LEGS)
    workspace = Workspace(Project(tiny_study, tiny_study.scenario, good))
    workspace.live.resume()
    solution = proving(workspace).solution
    assert solution.design is good.design
    assert solution.bound == pytest.approx(good.objective - 1)


def test_an_opened_project_is_not_solved_again(fake_solver, tiny_study):
    stopped = Solution(score(tiny_study, ()).design, "time_limit", 100.0)
    workspace = Workspace(Project(tiny_study, tiny_study.scenario, stopped))
    assert (workspace.solution, workspace.attempt.phase, fake_solver.starts) == (stopped, "finished", [])


def test_a_baseline_runs_beside_the_current_solve_until_the_settings_change(fake_solver, tiny_workspace):
    free = tiny_workspace.scenario
    tiny_workspace.change(forbidden_legs=[BOTH_LEGS[0]])
    baseline = tiny_workspace.live.compare_with(free, tiny_workspace.solve_options)
    eventually(lambda: set(fake_solver.running) == {free, tiny_workspace.scenario})
    tiny_workspace.change(fare=9)
    assert baseline.wait(60)
    assert baseline.phase == "stopped"


def test_a_new_study_ends_the_old_one_s_work_and_keeps_only_what_still_fits(tiny_workspace, tiny_study):
    older = proving(tiny_workspace).attempt
    job = tiny_workspace.jobs.start("sweep", lambda job: job.cancel.wait())
    tiny_workspace.hub_sets["West"] = ("west",)
    tiny_workspace.saved["Now"] = SavedScenario(tiny_workspace.scenario, tiny_workspace.solution)

    tiny_workspace.set_study(dataclasses.replace(tiny_study, name="Same stops"))
    assert older.wait(60)
    assert job.wait(60)
    assert tiny_workspace.live.previous is None
    assert tiny_workspace.hub_sets == {"West": ("west",)}
    assert tiny_workspace.saved == {"Now": SavedScenario(tiny_study.scenario, None)}

    tiny_workspace.set_study(small_study(1, hubs=2))
    assert (tiny_workspace.hub_sets, tiny_workspace.saved) == ({}, {})


def test_the_bound_on_screen_keeps_its_prover_and_can_be_withdrawn():
    first = score(small_study(1), [])
    low, high = (
        dataclasses.replace(first, bound=first.objective - gap, proved_by=by)
        for gap, by in ((2, "cbc"), (1, "tree"))
    )
    resumed = live._merged(high, low, earlier=high)
    assert (resumed.bound, resumed.proved_by) == (high.bound, "tree")
    withdrawn = live._merged(high, low, earlier=first)
    assert (withdrawn.bound, withdrawn.proved_by) == (low.bound, "cbc")
