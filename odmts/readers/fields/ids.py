"""Ids, and what spreadsheets and databases do to them."""

import re
import unicodedata

import pandas as pd

ROUNDED_ID = r"[0-9](?:(?:[.,][0-9]{1,13})?[Ee]\+[0-9]{2}|[.,][0-9]+[Ee]\+(?:1[5-9]|[2-9][0-9]))"
ROUNDED_ID_CAUSE = (
    "', a long id that a spreadsheet has rounded, losing digits; export it again with the column as text"
)

# With every digit that a number can hold, as NumPy writes them.
_IN_FULL = re.compile(r"[0-9]\.[0-9]{14,}e\+(?:0[0-9]|1[0-4])")
_GROUPED = re.compile(r"([1-9][0-9]{0,2})[, ]([0-9]{3})(?:\.0+)?")
_WHOLE = re.compile(r"([0-9]+)[.,]0+")


def folded(id_: str) -> str:
    """Without what no digit depends on: 12.000000, 1,016 and capitals. 11.000 is eleven, and 11,000 is not."""
    id_ = unicodedata.normalize("NFKC", id_).lower()
    if _IN_FULL.fullmatch(id_):
        id_ = str(float(id_))
    found = _GROUPED.fullmatch(id_) or _WHOLE.fullmatch(id_)
    return "".join(found.groups()) if found else id_


def bare_codes(codes: pd.Series) -> pd.Series:
    """Long codes that were saved as numbers, such as 26161400100.0 and 26,161,400,100, as their digits."""
    if codes.str.isdigit().all():
        return codes
    codes = codes.str.replace(r"^([0-9,]+)\.0+$", r"\1", regex=True)
    is_grouped = codes.str.fullmatch("[0-9]{1,3}(?:[,. ][0-9]{3}){2,}")
    return codes.mask(is_grouped, codes.str.replace(r"\D", "", regex=True))


def with_prefix(feed: str, ids: pd.Series) -> pd.Series:
    """As in rail:12, for an id of rail.zip."""
    return f"{feed.replace('.zip', '')}:" + ids
