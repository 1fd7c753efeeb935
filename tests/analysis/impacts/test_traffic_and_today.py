import numpy as np
import pytest
from numpy import nan
from numpy.testing import assert_allclose

import odmts
from odmts.analysis.impacts.today import TODAY_TABLE, today_note, today_table
from odmts.analysis.impacts.traffic import traffic_table
from odmts.views.wording.impacts import traffic_finding
from tests.tiny import LEGS, STUDY, YEAR, columns, tiny, tiny_with


def test_driving_and_co2_are_reported_although_they_rise():
    table = traffic_table(tiny())
    expected = [[-32, -11.744], [11, 5.588], [nan, nan], [36, 98.136], [15, 91.98]]
    assert_allclose(columns(table, "distance_per_period", "co2_kg_per_period"), expected)
    assert_allclose(columns(table, "distance_per_year", "co2_tonnes_per_year")[-1], [15 * YEAR, 286.9776])
    assert traffic_finding(table).endswith("more driving and more CO₂.")


def test_today_s_buses_are_taken_off_where_their_hours_are_known():
    table = traffic_table(tiny(tiny_with(vehicles_today=4)))
    expected = [[15, 91.98], [-50, -136.3], [-35, -44.32]]
    assert_allclose(columns(table, "distance_per_period", "co2_kg_per_period")[-3:], expected)
    assert traffic_finding(table).endswith("In their place, less driving and less CO₂.")


def test_only_the_drivers_who_switch_leave_a_car_at_home():
    """At a spread of 0.3, 4 in 5 of the 4 drivers accept 26 minutes, and 2 in 5 of the other 2 accept 24."""
    assert traffic_table(tiny(alpha_spread=0.3))["distance_per_period"][0] == pytest.approx(
        -(3.2 * 8 + 0.8 * 7)
    )


def test_buses_count_at_each_leg_s_frequency():
    table = traffic_table(odmts.score(STUDY, LEGS, frequencies=[6, 6])).set_index("item")
    assert table.at["Buses", "distance_per_period"] == pytest.approx(72)


def test_kilometres_leave_the_co2_as_it_is():
    study = tiny_with(vehicles_today=4)
    miles, km = (traffic_table(tiny(study, distance_unit=unit)) for unit in ("mi", "km"))
    assert_allclose(km["co2_kg_per_period"], miles["co2_kg_per_period"])
    assert_allclose(km["distance_per_period"], 1.609344 * miles["distance_per_period"])


def test_a_simulation_gives_the_shuttles_distance_that_their_log_shows():
    solution = tiny()
    simulation = odmts.simulate(solution, 1, runs=1)
    mile = {"home": 0, "west": 1, "east": 7, "office": 8}
    calls = simulation.shuttle_calls
    driven, is_empty = np.abs(np.diff(calls["stop_id"].map(mile))), calls["load"].to_numpy()[:-1] == 0
    assert driven[is_empty].sum() > 0
    carrying, empty, buses, net = traffic_table(solution, simulation)["distance_per_period"][1:]
    assert (carrying, empty) == pytest.approx((driven[~is_empty].sum(), driven[is_empty].sum()))
    assert net == pytest.approx(driven.sum() + buses - 32)


@pytest.mark.parametrize(
    ("hours", "given", "today"), [(4, None, 555.64), (4, 100 * YEAR, 100), (None, 0, 0), (None, None, nan)]
)
def test_today_s_cost_is_the_user_s_or_else_the_timetable_s(hours, given, today):
    solution = tiny(tiny_with(vehicles_today=hours), yearly_cost_today=given)
    table = today_table(solution)
    expected = [[today, 13, today / 13], [130, 17, 130 / 17], [130 - today, 4, 130 / 17 - today / 13]]
    assert_allclose(columns(table, "dollars_per_period", "riders_carried", "dollars_per_rider"), expected)
    assert_allclose(table["dollars_per_year"], YEAR * table["dollars_per_period"])
    assert TODAY_TABLE.shown(solution).empty == np.isnan(today)
    assert today_note(solution) in TODAY_TABLE.caption_for(solution)
    source = "not known" if np.isnan(today) else "an estimate" if given is None else "the yearly figure"
    assert today_note(solution).startswith(f"Today’s cost is {source}")
