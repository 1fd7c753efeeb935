"""Which two designs stand side by side, as the settings change under them."""

import pytest

from odmts.dashboard.compare.state import CompareState
from odmts.dashboard.session.library import Library
from odmts.dashboard.session.solving.live import Attempt
from tests.dashboard.shell import Shell


@pytest.fixture
def shell(fake_solver, tiny_workspace):
    fake_solver.released.set()
    tiny_workspace.state(CompareState).tab = "Two side by side"
    return Shell(tiny_workspace, "compare").solved()


def pair(shell):
    return [shell.widget("selectbox", side).value for side in ("First scenario", "Second scenario")]


def at_fare(shell, fare):
    shell.workspace.change(fare=fare)
    return shell.solved()


def save(shell, name):
    Library.of(shell.workspace).add(name, shell.workspace.scenario)
    return shell.run()


def test_a_scenario_is_not_set_beside_itself_unasked(shell):
    assert pair(save(shell, "A")) == ["No buses", "A"]
    assert pair(at_fare(shell, 3)) == ["A", "Current design"]


def test_two_saved_scenarios_do_not_wait_for_the_current_design(shell, monkeypatch):
    save(at_fare(save(shell, "A"), 3), "B")
    waits = []
    monkeypatch.setattr(Attempt, "wait_for_design", lambda _, seconds: waits.append(seconds))
    assert (pair(at_fare(shell, 4)), waits) == (["A", "B"], [])
    assert pair(shell.set("selectbox", "Second scenario", "Current design")) == ["A", "Current design"]
    assert waits
