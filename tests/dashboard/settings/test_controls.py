"""The sidebar, and what the Design page says when a solve goes wrong."""

import dataclasses

import pytest

from odmts.dashboard.session.workspace import Workspace
from odmts.dashboard.settings.scales import slider_values, words
from odmts.dashboard.settings.sidebar import GROUPS, MORE
from odmts.model.scenario import SETTINGS, Scenario
from odmts.support.errors import SolverError
from tests.dashboard.shell import Shell
from tests.small_roads import roads_through
from tests.small_studies import small_study

ON_OPERATIONS = {"line_names", "gtfs"}
ON_COSTS = {"yearly_cost_today", "ranges", "car_co2", "shuttle_co2", "bus_co2", "bus_speed_today"}
ON_RIDERS = {"equity_minutes", "equity_threshold", "home_end"}
ON_WHAT_IF = {"forced_legs", "forbidden_legs", "fixed_frequencies", "backbone"}
EVERYTHING_ON = {
    "adoption_rule": "weighted_cost",
    "access_test": True,
    "bus_budget": 123.456,
    "fit_seats": True,
}


@pytest.fixture
def shell(fake_solver, tiny_workspace):
    fake_solver.released.set()
    return Shell(tiny_workspace).solved()


def open_shell(fake_solver, has_roads=False, **settings):
    """Every group open, on a study whose trips have no latent flags."""
    fake_solver.released.set()
    study = small_study(1, hubs=3, travel="coordinates", **EVERYTHING_ON | settings)
    roads = roads_through(study) if has_roads else None
    study = dataclasses.replace(study, trips=study.trips.drop(columns="latent"), roads=roads)
    return Shell(Workspace.of(study)).expand(*GROUPS)


@pytest.mark.parametrize(("has_roads", "idle"), [(False, {"congestion"}), (True, {"speed", "detour"})])
def test_every_setting_has_a_control(fake_solver, has_roads, idle):
    sidebar = open_shell(fake_solver, has_roads).app.sidebar
    kinds = ("select_slider", "number_input", "toggle", "radio", "selectbox", "multiselect", "pills")
    labels = [widget.label for kind in kinds for widget in getattr(sidebar, kind)]
    shown = {label.split(": ")[0].split(", ")[0].removesuffix(" (3)") for label in labels}
    absent = {key for key, setting in SETTINGS.items() if setting.label not in shown}
    assert absent == ON_WHAT_IF | ON_OPERATIONS | ON_COSTS | ON_RIDERS | idle | {"shuttle_busy_share"}


@pytest.mark.parametrize("theta", [0.0, 1.0, 0.00123456789, 0.7])
def test_values_off_the_sliders_steps_are_shown_and_left_alone(fake_solver, theta):
    odd = {
        "theta": theta,
        "shuttle_cost": 77.7,
        "fare": 2.5001,
        "ridership": 1e-5,
        "alpha": {"Middle": 1.234},
    }
    shell = open_shell(fake_solver, **odd)
    before = shell.workspace.scenario
    assert shell.widget("select_slider", "Value of riders' time").value == theta
    assert shell.widget("select_slider", "Tolerance (α): middle").value == 1.234
    shell.set("select_slider", "Bus frequency", 9.0).set("toggle", "Type exact values", True)
    assert shell.widget("number_input", "Shuttle cost").value == 77.7
    assert shell.workspace.scenario == before.updated(buses_per_hour=9)


@pytest.mark.parametrize("unit", ["mi", "km"])
@pytest.mark.parametrize("key", [key for key, setting in SETTINGS.items() if setting.slider])
def test_every_step_is_allowed_and_has_its_own_words(key, unit):
    scenario = Scenario(distance_unit=unit)
    values = slider_values(key, scenario)
    assert 6 <= len({words(key, value, scenario) for value in values}) == len(values) <= 150
    assert SETTINGS[key].least <= values[0] < values[-1] <= SETTINGS[key].most


@pytest.mark.parametrize(
    ("key", "value", "text"),
    [
        ("theta", 0.001, "$3.60 an hour (θ = 0.001)"),
        ("theta", 1.0, "only time counts (θ = 1)"),
        ("shuttle_cost", 1.6, "$1.60/mi"),
        ("alpha", 2.0, "2.0× driving"),
        ("latent_share", 0.25, "25%"),
        ("buses_per_hour", 10.0, "10 an hour"),
    ],
)
def test_values_read_in_a_planner_s_words(key, value, text):
    assert words(key, value, Scenario()) == text


