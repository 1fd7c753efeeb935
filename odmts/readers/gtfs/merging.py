"""The feeds of several operators as one. Walks between them then follow from where their stops are."""

import dataclasses
import itertools
from datetime import date

import numpy as np
import pandas as pd

from odmts.readers.fields.ids import with_prefix
from odmts.readers.gtfs.feed import Feed
from odmts.readers.gtfs.service import busy_day_like, busy_weekday, service_dates


def merge_feeds(feeds: list[Feed], day: date | None = None) -> Feed:
    """A feed whose dates do not reach `day`, by default one on which most feeds run, is moved to it by whole weeks."""
    if len(feeds) == 1:
        return feeds[0]
    spans = [(dates[0], dates[-1]) for dates in map(service_dates, feeds)]
    if day is None or not any(first <= day <= last for first, last in spans):
        day = busy_weekday(_joined(feeds))
    return _joined(
        [
            feed if first <= day <= last else _moved(feed, day)
            for feed, (first, last) in zip(feeds, spans, strict=True)
        ]
    )


def versions_of_one(feeds: list[Feed]) -> tuple[Feed, Feed] | None:
    """Two feeds with mostly the same stops and routes, whose service would count twice."""

    def mostly_shared(first: pd.DataFrame, second: pd.DataFrame) -> bool:
        return 2 * len(first.merge(second)) > min(len(first), len(second))

    for pair in itertools.combinations(feeds, 2):
        stops = [feed.stops[["stop_id", "stop_lat", "stop_lon"]].round(2) for feed in pair]
        if mostly_shared(*stops) and mostly_shared(
            *(feed.routes[["route_name"]].drop_duplicates() for feed in pair)
        ):
            return pair
    return None


def _moved(feed: Feed, day: date) -> Feed:
    dates, own = service_dates(feed), busy_day_like(feed, day)
    if own is None:
        return feed
    days = (day - own).days
    notice = f"its dates, {dates[0]} to {dates[-1]}, do not include {day}, so its {own:%A} {own} stands for that day."
    calendar = feed.calendar
    return dataclasses.replace(
        feed,
        calendar=calendar.assign(
            first_day=calendar["first_day"] + days, last_day=calendar["last_day"] + days
        ),
        exceptions=feed.exceptions.assign(day=feed.exceptions["day"] + days),
        notices=(notice, *feed.notices),
    )


def _joined(feeds: list[Feed]) -> Feed:
    """Stops and routes keep their ids, unless another feed has the same. Ids that no one sees are always prefixed."""
    clashes = {}
    for table, column in (("stops", "stop_id"), ("routes", "route_id")):
        ids = pd.concat([getattr(feed, table)[column] for feed in feeds])
        clashes[table] = ids[ids.duplicated()]
    names = pd.concat([feed.routes["route_name"].drop_duplicates() for feed in feeds])
    first_stops, first_runs = (
        np.cumsum([0, *(len(getattr(feed, table)) for feed in feeds[:-1])]) for table in ("stops", "runs")
    )

    def renamed(feed: Feed, first_stop: int, first_run: int) -> dict[str, pd.DataFrame]:
        def apart(table: pd.DataFrame, *columns: str, among: pd.Series | None = None) -> pd.DataFrame:
            for column in columns:
                ids = table[column].astype("str")
                is_kept = ids == "" if among is None else ~ids.isin(among)
                table = table.assign(**{column: ids.where(is_kept, with_prefix(feed.name, ids))})
            return table

        stops = feed.stops.assign(
            parent_station=feed.stops["parent_station"].where(lambda ids: ids.isin(feed.stops["stop_id"]), "")
        )
        routes = apart(feed.routes, "route_id", among=clashes["routes"])
        runs = apart(feed.runs, "route_id", among=clashes["routes"])
        # A route with no times is not among the routes, and must not pass for another feed's.
        runs["route_id"] = runs["route_id"].where(runs["route_id"].isin(routes["route_id"]), "")
        return {
            "stops": apart(stops, "stop_id", "parent_station", among=clashes["stops"]),
            "routes": apart(routes, "route_name", among=names[names.duplicated()]),
            "runs": apart(runs, "trip_id", "service_id", "shape_id"),
            "calls": feed.calls.assign(
                run=feed.calls["run"] + first_run, stop=feed.calls["stop"] + first_stop
            ),
            "frequencies": feed.frequencies.assign(run=feed.frequencies["run"] + first_run),
            "calendar": apart(feed.calendar, "service_id"),
            "exceptions": apart(feed.exceptions, "service_id"),
            "transfers": feed.transfers.assign(
                **{end: feed.transfers[end] + first_stop for end in ("from_stop", "to_stop")}
            ),
            "shapes": apart(feed.shapes, "shape_id"),
            "set_aside": feed.set_aside.assign(file=f"{feed.name}: " + feed.set_aside["file"].astype("str")),
        }

    parts = list(map(renamed, feeds, first_stops, first_runs))
    return Feed(
        name=" and ".join(feed.name for feed in feeds),
        notices=tuple(f"{feed.name}: {notice}" for feed in feeds for notice in feed.notices),
        parts=tuple(feeds),
        time_zone=next((feed.time_zone for feed in feeds if feed.time_zone), ""),
        **{table: _stacked([part[table] for part in parts]) for table in parts[0]},
    )


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """An empty table's columns have no telling type."""
    return pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)
