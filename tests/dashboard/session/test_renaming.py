import pytest

from odmts import open_project, save_project, solve
from odmts.dashboard.session.library import JOB, Library
from odmts.dashboard.session.workspace import Workspace
from odmts.project.project import Project, SavedScenario
from odmts.support.errors import InputError
from tests.readers.roads.small_town import STUDY
from tests.readers.small_files import study_of


def test_a_renamed_hub_keeps_results_and_is_saved(tmp_path):
    study = study_of(STUDY)
    solution = solve(study)
    saved = {"First": SavedScenario(study.scenario, solution)}
    workspace = Workspace(Project(study, study.scenario, solution, {}, saved))
    workspace.rename_stop("2", " =<b>Köln</b> ")
    assert not workspace.is_proving and workspace.solution.bound == solution.bound
    assert workspace.solution.study is workspace.saved["First"].solution.study is workspace.study
    for name in ("", "=<b>Köln</b>"):
        with pytest.raises(InputError):
            workspace.rename_stop("4", name)
    save_project(workspace.to_project(), tmp_path / "a.odmts")
    assert open_project(tmp_path / "a.odmts").study.stops["stop_name"][1] == "=<b>Köln</b>"


def test_a_result_from_before_the_renaming_does_not_bring_the_old_name_back():
    study = study_of(STUDY)
    dearer = study.scenario.updated(fare=9)
    swept = solve(study, dearer)
    workspace = Workspace(Project(study, study.scenario, solve(study)))
    library = Library.of(workspace)
    workspace.rename_stop("2", "Library")
    library.add("Swept", dearer, swept)
    library.add("Solved later", study.scenario.updated(fare=8))
    library.solve_new()
    assert workspace.jobs.get(JOB).wait(60)
    workspace.set_scenario(dearer, swept)
    solutions = [workspace.solution, *(entry.solution for entry in workspace.saved.values())]
    assert [each.study.stops["stop_name"][1] for each in solutions] == ["Library"] * 3
