"""Calibrating: what is measured, when it ends, and which round is kept."""

import dataclasses
import json
import math
import threading

import pandas as pd
import pytest

import odmts
from odmts.analysis.headlines import headlines
from odmts.analysis.simulated.agreement import Disagreement, disagreement
from odmts.experiments.calibration import run
from odmts.experiments.calibration.measure import measured_settings, simulated_objective
from odmts.experiments.calibration.result import CALIBRATION_TABLE
from odmts.model.study import Study
from tests.tiny import tiny


@pytest.fixture(scope="module")
def city():
    return odmts.generate_city(1, stops=60, trips=200, hubs=4)


@pytest.fixture(scope="module")
def first(city):
    return odmts.solve(city, city.scenario.updated(buses_per_hour=10))


@pytest.fixture(scope="module")
def calibrated(first):
    return odmts.calibrate(first, runs=2)


def corridor(**settings):
    """Two hubs 10 km and 20 minutes apart, with 40 riders each way in an hour."""
    stops = pd.DataFrame({"stop_id": ["a", "b"], "stop_lat": [0, 0.09], "stop_lon": 0.0})
    ends = {"origin": ["a", "b"], "destination": ["b", "a"]}
    scenario = odmts.Scenario(**{"distance_unit": "km", "horizon_hours": 1} | settings)
    links = pd.DataFrame(ends | {"minutes": 20.0, "km": 10.0})
    return Study(stops, pd.DataFrame(ends | {"riders": 40, "latent": 0}), ("a", "b"), links, scenario)


def with_figures(simulation, **figures):
    return dataclasses.replace(simulation, runs=(dataclasses.replace(simulation.figures, **figures),))


def test_model_and_simulation_agree_afterwards_on_other_seeds(calibrated):
    assert disagreement(calibrated.rounds[0]).cost_share > 0.5
    fresh = disagreement(odmts.simulate(calibrated.solution, seed=100))
    assert abs(fresh.cost_share) < 0.1 and abs(fresh.extra_minutes) < 2
    assert calibrated.solution.objective == pytest.approx(
        odmts.solve(calibrated.solution.study, calibrated.scenario).objective
    )


def test_only_costs_and_the_wait_change(first, calibrated):
    assert {"shuttle_cost", "shuttle_wait_minutes"} <= set(calibrated.changes)
    before = {key: values[0] for key, values in calibrated.changes.items()}
    assert calibrated.scenario.updated(**before) == first.scenario


def test_the_rounds_are_a_declared_table_and_plain_json(calibrated):
    table = calibrated.table()
    assert list(table.columns) == list(CALIBRATION_TABLE.columns)
    assert table["kept"].sum() == 1 and len(table) == len(calibrated.rounds)
    assert json.loads(json.dumps(calibrated.to_dict(), allow_nan=False))["agrees"]
    assert "are estimates" in calibrated.findings()[-1]


def test_with_no_rides_only_the_bus_cost_is_measured():
    """A round of 46 minutes with layovers takes 4 buses, which drive 80 km in the hour."""
    result = odmts.calibrate(odmts.solve(corridor(bus_cost=1, shuttle_cost=3, bus_service_hour_cost=100)))
    assert (result.status, result.changes) == ("settled", {"bus_cost": (1, 5)})
    assert any("Nobody rides a shuttle" in line for line in result.findings())


@pytest.mark.parametrize(("spared", "wait"), [(1.0, 5.0), (2.5, 4.5), (20.0, 3.0)])
def test_bus_waits_that_the_timetable_spares_come_off_the_shuttle_wait(calibrated, spared, wait):
    """Each rider has two rides, which take 5 minutes over their drive."""
    simulation = calibrated.simulation
    unforeseen = 2 * (5 - simulation.solution.scenario.shuttle_wait_minutes)
    figures = {
        "riders": 100,
        "rides": 200,
        "refused_rides": 0,
        "mean_added_minutes": 5,
        "mean_model_minutes": 40,
    }
    changed = with_figures(simulation, **figures, mean_trip_minutes=40 + unforeseen - spared)
    assert measured_settings(changed).shuttle_wait_minutes == pytest.approx(wait)


