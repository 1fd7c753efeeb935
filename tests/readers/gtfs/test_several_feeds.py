"""The two lines of the small timetable, run by two operators who both number everything from 1."""

from datetime import date

import pytest

from odmts.readers.gtfs.backbone import backbone_from_route
from odmts.readers.importing import import_files
from odmts.support.errors import InputError
from tests.readers.gtfs.small_feed import (
    CALLS,
    KM_NORTH,
    WEEK,
    feed_files,
    latitude,
    minutes,
    small_feed,
    stops_text,
)
from tests.readers.small_files import flows, noticed, open_keys, problems_of, read, study_of, zipped

MORNING = {"window": "07:00-08:00"}
FLEX_CALLS = f"{CALLS},location_id,start_pickup_drop_off_window,end_pickup_drop_off_window"


def line(places, times, frequency, name, **changes):
    calls = "".join(
        f"t,{time},{time},{stop},{at}\n" for at, (stop, time) in enumerate(zip(places, times, strict=True))
    )
    files = {
        "stops": stops_text({stop: KM_NORTH[place] for stop, place in places.items()}),
        "routes": f"route_id,route_short_name\n1,{name}\n",
        "trips": "route_id,service_id,trip_id\n1,week,t\n",
        "stop_times": f"{CALLS}\n{calls}",
        "frequencies": f"trip_id,start_time,end_time,headway_secs\nt,{frequency}\n",
    }
    return feed_files(**files | changes)


def rail(frequency="7:12:00,9:00:00,1800", **changes):
    return line({"1": "B2", "D": "D"}, ["7:12:00", "7:22:00"], frequency, "North", **changes)


BUS = line({"A": "A", "1": "B", "C": "C"}, ["7:00:00", "7:10:00", "7:20:00"], "7:00:00,9:00:00,1200", "Main")
FILES = {
    "bus.zip": zipped(BUS),
    "rail.zip": zipped(rail()),
    "od.csv": "origin,destination,riders\nA,D,1\nrail:1,rail:D,1\n",
    "hubs.csv": "stop_id\n",
}


def transit_minutes(study):
    return study.trips["transit_minutes"].tolist()


@pytest.mark.parametrize("in_one_zip", [False, True])
def test_a_journey_walks_from_one_feed_to_the_other(in_one_zip):
    files = FILES
    if in_one_zip:
        both = {
            f"{name}/{file}": text
            for name, feed in (("bus", BUS), ("rail", rail()))
            for file, text in feed.items()
        }
        files = FILES | {"bus.zip": None, "rail.zip": None, "region.zip": zipped(both)}
    result = read(files, MORNING)
    study = result.require_study()
    assert list(study.stops["stop_id"]) == ["A", "bus:1", "C", "rail:1", "D"]
    assert flows(study) == [("A", "D", 1), ("rail:1", "D", 1)]
    assert transit_minutes(study) == [minutes(small_feed(), "A", "D"), minutes(small_feed(), "B2", "D")]
    assert study.routes_today[["route_id", "route_name"]].values.tolist() == [
        ["bus:1", "Main"],
        ["rail:1", "North"],
    ]
    assert study.vehicles_today == 1.33
    assert noticed(study, "the window is 1 h long and the planning period (horizon_hours) 4 h")
    (leg,) = backbone_from_route(study, result.feed, "North", window=(420, 480)).legs
    assert (leg.origin, leg.destination) == ("rail:1", "D")


def test_an_id_of_two_feeds_must_name_its_feed_unless_it_is_one_place():
    files = FILES | {"od.csv": "origin,destination,riders\nA,1,1\n"}
    assert problems_of(files, MORNING) == [
        "od.csv, row 2: destination '1' is a stop of several feeds; write 'bus:1' or 'rail:1'"
    ]
    shared = files | {"rail.zip": zipped(rail(stops=stops_text({"1": KM_NORTH["B"], "D": KM_NORTH["D"]})))}
    assert list(study_of(shared, MORNING).stops["stop_id"]) == ["A", "1", "C", "D"]


@pytest.mark.parametrize("answers", [{}, {"stops": "stops.txt (2)"}, {"stops": "rail.zip"}])
def test_one_feed_can_still_be_chosen(answers):
    files = FILES | {"od.csv": "origin,destination,riders\n1,D,1\n"}
    study = study_of(files, MORNING | {"gtfs": "rail.zip"} | answers)
    assert (list(study.stops["stop_id"]), list(study.routes_today["route_id"])) == (["1", "D"], ["1"])


