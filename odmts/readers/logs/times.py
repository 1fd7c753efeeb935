"""The local date and time at which each row's trip is made."""

import re
import zoneinfo
from collections.abc import Callable
from datetime import timedelta, timezone, tzinfo
from typing import NamedTuple

import numpy as np
import pandas as pd

from odmts.readers.column_names import squashed, words_of
from odmts.readers.fields.values import MISSING, distinct_cells, parse_numbers
from odmts.readers.findings import NONE, Findings
from odmts.readers.logs.dates import DAY_FIRST, MONTH_FIRST, as_date, likeliest_order, read_date
from odmts.readers.logs.stamps import Stamps, read_stamps
from odmts.readers.logs.time_columns import (
    BOOKING,
    PACKED_DATES,
    SERIAL_DAYS,
    START,
    UNIX_SECONDS,
    is_numbers,
    looks_of,
    names_a_date,
    names_a_start_time,
    resembles_dates,
    sample_of,
)
from odmts.readers.logs.window import DAY_SECONDS
from odmts.readers.table import Table
from odmts.support.errors import InputError, Problem

AS_WRITTEN = "as-written"

_SERIAL_OF_1970 = 25_569
_DATE_PARTS = ("year", "month", "day")
_ROWS_THAT_SHOW_WHOLE_HOURS = 200
_CLOCK_FORMATS: dict[str, tuple[str, Callable[[np.ndarray], np.ndarray]]] = {
    "hhmm": ("730 is 07:30", lambda numbers: numbers // 100 * 3600 + numbers % 100 * 60),
    "hh.mm": ("7.30 is 07:30", lambda numbers: numbers // 1 * 3600 + numbers % 1 * 6000),
    "hours": ("7.5 is 07:30", lambda numbers: numbers * 3600),
    "minutes": ("450 is 07:30", lambda numbers: numbers * 60),
    "seconds": ("27000 is 07:30", lambda numbers: numbers),
    "hhmmss": ("73000 is 07:30", lambda n: n // 10_000 * 3600 + n // 100 % 100 * 60 + n % 100),
    "days": ("0.3125 is 07:30", lambda numbers: numbers * DAY_SECONDS),
}


class TimeColumns(NamedTuple):
    """`date` is one column, or those of year, month and day. It may be the same as `time`."""

    date: tuple[str, ...] = ()
    time: str | None = None

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.date, *filter(None, [self.time])]))


class Times(NamedTuple):
    """For each row, days since 1970 and seconds after that day's midnight, which may pass 24:00.

    They are NaN where the row has none, and None where the table has none.
    """

    day: np.ndarray | None
    seconds: np.ndarray | None
    is_by_hour: bool


class _Column(NamedTuple):
    day: np.ndarray
    seconds: np.ndarray
    offset: np.ndarray
    is_unread: np.ndarray


def pick_time_columns(table: Table, unused: list[str], findings: Findings) -> TimeColumns:
    """A column whose name promises dates or times that cannot be read is asked about, and not passed over."""
    looks = looks_of(table, unused)
    is_told = any(findings.answers.get(key) for key in ("window", "day", "days"))
    # One stamp on every row says when the file was made.
    if not is_told and all(look.is_constant and look.rank[0] != START for look in looks.values()):
        unused, looks = [column for column in unused if column not in looks], {}
    timed = [column for column, look in looks.items() if look.has_times]
    choices = {column: column for column in table.columns} | {NONE: NONE}

    def pick(field: str, found: list[str], is_named: Callable[[str], bool]) -> str | None:
        text = f"Which column holds the {field} at which a trip starts?".replace("date at", "date on")
        default: str | None = found[0] if found else NONE
        if found and looks[found[0]].rank[0] == BOOKING and not is_told and (field == "time" or not timed):
            default, text = None, f"{found[0]} may be when a trip was booked or recorded. {text}"
        for column in () if found or not findings.can_ask else unused:
            sample = sample_of(table.cells[column])
            is_meant = is_named(column) or (field == "date" and resembles_dates(column, sample))
            if (
                is_meant
                and column not in looks
                and sample.nunique() > 1
                and sample.str.contains("[0-9]").any()
            ):
                doubt = f"{column} has '{sample.iloc[0][:40]}', which cannot be read as a {field}."
                default, text = None, f"{doubt} {text}"
                break
        answer = findings.insist(f"column trips.{field}", text, choices, default=default, file=table.name)
        return None if answer == NONE else answer

    time = pick("time", timed, names_a_start_time)
    dated = [
        column
        for column, look in looks.items()
        if look.has_dates and (time or look.rank[0] != BOOKING or not timed)
    ]
    by_name = {squashed(column): column for column in unused}
    if not dated and set(_DATE_PARTS) <= set(by_name) and "column trips.date" not in findings.answers:
        return TimeColumns(tuple(by_name[part] for part in _DATE_PARTS), time)
    date = pick("date", sorted(dated, key=lambda column: column != time), names_a_date)
    return TimeColumns((date,) if date else (), time)


