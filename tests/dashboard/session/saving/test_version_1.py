"""The folder beside this file holds work saved in format version 1, and is never written again."""

import shutil
from pathlib import Path

import pytest

from odmts.dashboard.session.saving.work_store import WorkStore


def test_saved_work_of_version_1_opens_whole(tmp_path):
    store = WorkStore(shutil.copytree(Path(__file__).with_name("version_1"), tmp_path / "workspaces"))
    browser = "b" * 48
    (listed,) = store.recent(browser)
    _, snapshot = store.load(browser, listed.token)
    project = snapshot.project
    assert (project.scenario.fare, project.saved["Free"].scenario.fare) == (4, 0)
    assert project.solution.objective == pytest.approx(133.686)
    assert project.hub_sets == {"Both": ("west", "east")}
    assert (snapshot.options.solver, snapshot.options.tree) == ("highs", False)
    assert snapshot.left_out == ("the GTFS feed",)
