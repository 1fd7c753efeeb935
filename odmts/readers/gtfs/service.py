"""Which vehicles run on which days, and at what times."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from odmts.readers import limits
from odmts.readers.gtfs.feed import WEEKDAYS, Feed
from odmts.readers.logs.window import DAY_MINUTES, DAY_SECONDS, Window, clock
from odmts.support.errors import InputError, Problem

DEFAULT_WINDOW = Window(6 * 60, 10 * 60)

_LONGEST_HEADWAY_MINUTES = 120
# Feeds write "for ever" as dates such as 99991231.
_FIRST_DAY, _LAST_DAY = date(1970, 1, 1).toordinal(), date(2099, 12, 31).toordinal()


@dataclass(frozen=True)
class Period:
    """A day of service, and a window on it in minutes after midnight."""

    day: date
    start: float
    end: float

    def __str__(self) -> str:
        return f"{self.day:%A} {self.day}, {clock(self.start)}–{clock(self.end)}"

    def covers(self, seconds: pd.Series) -> pd.Series:
        return seconds.between(60 * self.start, 60 * self.end, inclusive="left")


def service_dates(feed: Feed) -> list[date]:
    """Every date on which something runs, in order."""
    return [date.fromordinal(day) for day in _runs_per_day(feed).index]


def busy_weekday(feed: Feed) -> date:
    """A Monday-to-Friday date as busy as nine in ten, which passes over one-off events.

    Of merged feeds, as many as can be run on it.
    """
    runs = _runs_per_day(feed)
    on_weekdays = runs[_weekday(runs.index.to_numpy()) < 5]
    runs = on_weekdays if len(on_weekdays) else runs
    if feed.parts:
        running = np.sum([runs.index.isin(_runs_per_day(part).index) for part in feed.parts], axis=0)
        runs = runs[running == running.max()]
    return _busy_day(runs)


def busy_day_like(feed: Feed, day: date) -> date | None:
    """On the same day of the week, if the feed ever runs on that."""
    runs = _runs_per_day(feed)
    runs = runs[_weekday(runs.index.to_numpy()) == day.weekday()]
    return _busy_day(runs) if len(runs) else None


def _busy_day(runs: pd.Series) -> date:
    alike = runs.index[runs == runs.quantile(0.9, interpolation="higher")]
    # Some weeks in, since a feed's first day is often New Year's and lacks the night before.
    return date.fromordinal(alike[min(len(alike) // 2, 12)])


def period_of(feed: Feed, day: date | None, window: tuple[float, float] | None) -> Period:
    """Fills in the defaults. A window that ends before it starts runs past midnight."""
    start, end = window or DEFAULT_WINDOW
    if end < start:
        end += DAY_MINUTES
    if not (0 <= start < 2 * DAY_MINUTES and 1 <= end - start <= DAY_MINUTES):
        raise InputError(
            f"the time window must last from a minute to a day; {start:g} to {end:g} minutes does not"
        )
    return Period(day or busy_weekday(feed), start, end)


def calls_in(feed: Feed, period: Period, minutes_after: float = 0) -> pd.DataFrame:
    """The calls of each vehicle on the road in the period or the minutes after it.

    They are `feed.calls` with a `vehicle` number, on the clock of the period's day. Runs of the day
    before count where they pass 24:00, and those of the day after where the period does.
    """
    vehicles = _vehicles_in(feed, period, minutes_after)
    if not (vehicles["start"] + vehicles["shift"] < 60 * period.end).any():
        raise InputError(Problem(_when_it_runs(part, period), part.name) for part in feed.parts or [feed])
    vehicle, place = _repeated(vehicles["calls"].to_numpy(), "stop times in the window", feed)
    calls = feed.calls.iloc[vehicles["call"].to_numpy()[vehicle] + place].reset_index(drop=True)
    shift = vehicles["shift"].to_numpy()[vehicle]
    return calls.assign(
        vehicle=vehicle, arrival=calls["arrival"] + shift, departure=calls["departure"] + shift
    )


def idle_parts(feed: Feed, period: Period) -> list[str]:
    """For each of merged feeds that runs nothing in the period, when it does run."""
    idle = [part for part in feed.parts if _vehicles_in(part, period, 0).empty]
    return [f"{part.name}: {_when_it_runs(part, period)}." for part in idle]


def _vehicles(feed: Feed) -> pd.DataFrame:
    """`_departures`, with each run's first call, count of calls, start and end."""
    spans = feed.calls.reset_index().groupby("run")
    spans = spans.agg(
        call=("index", "min"), calls=("index", "size"), start=("departure", "min"), end=("arrival", "max")
    )
    return _departures(feed, spans["start"]).join(spans, on="run")


def _running_on(feed: Feed, vehicles: pd.DataFrame, day: int) -> pd.DataFrame:
    return vehicles[feed.runs["service_id"].isin(_services_on(feed, day)).to_numpy()[vehicles["run"]]]


