"""How a table gives the ends of its trips, and the tables that look like trips but hold none."""

import numpy as np
import pandas as pd

from odmts.model.sphere import great_circle_km
from odmts.readers.column_names import columns_named, has_fields, squashed, words_of
from odmts.readers.findings import Findings
from odmts.readers.logs.time_columns import is_numbers, sample_of
from odmts.readers.parts.stop_finder import StopFinder
from odmts.readers.table import Table

BY_STOPS = ["origin", "destination"]
BY_COORDINATES = ["origin_lat", "origin_lon", "destination_lat", "destination_lon"]
RIDER_TRIP = "rider_trip"

_ONS = {"board", "boarding", "boardings", "boards", "on", "ons", "entry", "entries"}
_OFFS = {"alight", "alighting", "alightings", "alights", "off", "offs", "exit", "exits"}
_PLACE_WORDS = {"stop", "station", "id", "code", "name", "zone", "lat", "lon", "time", "date", "location"}
_SAME_STOP_KM = 1.0


def is_by_coordinates(table: Table) -> bool:
    return has_fields(table.columns, *BY_COORDINATES)


def is_gtfs_trips(table: Table) -> bool:
    names = {squashed(column) for column in table.columns}
    return {"routeid", "serviceid", "tripid"} <= names and not has_fields(table.columns, *BY_STOPS)


def is_gtfs_ride(table: Table) -> bool:
    return squashed(table.title) == squashed(RIDER_TRIP) and "rider_id" in table.columns


def counts_by_stop(table: Table) -> list[str]:
    """The columns of ons and offs, in a table with a row for each stop."""
    stops = [column for column in table.columns if words_of(column) & {"stop", "station", "stopid"}]
    ends = [column for field in BY_STOPS for column in columns_named(field, table.columns)]
    counts = [
        column
        for column in table.columns
        if words_of(column) & (_ONS | _OFFS)
        and not words_of(column) & _PLACE_WORDS
        and is_numbers(sample_of(table.cells[column]))
    ]
    has_other_ends = all(set(columns_named(field, table.columns)) - set(counts) for field in BY_STOPS)
    one_stop = {*columns_named("stop_id", stops), *columns_named("stop_name", stops)} - set(ends)
    return counts if one_stop and not has_other_ends and not is_by_coordinates(table) else []


def has_own_places(table: Table, findings: Findings) -> bool:
    """Whether it can be read with no stops: by its columns' names, by what they hold, or as the user says."""
    if answer := findings.answers.get("trip-ends"):
        return answer.strip().lower() == "coordinates"
    if is_by_coordinates(table) or any(findings.answers.get(f"column trips.{end}") for end in BY_COORDINATES):
        return True

    def holds_degrees(column: str) -> bool:
        is_named = any(word.startswith(("lat", "lon", "lng")) for word in words_of(column) - {"latent"})
        decimals = "+" if is_named else "{4,}"
        return sample_of(table.cells[column]).str.fullmatch(rf"-?\d{{1,3}}[.,]\d{decimals}").mean() > 0.5

    return len(table.columns) >= len(BY_COORDINATES) and sum(map(holds_degrees, table.columns[:200])) >= 4


def gives_coordinates(table: Table, finder: StopFinder | None, findings: Findings) -> bool:
    """A table with both is read by stops if it names the study's stops."""
    by_stops, by_coordinates = has_fields(table.columns, *BY_STOPS), is_by_coordinates(table)
    is_told = any(
        key in findings.answers for key in ("trip-ends", *(f"column trips.{end}" for end in BY_COORDINATES))
    )
    if not (by_coordinates or is_told) and (by_stops or len(table.columns) < len(BY_COORDINATES)):
        return False
    if by_stops and by_coordinates and finder is not None and not is_told:
        by_coordinates = not _names_the_stops(table, finder)
    else:
        by_coordinates = has_own_places(table, findings)
    return (
        ask_trip_ends(table, findings, default="coordinates" if by_coordinates else "stops") == "coordinates"
    )


def ask_trip_ends(table: Table, findings: Findings, *, default: str) -> str:
    text = "How does it give the ends of its trips?"
    return findings.insist("trip-ends", text, ["stops", "coordinates"], default=default, file=table.name)


def _names_the_stops(table: Table, finder: StopFinder) -> bool:
    """Two systems may both number their stops from 1, so the places must agree too."""
    names = sample_of(table.cells[columns_named("origin", table.columns)[0]])
    if not finder.knows(names).mean() > 0.5:
        return False
    rows = table.cells.iloc[:2000]
    stops = finder.stops.frame.set_index("stop_id").reindex(rows[columns_named("origin", table.columns)[0]])
    given = [
        pd.to_numeric(rows[columns_named(field, table.columns)[0]], errors="coerce").to_numpy(float)
        for field in BY_COORDINATES[:2]
    ]
    km = great_circle_km(
        given[0], given[1], stops["stop_lat"].to_numpy(float), stops["stop_lon"].to_numpy(float)
    )
    km = km[np.isfinite(km) & (np.abs(given[0]) <= 90)]
    return not len(km) or bool(np.median(km) <= _SAME_STOP_KM)
