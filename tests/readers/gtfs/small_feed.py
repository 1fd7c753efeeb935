"""The timetable that docs/reference/transit-today.md works out by hand, and ways to vary it."""

import math
from datetime import date

import pandas as pd

from odmts.model.sphere import EARTH_RADIUS_KM
from odmts.model.study import Study
from odmts.readers.files.archives import file_in_memory
from odmts.readers.gtfs.feed import read_feed
from odmts.readers.gtfs.journeys import with_transit_minutes

WEDNESDAY = date(2025, 3, 12)
SEVEN_TO_EIGHT = (420, 480)
KM_NORTH = {"A": 0, "B": 5, "B2": 5.16, "C": 10, "D": 15}
CALLS = "trip_id,arrival_time,departure_time,stop_id,stop_sequence"
WEEK = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date"


def latitude(km_north):
    return 42 + math.degrees(km_north / EARTH_RADIUS_KM)


def stops_text(km_north):
    rows = (f"{stop},Stop {stop},{latitude(km)},-83\n" for stop, km in km_north.items())
    return "stop_id,stop_name,stop_lat,stop_lon\n" + "".join(rows)


FILES = {
    "stops": stops_text(KM_NORTH),
    "routes": "route_id,route_short_name,route_long_name\nr1,1,Main\nr2,2,North\n",
    "trips": "route_id,service_id,trip_id\nr1,week,one\nr2,week,two\n",
    "stop_times": f"""{CALLS}
one,7:00:00,7:00:00,A,1
one,7:10:00,7:10:00,B,2
one,7:20:00,7:20:00,C,10
two,7:12:00,7:12:00,B2,1
two,7:22:00,7:22:00,D,2
""",
    "frequencies": """trip_id,start_time,end_time,headway_secs
one,7:00:00,9:00:00,1200
two,7:12:00,9:00:00,1800
""",
    "calendar": f"{WEEK}\nweek,1,1,1,1,1,0,0,20250303,20250328\n",
}


def feed_files(**changes):
    """Bytes by file name. A change is a file's text or bytes, or None to leave it out."""
    files = {f"{name}.txt": content for name, content in (FILES | changes).items() if content is not None}
    return {
        name: content.encode() if isinstance(content, str) else content for name, content in files.items()
    }


def small_feed(**changes):
    return read_feed([file_in_memory(name, data) for name, data in feed_files(**changes).items()])


def study_of(pairs, km_north=KM_NORTH | {"home": -0.32, "farm": 30}, **parts):
    stops = pd.DataFrame(
        {"stop_id": list(km_north), "stop_lat": map(latitude, km_north.values()), "stop_lon": -83.0}
    )
    return Study(stops, pd.DataFrame(pairs, columns=["origin", "destination"]).assign(riders=1), **parts)


def minutes(feed, origin, destination, day=WEDNESDAY, window=SEVEN_TO_EIGHT):
    study = with_transit_minutes(study_of([(origin, destination)]), feed, day=day, window=window)
    return study.trips["transit_minutes"].item()