@pytest.mark.parametrize(
    ("dates", "answers", "is_moved"),
    [
        ("20250326,20250630", {}, False),
        ("20190101,20190630", {}, True),
        ("20190101,20190630", {"day": "2025-03-12"}, True),
    ],
)
def test_feeds_of_other_dates_are_brought_to_one_day(dates, answers, is_moved):
    later = rail(calendar=f"{WEEK}\nweek,1,1,1,1,1,0,0,{dates}\n")
    study = study_of(FILES | {"rail.zip": zipped(later)}, MORNING | answers)
    assert transit_minutes(study)[0] == 52
    assert noticed(study, "stands for that day") == is_moved


def test_a_feed_that_is_idle_in_the_window_says_when_it_runs():
    study = study_of(
        FILES | {"rail.zip": zipped(rail("12:00:00,13:00:00,1800\nt,17:00:00,18:00:00,1800"))}, MORNING
    )
    assert noticed(study, "rail.zip: nothing runs on")
    assert noticed(study, "set out in the windows 12:00-12:30 and 17:00-17:30")
    bus, train = problems_of(FILES, {"window": "20:00-21:00"})
    assert (bus.startswith("bus.zip"), "07:00-08:40" in bus, "07:12-08:42" in train) == (True, True, True)
    with pytest.raises(
        InputError, match="The nearest day with any is Monday 2025-03-17, when runs set out 07:00"
    ):
        minutes(small_feed(), "A", "C", day=date(2025, 3, 16))


def test_a_kind_of_day_that_no_feed_runs_on_is_told():
    assert noticed(
        study_of(FILES, MORNING | {"days": "sundays"}), "no service on a Sunday, so a weekday stands in"
    )


def test_two_versions_of_one_feed_are_not_merged_unasked():
    assert open_keys(FILES | {"rail.zip": zipped(BUS), "od.csv": "origin,destination,riders\nA,C,1\n"}) == [
        "gtfs"
    ]


def test_a_fault_names_its_feed():
    files = FILES | {"rail.zip": zipped(rail("soon,9:00:00,1800"))}
    assert problems_of(files, MORNING)[0].startswith("rail.zip: frequencies.txt, row 2: start_time 'soon'")


ON_DEMAND = {
    "stop_times": f"{FLEX_CALLS}\nt,,,,1,z,6:00:00,18:00:00\nt,,,,2,z,6:00:00,18:00:00\n",
    "frequencies": None,
}


@pytest.mark.parametrize(
    "stops", [None, "stop_id,stop_lat,stop_lon\n", "stop_id,stop_lat,stop_lon\ndepot,41,-83\n"]
)
def test_a_feed_with_only_on_demand_service_is_named_and_passed_over(stops):
    flex = zipped(rail(stops=stops, **ON_DEMAND) | {"locations.geojson": "{}"})
    trips = f"origin_lat,origin_lon,dest_lat,dest_lon,riders\n42,-83,{latitude(10)},-83,4\n"
    study = study_of({"flex.zip": flex, "od.csv": trips})
    assert (len(study.stops), study.trips["riders"].sum(), study.routes_today) == (2, 4, None)
    assert noticed(study, "flex.zip is GTFS-Flex, with on-demand service in 1 zone")
    beside = study_of({"flex.zip": flex, "bus.zip": zipped(BUS), "od.csv": trips}, MORNING)
    assert (flows(beside), transit_minutes(beside)) == ([("A", "C", 4)], [30])


@pytest.mark.parametrize("deviation", ["one,,,,2,z,7:00:00,7:20:00", "one,,,z,2,,7:00:00,7:20:00"])
def test_a_route_that_deviates_keeps_its_timed_stops(deviation):
    feed = small_feed(
        stop_times=f"{FLEX_CALLS}\none,7:00:00,7:00:00,A,1,,,\n{deviation}\none,7:20:00,7:20:00,C,3,,,\n"
    )
    assert minutes(feed, "A", "C") == 30
    assert feed.set_aside.empty
    assert "Only calls at a stop and a time are counted" in feed.notices[0]


@pytest.mark.slow
def test_porto_alegres_rail_and_buses_serve_more_together(shared):
    def served(gtfs):
        files = [
            *sorted(shared.glob("inputs/gtfs/porto_alegre_*")),
            shared / "inputs/demand/porto_alegre_trips_synthetic.csv",
        ]
        study = import_files(
            files, {"gtfs": gtfs, "stops": "all", "window": "13:00-13:10", "hub-count": "1"}
        ).require_study()
        return study.trips["transit_minutes"]

    both, bus = served("all"), served("porto_alegre_bus.zip")
    assert (both <= bus).all()
    assert (both < bus).sum() > 100
