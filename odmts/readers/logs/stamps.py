"""Cells of dates and times, taken apart.

Millions of stamps all differ, but their halves on either side of the first colon hardly do. So only the
distinct halves are parsed.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from odmts.readers.fields.values import MISSING
from odmts.readers.logs.window import DAY_SECONDS

_ROWS_AT_A_TIME = 250_000
_MOST_HOURS = 47
_HEAD = re.compile(r"(?:(\d) days?,? )?(.*?)[\s,;_@-]*(?<![\d/.])(\d{1,2})", re.IGNORECASE)
_TAIL = re.compile(
    r"(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d|60))?\s*(?:(?P<half>[ap])\.?\s?(?:m\b\.?|$))?\s*"
    r"(?:(?P<utc>z|utc|gmt)|(?:[a-z]{1,3}t|uhr|h|hrs)(?![a-z]))?\s*"
    r"(?:(?P<sign>[+-])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?)?"
    r"(?:\s*(?:utc|[\[(].*[\])]))?(?:,?\s+(?P<date>[^:]*))?:",
    re.IGNORECASE,
)
# Times with no colon, such as 7 AM, 7h10, 1.3.2025 07.10 and 20250301T071000.
_TO_COLONS = (
    (r"(?i)(^|\s)(\d{1,2})[.h]?([0-5]\d)(\s*[ap]\.?m\.?)$", r"\1\2:\3\4"),
    (r"(?i)(^|\s)(\d{1,2})(\s*[ap]\.?m\.?)$", r"\1\2:00\3"),
    (r"(?i)(^|\s)(\d{1,2}) ?h ?([0-5]\d)$", r"\1\2:\3"),
    (r"(\d[\sT])(\d{1,2})\.([0-5]\d)\.([0-5]\d)$", r"\1\2:\3:\4"),
    (r"(\d[\sT])(\d{1,2})\.([0-5]\d)$", r"\1\2:\3"),
    (r"^(\d{8}|\d{4}-\d\d-\d\d)[\sT_]?(\d\d)([0-5]\d)([0-5]\d)(Z|[+-]\d+)?$", r"\1 \2:\3:\4\5"),
    (r"^(\d{8}|\d{4}-\d\d-\d\d)[\sT_]?(\d\d)([0-5]\d)(Z|[+-]\d+)?$", r"\1 \2:\3\4"),
)
_SAS_STAMP = r"^(\d\d[A-Za-z]{3}\d{2,4}):"
_FRACTION = r"(:\d\d)[.,]\d+"


class Stamps(NamedTuple):
    """For each cell: its place in `dates` (0 for none), its seconds after midnight and its minutes ahead of UTC
    (NaN for none), and whether it is neither a stamp nor blank. A text in `dates` may yet prove to be no date.
    """

    date: np.ndarray
    dates: list[str]
    seconds: np.ndarray
    offset: np.ndarray
    is_unread: np.ndarray


def read_stamps(text: pd.Series, progress: Callable[[float], None] = lambda share: None) -> Stamps:
    dates = {"": 0}
    parts = []
    for start in range(0, max(len(text), 1), _ROWS_AT_A_TIME):
        if start:
            progress(start / len(text))
        cells = pa.chunked_array(pa.array(text.iloc[start : start + _ROWS_AT_A_TIME], pa.large_string()))
        encoded = cells.combine_chunks().dictionary_encode()
        rows = encoded.indices.to_numpy()
        parts.append([values[rows] for values in _taken_apart(encoded.dictionary, dates)])
    date, seconds, offset, is_unread = map(np.concatenate, zip(*parts, strict=True))
    return Stamps(date, list(dates), seconds, offset, is_unread)


def _taken_apart(cells: pa.Array, dates: dict[str, int]) -> tuple[np.ndarray, ...]:
    halves = pc.split_pattern(
        pc.binary_join_element_wise(_with_colons(cells).cast(pa.string()), "", ":"), ":", max_splits=1
    )
    heads, tails = (pc.list_element(halves, half).dictionary_encode() for half in (0, 1))
    head_of, tail_of = heads.indices.to_numpy(), tails.indices.to_numpy()
    head_texts, tail_texts = heads.dictionary.to_pylist(), tails.dictionary.to_pylist()
    head_parts, tail_parts = [_head(head) for head in head_texts], [_tail(tail) for tail in tail_texts]
    days, hour = np.array([parts[1:] for parts in head_parts], float).reshape(-1, 2)[head_of].T
    past, half, offset, is_exact = (
        np.array([parts[1:] for parts in tail_parts], float).reshape(-1, 4)[tail_of].T
    )
    has_clock = np.array([bool(tail) for tail in tail_texts], bool)[tail_of]

    rest_of, rests = pd.factorize(np.array([parts[0] for parts in tail_parts], object))
    pair_of, pairs = pd.factorize((head_of * np.int64(len(rests)) + rest_of[tail_of]) * 2 + has_clock)

    def date_text(pair: int) -> str:
        (head, rest), is_timed = divmod(pair // 2, len(rests)), pair % 2
        text = f"{head_parts[head][0]} {rests[rest]}".strip() if is_timed else head_texts[head]
        return "" if text.lower() in MISSING or text == "NaT" else text

    date = np.array([dates.setdefault(date_text(pair), len(dates)) for pair in pairs], np.int32)[pair_of]
    # "13:10 PM" is odd but clear. "13:10 AM" is not.
    hour = np.where(np.isnan(half), hour, np.where((hour > 12) & (half == 0), np.nan, hour % 12 + 12 * half))
    seconds = np.where(hour <= _MOST_HOURS, days * DAY_SECONDS + hour * 3600 + past, np.nan)
    # With no date and no seconds, "06:00-09:00" is a span of hours and not a time with an offset.
    seconds[~np.isnan(offset) & (offset != 0) & (date == 0) & (is_exact == 0)] = np.nan
    return date, seconds.astype(np.float32), offset.astype(np.float32), has_clock & np.isnan(seconds)


def _with_colons(cells: pa.Array) -> pa.Array:
    """In the form 7:10:33, whatever is around it."""

    def has(pattern: str) -> bool:
        return bool(pc.any(pc.match_substring_regex(cells, pattern)).as_py())

    if pc.any(pc.invert(pc.match_substring(cells, ":"))).as_py():
        bare = pc.invert(pc.match_substring(cells, ":"))
        rewritten = cells.filter(bare)
        for pattern, replacement in _TO_COLONS:
            rewritten = pc.replace_substring_regex(rewritten, pattern, replacement)
        cells = pc.replace_with_mask(cells, bare, rewritten)
    if has(_SAS_STAMP):
        cells = pc.replace_substring_regex(cells, _SAS_STAMP, r"\1 ")
    return pc.replace_substring_regex(cells, _FRACTION, r"\1") if has(r":\d\d[.,]\d") else cells


@lru_cache(maxsize=100_000)
def _head(text: str) -> tuple[str, float, float]:
    """The date, whole days and the hour, from what stands before a colon."""
    found = _HEAD.fullmatch(text) if len(text) < 60 else None
    return (found[2], int(found[1] or 0), int(found[3])) if found else ("", 0, np.nan)


@lru_cache(maxsize=100_000)
def _tail(text: str) -> tuple[str, float, float, float, bool]:
    """A date, seconds past the hour, 1 for PM, the offset, and whether seconds are given. `text` ends in a colon."""
    found = _TAIL.fullmatch(text) if len(text) < 80 else None
    if not found:
        return "", np.nan, np.nan, np.nan, False
    offset = 0.0 if found["utc"] else np.nan
    if found["sign"]:
        offset = int(f"{found['sign']}1") * (60 * int(found["hours"]) + int(found["minutes"] or 0))
    half = found["half"].lower() == "p" if found["half"] else np.nan
    past = 60 * int(found["minute"]) + min(int(found["second"] or 0), 59)
    return found["date"] or "", past, half, offset, bool(found["second"])
