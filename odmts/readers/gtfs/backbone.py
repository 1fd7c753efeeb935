"""A rail or BRT route of a feed as backbone legs."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import pandas as pd

from odmts.model.given_legs import BackboneLeg
from odmts.model.scenario import SETTINGS, Scenario
from odmts.model.study import MOST_HUBS, Study
from odmts.readers.gtfs.feed import Feed
from odmts.readers.gtfs.service import Period, calls_in, period_of
from odmts.readers.gtfs.stations import find_routes, route_stations
from odmts.support.errors import InputError, Problem
from odmts.support.numbers import counted

NEAR_KM = 1.0


@dataclass(frozen=True, eq=False)
class Backbone:
    """`stations` are the rows of `route_stations` that the legs join. `notices` say what to check."""

    legs: tuple[BackboneLeg, ...]
    stations: pd.DataFrame
    notices: tuple[str, ...]

    def added_to(self, scenario: Scenario) -> Scenario:
        """The scenario with these legs, in place of any that an earlier import of the route gave it."""
        others = [leg for leg in scenario.backbone if leg.name != self.legs[0].name]
        return scenario.updated(backbone=[*others, *self.legs])


def backbone_from_route(
    study: Study,
    feed: Feed,
    route: str | Iterable[str],
    *,
    stations: Iterable[str] | None = None,
    day: date | None = None,
    window: tuple[float, float] | None = None,
) -> Backbone:
    """Turns a route of a feed into backbone legs.

    There is a leg for every ordered pair of stations that a vehicle joins, so that riding through waits
    once. It has the mean minutes and the vehicles an hour of those that leave its first station in the
    window.

    Args:
        study: Gives the stops that the stations are matched to.
        feed: The timetable, from `read_feed`.
        route: A route's id or name, or several that share a line.
        stations: Ids or names; by default all within 1 km of a stop of the study.
        day: As for `with_transit_minutes`.
        window: As for `with_transit_minutes`.

    Returns:
        The backbone's `legs`, `stations` and `notices`. Its `added_to(scenario)` gives a scenario with
        these legs.

    Raises:
        InputError: The route is unknown or ambiguous, a station is unknown, there are fewer than two
            stations or over 100, or the route does not run between them in the window.
    """
    routes, period = find_routes(feed, route), period_of(feed, day, window)
    name = " + ".join(routes["route_name"].unique())
    chosen, notices = _choose(route_stations(study, feed, routes["route_id"]), stations, name)
    if len(chosen) > MOST_HUBS:
        raise InputError(
            f"{name} has {len(chosen)} stations, over the limit of {MOST_HUBS} with the hubs; choose fewer"
        )

    calls = calls_in(feed, period)
    calls = calls[feed.runs["route_id"].isin(routes["route_id"]).to_numpy()[calls["run"]]]
    rides = _rides(calls, chosen, period)
    limits = SETTINGS["buses_per_hour"]
    rides["per_hour"] = (60 * rides["vehicles"] / (period.end - period.start)).clip(upper=limits.most)
    rides = rides[rides["per_hour"] >= limits.least]
    if rides.empty:
        raise InputError(Problem(f"{name} does not run between these stations on {period}", feed.name))

    stop_of = chosen["stop_id"]
    legs = tuple(
        BackboneLeg(stop_of[start], stop_of[end], round(seconds / 60, 2), round(per_hour, 2), name)
        for (start, end), seconds, _, per_hour in rides.itertuples()
    )
    is_joined = stop_of.isin({stop for leg in legs for stop in (leg.origin, leg.destination)})
    notices += _left_out(chosen[~is_joined], f"not served on {period}")
    joined = chosen[is_joined].reset_index(drop=True)
    summary = f"{name}: {counted(len(legs), 'leg')} between {len(joined)} stations, as run on {period}."
    return Backbone(legs, joined, (summary, *_matching(joined), *notices))


def _choose(matches: pd.DataFrame, wanted: Iterable[str] | None, name: str) -> tuple[pd.DataFrame, list[str]]:
    notices = []
    if wanted is None:
        chosen = matches[matches["km"] <= NEAR_KM]
        notices += _left_out(matches.drop(chosen.index), f"over {NEAR_KM:g} km from any stop of the study")
    else:
        names = matches["station_name"].str.casefold()
        found = {
            station: by_id
            if (by_id := matches["station_id"] == station).any()
            else names == station.strip().casefold()
            for station in map(str, [wanted] if isinstance(wanted, str) else wanted)
        }
        if unknown := [station for station, rows in found.items() if not rows.any()]:
            raise InputError(Problem(f"'{station}' is not a station of {name}") for station in unknown)
        chosen = matches[sum(found.values(), pd.Series(0, matches.index)) > 0]
    shares_stop = chosen.sort_values(["matched_by", "km"]).duplicated("stop_id").sort_index()
    notices += _left_out(chosen[shares_stop], "their stop of the study is nearer to another station")
    if (~shares_stop).sum() < 2:
        raise InputError(
            map(Problem, [f"{name} needs two stations at different stops of the study", *notices])
        )
    return chosen[~shares_stop], notices


def _rides(calls: pd.DataFrame, stations: pd.DataFrame, period: Period) -> pd.DataFrame:
    """Mean seconds and the count of vehicles, by pair of stations. A loop's shorter way round counts."""
    station_of = {stop: station for station, platforms in stations["platforms"].items() for stop in platforms}
    calls = calls[calls["stop"].isin(station_of)].reset_index(names="call")
    calls["station"] = calls["stop"].map(station_of)
    on = calls.loc[
        calls["can_board"] & period.covers(calls["departure"]), ["vehicle", "call", "station", "departure"]
    ]
    off = calls.loc[calls["can_alight"], ["vehicle", "call", "station", "arrival"]]
    pairs = on.merge(off, on="vehicle", suffixes=("_on", "_off"))
    pairs = pairs[(pairs["call_on"] < pairs["call_off"]) & (pairs["station_on"] != pairs["station_off"])]
    pairs["seconds"] = pairs["arrival"] - pairs["departure"]
    per_vehicle = pairs.groupby(["station_on", "station_off", "vehicle"])["seconds"].min()
    return per_vehicle.groupby(["station_on", "station_off"]).agg(seconds="mean", vehicles="size")


def _matching(stations: pd.DataFrame) -> list[str]:
    moved = stations[stations["matched_by"] == "nearest"]
    if moved.empty:
        return []
    furthest = moved.loc[moved["km"].idxmax()]
    return [
        f"Stations placed at the study's nearest stop: {len(moved)}. The furthest, "
        f"{furthest['station_name']}, is {1000 * furthest['km']:,.0f} m from {furthest['stop_name']}."
    ]


def _left_out(stations: pd.DataFrame, reason: str) -> list[str]:
    return [f"Stations left out ({reason}): {', '.join(stations['station_name'])}."] if len(stations) else []