def read_times(table: Table, columns: TimeColumns, counts: np.ndarray, findings: Findings) -> Times:
    """Rows that `counts` marks are rejected if their date or time is faulty, and set aside if it is blank."""
    day = seconds = None
    read = {}
    if len(columns.date) > 1:
        year, month, day_of_month = (table.cells[column] for column in columns.date)
        read[columns.date[-1]] = _in_text(
            table, read_stamps(year + "-" + month + "-" + day_of_month), findings
        )
    for column in columns.names:
        if len(columns.date) == 1 or column not in columns.date:
            read[column] = _local(table, column, _read_column(table, column, findings), findings)
    if columns.date:
        day = read[columns.date[-1]].day
        _report(table, columns.date[-1], "date such as 2025-03-31", np.isnan(day) & counts, findings)
    if columns.time:
        seconds = read[columns.time].seconds
        if columns.date == (columns.time,):
            # Spreadsheets leave the time off a stamp at midnight.
            seconds = np.where(np.isnan(seconds) & ~read[columns.time].is_unread, np.float32(0), seconds)
        lacks = np.isnan(seconds) & counts & (day is None or ~np.isnan(day))
        _report(table, columns.time, "time such as 07:30 or 7:30 AM", lacks, findings)
    is_by_hour = seconds is not None and not (seconds % 3600 > 0).any()
    says_hour = bool(words_of(columns.time or "") & {"hour", "hr"})
    return Times(day, seconds, is_by_hour and (says_hour or len(counts) >= _ROWS_THAT_SHOW_WHOLE_HOURS))


def _report(table: Table, column: str, wanted: str, lacks: np.ndarray, findings: Findings) -> None:
    if lacks.any():
        text = table.cells[column][lacks]
        blank = text.str.lower().isin([*MISSING, "nat"])
        findings.set_aside(table, text.index[blank], f"{column} is blank")
        findings.reject(table, f"{column} is '" + text[~blank].str[:60] + f"', not a {wanted}")


def _read_column(table: Table, column: str, findings: Findings) -> _Column:
    text = table.cells[column]
    sample = sample_of(text)
    if is_numbers(sample) and not sample.str.fullmatch("(?:19|20)[0-9]{6}(?:[0-9]{4}|[0-9]{6})?").any():
        return _in_numbers(table, column, findings)

    def read(found: Findings) -> Stamps:
        return read_stamps(
            text, lambda share: found.progress(f"Reading {column} of {table.name}: {share:.0%}")
        )

    return _in_text(table, findings.once(f"stamps of {column}", table, read), findings)


def _in_text(table: Table, stamps: Stamps, findings: Findings) -> _Column:
    order, example = likeliest_order(stamps.dates)
    if order is None or findings.answers.get("date-order"):
        choices = {name: _as_read(name, stamps.dates) for name in (DAY_FIRST, MONTH_FIRST)}
        doubt = f"In dates such as '{example}', day and month could be swapped. " * bool(example)
        order = findings.insist("date-order", f"{doubt}Which comes first?", choices, file=table.name)
    days = [read_date(text, order) if text else np.nan for text in stamps.dates]
    is_unread = stamps.is_unread | np.array([day is None for day in days])[stamps.date]
    day = np.array(days, np.float32)[stamps.date]
    return _Column(day, np.where(is_unread, np.float32("nan"), stamps.seconds), stamps.offset, is_unread)


def _as_read(order: str, dates: list[str]) -> str:
    days = [day for text in dates if (day := read_date(text, order)) is not None and not np.isnan(day)]
    ends = dict.fromkeys(
        f"{as_date(day).day} {as_date(day):%b %Y}" for day in days and (min(days), max(days))
    )
    return f"the {order.partition('-')[0]}: {' to '.join(ends)}"


