"""A GTFS feed, checked. What GTFS calls a trip is a "run" here, since a trip is riders' travel."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from odmts.model.labels import time_zones
from odmts.model.study import SET_ASIDE_COLUMNS
from odmts.readers import limits
from odmts.readers.gtfs.calls import read_calls
from odmts.readers.gtfs.feed_files import FeedFiles, FeedSource, FeedTable, as_numbers
from odmts.readers.gtfs.flex import PLACES, WINDOWS, OnlyOnDemand, take_on_demand
from odmts.readers.logs.window import DAY_SECONDS
from odmts.support.errors import InputError, Problem

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_TIMED, _IMPOSSIBLE, _ON_BOARD = 1, 3, 4
_NARROWING_COLUMNS = ("from_route_id", "to_route_id", "from_trip_id", "to_trip_id")


@dataclass(frozen=True, eq=False)
class Feed:
    """Times are seconds after midnight and days are ordinals. `run` and `stop` columns are positions.

    stops: stop_id, stop_code, stop_name, stop_lat and stop_lon (NaN where unknown), parent_station,
        location_type (0 stop or platform, 1 station, 2 to 4 parts of a station) and row (in its file).
    routes: route_id and route_name, for the routes that have runs.
    runs: trip_id, route_id, service_id and shape_id.
    calls: run, stop, arrival, departure, can_board and can_alight, in order along each run.
    frequencies: run, start, end and headway.
    calendar: service_id, first_day, last_day and a flag per weekday.
    exceptions: service_id, day and is_added.
    transfers: from_stop, to_stop and seconds (inf where barred, NaN where it takes the walk).
    shapes: shape_id, lon and lat, in order along each shape.
    set_aside: file, row, reason and record of every row left out. `notices` counts them in words.
    time_zone: its agency's, or "" where it names none that is known.
    parts: the feeds that were merged into this one, if it is of several.
    """

    name: str
    stops: pd.DataFrame
    routes: pd.DataFrame
    runs: pd.DataFrame
    calls: pd.DataFrame
    frequencies: pd.DataFrame
    calendar: pd.DataFrame
    exceptions: pd.DataFrame
    transfers: pd.DataFrame
    shapes: pd.DataFrame
    notices: tuple[str, ...]
    set_aside: pd.DataFrame
    parts: "tuple[Feed, ...]" = ()
    time_zone: str = ""

    def __repr__(self) -> str:
        return f"<Feed {self.name!r}: {len(self.stops):,} stops, {len(self.routes):,} routes>"

    @cached_property
    def station_of(self) -> np.ndarray:
        """The position of each stop's parent station, or its own where it has none."""
        return _station_of(self.stops)

    @cached_property
    def is_located(self) -> np.ndarray:
        return self.stops["stop_lat"].notna().to_numpy()


def read_feed(path: FeedSource) -> Feed:
    """Reads and checks a GTFS timetable.

    Args:
        path: A GTFS zip or folder.

    Returns:
        A feed for `with_transit_minutes` and `backbone_from_route`. Its `notices` hold the warnings,
        and `set_aside` the rows that were left out.

    Raises:
        InputError: A file is missing or faulty, or no trip has times at two stops. Each problem names
            its file, row and cause.
    """
    files = FeedFiles(path)
    findings = files.findings
    has_zones = files.has("locations.geojson") or files.has("location_groups.txt")
    needed = [("trips.txt",), ("calendar.txt", "calendar_dates.txt")]
    if not has_zones:
        needed.insert(0, ("stops.txt",))
    if absent := [" or ".join(names) for names in needed if not any(map(files.has, names))]:
        raise InputError(Problem(f"has no {names}, which a GTFS feed needs", files.name) for names in absent)

    stops = _stops(files)
    calendar, exceptions = _calendar(files), _exceptions(files)
    findings.raise_problems()
    runs = _runs(files, {*calendar["service_id"], *exceptions["service_id"]})
    findings.raise_problems()
    frequencies, transfers, routes = _frequencies(files, runs), _transfers(files, stops), _routes(files, runs)
    calls = read_calls(_timed_calls(files, has_zones=has_zones), runs, stops)
    if not calls["run"].duplicated().any():
        causes = ["no trip has times at two stops, so there is no timetable to use", *findings.notices]
        raise InputError(Problem(cause, files.name) for cause in causes)
    if unplaced := int(stops["stop_lat"].iloc[calls["stop"].unique()].isna().sum()):
        findings.notices.append(
            f"stops.txt: stops that cannot be walked to, being blank or at 0,0: {unplaced:,}."
        )
    shapes = _shapes(files)
    findings.raise_problems()
    time_zone = files.first_text("agency.txt", "agency_timezone")
    no_rows = pd.DataFrame(columns=SET_ASIDE_COLUMNS)
    return Feed(
        name=files.name,
        stops=stops,
        routes=routes[routes["route_id"].isin(runs["route_id"].iloc[calls["run"].unique()])],
        runs=runs,
        calls=calls,
        frequencies=frequencies,
        calendar=calendar,
        exceptions=exceptions,
        transfers=transfers,
        shapes=shapes,
        notices=tuple(findings.notices),
        set_aside=pd.concat(findings.set_aside or [no_rows], ignore_index=True),
        time_zone=time_zone if time_zone in time_zones() else "",
    )


