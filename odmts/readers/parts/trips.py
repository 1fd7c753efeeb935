"""Trips from a list of stop pairs, a log of rides, a matrix or coordinates."""

import dataclasses

import numpy as np
import pandas as pd

from odmts.readers import limits
from odmts.readers.column_names import columns_named, words_of
from odmts.readers.fields.columns import pick_columns, set_clutter_aside
from odmts.readers.fields.coordinates import lacks_degrees, read_coordinates
from odmts.readers.fields.incomes import classes_or_incomes
from odmts.readers.fields.values import distinct_cells, parse_numbers, read_flags, read_numbers
from odmts.readers.findings import NONE, Blocked, Findings
from odmts.readers.logs.column_kinds import counts_by_period, may_count_riders, weight_columns
from odmts.readers.logs.counted_rows import Counted, count_rows
from odmts.readers.logs.departures import merged
from odmts.readers.logs.time_columns import looks_of
from odmts.readers.parts.log_stations import read_stations, station_columns, station_ids
from odmts.readers.parts.matrices.listing import is_matrix, matrix_as_list
from odmts.readers.parts.snapping import snap_trips
from odmts.readers.parts.stop_finder import StopFinder
from odmts.readers.parts.stops import Stops, stops_at
from odmts.readers.parts.trip_layouts import (
    BY_COORDINATES,
    BY_STOPS,
    ask_trip_ends,
    counts_by_stop,
    gives_coordinates,
    is_by_coordinates,
    is_gtfs_ride,
    is_gtfs_trips,
)
from odmts.readers.table import Table
from odmts.support.errors import InputError, Problem
from odmts.support.numbers import counted

UNSERVED = "unserved"
DEMAND_NEEDED = (
    "What is needed is where people travel: a table of origin, destination and riders (from fare cards, "
    "counters, a survey or a travel model), a matrix, trips by coordinates, or a Census LODES file"
)
COUNTS_ARE_NO_TRIPS = "Counts by stop are not trips: they do not say where those who get on get off."

_NUMBERS = ["alpha", "car_minutes", "transit_minutes", "depart_minute"]
_OPTIONAL = ["income_class", "latent", *_NUMBERS]
_NO_END = ("", "NULL", "null", "N/A", "n/a", "#N/A", "nan", "NaN", "\\N")
_UNSERVED_WORDS = dict.fromkeys((UNSERVED, "inf", "infinity"), np.inf)


def read_trips(
    table: Table, finder: StopFinder | None, findings: Findings, *, is_saved: bool = False
) -> pd.DataFrame:
    """Without a finder, as when the stops are faulty, the other columns are still checked.

    A table that `is_saved`, as part of a study folder, is read back with every row.
    """
    _refuse_other_tables(table, findings)
    if is_matrix(table):
        table = matrix_as_list(table, finder, findings)
    if gives_coordinates(table, finder, findings):
        return read_trips_by_coordinates(
            table, finder.stops if finder else None, findings, place_stops=False
        )[0]
    picked = _pick(table, BY_STOPS, station_columns(table) if is_by_coordinates(table) else {}, findings)
    columns = [picked[end] for end in BY_STOPS]
    doubtful = pd.Series(False, table.cells.index)
    for column in columns:
        codes, names = distinct_cells(table.cells[column])
        doubtful |= (names == "" if finder is None else ~finder.knows(names)).to_numpy()[codes]
    clutter = set_clutter_aside(table, findings, doubtful, columns)
    _set_bare_total_aside(table, clutter, picked, findings)
    rows = count_rows(table, picked, columns, findings, is_saved=is_saved)
    details = _details(rows, picked, findings, is_saved=is_saved)
    if finder is None:
        raise Blocked
    table = _with_both_ends(rows.table, columns, findings) if rows.is_log else rows.table
    ends = finder.find(table, columns, "trips")
    return finish_trips(table, ends, details, findings, merge=rows.is_log, days=rows.days)


