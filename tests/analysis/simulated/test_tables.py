import numpy as np
import pytest

from odmts.analysis.simulated.notes import simulation_warnings
from odmts.analysis.simulated.tables import SIMULATION_REPORTS, simulation_tables
from odmts.operations.api import simulate
from odmts.views.exports.simulation import simulation_files
from odmts.views.terminal.simulation import simulation_text
from tests.analysis.test_tables import assert_declared
from tests.operations.line_town import LOOP, line_town

PAIR = [("home", "west", 2, 5)]
CASES = {
    "sized": (lambda: simulate(line_town([("home", "work", 30, np.nan)], LOOP)), None),
    "no shuttles": (lambda: simulate(line_town(PAIR), 0), "0 shuttles refuses 2 of 2 rides"),
    "no riders": (lambda: simulate(line_town(PAIR, latent=1, other_alpha=0.5)), "Nobody asks"),
    "no fleet": (lambda: simulate(line_town(PAIR, stop_minutes=9)), "No fleet tried serves 99%"),
    "full": (
        lambda: simulate(line_town([("home", "middle", 3, 1)], LOOP, bus_seats=2)),
        "leave 1 rider behind",
    ),
    "late": (lambda: simulate(line_town([("home", "west", 1, 480)])), "last depart_minute is 480"),
}


@pytest.mark.parametrize("case", CASES)
def test_every_case_has_its_declared_tables_its_files_and_its_warning(case):
    run, warning = CASES[case]
    simulation = run()
    for name, table in simulation_tables(simulation).items():
        assert_declared(table, SIMULATION_REPORTS[name].columns)
    assert [warning in line for line in simulation_warnings(simulation)] == ([True] if warning else [])
    assert b"NaN" not in simulation_files(simulation)["simulation.json"]
    assert "nan" not in simulation_text(simulation).split()


def test_the_tables_keep_a_refused_rider_in_their_means():
    tables = simulation_tables(simulate(line_town(PAIR, shuttle_seats=1, max_wait_minutes=4), 1))
    everyone, stop = tables["classes"].iloc[-1], tables["stop_waits"].iloc[0]
    assert list(everyone[["riders", "mean_model_minutes", "mean_trip_minutes", "refused_riders"]]) == [
        2,
        2,
        7.5,
        1,
    ]
    assert list(stop[["stop_id", "rides", "refused_rides", "mean_wait_with_refused_minutes"]]) == [
        "home",
        2,
        1,
        2,
    ]
    assert tables["productivity"]["rides_per_hour"].iloc[0] == 1


def test_the_curve_marks_the_fleet_chosen():
    curve = simulation_tables(simulate(line_town(PAIR, shuttle_seats=1, max_wait_minutes=4)))["fleet_curve"]
    assert curve[["shuttles", "served_share", "chosen"]].to_numpy().tolist() == [
        [1, 0.5, False],
        [2, 1, True],
        [3, 1, False],
    ]
