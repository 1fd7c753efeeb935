"""Which columns say when a trip is made, judged by their names and by what they hold."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from odmts.readers.column_names import squashed, words_of
from odmts.readers.fields.values import MISSING
from odmts.readers.logs.dates import DAY_FIRST, MONTH_FIRST, read_date
from odmts.readers.logs.stamps import read_stamps
from odmts.readers.logs.window import DAY_SECONDS
from odmts.readers.table import Table

NUMBER = r"[0-9]*[.,]?[0-9]+"
SERIAL_DAYS, PACKED_DATES, UNIX_SECONDS = (20_000, 80_000), (19_000_101, 22_000_101), (9e8, 4e9)

START, _ANY, _END, BOOKING = range(4)

_SAMPLE_ROWS = 400


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_OTHER_THINGS = word_set(
    "duration tripduration traveltime ridetime triptime drivetime walktime runtime leadtime wait waiting elapsed "
    "dwell delay late length minutes mins seconds secs birth birthdate birthday dob updated modified export "
    "exported createdate expiry expiration cancel cancelled canceled cancellation id zone timezone version "
    "dauer duracion duree edited edit imported loaded downloaded extracted"
)
_STARTS = word_set(
    "pickup pu start started depart departure departed board boarding origin begin on entry checkout"
)
_ENDS = word_set(
    "dropoff do drop end ended stop arrive arrival arrived alight alighting off exit return dest"
)
_BOOKINGS = word_set("booked booking created creation reserved reservation call entered")
_PLANS = word_set("scheduled sched planned requested request promised estimated negotiated")


class Look(NamedTuple):
    """What a column holds. A lower `rank` is more likely to be when the trip starts."""

    has_dates: bool
    has_times: bool
    rank: tuple[int, bool]
    is_constant: bool


def sample_of(text: pd.Series) -> pd.Series:
    """Cells that hold something, from all through the column."""
    step = len(text) // _SAMPLE_ROWS
    if step > 1:
        # Slices, as picking rows from a column that lies in pieces would first copy it whole.
        starts = np.linspace(0, len(text) - 20, _SAMPLE_ROWS // 20).astype(int)
        text = pd.concat([text.iloc[start : start + 20] for start in starts])
    return text[~text.str.lower().isin(MISSING)]


def is_numbers(sample: pd.Series) -> bool:
    return sample.str.fullmatch(NUMBER).sum() > len(sample) / 2


def _is_about_other_things(column: str) -> bool:
    """A data warehouse's `date_id` is a date."""
    words = words_of(column)
    return bool(words & _OTHER_THINGS - ({"id"} if "date" in words else set()))


def names_a_date(column: str) -> bool:
    words = words_of(column)
    is_named = any(word.endswith("date") or word in ("datum", "fecha", "datetime") for word in words)
    return is_named and not _is_about_other_things(column) and not words & {"update", "candidate", "validate"}


def names_a_start_time(column: str) -> bool:
    words = words_of(column)
    is_start = bool(words & _STARTS - {"on"}) or squashed(column) in ("starttime", "pickuptime", "departtime")
    return is_start and "time" in squashed(column) and not _is_about_other_things(column)


def resembles_dates(column: str, sample: pd.Series) -> bool:
    """A year and a time of day, in whatever form."""
    is_stamp = sample.str.contains(r"\d:\d\d") & sample.str.contains(r"(?:^|\D)(?:19|20)\d\d(?:\D|$)")
    return bool(is_stamp.mean() > 0.5) and not _is_about_other_things(column)


def looks_of(table: Table, columns: list[str]) -> dict[str, Look]:
    """Of those columns that hold dates or times, the likeliest first."""
    looks = {}
    for column in columns:
        if _is_about_other_things(column):
            continue
        sample = sample_of(table.cells[column])
        if not sample.str.contains("[0-9]").any():
            continue
        held = _in_numbers(column, sample) if is_numbers(sample) else _in_text(sample)
        if any(held):
            rank = _role(column), bool(words_of(column) & _PLANS)
            looks[column] = Look(*held, rank, len(sample) > 1 and sample.nunique() == 1)
    if not any(look.has_dates for look in looks.values()):
        looks = {column: look for column, look in looks.items() if not _may_be_durations(table, column)}
    return dict(sorted(looks.items(), key=lambda entry: entry[1].rank))


def is_log(table: Table) -> bool:
    """Its rides' minutes and miles do not make it a travel table."""
    return bool(looks_of(table, table.columns[:100]))


def _role(column: str) -> int:
    if squashed(column) in ("stoptime", "endtime"):
        return _END
    by_words = ((_BOOKINGS, BOOKING), (_STARTS, START), (_ENDS, _END))
    return next((role for words, role in by_words if words & words_of(column)), _ANY)


def _in_text(sample: pd.Series) -> tuple[bool, bool]:
    stamps = read_stamps(sample)
    readings = [[read_date(text, order) for order in (DAY_FIRST, MONTH_FIRST)] for text in stamps.dates]
    is_date = np.array([any(day is not None and not np.isnan(day) for day in days) for days in readings])
    is_other = np.array([all(day is None for day in days) for days in readings])
    is_other[0] = False
    is_read = ~stamps.is_unread & ~is_other[stamps.date]
    if is_read.mean() < 0.5:
        return False, False
    has_dates = bool(is_date[stamps.date][is_read].any())
    # A spreadsheet's dates all come with the time 00:00.
    return has_dates, bool((stamps.seconds[is_read] > (0 if has_dates else -1)).any())


def _in_numbers(column: str, sample: pd.Series) -> tuple[bool, bool]:
    """Numbers are dates or times only under a name that says so, but for dates such as 20250331 that repeat."""
    name, words = squashed(column), words_of(column)
    numbers = sample[sample.str.fullmatch(NUMBER)].str.replace(",", ".").astype(float)
    middle, has_fractions = numbers.median(), bool((numbers % 1 > 0).any())
    is_date = names_a_date(column) or "day" in words
    is_time = "time" in name or bool(words & {"hour", "hr", "ts", "at", "uhrzeit", "hora", "heure"})
    is_event = bool(words) and words <= _STARTS | _ENDS | _PLANS
    if not (is_date or is_time or is_event):
        is_packed = sample.str.fullmatch("20[0-4][0-9](?:0[1-9]|1[0-2])(?:0[1-9]|[12][0-9]|3[01])").all()
        return bool(is_packed and not sample.is_unique), False
    if SERIAL_DAYS[0] < middle < SERIAL_DAYS[1] and (is_date or has_fractions):
        return True, has_fractions
    if PACKED_DATES[0] < middle < PACKED_DATES[1]:
        return not is_event, False
    if any(UNIX_SECONDS[0] < middle / unit < UNIX_SECONDS[1] for unit in (1, 1e3)) or any(
        PACKED_DATES[0] < middle / unit < PACKED_DATES[1] for unit in (1e4, 1e6)
    ):
        return not is_event, not is_event
    is_clock = words & (_STARTS - {"on"} | _ENDS | _PLANS) or name in (
        "time",
        "timeofday",
        "hour",
        "hourofday",
    )
    return False, bool(is_time and (is_clock or "hour" in words) and middle < 2 * DAY_SECONDS)


def _may_be_durations(table: Table, column: str) -> bool:
    """With no dates in the file, a column called just "time" is as likely to be how long a trip takes."""
    if names_a_start_time(column) or words_of(column) & (
        _STARTS | _ENDS | _PLANS | {"hour", "day", "timeofday"}
    ):
        return False
    sample = sample_of(table.cells[column])
    return is_numbers(sample) or not (read_stamps(sample).seconds >= 4 * 3600).any()
