"""Numbers, flags and class names, as people type them."""

import unicodedata
from collections.abc import Mapping

import numpy as np
import pandas as pd

from odmts.model.scenario_fields import PAPER_LATENT_SHARE
from odmts.model.study import UNCLASSIFIED
from odmts.readers.findings import Findings
from odmts.readers.table import Table

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "-", "–"})

_LONG_COLUMN = 50_000
_PLAIN = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_GROUPED = r"[+-]?[1-9][0-9]{0,2}(?:,[0-9]{2,3})*,[0-9]{3}(?:\.[0-9]*)?"
_SPACED = r"[+-]?[0-9]{1,3}(?:[ '’][0-9]{3})+(?:[.,][0-9]*)?"
_EITHER_WAY = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_FLAGS = {
    **dict.fromkeys(["1", "1.0", "1,0", "yes", "y", "true", "t", "latent"], 1.0),
    **dict.fromkeys(["0", "0.0", "0,0", "no", "n", "false", "f", "existing", "core"], 0.0),
}


def read_numbers(
    table: Table,
    column: str,
    findings: Findings,
    *,
    required: bool = True,
    most: float = 1e9,
    words: Mapping[str, float] | None = None,
) -> pd.Series:
    """Numbers from 0 to `most`, or the value of one of `words`. NaN stands for a blank or a fault."""
    text = table.cells[column]
    numbers = parse_numbers(table, text, findings)
    if not numbers.between(0, most).all():
        unread = text[numbers.isna()]
        meant = unread.str.lower().map(words or {}).dropna()
        if not required:
            unread = unread[~unread.str.lower().isin(MISSING)]
        reject_unread(table, column, unread.drop(meant.index), findings)
        findings.reject(table, f"{column} is " + text[numbers < 0] + ", but cannot be negative")
        findings.reject(table, f"{column} is " + text[numbers > most] + f", over the most of {most:,.0f}")
        numbers[meant.index] = meant.astype(float)
    return numbers


def reject_unread(table: Table, column: str, text: pd.Series, findings: Findings) -> None:
    causes = (f"{column} is '" + text.str[:60] + "', not a number").mask(text == "", f"{column} is blank")
    findings.reject(table, causes)


def parse_numbers(table: Table, text: pd.Series, findings: Findings, *, small: bool = False) -> pd.Series:
    """NaN where a cell is no number. Numbers known to be `small` have no thousands separators."""
    if len(text) > _LONG_COLUMN and text.iloc[:1000].nunique() < 200:
        codes, firsts = distinct_cells(text)
        if len(firsts) <= _LONG_COLUMN:
            return pd.Series(
                parse_numbers(table, firsts, findings, small=small).to_numpy()[codes], text.index
            )
    plain = text.str.fullmatch(_PLAIN)
    if (plain | (text == "")).all() and (
        small or table.separator in ("", ",") or not text.str.fullmatch(_EITHER_WAY).any()
    ):
        return text.where(plain).astype(float)

    text = text.str.normalize("NFKC").str.replace("−", "-")
    text = text.mask(text.str.fullmatch(_SPACED), text.str.replace("[ '’]", "", regex=True))
    by_point, by_comma = _with_decimal_point(text), _with_decimal_point(_marks_exchanged(text))
    unsure = text.str.fullmatch(_EITHER_WAY)
    numbers = by_point.fillna(by_comma)
    if small:
        return numbers.mask(unsure, np.fmin(by_point.abs(), by_comma.abs()) * np.sign(by_point))
    if unsure.any() and _decimal_mark(table, text, text[unsure], findings) == "comma":
        return numbers.mask(unsure, by_comma)
    return numbers


def distinct_cells(text: pd.Series) -> tuple[np.ndarray, pd.Series]:
    """Each cell's position among the distinct ones, and those under the labels of their first rows."""
    codes, distinct = pd.factorize(text)
    firsts = np.empty(len(distinct), np.int64)
    firsts[codes[::-1]] = np.arange(len(codes))[::-1]
    return codes.astype(np.int32), pd.Series(distinct.array, text.index[firsts])


def _with_decimal_point(text: pd.Series) -> pd.Series:
    return text.where(text.str.fullmatch(f"(?:{_PLAIN}|{_GROUPED})")).str.replace(",", "").astype(float)


def _marks_exchanged(text: pd.Series) -> pd.Series:
    return text.str.replace(",", "_").str.replace(".", ",").str.replace("_", ".").mask(text.str.contains("_"))


def _decimal_mark(table: Table, text: pd.Series, unsure: pd.Series, findings: Findings) -> str:
    """Decides between 1.234 and 1234 from the column's other numbers, or the table's, or else by asking."""
    example, label = unsure.iloc[0], unsure.index[0]
    shown = _marks_shown(text)
    if not shown and table.separator in ("", ","):
        shown = {"point"}
    if not shown:
        shown = set().union(*(_marks_shown(table.cells[column]) for column in table.columns[:50]))
    whole, decimal = example.replace(",", "").replace(".", ""), example.replace(",", ".")
    point, comma = (decimal, whole) if "." in example else (whole, decimal)
    mark = findings.insist(
        "decimal-mark",
        f"'{example}' in row {table.rows[label]} can be {decimal} or {whole}. Which is the decimal mark?",
        {"point": f"point: it is {point}", "comma": f"comma: it is {comma}"},
        default=shown.pop() if len(shown) == 1 else None,
        file=table.name,
    )
    if (meant := point if mark == "point" else comma) == whole:
        findings.notices.append(f"{table.name}: numbers such as '{example}' were read as {meant}.")
    return mark


def _marks_shown(text: pd.Series) -> set[str]:
    text = text[text.str.fullmatch(r"[+-]?[0-9.,]*[.,][0-9]+") & ~text.str.fullmatch(_EITHER_WAY)]
    readings = {"point": _with_decimal_point(text), "comma": _with_decimal_point(_marks_exchanged(text))}
    return {mark for mark, numbers in readings.items() if numbers.notna().any()}


def read_flags(table: Table, column: str, findings: Findings) -> pd.Series:
    """1, 0, or NaN for a blank."""
    text = table.cells[column]
    codes, spellings = pd.factorize(text.str.lower())
    flags = np.array([_FLAGS.get(spelling, np.nan) for spelling in spellings], float)[codes]
    unread = text[np.isnan(flags) & ~spellings.isin(MISSING)[codes]]
    findings.reject(table, f"{column} is '" + unread.str[:60] + "', not 1 or 0, yes or no, true or false")
    return pd.Series(flags, text.index)


def read_classes(text: pd.Series, findings: Findings) -> pd.Series:
    """One spelling for each class, across all files: the first seen, but lower case for the usual ones."""

    def spelling(typed: str) -> str:
        name = " ".join(typed.split())
        folded = name.casefold()
        if folded in MISSING:
            return ""
        if (usual := unicodedata.normalize("NFKC", folded).rstrip(".")) in (
            *PAPER_LATENT_SHARE,
            UNCLASSIFIED,
        ):
            return usual
        return findings.class_spellings.setdefault(folded, name)

    codes, typed = pd.factorize(text)
    return pd.Series(pd.array([spelling(name) for name in typed], dtype="str").take(codes), text.index)
