"""The Operations page and the line under the headlines, on a town whose figures can be worked out by hand."""

import re
import threading
from html import unescape

import pytest

from odmts.dashboard.operations.state import OperationsState
from odmts.dashboard.session.background import calibrating
from odmts.dashboard.session.background.simulations import Simulations
from odmts.dashboard.session.workspace import Workspace
from odmts.operations.trials import SimulationCancelled
from odmts.project.project import Project
from tests.dashboard.session.background.test_simulations import finished
from tests.dashboard.shell import Shell
from tests.operations.line_town import LOOP, line_town

COMMUTE = [("home", "work", 3, 5)]


@pytest.fixture(autouse=True)
def no_settling(monkeypatch):
    monkeypatch.setattr("odmts.dashboard.session.background.simulations.SETTLE_SECONDS", 0)


def opened(solution, page="operations", shuttles=None):
    workspace = Workspace(Project(solution.study, solution.scenario, solution))
    workspace.state(OperationsState).shuttles = shuttles
    finished(workspace)
    finished(workspace, shuttles)
    return Shell(workspace, page)


def words(shell):
    bodies = [html.proto.body for html in shell.app.get("html") if "<style" not in html.proto.body]
    return " ".join(unescape(re.sub("<[^>]*>", " ", " ".join(bodies))).split())


def every_tab(shell):
    shown = []
    for title in [tab.label for tab in shell.app.tabs]:
        shell.workspace.state(OperationsState).tab = title
        shown.append(words(shell.run()))
    assert not {"nan", "inf"} & set(re.findall("[a-z]+", " ".join(shown)))
    return " ".join(shown)


@pytest.mark.parametrize(
    ("trips", "legs", "settings", "shuttles", "phrases"),
    [
        (COMMUTE, [], {}, 0, ["Rides refused 3 of 3 requested", "misses the target"]),
        (
            [("west", "middle", 3, 5)],
            LOOP,
            {"bus_seats": 2},
            None,
            ["Shuttles 0", "nobody asks for one", "Left behind by a bus 1 0 riders stranded"],
        ),
        (COMMUTE, [], {}, None, ["and 0 buses", "No bus leg is open", "Rides refused 0 of 3"]),
        (
            COMMUTE,
            [("home", "west"), ("west", "home"), ("east", "work"), ("work", "east")],
            {"hubs": ["home", "west", "east", "work"]},
            None,
            ["2 disconnected pieces", "Rides refused 0 of"],
        ),
    ],
    ids=["zero shuttles", "no rides", "no legs", "in pieces"],
)
def test_unusual_periods_are_described(trips, legs, settings, shuttles, phrases):
    shown = every_tab(opened(line_town(trips, legs, **settings), shuttles=shuttles))
    assert [phrase for phrase in phrases if phrase not in shown] == []


@pytest.mark.parametrize("page", ["design", "operations"])
def test_a_demand_too_large_is_named(page):
    shell = opened(line_town([("home", "work", 50_000_000, 5)]), page)
    assert "Not simulated: the period has 50,000,000 riders" in words(shell)


def test_a_failure_can_be_tried_again(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("odmts.dashboard.session.background.simulations.simulate_whole", lambda *_, **__: 1 / 0)
        shell = opened(line_town(COMMUTE))
    assert "it failed with ZeroDivisionError" in words(shell)
    shell.press("Simulate again")
    assert finished(shell.workspace).phase == "done"


def test_figures_of_other_settings_are_not_left_on_screen(monkeypatch):
    shell = opened(line_town(COMMUTE))
    assert "of 3 requested" in words(shell)
    monkeypatch.setattr("odmts.dashboard.session.background.simulations.SETTLE_SECONDS", 600)
    shell.workspace.change(shuttle_seats=1)
    assert "requested" not in words(shell.solved())
    assert words(shell.press("Stop simulating")).count("the model’s alone") == 1


def test_the_headlines_warn_and_calibrating_can_be_undone():
    solution = line_town([("home", "work", 30, 5)], hubs=[])
    shell = opened(solution, "design")
    assert "Simulated, a period costs $" in words(shell)
    shell.widget("button", "Calibrate").click()
    shell.run()
    if job := calibrating.calibration_job(shell.workspace):
        assert job.wait(180)
    assert "Calibrated. Simulated: about" in words(shell.run())
    assert shell.workspace.scenario != solution.scenario
    assert "are estimates" in shell.text("markdown")
    shell.press("Undo")
    assert shell.workspace.solution is solution
    assert Simulations.of(shell.workspace).follow().phase == "done"


@pytest.mark.parametrize("changes", [{}, {"fare": 9}], ids=["Stop", "a change of settings"])
def test_calibrating_that_is_cut_short_changes_nothing(monkeypatch, changes):
    def until_cancelled(*_, cancel: threading.Event, **__):
        cancel.wait(60)
        raise SimulationCancelled

    monkeypatch.setattr(calibrating, "calibrate", until_cancelled)
    solution = line_town(COMMUTE)
    shell = opened(solution, "design").press("Calibrate")
    job = calibrating.calibration_job(shell.workspace)
    if changes:
        shell.workspace.change(**changes)
        shell.solved()
    else:
        shell.press("Stop calibrating")
    assert job.wait(30)
    assert shell.run().workspace.scenario == solution.scenario.updated(**changes)