def test_full_buses_lead_to_a_higher_limit_and_then_to_room_for_peaks():
    """40 riders an hour need 20 buses of 2 seats, and fill 4 buses of 10."""
    for seats, expected in ((2, (30, 1)), (10, (12, 0.95))):
        study = corridor(bus_cost=5, shuttle_cost=30, bus_seats=seats, fit_seats=True)
        simulation = odmts.simulate(odmts.solve(study), runs=1)
        figures = {"left_behind_riders": 9, "mean_trip_minutes": 60}
        bus_dollars = simulation.solution.design.bus_dollars
        measured = measured_settings(with_figures(simulation, **figures, bus_dollars=bus_dollars))
        assert (measured.most_buses_per_hour, measured.most_load_share) == expected


def test_full_buses_are_made_more_frequent():
    """40 riders an hour each way need 8 buses of 5 seats."""
    study = corridor(bus_cost=5, shuttle_cost=30, bus_seats=5, bus_service_hour_cost=100)
    result = odmts.calibrate(odmts.solve(study))
    assert disagreement(result.rounds[0]).extra_minutes > 10
    assert result.rounds[1].solution.frequencies == (8, 8) and result.disagreement.is_close
    assert result.changes["fit_seats"] == (False, True) and result.scenario.buses_per_hour == 4


@pytest.mark.parametrize(
    ("given", "expected"), [((1, 0), (2.5, 0)), ((0, 0), (2.5, 0)), ((1, 30), (1.25, 37.5))]
)
def test_with_no_legs_the_fleets_cost_is_spread_over_the_rides(given, expected):
    """80 rides of 10 km cost $2,000."""
    study = corridor(shuttle_cost=given[0], shuttle_cost_per_hour=given[1])
    simulation = odmts.simulate(odmts.score(study, []), shuttles=30, runs=1)
    found = measured_settings(with_figures(simulation, shuttle_dollars=2000.0, mean_added_minutes=4.26))
    assert (found.shuttle_cost, found.shuttle_cost_per_hour) == expected
    assert (found.shuttle_wait_minutes, found.bus_cost) == (4.3, study.scenario.bus_cost)


def test_a_refusal_costs_what_a_served_ride_does():
    simulation = odmts.simulate(odmts.score(corridor(theta=0.01), []), shuttles=30, runs=1)
    figures = {
        "rides": 80,
        "riders": 80,
        "refused_rides": 16,
        "shuttle_dollars": 640,
        "mean_trip_minutes": 25,
    }
    objective = simulated_objective(with_figures(simulation, **figures))
    assert objective == pytest.approx(0.99 * 800 + 0.01 * 60 * 80 * 25)


@pytest.mark.parametrize(
    "settings",
    [{"new_rider_value": 5}, {"access_test": True, "access_minutes": 30}, {"adoption_rule": "weighted_cost"}],
    ids=str,
)
def test_with_the_model_s_own_figures_the_objective_is_the_model_s(settings):
    solution = tiny(**settings)
    model = headlines(solution)
    figures = {
        "shuttle_dollars": model.shuttle_dollars,
        "bus_dollars": model.bus_dollars,
        "mean_trip_minutes": model.mean_minutes,
        "refused_rides": 0,
    }
    simulation = with_figures(odmts.simulate(solution, 3, runs=1), **figures)
    assert simulated_objective(simulation) == pytest.approx(solution.objective)


@pytest.mark.parametrize(
    "settings", [{"adoption_rule": "weighted_cost"}, {"hubs": []}, {"theta": 0}, {"theta": 1}], ids=str
)
def test_unusual_settings_end_in_agreement(city, first, settings):
    result = odmts.calibrate(odmts.solve(city, first.scenario.updated(**settings)))
    assert result.disagreement.is_close and result.solution.status == "optimal"


