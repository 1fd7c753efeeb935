"""Ranges and other designs are worked out in the background, for the page that shows them."""

import threading

import pytest

from odmts.dashboard.costs.state import CostsState
from odmts.dashboard.session.background import follow_ups
from odmts.dashboard.session.background.follow_ups import (
    RANGES,
    REGRET,
    RIDERSHIP,
    follow_up,
    known_alternatives,
)
from odmts.dashboard.session.background.simulations import Simulations
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.sweeps.state import SweepsState
from odmts.optimise.api import solve
from odmts.project.project import Project
from tests.dashboard.shell import Shell
from tests.tiny import STUDY


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(follow_ups, "SETTLE_SECONDS", 0)
    monkeypatch.setattr(Simulations, "run", lambda *_: None)


def workspace_at(**settings):
    scenario = STUDY.scenario.updated(**settings)
    return Workspace(Project(STUDY, scenario, solve(STUDY, scenario)))


def settled(shell):
    for name in shell.workspace.jobs.active_names() & {
        work.name for work in (RANGES, REGRET, RIDERSHIP, follow_ups.CHEAP_RIDERS)
    }:
        assert shell.workspace.jobs.get(name).wait(60)
    return "".join(html.proto.body for html in shell.run().app.get("html")) + shell.text("caption")


def test_an_edited_range_reaches_the_headlines_and_the_project_and_solves_nothing_again():
    workspace = workspace_at()
    workspace.state(CostsState).tab = "How sure is this?"
    shell, attempt = Shell(workspace), workspace.attempt
    assert "range 3 to 6" in settled(shell)
    assert known_alternatives(workspace, workspace.solution).reports == []

    shell.app.switch_page("pages/costs.py")
    shell.expand("Edit the ranges of assumptions")
    assert "This design stays the best in" in settled(shell)
    shell.app.number_input(key="range_ridership_percent_Up").set_value(100.0)
    shell.run().solved()
    assert "Demand: +100%" in settled(shell)
    assert workspace.attempt is attempt
    assert workspace.to_project().scenario.ranges.ridership_percent == (-20, 100)

    shell.app.switch_page("pages/present.py")
    assert "range 3 to 8" in settled(shell.run())


def test_the_riders_page_offers_the_design_that_wins_cheap_riders():
    shell = Shell(workspace_at(bus_cost=5), "riders")
    assert "turns away drivers whom it could win cheaply" in settled(shell)
    shell.press("Win them")
    assert (shell.workspace.scenario.new_rider_value, shell.workspace.solution.legs) == (5, ())
    assert "turns away" not in settled(shell)


def test_other_settings_cancel_the_work_but_a_point_of_the_curve_does_not(monkeypatch):
    released = threading.Event()

    def held_up(study, scenario, cancel, start, **_):
        released.wait(60)
        return start

    monkeypatch.setattr("odmts.experiments.alternatives.solver.solve", held_up)
    workspace = workspace_at()
    job = follow_up(workspace, RIDERSHIP, workspace.solution).job
    for settings, is_cancelled in (
        ({"new_rider_value": 5}, False),
        ({"car_co2": 1}, False),
        ({"fare": 1}, True),
    ):
        scenario = workspace.scenario.updated(**settings)
        workspace.set_scenario(scenario, solve(STUDY, scenario))
        follow_ups.cancel_outdated(workspace)
        assert job.cancel.is_set() == is_cancelled
    released.set()
    assert job.wait(60)
    assert (job.state, known_alternatives(workspace, solve(STUDY)).curve) == ("cancelled", None)


def test_nothing_is_solved_beside_a_design_that_is_still_being_proven(tiny_workspace):
    tiny_workspace.attempt.wait_for_design(60)
    assert follow_up(tiny_workspace, REGRET, tiny_workspace.solution).phase == "waiting"
    assert tiny_workspace.jobs.get(REGRET.name) is None


def test_a_sweep_that_can_change_nothing_says_so():
    workspace = workspace_at()
    workspace.state(SweepsState).first_setting = "Congestion (×)"
    assert "changes nothing: the study has no roads" in settled(Shell(workspace, "sweeps"))