def _in_numbers(table: Table, column: str, findings: Findings) -> _Column:
    """A spreadsheet's days since 1900, Unix time, or a time of day with no colon."""
    text = table.cells[column]
    numbers = parse_numbers(table, text, findings, small=True).to_numpy()
    numbers = np.where(numbers >= 0, numbers, np.nan)
    middle, nothing = np.nanmedian(numbers), np.full(len(numbers), np.nan, np.float32)
    is_dated = names_a_date(column) or "day" in words_of(column) or (numbers % 1 > 0).any()
    if SERIAL_DAYS[0] < middle < SERIAL_DAYS[1] and is_dated:
        # Saved with five decimals, a time is up to half a second out.
        instants, offset = np.round((numbers - _SERIAL_OF_1970) * DAY_SECONDS), nothing
    elif middle > PACKED_DATES[1]:
        instants, offset = numbers // (1 if middle < UNIX_SECONDS[1] else 1000), np.zeros_like(nothing)
    else:
        seconds = np.round(_CLOCK_FORMATS[_clock_format(table, column, numbers, findings)][1](numbers))
        seconds = np.where(seconds < 2 * DAY_SECONDS, seconds, np.nan).astype(np.float32)
        return _Column(nothing, seconds, nothing, np.isnan(seconds))
    instants[~((instants > 0) & (instants < UNIX_SECONDS[1]))] = np.nan
    day, seconds = (part.astype(np.float32) for part in np.divmod(instants, DAY_SECONDS))
    return _Column(day, seconds, offset, np.isnan(day))


def _clock_format(table: Table, column: str, numbers: np.ndarray, findings: Findings) -> str:
    known = numbers[~np.isnan(numbers)]
    high, is_whole = np.quantile(known, 0.99, method="lower"), not (known % 1 > 0).any()
    written = distinct_cells(table.cells[column])[1]
    is_padded = written.str.fullmatch("0[0-9]{3,5}").any()
    is_clock = is_whole and np.mean(known % 100 < 60) > 0.98
    fits = {
        "hhmm": is_clock and 30 < high < 3000,
        "hh.mm": not is_whole and high <= 30 and np.mean(known % 1 < 0.6) > 0.98,
        "hours": high <= 30,
        "minutes": 30 < high <= 1800 and not is_padded,
        "seconds": high > 1800 and not is_padded and not (is_clock and high < 3000),
        "hhmmss": is_clock and high >= 3000 and np.mean(known // 100 % 100 < 60) > 0.98,
        "days": not is_whole and high < 1.5,
    }
    likely = [name for name, does_fit in fits.items() if does_fit]
    default = "days" if "days" in likely else likely[0] if len(likely) == 1 else None
    choices = {name: f"{name}: {_CLOCK_FORMATS[name][0]}" for name in (*likely, *_CLOCK_FORMATS)}
    text = (
        f"{column} has numbers such as {sample_of(written).iloc[0][:20]}. How do they give the time of day?"
    )
    return findings.insist("time-format", text, choices, default=default, file=table.name)


def _local(table: Table, column: str, read: _Column, findings: Findings) -> _Column:
    """A stamp with an offset of its own shows the local clock. One in UTC needs the place's time zone."""
    has_offset = ~np.isnan(read.offset) & ~np.isnan(read.day) & ~np.isnan(read.seconds)
    if not has_offset.any() or not (read.seconds[has_offset] > 0).any():
        return read
    is_utc = not read.offset[has_offset].any()
    text = (
        f"{column} is in UTC. In which time zone were the trips made?"
        if is_utc
        else f"{column} has offsets from UTC. Are its times local, or to be put in another time zone?"
    )
    hint = f" Give a name such as America/Detroit, an offset such as UTC-5, or {AS_WRITTEN}."
    answer = findings.insist(
        "time-zone", text + hint, default=None if is_utc else AS_WRITTEN, file=table.name
    )
    if squashed(answer) == squashed(AS_WRITTEN):
        return read
    day, seconds = read.day.copy(), read.seconds.copy()
    utc = day[has_offset].astype(np.int64) * DAY_SECONDS + seconds[has_offset].astype(np.int64)
    utc -= 60 * read.offset[has_offset].astype(np.int64)
    local = pd.DatetimeIndex(utc.astype("datetime64[s]"), tz="UTC").tz_convert(_zone(answer, table.name))
    day[has_offset], seconds[has_offset] = np.divmod(
        local.tz_localize(None).to_numpy().astype(np.int64), DAY_SECONDS
    )
    findings.notices.append(f"{table.name}: {column} was put in the time zone {answer}.")
    return read._replace(day=day, seconds=seconds)


def _zone(answer: str, file: str) -> tzinfo:
    if found := re.fullmatch(r"(?:utc|gmt)?\s*([+−-])(0?\d|1[0-4])(?::?([0-5]\d))?", answer, re.IGNORECASE):
        ahead = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        return timezone(ahead if found[1] == "+" else -ahead)
    names = sorted(zoneinfo.available_timezones())
    named = [name for name in names if squashed(answer) == squashed(name)] or [
        name for name in names if squashed(answer) == squashed(name.rpartition("/")[2])
    ]
    if not named:
        cause = f"time-zone must be a name such as America/Detroit or an offset such as UTC-5, not '{answer}'"
        raise InputError(Problem(cause, file))
    return zoneinfo.ZoneInfo(named[0])