def read_trips_by_coordinates(
    table: Table, stops: Stops | None, findings: Findings, *, place_stops: bool
) -> tuple[pd.DataFrame, Stops]:
    """With `place_stops`, the stops are the table's own stations, or else are made where trips start and end."""
    if place_stops:
        ask_trip_ends(table, findings, default="coordinates")
    stations = station_columns(table)
    picked = _pick(table, BY_COORDINATES, stations, findings)
    set_clutter_aside(table, findings, lacks_degrees(table.cells[picked["origin_lat"]]))
    columns = [picked[field] for field in BY_COORDINATES]
    rows = count_rows(table, picked, columns, findings, is_saved=False)
    details = _details(rows, picked, findings, is_saved=False)
    named: list[pd.Series] = []
    if place_stops and stations and (stops := read_stations(table, picked, findings)):
        named = [station_ids(rows.table, picked[end]) for end in BY_STOPS]
        is_named = named[0].isin(stops.frame["stop_id"]) & named[1].isin(stops.frame["stop_id"])
        table = dataclasses.replace(rows.table, cells=rows.table.cells[~is_named])
    else:
        table = rows.table
    if rows.is_log:
        table = _with_both_ends(table, columns, findings)
    places = [
        read_coordinates(table, picked[f"{end}_lat"], picked[f"{end}_lon"], findings) for end in BY_STOPS
    ]
    if place_stops and not named:
        lat, lon = (pd.concat(values, ignore_index=True) for values in zip(*places, strict=True))
        stops = stops_at(lat, lon, table.name, findings)
    if stops is None:
        raise Blocked
    ends = snap_trips(table, places, stops, findings) if len(table.cells) and len(stops.frame) else []
    if named and ends:
        is_station = [ids.isin(stops.frame["stop_id"]) for ids in named]
        ends = [ids.where(known, near) for ids, known, near in zip(named, is_station, ends, strict=True)]
    ends = ends or named or [table.cells[columns[0]].iloc[:0]] * 2
    return finish_trips(rows.table, ends, details, findings, merge=rows.is_log, days=rows.days), stops


def finish_trips(
    table: Table,
    ends: list[pd.Series],
    details: pd.DataFrame,
    findings: Findings,
    *,
    merge: bool = False,
    days: int = 1,
) -> pd.DataFrame:
    """The study's trips from the rows still kept. `details` may hold several trips under one label.

    With `merge`, rows that are alike become one trip, whose riders are the mean over `days`.
    """
    if not (is_kept := details.index.isin(findings.kept(table))).all():
        details = details[is_kept]
    origins, destinations = (
        (end if end.index.equals(details.index) else end.loc[details.index]).array for end in ends
    )
    trips = details.assign(origin=origins, destination=destinations, row=table.rows[details.index])
    stays = trips["origin"] == trips["destination"]
    riders = counted(trips.loc[stays, "riders"].sum(), "rider", tenths=True)
    findings.set_aside(
        table, trips.index[stays].unique(), "the trip starts and ends at the same stop", riders
    )
    trips, departures = trips[[*BY_STOPS, *details.columns, "row"]], None
    # Before those that stay are dropped, which would copy millions of rows.
    if merge or len(trips) > limits.MOST_TRIPS:
        trips, departures = merged(trips)
    trips = trips[trips["origin"] != trips["destination"]]
    trips = trips.assign(riders=trips["riders"] / days)
    if departures is not None and len(departures := departures[departures["row"].isin(trips["row"])]):
        findings.timing.departures = departures.assign(riders=departures["riders"] / days).reset_index(
            drop=True
        )
    limits.require_at_most(len(trips), limits.MOST_TRIPS, "trips", table.name)
    return trips


def _refuse_other_tables(table: Table, findings: Findings) -> None:
    if is_gtfs_trips(table):
        cause = f"is a GTFS trips file, which lists the runs of vehicles and no riders. {DEMAND_NEEDED}"
        raise InputError(Problem(cause, table.name))
    is_told = all(findings.answers.get(f"column trips.{end}") for end in BY_STOPS)
    if not is_told and (counts := counts_by_stop(table)):
        cause = f"counts riders by stop, in {' and '.join(counts[:2])}. {COUNTS_ARE_NO_TRIPS} {DEMAND_NEEDED}"
        raise InputError(Problem(cause, table.name))


