"""Dates as people write them, to days since 1970."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date
from functools import lru_cache

from odmts.support.errors import InputError

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
EPOCH = date(1970, 1, 1)

# The beginnings of their names in English, German, Dutch, French, Spanish, Portuguese and Italian.
_MONTHS = (
    "jan ene gen",
    "feb fev",
    "mar mrz mrt maa maer",
    "apr avr abr",
    "may mai mei mag",
    "jun juin giu",
    "jul juil lug",
    "aug aou ago",
    "sep set",
    "oct okt out ott",
    "nov",
    "dec dez dic",
)
_FILLER = re.compile(
    r"(?:mon|tue|wed|thu|fri|sat|sun)(?:[a-z]{0,3}day|s|rs?)?|mo|di|mi|do|fr|sa|so|st|nd|rd|th|at|of|de|um|t"
)
# Where programs put a time that has no date: Access, Excel, pandas and Unix.
_NO_DATES = {(1899, 12, 30), (1899, 12, 31), (1900, 1, 0), (1900, 1, 1), (1904, 1, 1), (1970, 1, 1)}


def day_number(day: date) -> int:
    return (day - EPOCH).days


def as_date(number: float) -> date:
    return date.fromordinal(EPOCH.toordinal() + int(number))


def answered_day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise InputError(f"day must be a date such as 2024-03-31, not '{text}'") from None


@lru_cache(maxsize=100_000)
def read_date(text: str, order: str) -> float | None:
    """NaN for a stand-in for no date, and None for what is no date at all. `order` settles 01/02/2025."""
    parts = _parts(text, order)
    if parts in _NO_DATES:
        return float("nan")
    try:
        return day_number(date(*parts)) if parts and 1900 <= parts[0] <= 2200 else None
    except ValueError:
        return None


def likeliest_order(texts: Iterable[str]) -> tuple[str | None, str]:
    """The order that reads more of the dates, or None and an example if both do as well but differ."""
    readings = {text: (read_date(text, DAY_FIRST), read_date(text, MONTH_FIRST)) for text in texts}
    lead = sum((month_first is None) - (day_first is None) for day_first, month_first in readings.values())
    if lead:
        return DAY_FIRST if lead > 0 else MONTH_FIRST, ""
    two_ways = (text for text, (one, other) in readings.items() if one and other and abs(one - other) > 0)
    example = next(two_ways, "")
    return None if example else MONTH_FIRST, example


def _parts(text: str, order: str) -> tuple[int, int, int] | None:
    """Year, month and day."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).casefold()
    if not re.fullmatch(r"[a-z0-9\s.,/'年月日-]*", plain):
        return None
    numbers = re.findall("[0-9]+", plain)
    words = [word for word in re.findall("[a-z]+", plain) if not _FILLER.fullmatch(word)]
    if words:
        months = [n for n, starts in enumerate(_MONTHS, 1) if words[0].startswith(tuple(starts.split()))]
        if len(words) > 1 or not months or len(numbers) != 2:
            return None
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        month = str(months[0])
    elif len(numbers) == 1 and len(numbers[0]) == 8:
        year, month, day = numbers[0][:4], numbers[0][4:6], numbers[0][6:]
    elif len(numbers) != 3:
        return None
    elif len(numbers[0]) == 4:
        year, month, day = numbers
    else:
        day, month, year = numbers if order == DAY_FIRST else (numbers[1], numbers[0], numbers[2])
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    return century + int(year), int(month), int(day)