def _timed_calls(files: FeedFiles, *, has_zones: bool) -> FeedTable:
    """stop_times.txt without its on-demand rows. A feed with zones need name no stop."""
    required = ["trip_id", "stop_id", "stop_sequence"]
    optional = ["arrival_time", "departure_time", "pickup_type", "drop_off_type", *PLACES, *WINDOWS]
    if has_zones:
        required.remove("stop_id")
        optional.insert(0, "stop_id")
    times = files.table("stop_times.txt", required, optional)
    if on_demand := take_on_demand(times):
        if not times.cells["trip_id"].duplicated().any():
            cause = f"{on_demand}, and no timetable. Its service is not counted in today's transit"
            raise OnlyOnDemand(Problem(cause, files.name))
        files.findings.notices.append(
            f"This {on_demand}. Only calls at a stop and a time are counted, so a trip that only on-demand "
            "service makes is unserved."
        )
    return times


def _texts(table: FeedTable, *columns: str) -> pd.DataFrame:
    return pd.DataFrame({column: table.text(column) for column in columns}, dtype=str)


def _station_of(stops: pd.DataFrame) -> np.ndarray:
    parent = pd.Index(stops["stop_id"]).get_indexer(stops["parent_station"])
    return np.where(parent < 0, np.arange(len(stops)), parent)


def _stops(files: FeedFiles) -> pd.DataFrame:
    table = files.table(
        "stops.txt",
        ("stop_id", "stop_lat", "stop_lon"),
        ("stop_code", "stop_name", "parent_station", "location_type"),
    )
    limits.require_at_most(len(table), limits.MOST_STOPS, "stops", table.file)
    table.refuse(table.text("stop_id") == "", "stop_id", "is blank")
    table.require_unique("stop_id")
    stops = _texts(table, "stop_id", "stop_code", "stop_name", "parent_station")
    stops["location_type"] = np.nan_to_num(table.numbers("location_type", 0, 4, optional=True)).astype(int)
    stops["row"] = table.cells.index
    lat = table.numbers("stop_lat", -90, 90, optional=True)
    lon = table.numbers("stop_lon", -180, 180, optional=True)
    files.findings.raise_problems()
    places = np.column_stack([lat, lon])
    unknown = np.isnan(places).any(axis=1) | (places == 0).all(axis=1)
    places[unknown] = np.nan
    places[unknown] = places[_station_of(stops)[unknown]]
    stops[["stop_lat", "stop_lon"]] = places
    return stops


def _runs(files: FeedFiles, services: set[str]) -> pd.DataFrame:
    table = files.table("trips.txt", ("trip_id", "route_id", "service_id"), ("shape_id",))
    table.require_unique("trip_id")
    undated = ~table.convert("service_id", lambda ids: ids.isin(services))
    if never := int(undated.sum()):
        table.findings.notices.append(f"trips.txt: trips that never run, being in no calendar: {never:,}.")
    return _texts(table, "trip_id", "route_id", "service_id", "shape_id")


