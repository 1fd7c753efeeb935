"""Compare and Sweeps have something to show before the user has asked for anything."""

import dataclasses

import pytest

from odmts import load_study, solve
from odmts.dashboard.session.slides import slides_to_compare
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.sweeps import plan
from odmts.project.project import Project
from odmts.support.locations import TINY_STUDY
from tests.dashboard.shell import Shell


def solved_in(seconds):
    study = load_study(TINY_STUDY)
    return Workspace(Project(study, study.scenario, dataclasses.replace(solve(study), seconds=seconds)))


def test_a_lone_design_is_compared_with_no_buses():
    workspace = solved_in(0.1)
    without, current = slides_to_compare(workspace)
    assert (without.solution.legs, current.solution.legs) == ((), workspace.solution.legs)
    assert without.solution.objective > current.solution.objective
    tables = "".join(html.proto.body for html in Shell(workspace, "compare").app.get("html"))
    assert "No buses" in tables and "Current design" in tables and "not proven" not in tables
    assert slides_to_compare(workspace)[0].solution is without.solution


@pytest.mark.parametrize(("seconds", "cluster", "starts"), [(0.1, "", 1), (60, "", 0), (0.1, "somewhere", 0)])
def test_only_a_quick_local_sweep_starts_unasked_and_only_once(monkeypatch, seconds, cluster, starts):
    swept = []
    monkeypatch.setattr(plan, "sweep", lambda study, vary, *_, **__: swept.append(list(vary)))
    monkeypatch.setenv("ODMTS_DASK_ADDRESS", cluster)
    workspace = solved_in(seconds)
    Shell(workspace, "sweeps").run()
    if job := workspace.jobs.get(plan.JOB):
        assert job.wait(60)
    assert swept == [["shuttle_cost"]] * starts