def test_kilometres_convert_the_costs_and_keep_the_design(shell):
    objective = shell.workspace.solution.objective
    shell.expand(MORE, "Travel and units").set("radio", "Distance unit", "km")
    assert shell.widget("select_slider", "Shuttle cost").value == pytest.approx(2 / 1.609344)
    assert shell.workspace.solution.objective == pytest.approx(objective)


def test_a_control_that_can_change_nothing_says_so_and_is_not_up_front(shell):
    assert not [slider for slider in shell.app.select_slider if "Tolerance (α): low" in slider.label]
    shell.expand("Riders and adoption")
    low, high = (shell.widget("select_slider", f"Tolerance (α): {name}") for name in ("low", "high"))
    assert ("no effect" in low.label, "no effect" in high.label) == (True, False)
    assert "nobody in this class drives today" in low.help


def test_per_class_settings_change_one_class_and_can_be_taken_back(shell):
    before = shell.workspace.scenario
    shell.expand("Riders and adoption", MORE, "Budget and transfers")
    shell.set("select_slider", "Most transfers: high", 1.0)
    shell.set("select_slider", "Tolerance (α): low", 3.0)
    assert shell.workspace.scenario == before.updated(
        max_transfers={"high": 1}, alpha={**before.alpha, "low": 3}
    )
    shell.set("select_slider", "Most transfers: high", float("inf")).set(
        "select_slider", "Tolerance (α): low", 2.0
    )
    assert shell.workspace.scenario == before


def test_a_new_budget_starts_at_what_is_spent(shell):
    shell.expand(MORE, "Budget and transfers").set("toggle", "Cap bus spending", True)
    assert shell.workspace.scenario.bus_budget == 108
    assert shell.set("number_input", "Bus budget", 100.0).workspace.solution.legs == ()
    assert shell.set("toggle", "Cap bus spending", False).workspace.scenario.bus_budget is None


def test_reset_puts_back_settings_options_and_controls(shell):
    shell.expand(MORE, "Solver").set("radio", "Method", "paper").set(
        "toggle", "The paper's enhancements", False
    )
    shell.set("number_input", "Gap", 1.0).set("select_slider", "Shuttle cost", 3.0)
    assert (
        shell.workspace.attempt.options.keywords().items()
        >= {"method": "paper", "enhancements": False, "gap": 0.01}.items()
    )
    shell.press("Reset all settings")
    assert shell.workspace.scenario == shell.workspace.study.scenario
    assert shell.widget("radio", "Method").value == "decomposition"
    assert shell.widget("select_slider", "Shuttle cost").value == 2.0


def test_the_search_tree_can_be_switched_off(shell):
    shell.expand(MORE, "Solver").set("toggle", "Finish with the search tree", False)
    assert shell.workspace.attempt.options.keywords()["tree"] is False
    assert shell.press("Reset all settings").workspace.solve_options.tree


def test_hubs_are_suggested_named_and_reused(shell):
    shell.expand("Suggest and save hubs").widget("text_input", "Name these hubs").set_value("*x* $5 $6")
    shell.press("Save").set("number_input", "Number of hubs", 3).press("Suggest")
    assert len(shell.widget("multiselect", "Hubs (3)").value) == 3
    assert shell.set("selectbox", "Hub set", "*x* $5 $6").workspace.hubs == ("west", "east")
    assert shell.press("Delete").workspace.hub_sets == {}


def test_a_forced_leg_whose_hub_is_removed_gives_a_message_and_a_way_out(shell):
    shell.workspace.change(forced_legs=[("west", "east")])
    shell.solved().set("multiselect", "Hubs", ["west"])
    assert "not both hubs" in shell.text("error")
    assert "earlier settings shown" in shell.badge
    shell.press("Unlock legs whose hub is gone")
    assert (shell.text("error"), shell.workspace.hubs) == ("", ("west",))
    assert "proven best" in shell.badge


def test_a_solver_failure_gives_a_message_beside_the_figures(shell, fake_solver):
    fake_solver.failure = SolverError("CBC ended with *signal* 9")
    shell.set("select_slider", "Shuttle cost", 3.0)
    assert shell.text("error") == "The solver failed: CBC ended with *signal* 9"
    assert "not proven" in shell.badge
    assert len(shell.app.metric) == 5
    fake_solver.failure = None
    assert "proven best" in shell.press("Try again").badge
