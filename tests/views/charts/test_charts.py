import dataclasses

import numpy as np
import pytest

from odmts.analysis.ranges.outcomes import Outcome, Outcomes
from odmts.model.solution import Step, score
from odmts.views.charts import solution as charts
from odmts.views.charts.alternatives import influence_chart
from odmts.views.charts.trips import access_chart, route_chart
from odmts.views.maps.leg_riders import leg_riders_layer
from tests.analysis.corridor import LEGS, corridor, corridor_study, with_trips


def series(chart, axis="x"):
    return {trace.name: pytest.approx(list(trace[axis]), nan_ok=True) for trace in chart.data}


def test_adoption_bars_stack_up_to_everyone():
    assert series(charts.adoption_chart(corridor(access_test=True, access_alpha=1.25))) == {
        "Existing riders": [3, 2, 0],
        "New riders": [0, 4, 0],
        "Still driving": [0, 0, 5],
        "Lose access": [10, 0, 0],
    }
    assert series(charts.switch_chart(corridor())) == {"Switch": [1, 0]}


def test_minutes_are_charted_against_car_and_today():
    assert series(charts.duration_chart(corridor())) == {
        "Today’s transit, where known": [60, 2, 604 / 12],
        "This design": [525 / 13, 33, 723 / 19],
        "Car": [30, 148 / 6, 538 / 19],
    }
    faster, slower = charts.time_change_chart(corridor()).data
    assert (faster.x[np.argmax(faster.y)], sum(faster.y)) == (-12.5, 10)
    assert (slower.x[np.argmax(slower.y)], sum(slower.y)) == (1.5, 2)


def test_the_cost_waterfall_ends_at_the_net_cost_or_surplus():
    [bars] = charts.cost_chart(corridor()).data
    assert (list(bars.y), list(bars.base)) == ([180, 44, 38, 186], [0, 180, 186, 0])
    [bars] = charts.cost_chart(corridor(fare=20), per_year=True).data
    assert (bars.x[-1], bars.base[-1]) == ("Surplus", (224 - 380) * 1560)


def test_crowded_legs_stand_out():
    assert series(charts.leg_load_chart(corridor(bus_seats=1))) == {
        "Bus": [np.nan, np.nan, 0.25, 0],
        "Bus, over its seats": [14 / 12, 14 / 12, np.nan, np.nan],
    }


def test_a_route_is_laid_out_in_time_beside_its_limit():
    chart = route_chart(corridor(), 1)
    assert series(chart) == {
        "Shuttle": [2, 4],
        "Wait": [1, 5, 5, 1],
        "Bus": [20, 10],
        "Car": [36],
        "Its limit": [54, 54],
    }
    assert list(chart.data[2].base) == [8, 33]
    assert series(access_chart(corridor(access_alpha=1.25)), "y")["Over the limit"] == [48]


def test_a_legs_riders_are_drawn_where_they_start_and_end():
    start, end = leg_riders_layer(corridor(), 0).shapes
    assert (start.at[0], end.at[0]) == (42.0, 42.01)
    assert "Start for 14 riders" in start.tooltip


def test_progress_starts_before_there_is_a_bound():
    solution = dataclasses.replace(corridor(), history=(Step(0.1, 9, None), Step(0.5, 8, 7), Step(1, 8, 8)))
    assert series(charts.progress_chart(solution), "y") == {
        "Best design": [9, 8, 8],
        "Proven bound": [np.nan, 7, 8],
    }


@pytest.mark.parametrize(
    ("chart", "columns", "legs"),
    [
        (charts.switch_chart, {"latent": 0.0}, LEGS),
        (charts.duration_chart, {"latent": 1.0, "alpha": 0.5}, LEGS),
        (charts.time_change_chart, {"transit_minutes": np.nan}, LEGS),
        (access_chart, {"transit_minutes": np.nan}, LEGS),
        (charts.leg_load_chart, {}, []),
        (charts.progress_chart, {}, LEGS),
    ],
)
def test_a_chart_with_nothing_to_show_says_why(chart, columns, legs):
    figure = chart(score(with_trips(corridor_study(), **columns), legs))
    assert not figure.data
    assert figure.layout.annotations[0].text


@pytest.mark.parametrize(("cheaper", "shares_the_row"), [(90, False), (101, True)])
def test_neither_end_of_an_input_hides_the_other(cheaper, shares_the_row):
    key = "shuttle_cost_percent"
    ends = Outcome({key: -15}, 0, cheaper, 0), Outcome({key: 30}, 0, 120, 0)
    outcomes = Outcomes(Outcome({}, 0, 100, 0), {key: ends}, ())
    lower, higher = influence_chart(outcomes, corridor().scenario, "net_dollars_per_year").data
    assert (lower.offset[0] + lower.width[0] <= higher.offset[0]) == shares_the_row
    assert lower.text[0] and higher.text[0]
