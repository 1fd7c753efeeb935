"""Saved scenarios: names, order, and results that follow their settings."""

import pytest

from odmts.dashboard.session.library import JOB, Library
from odmts.dashboard.session.solving.solve_options import SolveOptions
from odmts.dashboard.session.workspace import Workspace
from odmts.model.solution import score
from odmts.project.project import Project
from odmts.support.errors import InputError
from tests.analysis.road import road_study
from tests.experiments.sweeps.test_local import ENDLESS


@pytest.fixture
def workspace():
    made = Workspace.of(road_study(("west", "east", 3, "low", 0)))
    made.attempt.wait()
    return made


def test_no_scenario_is_ever_replaced_by_accident(workspace):
    library, dearer = Library.of(workspace), workspace.scenario.updated(fare=9)
    assert [library.add(name, dearer) for name in ("Baseline", " Baseline ", "")] == [
        "Baseline",
        "Baseline (2)",
        "Scenario 3",
    ]
    with pytest.raises(InputError, match="already a scenario"):
        library.rename("Scenario 3", "Baseline")
    library.rename("Baseline (2)", "Dear")
    library.delete("Scenario 3")
    library.undo_delete()
    library.add_paper_scenarios()
    library.add_paper_scenarios()
    assert list(workspace.saved)[:4] == ["Baseline", "Dear", "Scenario 3", "Baseline (2)"]
    assert len(workspace.saved) == 9
    assert workspace.saved["Baseline"].scenario == dearer
    assert workspace.saved["Baseline (2)"].solution is workspace.solution


def test_one_scenario_that_cannot_be_solved_leaves_the_rest(workspace):
    library = Library.of(workspace)
    impossible = workspace.scenario.updated(forced_legs=[("west", "east")], bus_budget=1)
    library.add("impossible", impossible)
    library.duplicate(library.add("cheap", workspace.scenario.updated(shuttle_cost=0.5)))
    library.solve_unproven()
    workspace.jobs.get(JOB).wait()
    assert library.unproven == list(library.errors) == [impossible]
    assert workspace.saved["cheap (2)"].solution.objective == pytest.approx(15)


def test_deleting_a_scenario_ends_its_solve():
    workspace = Workspace(Project(ENDLESS, ENDLESS.scenario, score(ENDLESS, [])))
    workspace.solve_options = SolveOptions(method="paper", time_limit=None)
    library = Library.of(workspace)
    library.add("endless", workspace.scenario)
    library.solve_new()
    job = workspace.jobs.get(JOB)
    library.delete("endless")
    assert job.wait(180)
    assert not workspace.saved