def _pick(table: Table, ends: list[str], stations: dict[str, str], findings: Findings) -> dict[str, str]:
    without = {"riders": "none: each row is one rider"}
    usual = {"riders": NONE} if _has_a_row_per_rider(table, ends, stations) else {}
    rivals = {"riders": counts_by_period(table) if findings.can_ask else []}
    picked = pick_columns(
        table, "trips", findings, [*ends, "riders"], _OPTIONAL, without=without, usual=usual, rivals=rivals
    )
    if len({picked[end] for end in ends}) < len(ends):
        raise InputError(Problem(f"{', '.join(ends)} must be different columns", table.name))
    if "home" in words_of(picked[ends[0]]):
        findings.notices.append(f"{table.name}: trips are taken to start at home ({picked[ends[0]]}).")
    if usual and "riders" not in picked:
        findings.notices.append(f"{table.name} has no column of riders, so each row counts as one.")
    if is_gtfs_ride(table) and (transfers := np.sum(table.cells.get("transfer_status") == "1")):
        findings.notices.append(
            f"{table.name}: {counted(transfers, 'row')} marked as transfers. Each is read as a trip of its own, "
            "from where that vehicle was boarded."
        )
    return stations | picked


def _has_a_row_per_rider(table: Table, ends: list[str], stations: dict[str, str]) -> bool:
    """True of a log or a survey with no column that could be a count."""
    if columns_named("riders", table.columns):
        return False
    named = {column for field in (*ends, *_OPTIONAL) for column in columns_named(field, table.columns)}
    others = [column for column in table.columns if column not in named | set(stations.values())]
    looks, weights = looks_of(table, others), weight_columns(table, others)
    is_timed = any(look.has_times for look in looks.values())
    return is_gtfs_ride(table) or (
        bool(looks or stations or weights)
        and not any(
            may_count_riders(table, column, is_timed=is_timed or bool(weights))
            for column in others
            if column not in (*looks, *weights)
        )
    )


def _set_bare_total_aside(
    table: Table, clutter: pd.Index, picked: dict[str, str], findings: Findings
) -> None:
    """A last row with no stops whose riders are the sum of those above."""
    is_data = ~table.cells.index.isin(clutter)
    if is_data.sum() < 2 or "riders" not in picked:
        return
    last = len(is_data) - 1 - int(is_data[::-1].argmax())
    if any(table.cells[picked[end]].iloc[last] for end in BY_STOPS):
        return
    riders = parse_numbers(table, table.cells[picked["riders"]], findings)[is_data]
    if np.isclose(riders.iloc[-1], riders.iloc[:-1].sum(), rtol=0.01):
        findings.set_aside(table, riders.index[-1:], "a total")


def _with_both_ends(table: Table, columns: list[str], findings: Findings) -> Table:
    """Logs often lack an end, as where a card is not tapped on leaving."""
    lacks = np.zeros(len(table.cells), bool)
    for column in columns:
        lacks |= table.cells[column].isin(_NO_END).to_numpy()
    findings.set_aside(table, table.cells.index[lacks], "the ride has no origin or no destination")
    return table.without(table.cells.index[lacks])


def _details(rows: Counted, picked: dict[str, str], findings: Findings, *, is_saved: bool) -> pd.DataFrame:
    table = rows.table
    details = pd.DataFrame(index=table.cells.index)
    details["riders"] = read_numbers(table, picked["riders"], findings) if "riders" in picked else 1.0
    if rows.weight:
        details["riders"] *= read_numbers(table, rows.weight, findings)
    if not is_saved:
        findings.set_aside(table, details.index[details["riders"] == 0], "it has no riders")
    details["income_class"] = classes_or_incomes(table, picked.get("income_class"), findings)
    if "latent" in picked:
        details["latent"] = read_flags(table, picked["latent"], findings)
    elif rows.latent is not None:
        details["latent"] = rows.latent
    if "depart_minute" in picked:
        table = _without_clock_times(table, picked["depart_minute"], findings)
    for field in _NUMBERS:
        if field in picked:
            words = _UNSERVED_WORDS if field == "transit_minutes" else None
            details[field] = read_numbers(
                table, picked[field], findings, required=False, most=1e6, words=words
            )
    if rows.minute is not None:
        # Seconds mean nothing in a mean of many days, and would only make more departures.
        minute = rows.minute.astype(float)
        details["depart_minute"] = minute.round(2) if rows.days == 1 else np.floor(minute)
    return details


def _without_clock_times(table: Table, column: str, findings: Findings) -> Table:
    """Rejects them in words of their own, since a study does not say when its period starts."""
    text = table.cells[column]
    clock = text[text.str.contains(r"\d:\d\d")]
    cause = "', a time of day; give the minutes since the period's start, such as 30"
    findings.reject(table, f"{column} is '" + clock.str[:60] + cause)
    return table.without(clock.index)
