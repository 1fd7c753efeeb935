"""Comparing designs, and the paper's six scenarios."""

import io
import json
from dataclasses import replace

import geopandas
import pytest

from odmts.experiments.comparison import adoption_comparison, cost_comparison, leg_changes, rider_changes
from odmts.experiments.paper_scenarios import paper_scenarios
from odmts.model.solution import score
from odmts.support.errors import InputError
from odmts.synthetic.loading import load_sample
from odmts.views.exports.comparison import difference_geojson
from odmts.views.wording.comparison import change_summary, setting_differences
from tests.analysis.road import road_study

BOTH_WAYS = [("west", "east"), ("east", "west")]
# The bus takes 25 minutes against the shuttle's 20, which loses the high-income drivers.
STUDY = road_study(("west", "east", 100, "low", 0), ("east", "west", 4, "high", 1), alpha={"high": 1.2})


def test_tables_have_a_row_per_scenario_with_its_proof():
    buses = replace(score(STUDY, BOTH_WAYS), status="time_limit", bound=19.0)
    solutions = {"shuttles": score(STUDY, []), "buses": buses}
    costs = cost_comparison(solutions).set_index("scenario")
    columns = ["revenue", "bus_cost_dollars", "shuttle_cost_dollars", "net_cost_per_rider"]
    assert costs.loc["shuttles", columns].tolist() == pytest.approx([260, 0, 1040, 7.5])
    assert costs.loc["buses", columns].tolist() == pytest.approx([250, 20, 0, -2.3])
    assert costs["proof"].tolist() == ["not proven", "within 5.0%"]
    adoption = adoption_comparison(solutions).set_index(["scenario", "income_class"])
    assert adoption.loc[(slice(None), "high"), "switch_share"].tolist() == [1, 0]
    assert adoption.loc[("buses", "high"), "proof"] == "within 5.0%"


def test_legs_and_riders_won_and_lost():
    one_way, other_way = score(STUDY, BOTH_WAYS[:1]), score(STUDY, BOTH_WAYS[1:])
    legs = leg_changes(one_way, other_way)
    assert legs[["origin", "change"]].to_numpy().tolist() == [["east", "gained"], ["west", "lost"]]
    assert legs["riders_before"].iloc[1] == 100
    columns = ["stop_id", "riders_won", "riders_lost"]
    assert rider_changes(one_way, other_way)[columns].to_numpy().tolist() == [["east", 0, 4]]
    assert rider_changes(other_way, one_way)[columns].to_numpy().tolist() == [["east", 4, 0]]
    assert (
        change_summary(one_way, other_way) == "1 leg gained, 1 lost and 0 in both. 0 riders won and 4 lost."
    )


def test_more_ridership_alone_wins_nobody():
    doubled = score(STUDY, [], STUDY.scenario.updated(ridership=2, hubs=["east", "farm"]))
    assert rider_changes(score(STUDY, []), doubled).empty
    assert setting_differences(score(STUDY, []), doubled).to_numpy().tolist() == [
        ["Ridership", "1 ×", "2 ×"],
        ["Hubs", "2 hubs, with <b>West</b> & 1st", "2 hubs, with Köln Hbf"],
    ]


def test_designs_of_different_studies_are_refused():
    with pytest.raises(InputError, match="same stops and trips"):
        rider_changes(score(STUDY, []), score(road_study(("shop", "farm", 1, "low", 0)), []))


def test_the_difference_opens_in_a_gis():
    content = difference_geojson(score(STUDY, BOTH_WAYS[:1]), score(STUDY, BOTH_WAYS), ("a", "b"))
    features = geopandas.read_file(io.BytesIO(content))
    assert features.geom_type.tolist() == ["LineString", "LineString", "Point"]
    assert features["change"].tolist()[:2] == ["gained", "kept"]
    assert (features["stop_name"].iloc[2], features["riders_lost"].iloc[2]) == ("*x* $5 $6", 4)
    assert json.loads(content)["odmts"]["after"]["proof"] == "not proven"
    assert json.loads(difference_geojson(score(STUDY, []), score(STUDY, [])))["features"] == []


def test_the_papers_six_change_the_baseline_as_it_does():
    study = load_sample()
    base = study.scenario.updated(ridership=1.5, shuttle_cost=2, shuttle_cost_per_hour=10)
    baseline, dearer, faster, doubled, access, many = paper_scenarios(study, base).values()
    assert baseline == base
    assert dearer == base.updated(shuttle_cost=3, shuttle_cost_per_hour=15)
    assert faster == base.updated(theta=0.01)
    assert doubled == base.updated(ridership=3)
    assert access == doubled.updated(access_test=True)
    assert many.updated(hubs=base.hubs) == doubled
    assert many.hubs[:10] == study.hubs_in(base)
    assert set(many.hubs) == set(study.hubs)


def test_hubs_are_suggested_where_the_study_has_too_few():
    study = load_sample()
    few = replace(study, hubs=study.hubs[:3], scenario=study.scenario.updated(hubs=study.hubs[2:4]))
    hubs = paper_scenarios(few)["Doubled, 20 hubs"].hubs
    assert hubs[:4] == (*study.hubs[2:4], *study.hubs[:2])
    assert len(hubs) == 20
    assert "Doubled, 2 hubs" in paper_scenarios(STUDY)
