"""The Design page is drawn at every move of a slider, so it does no work that it does not show."""

import pytest

from odmts.dashboard.session.background.simulations import Simulations
from odmts.dashboard.session.workspace import Workspace
from odmts.model.presets import AGENCY
from odmts.model.scenario import SETTINGS
from odmts.model.solution import score
from odmts.operations.lines import naming
from odmts.optimise.api import solve
from odmts.project.project import Project
from odmts.views.exports.report import design_report
from odmts.views.maps.network import legs_layer
from tests.analysis.corridor import LEGS, corridor, corridor_study
from tests.dashboard.shell import Shell
from tests.optimise.frequencies.test_seats import line as crowded_line


def test_it_looks_for_no_lines_and_leaves_the_sources_to_the_sidebar(monkeypatch):
    monkeypatch.setattr(Simulations, "run", lambda *_: None)
    monkeypatch.setattr(naming, "group_into_lines", lambda _: pytest.fail("it grouped the legs"))
    study = corridor_study()
    scenario = AGENCY.applied_to(study.scenario)
    captions = Shell(Workspace(Project(study, scenario, score(study, LEGS, scenario)))).text("caption")
    assert AGENCY.title in captions
    assert AGENCY.figures["fare"].source not in captions


def test_a_line_that_has_a_name_is_named_on_the_map():
    solution = corridor()
    named = solution.scenario.updated(line_names=naming.with_line_name(solution.design, 1, "Crosstown"))
    arrows = legs_layer(score(solution.study, LEGS, named)).shapes
    assert ["Crosstown" in arrow.tooltip for arrow in arrows] == [True] * len(LEGS)


def test_a_warning_names_a_setting_as_its_control_does_on_the_page_and_in_the_report(fake_solver):
    study = crowded_line(150)
    solution = solve(study)
    shell = Shell(Workspace(Project(study, study.scenario, solution)))
    page = "".join(html.proto.body for html in shell.app.get("html"))
    for text in (page, design_report(solution).decode()):
        assert "Raise “Highest frequency”" in text
        assert not [key for key in SETTINGS if "_" in key and f" {key}" in text]