def _vehicles_in(feed: Feed, period: Period, minutes_after: float) -> pd.DataFrame:
    first, last = 60 * period.start, 60 * (period.end + minutes_after)
    vehicles = _vehicles(feed)
    latest = (vehicles["end"] + vehicles["shift"]).max()
    days = []
    for offset in range(math.ceil((first - latest) / DAY_SECONDS), int(last // DAY_SECONDS) + 1):
        running = _running_on(feed, vehicles, period.day.toordinal() + offset)
        days.append(running.assign(shift=running["shift"] + offset * DAY_SECONDS))
    vehicles = pd.concat(days or [vehicles.iloc[:0]])
    return vehicles[
        (vehicles["end"] + vehicles["shift"] >= first) & (vehicles["start"] + vehicles["shift"] <= last)
    ]


def _when_it_runs(feed: Feed, period: Period) -> str:
    dates = service_dates(feed)
    day = min(dates, key=lambda each: (abs(each - period.day), each < period.day))
    vehicles = _running_on(feed, _vehicles(feed), day.toordinal())
    starts = np.sort((vehicles["start"] + vehicles["shift"]).to_numpy()) / 60
    spells = np.split(starts, np.flatnonzero(np.diff(starts) > _LONGEST_HEADWAY_MINUTES) + 1)
    hours = " and ".join(f"{clock(spell[0])}-{clock(spell[-1])}" for spell in spells)
    cause = f"nothing runs on {period}; the feed has service between {dates[0]} and {dates[-1]}"
    if day != period.day:
        return f"{cause}. The nearest day with any is {day:%A} {day}, when runs set out {hours}"
    windows = (
        f"the windows {hours}, so choose times within one"
        if spells[1:]
        else f"the window {hours}, so choose times within it"
    )
    return f"{cause}. That day's runs set out in {windows}"


def _departures(feed: Feed, starts: pd.Series) -> pd.DataFrame:
    """A row per vehicle: its run, and the seconds to add to that run's times. A frequency makes many."""
    periods = feed.frequencies[feed.frequencies["run"].isin(starts.index)]
    counts = np.ceil((periods["end"] - periods["start"]) / periods["headway"]).clip(lower=1).to_numpy(int)
    period, place = _repeated(counts, "departures in frequencies.txt", feed)
    repeats = periods.iloc[period]
    shift = repeats["start"] + place * repeats["headway"] - starts.loc[repeats["run"]].to_numpy()
    once = starts.index.difference(periods["run"])
    return pd.DataFrame(
        {"run": np.append(once, repeats["run"]), "shift": np.append(np.zeros(len(once)), shift)}
    )


def _repeated(counts: np.ndarray, things: str, feed: Feed) -> tuple[np.ndarray, np.ndarray]:
    """Each position as often as its count, and which of its repeats each entry is."""
    limits.require_at_most(int(counts.sum()), limits.MOST_ROWS, things, feed.name)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def _services_on(feed: Feed, day: int) -> list[str]:
    return [service for service, is_running in _service_days(feed, np.array([day])) if is_running[0]]


def _service_days(feed: Feed, days: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    """Each service, with a flag for each of some consecutive days."""
    calendar, exceptions = feed.calendar, feed.exceptions
    rules, changes = (table.groupby("service_id").indices for table in (calendar, exceptions))
    weeks = calendar[list(WEEKDAYS)].to_numpy(bool)
    first, last = calendar["first_day"].to_numpy(), calendar["last_day"].to_numpy()
    changed, is_added = exceptions["day"].to_numpy(int) - days[0], exceptions["is_added"].to_numpy()
    weekday = _weekday(days)
    for service in {**rules, **changes}:
        is_running = np.zeros(len(days), bool)
        for rule in rules.get(service, ()):
            is_running |= weeks[rule, weekday] & (first[rule] <= days) & (days <= last[rule])
        for change in changes.get(service, ()):
            if 0 <= changed[change] < len(days):
                is_running[changed[change]] = is_added[change]
        yield service, is_running


def _runs_per_day(feed: Feed) -> pd.Series:
    """By ordinal day, for the days that have any."""
    vehicles = _departures(feed, feed.calls.groupby("run")["departure"].min())
    per_service = feed.runs["service_id"].iloc[vehicles["run"]].value_counts().to_dict()
    named = np.concatenate([feed.calendar["first_day"], feed.calendar["last_day"], feed.exceptions["day"]])
    named = np.clip(named, _FIRST_DAY, _LAST_DAY).astype(int)
    days = np.arange(named.min(), named.max() + 1) if len(named) else np.array([_FIRST_DAY])
    runs = np.zeros(len(days), int)
    for service, is_running in _service_days(feed, days):
        runs += per_service.get(service, 0) * is_running
    if not runs.any():
        raise InputError(Problem("its calendar has no date on which a trip runs", feed.name))
    return pd.Series(runs, days)[runs > 0]


def _weekday(days: np.ndarray) -> np.ndarray:
    return (days - 1) % 7
