import pytest

from odmts.model.given_legs import BackboneLeg
from odmts.model.scenario import Scenario
from odmts.model.solution import score
from odmts.model.study import Study
from odmts.readers.gtfs.backbone import backbone_from_route
from odmts.readers.gtfs.feed import read_feed
from odmts.support.errors import InputError
from tests.readers.gtfs.small_feed import (
    CALLS,
    FILES,
    KM_NORTH,
    SEVEN_TO_EIGHT,
    small_feed,
    stops_text,
    study_of,
)

STUDY = study_of([("A", "C")])


def imported(study=STUDY, route="r1", stations=None, **changes):
    return backbone_from_route(study, small_feed(**changes), route, stations=stations, window=SEVEN_TO_EIGHT)


def figures(backbone):
    return {(leg.origin, leg.destination): (leg.minutes, leg.per_hour) for leg in backbone.legs}


@pytest.mark.parametrize("route", ["r1", "1", "main", "1 Main"])
def test_every_pair_along_the_route_is_a_leg(route):
    assert figures(imported(route=route)) == {("A", "B"): (10, 3), ("A", "C"): (20, 3), ("B", "C"): (10, 3)}


def test_riding_through_waits_once():
    scenario = imported().added_to(Scenario())
    routes = score(STUDY, [], scenario).design.routes
    assert (routes.minutes[0], routes.transfers[0]) == (10 + 20, 0)


def test_importing_again_replaces_that_line_only():
    ferry = BackboneLeg("C", "D", 5, 2, "Ferry")
    scenario = imported(stations=["stop a", "C"]).added_to(imported().added_to(Scenario(backbone=[ferry])))
    assert scenario.backbone == (ferry, BackboneLeg("A", "C", 20, 3, "1 Main"))


def test_an_express_counts_only_where_it_calls():
    express = {
        "trips": FILES["trips"] + "fast,week,express\n",
        "stop_times": FILES["stop_times"] + "express,7:30:00,,A,1\nexpress,7:42:00,,C,2\n",
    }
    legs = figures(imported(route=["r1", "fast"], **express))
    assert (legs["A", "C"], legs["A", "B"]) == (((3 * 20 + 12) / 4, 4), (10, 3))


def test_stops_across_the_street_are_one_station():
    backbone = imported(
        stops=stops_text(KM_NORTH | {"A back": 0.03, "C back": 10.03}),
        trips=FILES["trips"] + "r1,week,back\n",
        stop_times=FILES["stop_times"] + "back,7:30:00,,C back,1\nback,7:55:00,,A back,2\n",
    )
    assert backbone.stations["station_id"].tolist() == ["A", "B", "C"]
    assert figures(backbone)["C", "A"] == (25, 1)


def test_a_loop_takes_the_shorter_way_round():
    calls = "".join(f"one,7:{place}0:00,,{stop},{place}\n" for place, stop in enumerate("ABCBA"))
    legs = figures(imported(stop_times=f"{CALLS}\n{calls}", frequencies=None))
    assert (legs["A", "B"], legs["B", "A"], legs["C", "A"]) == ((10, 1), (10, 1), (20, 1))


def test_stations_match_by_id_or_else_the_nearest_stop_with_its_distance():
    """This study's "B" is another place altogether."""
    study = study_of([("A", "x")], {"A": 0.2, "closer": 0, "B": 30, "x": 5.3, "y": 12})
    backbone = imported(study)
    assert backbone.stations[["stop_id", "matched_by"]].to_numpy().tolist() == [["A", "id"], ["x", "nearest"]]
    assert backbone.stations["km"].tolist() == pytest.approx([0.2, 0.3])
    assert "Stop B, is 300 m from x" in backbone.notices[1]
    assert "over 1 km from any stop of the study): Stop C" in backbone.notices[2]
    asked_for = imported(study, stations=["A", "C"])
    assert list(figures(asked_for)) == [("A", "y")]
    assert "2,000 m from y" in asked_for.notices[1]


def test_two_stations_never_share_a_stop():
    backbone = imported(study_of([("x", "y")], {"x": 0, "y": 9}), stations=["A", "B", "C"])
    assert figures(backbone) == {("x", "y"): (20, 3)}
    assert "nearer to another station): Stop B" in backbone.notices[-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"route": "1 Mian"}, "no route '1 Mian'; did you mean '1 main'"),
        ({"route": []}, "at least one route"),
        (
            {"route": "1", "routes": "route_id,route_short_name,route_long_name\nr1,1,Up\nr2,1,Down"},
            "could be any",
        ),
        ({"stations": ["A", "D"]}, "'D' is not a station of 1 Main"),
        ({"stations": ["A"]}, "needs two stations"),
        ({"stations": []}, "needs two stations"),
        ({"trips": FILES["trips"].replace("r1,week", "r1,never")}, "does not run between these stations"),
    ],
)
def test_what_cannot_be_imported_is_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        imported(**arguments)


def test_too_many_stations_are_refused():
    km_north = {f"s{stop}": stop for stop in range(101)}
    calls = "".join(f"one,{7 + stop // 60}:{stop % 60}:00,,s{stop},{stop}\n" for stop in range(101))
    with pytest.raises(InputError, match="101 stations, over the limit of 100"):
        imported(
            study_of([("s0", "s1")], km_north), stops=stops_text(km_north), stop_times=f"{CALLS}\n{calls}"
        )


def test_caltrains_bullets_join_its_parent_stations(shared):
    feed = read_feed(next((shared / "inputs" / "gtfs").glob("caltrain_*.zip")))
    stations = feed.stops.loc[feed.stops["location_type"] == 1, ["stop_id", "stop_lat", "stop_lon"]]
    trips = stations[[]].head(1).assign(origin="ctsf", destination="ctsj", riders=1)
    backbone = backbone_from_route(Study(stations, trips), feed, "Baby Bullet")
    assert set(backbone.stations["matched_by"]) == {"id"}
    for leg in (("ctsf", "ctsj"), ("ctsj", "ctsf")):
        minutes, per_hour = figures(backbone)[leg]
        assert 60 <= minutes <= 70
        assert 1 <= per_hour <= 2
