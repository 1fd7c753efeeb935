"""A setting needs only its declaration. Each test covers all of them, and so any that is added."""

import dataclasses

import pytest
from streamlit.testing.v1.element_tree import Widget

from odmts.commands.sweep import parse_values
from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.settings.sidebar import GROUPS
from odmts.dashboard.sweeps.state import SweepsState
from odmts.experiments.sweeps.grid import grid, sweepable
from odmts.model import settings as kinds
from odmts.model.scenario import SETTINGS, Scenario, class_value
from odmts.model.settings import Group, TravelSource
from odmts.model.solution import score
from odmts.project.file import open_project, project_bytes
from odmts.project.project import Project
from odmts.readers.stored.scenario_file import load_scenario, scenario_toml
from odmts.support.errors import InputError
from odmts.views.wording.record import design_record
from odmts.views.wording.settings import setting_rows
from odmts.views.wording.sweeps import setting_title
from tests.dashboard.shell import Shell
from tests.small_roads import roads_through
from tests.small_studies import small_study

WITH_CONTROLS = [
    key for key, setting in SETTINGS.items() if setting.group not in (Group.OWN_CONTROL, Group.FILES_ONLY)
]
SWEPT = [key for key, setting in SETTINGS.items() if setting.is_numeric and not setting.reports_only]
CLASS = "middle"


@pytest.fixture(scope="module")
def study():
    """It has none of the data that take a setting's place."""
    study = small_study(1, hubs=3, travel="coordinates")
    return dataclasses.replace(study, trips=study.trips.drop(columns="latent"), scenario=Scenario())


def value_of(scenario, key):
    return class_value(scenario, key, CLASS) if SETTINGS[key].is_per_class else getattr(scenario, key)


def other_value(key):
    """One that is allowed and is not the default. For a per-class setting, that of one class."""
    setting, default = SETTINGS[key], value_of(Scenario(), key)
    if setting.parse is kinds.numbers:
        return tuple(map(float, setting.suggestions[:2]))
    if setting.is_numeric:
        offered = map(float, reversed(setting.slider or setting.sweep_range or (setting.least, setting.most)))
    else:
        offered = [True, False] if setting.parse is kinds.flag else setting.choices or [CLASS]
    return next(value for value in offered if value != default)


def changed(key):
    value = other_value(key)
    return Scenario().updated(**{key: {CLASS: value} if SETTINGS[key].is_per_class else value})


def test_every_control_in_the_sidebar_changes_its_setting(study, monkeypatch):
    for step in ("first_design", "solve"):
        monkeypatch.setattr(
            f"odmts.dashboard.session.solving.live.{step}",
            lambda study, scenario, **_: score(study, [], scenario),
        )
    on_roads = dataclasses.replace(study, roads=roads_through(study))
    straight, driven = (Shell(Workspace.of(each)).expand(*GROUPS) for each in (study, on_roads))

    def control(label):
        widgets = [widget for widget in shell.app.sidebar if isinstance(widget, Widget)]
        return next((each for each in reversed(widgets) if each.label.split(", ")[0] == label), None)

    # A new unit would move the other sliders' ends.
    for key in sorted(WITH_CONTROLS, key=lambda key: key == "distance_unit"):
        setting = SETTINGS[key]
        shell = driven if setting.travel_source is TravelSource.ROADS else straight
        if setting.unless:
            shell.workspace.change(**{setting.unless: SETTINGS[setting.unless].default})
            shell.run()
        if setting.only_when:
            shell.workspace.change(**dict([setting.only_when]))
            shell.run()
        if setting.parse is kinds.optional_number:
            control(setting.switch_label or setting.label).set_value(True)
            shell.run()
        widget = control(setting.label + f": {CLASS} income" * setting.is_per_class)
        assert widget is not None, f"{key} has no control"
        widget.set_value(list(other_value(key)) if setting.parse is kinds.numbers else other_value(key))
        assert value_of(shell.run().workspace.scenario, key) == other_value(key), key


def test_the_sweeps_page_offers_every_number_that_bears_on_the_design(study):
    workspace = Workspace(Project(study, study.scenario, score(study, [])))
    shell = Shell(workspace, "sweeps")
    for key in SWEPT:
        title = setting_title(key + f".{CLASS}" * SETTINGS[key].is_per_class, study.scenario)
        workspace.state(SweepsState).first_setting = title
        assert shell.run().widget("selectbox", "Vary").value == title
        assert shell.widget("number_input", "From").value < shell.widget("number_input", "To").value


@pytest.mark.parametrize("key", SWEPT)
def test_the_command_line_sweeps_it(study, key):
    name = key + f".{CLASS}" * SETTINGS[key].is_per_class
    [(_, scenario)] = grid(study, study.scenario, dict([parse_values(f"{name}={other_value(key)}")]))
    assert value_of(scenario, key) == other_value(key)


def test_nothing_else_is_swept(study):
    assert {key.partition(".")[0] for key in sweepable(study)} == set(SWEPT)


@pytest.mark.parametrize("key", WITH_CONTROLS)
def test_files_and_exports_carry_it(study, key, tmp_path):
    scenario = changed(key)
    (tmp_path / "scenario.toml").write_text(scenario_toml(scenario), "utf-8")
    assert load_scenario(tmp_path / "scenario.toml") == scenario != Scenario()
    assert open_project(project_bytes(Project(study, scenario))).scenario == scenario
    before, after = score(study, []), score(study, [], scenario)
    assert design_record(after)["settings"][key] == scenario.to_dict()[key]
    assert key in {name for _, _, name in set(setting_rows(after)) - set(setting_rows(before))}


@pytest.mark.parametrize("key", SETTINGS)
def test_a_bad_value_in_a_file_is_found_by_its_key(key, tmp_path):
    (tmp_path / "scenario.toml").write_text(f"# {key} = 1\n{key} = 1999-01-01\n")
    with pytest.raises(InputError) as error:
        load_scenario(tmp_path / "scenario.toml")
    assert [(problem.key, problem.row) for problem in error.value.problems] == [(key, 2)]


def test_a_class_at_fault_is_found_in_its_own_table(tmp_path):
    (tmp_path / "scenario.toml").write_text("[alpha]\nhigh = 2\n[latent_share]\nhigh = 2\n")
    with pytest.raises(InputError) as error:
        load_scenario(tmp_path / "scenario.toml")
    assert [(problem.key, problem.row) for problem in error.value.problems] == [("latent_share.high", 4)]
