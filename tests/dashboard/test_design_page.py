"""The Design page is drawn at every move of a slider, so it does no work that it does not show."""

import pytest

from odmts.dashboard.session.background.simulations import Simulations
from odmts.dashboard.session.workspace import Workspace
from odmts.model.presets import AGENCY
from odmts.model.solution import score
from odmts.operations.lines import naming
from odmts.project.project import Project
from odmts.views.maps.network import legs_layer
from tests.analysis.corridor import LEGS, corridor, corridor_study
from tests.dashboard.shell import Shell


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
