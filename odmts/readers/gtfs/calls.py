"""stop_times.txt as each run's calls: in order, and all with times."""

import numpy as np
import pandas as pd

from odmts.model.sphere import great_circle_km
from odmts.readers.gtfs.feed_files import FeedTable
from odmts.readers.logs.window import DAY_SECONDS

_NOT_AVAILABLE = 1


def read_calls(table: FeedTable, runs: pd.DataFrame, stops: pd.DataFrame) -> pd.DataFrame:
    """run and stop (positions in those tables), arrival, departure, can_board and can_alight."""
    table.set_aside(table.positions_in("trip_id", runs["trip_id"]) < 0, "the trip is not in trips.txt")
    table.set_aside(table.positions_in("stop_id", stops["stop_id"]) < 0, "the stop is not in stops.txt")
    arrival = table.seconds("arrival_time", optional=True)
    departure = table.seconds("departure_time", optional=True)
    calls = pd.DataFrame(
        {
            "run": table.positions_in("trip_id", runs["trip_id"]),
            "sequence": table.numbers("stop_sequence", 0, 1e15),
            "stop": table.positions_in("stop_id", stops["stop_id"]),
            "arrival": np.where(np.isnan(arrival), departure, arrival),
            "departure": np.where(np.isnan(departure), arrival, departure),
            "can_board": table.numbers("pickup_type", 0, 3, optional=True) != _NOT_AVAILABLE,
            "can_alight": table.numbers("drop_off_type", 0, 3, optional=True) != _NOT_AVAILABLE,
        },
        index=table.cells.index,
    )
    table.findings.raise_problems()
    calls = calls.sort_values(["run", "sequence", "arrival"]).drop(columns="sequence")

    def without(unusable: pd.Series, reason: str) -> pd.DataFrame:
        table.set_aside(unusable.reindex(table.cells.index).to_numpy(), reason)
        return calls[~unusable]

    times = calls.groupby("run")["arrival"]
    calls = without(times.ffill().isna() | times.bfill().isna(), "a blank time is not between two given ones")
    calls = _past_midnight(calls)
    goes_back = (calls["departure"] < calls["arrival"]) | (calls["arrival"] < _left_before(calls))
    calls = without(goes_back.groupby(calls["run"]).transform("any"), "the trip's times go backwards")
    if blank := int(calls["arrival"].isna().sum()):
        table.findings.notices.append(f"{table.file}: blank times filled in by distance: {blank:,}.")
        calls = _interpolated(calls, stops)
    return calls.reset_index(drop=True)


def _left_before(calls: pd.DataFrame) -> pd.Series:
    """The run's last given departure before each call."""
    return calls.groupby("run")["departure"].ffill().groupby(calls["run"]).shift()


def _past_midnight(calls: pd.DataFrame) -> pd.DataFrame:
    """Some feeds follow 23:58 with 00:03, where GTFS asks for 24:03."""
    on_the_way = calls["arrival"] < _left_before(calls) - DAY_SECONDS / 2
    at_the_stop = calls["departure"] < calls["arrival"] - DAY_SECONDS / 2
    days = (on_the_way | at_the_stop).groupby(calls["run"]).cumsum()
    return calls.assign(
        arrival=calls["arrival"] + DAY_SECONDS * (days - at_the_stop),
        departure=calls["departure"] + DAY_SECONDS * days,
    )


def _interpolated(calls: pd.DataFrame, stops: pd.DataFrame) -> pd.DataFrame:
    """Every run now starts and ends with a time, so filling never reaches into another run."""
    lat, lon = stops[["stop_lat", "stop_lon"]].to_numpy()[calls["stop"]].T
    # The extra metre shares the time evenly among stops at one spot, or with no known place.
    steps = np.nan_to_num(great_circle_km(lat[:-1], lon[:-1], lat[1:], lon[1:])) + 0.001
    along = pd.Series(np.append(0, np.cumsum(steps)), calls.index)
    timed = along.where(calls["arrival"].notna())
    share = (along - timed.ffill()) / (timed.bfill() - timed.ffill())
    left, due = calls["departure"].ffill(), calls["arrival"].bfill()
    passing = (left + share * (due - left)).round()
    return calls.assign(
        arrival=calls["arrival"].fillna(passing), departure=calls["departure"].fillna(passing)
    )