def test_with_no_riders_nothing_changes():
    study = corridor(other_alpha=0.5)
    result = odmts.calibrate(odmts.solve(dataclasses.replace(study, trips=study.trips.assign(latent=1))))
    assert (result.status, result.changes, result.disagreement.is_close) == ("settled", {}, True)
    assert "nan" not in " ".join(result.findings())


def test_a_cycle_keeps_its_best_round_as_simulated(monkeypatch):
    """Buses look dear while they run, and cheap while they do not."""

    def seesaw(simulation):
        return simulation.solution.scenario.updated(bus_cost=1000 if simulation.solution.legs else 5)

    monkeypatch.setattr(run, "measured_settings", seesaw)
    study = corridor(bus_cost=1000, shuttle_cost=3, bus_service_hour_cost=100)
    result = odmts.calibrate(odmts.solve(study), runs=1)
    assert [len(each.solution.legs) for each in result.rounds] == [0, 2, 0]
    assert (result.status, result.simulation) == ("cycled", result.rounds[1])


def test_the_limit_on_rounds_is_reported(first):
    result = odmts.calibrate(first, runs=1, most_rounds=2)
    assert (result.status, result.simulation) == ("round_limit", result.rounds[1])
    with pytest.raises(odmts.InputError, match="most_rounds"):
        odmts.calibrate(first, most_rounds=1)


def test_stopping_keeps_the_rounds_finished(first):
    cancel = threading.Event()
    result = odmts.calibrate(
        first, runs=1, cancel=cancel, on_progress=lambda progress: progress.round == 2 and cancel.set()
    )
    assert (result.status, result.solution, result.changes) == ("cancelled", first, {})
    with pytest.raises(odmts.SimulationCancelled):
        odmts.calibrate(first, cancel=cancel)


def test_forced_legs_that_the_real_cost_puts_over_budget_are_explained():
    study = corridor(bus_cost=1, bus_budget=100, forced_legs=[("a", "b")], bus_service_hour_cost=100)
    with pytest.raises(odmts.InputError, match=r"set the bus cost to \$5.00/km"):
        odmts.calibrate(odmts.solve(study))


def test_disagreement_is_measured_from_the_model():
    apart = Disagreement(200, 250, 20, 17)
    assert (apart.cost_share, apart.extra_minutes, apart.is_close) == (0.25, -3, False)
    assert apart.minutes_share == pytest.approx(-0.15)
    assert Disagreement(0, 50, 20, 20).cost_share == math.inf
    assert Disagreement(0, 0, math.nan, math.nan).minutes_share == 0


def test_the_samples_first_screen_agrees_with_its_simulation():
    study = odmts.load_sample()
    solution = odmts.solve(study, odmts.with_preset(study.scenario, "agency"))
    apart = disagreement(odmts.simulate(solution, runs=1))
    assert abs(apart.cost_share) < 0.15 and abs(apart.minutes_share) < 0.15


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["agency", "paper"])
@pytest.mark.parametrize("name", ["sample", "ypsilanti", "ann_arbor_commutes"])
def test_full_size_studies_agree_afterwards_on_other_seeds(name, preset, request):
    if name == "sample":
        study = odmts.load_sample()
        scenario = study.scenario
    else:
        folder = request.getfixturevalue("shared") / "studies" / name
        study = odmts.load_study(folder)
        scenario = odmts.load_scenario(folder / "scenarios" / "baseline.toml")
    result = odmts.calibrate(odmts.solve(study, odmts.with_preset(scenario, preset)))
    fresh = disagreement(odmts.simulate(result.solution, seed=1000))
    assert abs(fresh.cost_share) <= 0.1 and abs(fresh.extra_minutes) <= 2
