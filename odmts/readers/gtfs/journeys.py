"""Today's transit minutes for a study's trips, from a timetable."""

import dataclasses
from datetime import date

import numpy as np
import pandas as pd

from odmts.model.study import Study
from odmts.readers.gtfs.feed import Feed
from odmts.readers.gtfs.profiles import Hops, median_seconds
from odmts.readers.gtfs.route_lines import route_lines
from odmts.readers.gtfs.service import Period, calls_in, idle_parts, period_of
from odmts.readers.gtfs.walks import (
    LONGEST_WALK_KM,
    SECONDS_PER_KM,
    access_walks,
    change_walks,
    km_apart,
    nearest,
)
from odmts.support.errors import InputError, Problem

LONGEST_JOURNEY_MINUTES = 180

# Marks the notices of one timetable, so that those of the next can take their place.
NOTICE = "Today's transit: "


def with_transit_minutes(
    study: Study, feed: Feed, *, day: date | None = None, window: tuple[float, float] | None = None
) -> Study:
    """Works out how long each trip takes on today's transit.

    A trip's minutes are the median, over setting out at each minute of the window, of the time to the
    earliest arrival: walks, waits, rides and changes.

    Args:
        study: Its stops are found by their coordinates, so they need not be the feed's.
        feed: The timetable, from `read_feed`.
        day: The day of service; by default a busy weekday.
        window: When riders set out, as a start and an end in minutes after midnight; by default
            06:00 to 10:00. An end before the start is on the next day.

    Returns:
        A copy of the study with every trip's `transit_minutes` (inf if unserved), `routes_today`,
        `vehicles_today`, and the feed's notices and rows set aside.

    Raises:
        InputError: The window is under a minute or over a day, nothing runs in it, or no stop of the
            study is within a walk of a stop that is served.
    """
    period = period_of(feed, day, window)
    calls = calls_in(feed, period, LONGEST_JOURNEY_MINUTES)
    used = np.unique(calls["stop"])
    used = used[feed.is_located[used]]
    access = access_walks(study.stops, feed, used)
    if not len(access.stop):
        raise InputError(Problem(_out_of_reach(study, feed.stops.iloc[used], period), feed.name))

    origins, destinations = study.trip_ends
    # Half past each minute, so that the wait for an even headway comes to exactly half of it.
    moments = 60 * np.arange(period.start + 0.5, period.end, dtype=float)
    riding = median_seconds(
        _hops(calls, period), change_walks(feed, used), access, origins, destinations, moments
    )
    km = km_apart(study.stops.iloc[origins], study.stops.iloc[destinations])
    walking = np.where(km <= LONGEST_WALK_KM, SECONDS_PER_KM * km, np.inf)
    minutes = np.minimum(riding, walking) / 60
    minutes[minutes > LONGEST_JOURNEY_MINUTES] = np.inf

    has_access = np.diff(access.first) > 0
    notices = [
        *idle_parts(feed, period),
        *feed.notices,
        *_outcome(minutes, has_access[origins] & has_access[destinations], walking < riding, feed, period),
    ]
    kept = [
        notice for notice in study.notices if not notice.startswith(NOTICE) and notice not in feed.notices
    ]
    return dataclasses.replace(
        study,
        trips=study.trips.assign(transit_minutes=minutes.round(2)),
        routes_today=route_lines(feed, calls.loc[period.covers(calls["departure"]), "run"].to_numpy()),
        vehicles_today=_mean_vehicles(calls, access.stop, period),
        notices=(*kept, *(NOTICE + notice for notice in notices)),
        set_aside=_with_rows_of(feed, study.set_aside),
    )


def _mean_vehicles(calls: pd.DataFrame, near: np.ndarray, period: Period) -> float:
    """The mean number under way within the period, of the vehicles that call at one of the stops `near`."""
    serving = calls[calls["vehicle"].isin(calls.loc[calls["stop"].isin(near), "vehicle"])]
    spans = serving.groupby("vehicle").agg(start=("departure", "min"), end=("arrival", "max"))
    spans = spans.clip(60 * period.start, 60 * period.end)
    return round(float((spans["end"] - spans["start"]).sum()) / (60 * (period.end - period.start)), 2)


def _hops(calls: pd.DataFrame, period: Period) -> Hops:
    vehicle, stop = calls["vehicle"].to_numpy(), calls["stop"].to_numpy(np.int64)
    departure, arrival = calls["departure"].to_numpy(), calls["arrival"].to_numpy()
    in_time = (departure[:-1] >= 60 * period.start) & (
        arrival[1:] <= 60 * (period.end + LONGEST_JOURNEY_MINUTES)
    )
    leaves = np.flatnonzero((vehicle[:-1] == vehicle[1:]) & in_time)
    leaves = leaves[np.lexsort((arrival[leaves + 1], departure[leaves]))]
    hop_from_call = np.full(len(calls), -1)
    hop_from_call[leaves] = np.arange(len(leaves))
    return Hops(
        start=stop[leaves],
        end=stop[leaves + 1],
        departure=departure[leaves],
        arrival=arrival[leaves + 1],
        can_board=calls["can_board"].to_numpy()[leaves],
        can_alight=calls["can_alight"].to_numpy()[leaves + 1],
        onward=hop_from_call[leaves + 1],
    )


def _out_of_reach(study: Study, stops: pd.DataFrame, period: Period) -> str:
    cause = f"no stop served on {period} is within a walk of the study's stops"
    if stops.empty:
        return f"{cause}, as none has coordinates"
    _, km = nearest(study.stops, stops)
    return f"{cause}: the nearest is {km.min():,.1f} km away. Is it this area's feed?"


def _outcome(
    minutes: np.ndarray, has_access: np.ndarray, is_walked: np.ndarray, feed: Feed, period: Period
) -> list[str]:
    unserved = np.isinf(minutes)
    counts = {
        f"unserved, with no served stop within {LONGEST_WALK_KM * 1000:.0f} m of an end": unserved
        & ~has_access,
        f"unserved, with no journey within {LONGEST_JOURNEY_MINUTES} minutes for most of the window": unserved
        & has_access,
        "quicker on foot, and given the minutes of the walk": is_walked,
    }
    return [
        f"{(~unserved).sum():,} of {len(minutes):,} trips are served on {period}, by {feed.name}.",
        *(
            f"{'1 trip is' if trips.sum() == 1 else f'{trips.sum():,} trips are'} {outcome}."
            for outcome, trips in counts.items()
            if trips.any()
        ),
    ]


def _with_rows_of(feed: Feed, set_aside: pd.DataFrame) -> pd.DataFrame:
    """The feed's rows take the place of any earlier timetable's."""
    kept = set_aside[~set_aside["reason"].astype(str).str.startswith(NOTICE)]
    if feed.set_aside.empty:
        return kept.reset_index(drop=True)
    added = feed.set_aside.assign(reason=NOTICE + feed.set_aside["reason"])
    return pd.concat([kept, added] if len(kept) else [added], ignore_index=True)