def _routes(files: FeedFiles, runs: pd.DataFrame) -> pd.DataFrame:
    """A route that routes.txt leaves out or does not name goes by its id."""
    table = files.table("routes.txt", ("route_id",), ("route_short_name", "route_long_name"))
    names = {}
    for route_id, short, long in _texts(table, *table.cells).itertuples(index=False):
        names[route_id] = long if long.startswith(f"{short} ") or long == short else f"{short} {long}".strip()
    ids = list(dict.fromkeys([*names, *runs["route_id"].unique()]))
    return pd.DataFrame({"route_id": ids, "route_name": [names.get(route) or route for route in ids]})


def _calendar(files: FeedFiles) -> pd.DataFrame:
    table = files.table("calendar.txt", ("service_id", "start_date", "end_date", *WEEKDAYS))
    flags = {day: table.numbers(day, 0, 1, optional=True) == 1 for day in WEEKDAYS}
    days = {"first_day": table.days("start_date"), "last_day": table.days("end_date")}
    return _texts(table, "service_id").assign(**days, **flags)


def _exceptions(files: FeedFiles) -> pd.DataFrame:
    table = files.table("calendar_dates.txt", ("service_id", "date", "exception_type"))
    is_added = table.numbers("exception_type", 1, 2) == 1
    return _texts(table, "service_id").assign(day=table.days("date"), is_added=is_added)


def _frequencies(files: FeedFiles, runs: pd.DataFrame) -> pd.DataFrame:
    table = files.table("frequencies.txt", ("trip_id", "start_time", "end_time", "headway_secs"))
    table.set_aside(table.positions_in("trip_id", runs["trip_id"]) < 0, "the trip is not in trips.txt")
    start, end = table.seconds("start_time"), table.seconds("end_time")
    headway = table.numbers("headway_secs", 1, 1e6)
    run = table.positions_in("trip_id", runs["trip_id"])
    # As in stop_times.txt, a period that ends "before" it starts runs past midnight.
    end = np.where(end < start, end + DAY_SECONDS, end)
    return pd.DataFrame({"run": run, "start": start, "end": end, "headway": headway}).drop_duplicates()


def _transfers(files: FeedFiles, stops: pd.DataFrame) -> pd.DataFrame:
    """The rules that hold for every vehicle at two stops."""
    ends = ("from_stop_id", "to_stop_id")
    table = files.table(
        "transfers.txt", (), (*ends, "transfer_type", "min_transfer_time", *_NARROWING_COLUMNS)
    )
    kind = table.numbers("transfer_type", 0, 5, optional=True)
    is_narrow = (_texts(table, *_NARROWING_COLUMNS) != "").any(axis=1).to_numpy() | (kind >= _ON_BOARD)
    table.set_aside(is_narrow, "transfer rules for single routes or trips are not used")
    unknown = np.min([table.positions_in(end, stops["stop_id"]) for end in ends], axis=0) < 0
    table.set_aside(unknown, "the stop is not in stops.txt")
    kind = table.convert("transfer_type", as_numbers)
    least = table.numbers("min_transfer_time", 0, 1e6, optional=True)
    return pd.DataFrame(
        {
            "from_stop": table.positions_in("from_stop_id", stops["stop_id"]),
            "to_stop": table.positions_in("to_stop_id", stops["stop_id"]),
            "seconds": np.select([kind == _TIMED, kind == _IMPOSSIBLE], [0, np.inf], least),
        }
    )


def _shapes(files: FeedFiles) -> pd.DataFrame:
    """Shapes only draw the map, so a faulty point never stops the reading."""
    columns = ("shape_pt_sequence", "shape_pt_lon", "shape_pt_lat")
    table = files.table("shapes.txt", (), ("shape_id", *columns))
    sequence, lon, lat = (table.convert(column, as_numbers) for column in columns)
    shapes = _texts(table, "shape_id").assign(sequence=sequence, lon=lon, lat=lat)
    is_sound = ~np.isnan(sequence) & (abs(lon) <= 180) & (abs(lat) <= 90) & ((lon != 0) | (lat != 0))
    table.set_aside(~is_sound, "the point has no usable place or order")
    return shapes[is_sound].sort_values(["shape_id", "sequence"]).drop(columns="sequence")
