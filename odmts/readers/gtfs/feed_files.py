"""The text files of a feed as columns, with every fault tied to its file and row."""

import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from odmts.readers import limits
from odmts.readers.files.archives import File, list_files
from odmts.readers.files.text import CODE_PAGES, decode
from odmts.support.errors import InputError, Problem
from odmts.support.numbers import counted

FeedSource = str | Path | File | Sequence[File]

_MOST_PROBLEMS_OF_A_KIND = 200
_TIME = re.compile(r"(\d{1,3}):([0-5]?\d)(?::([0-5]?\d))?")


@dataclass
class FeedFindings:
    """What reading has turned up: faults that stop it, and what the user should know."""

    problems: list[Problem] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    set_aside: list[pd.DataFrame] = field(default_factory=list)

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(self.problems)


@dataclass
class FeedTable:
    """`cells` is indexed by row in the file. Its columns are categories of text, so each is parsed once."""

    file: str
    cells: pd.DataFrame
    findings: FeedFindings

    def __len__(self) -> int:
        return len(self.cells)

    def convert(self, column: str, convert: Callable[[pd.Index], np.ndarray | pd.Index]) -> np.ndarray:
        cells = self.cells[column].cat
        return np.asarray(convert(cells.categories.astype(str).str.strip()))[cells.codes.to_numpy()]

    def text(self, column: str) -> np.ndarray:
        return self.convert(column, lambda texts: texts)

    def positions_in(self, column: str, ids: pd.Series) -> np.ndarray:
        """Where each cell is among `ids`, or -1."""
        return self.convert(column, pd.Index(ids).get_indexer)

    def numbers(self, column: str, least: float, most: float, *, optional: bool = False) -> np.ndarray:
        values = self.convert(column, as_numbers)
        values[(values < least) | (values > most)] = np.nan
        return self._checked(column, values, f"a number from {least:,.10g} to {most:,.10g}", optional)

    def seconds(self, column: str, *, optional: bool = False) -> np.ndarray:
        values = self.convert(column, lambda texts: np.array(list(map(_seconds, texts.tolist())), float))
        return self._checked(column, values, "a time such as 7:30:00 or 25:10:00", optional)

    def days(self, column: str) -> np.ndarray:
        """Dates as `date.toordinal` counts them."""
        values = self.convert(column, lambda texts: np.array(list(map(_ordinal, texts.tolist())), float))
        return self._checked(column, values, "a date such as 20240131", optional=False)

    def refuse(self, faulty: np.ndarray, column: str, cause: str) -> None:
        for row, cell in self.cells.loc[faulty, column].head(_MOST_PROBLEMS_OF_A_KIND).items():
            self.findings.problems.append(Problem(f"{column} '{cell}' {cause}", self.file, row))

    def set_aside(self, unusable: np.ndarray, reason: str) -> None:
        """Takes rows out of the table, counted and listed."""
        if not unusable.any():
            return
        rows = self.cells[unusable].astype(str)
        records = rows.iloc[:, 0].str.cat(rows.iloc[:, 1:], sep=", ").to_numpy()
        self.findings.set_aside.append(
            pd.DataFrame({"file": self.file, "row": rows.index, "reason": reason, "record": records})
        )
        self.findings.notices.append(f"{self.file}: {counted(len(rows), 'row')} set aside, as {reason}.")
        self.cells = self.cells[~unusable]

    def require_unique(self, column: str) -> None:
        """Exact repeats, which some agencies publish, say nothing new and are passed over."""
        self.cells = self.cells.drop_duplicates()
        self.refuse(
            pd.Index(self.text(column)).duplicated(), column, "is given twice, with different details"
        )

    def _checked(self, column: str, values: np.ndarray, expected: str, optional: bool) -> np.ndarray:
        excused = self.convert(column, lambda texts: texts == "") & optional
        self.refuse(np.isnan(values) & ~excused, column, f"is not {expected}")
        return values


class FeedFiles:
    """The folder of a zip or directory that holds the feed, however deep."""

    def __init__(self, source: FeedSource) -> None:
        if isinstance(source, str | Path | File):
            self.name = source.name if isinstance(source, File) else Path(source).resolve().name
            files = list_files(source)
        else:
            self.name, files = "GTFS feed", list(source)
        inner_zips = [file for file in files if file.suffix == ".zip"]
        if len(inner_zips) == 1 and not _feed_folders(files):
            files, inner_zips = list_files(inner_zips[0]), []
        folders = _feed_folders(files)
        if len(several := folders or [file.path for file in inner_zips]) > 1 and "" not in folders:
            raise InputError(
                Problem(f"holds several feeds ({', '.join(several)}); give one of them", self.name)
            )
        if not folders:
            raise InputError(Problem("is not a GTFS timetable, as it has no stop_times.txt", self.name))
        self._files = {file.name.lower(): file for file in files if file.folder == folders[0]}
        self.findings = FeedFindings()

    def has(self, name: str) -> bool:
        return name in self._files

    def table(self, name: str, required: Sequence[str], optional: Sequence[str] = ()) -> FeedTable:
        """Just these columns. Absent optional ones are blank, and an absent file has no rows."""
        wanted = [*required, *optional]
        cells = self._cells(name, wanted) if self.has(name) else pd.DataFrame()
        if (missing := [column for column in required if column not in cells]) and len(cells):
            self.findings.problems.append(Problem(f"has no column {' or '.join(missing)}", name, 1))
        blank = pd.Categorical.from_codes(np.zeros(len(cells), np.int8), [""])
        cells = cells.assign(**{column: blank for column in wanted if column not in cells})
        return FeedTable(name, cells[wanted].iloc[: 0 if missing else None], self.findings)

    def first_text(self, name: str, column: str) -> str:
        """Or "". For what only labels the feed, so that a fault in its file is not worth a word."""
        told = len(self.findings.notices)
        try:
            return next(filter(None, self.table(name, (), (column,)).text(column)), "")
        except InputError:
            return ""
        finally:
            del self.findings.notices[told:]

    def _cells(self, name: str, wanted: list[str]) -> pd.DataFrame:
        data = self._utf8(name)
        blank_lines = data[: len(data) - len(data.lstrip())].count(b"\n")
        data = data.lstrip()
        if not data:
            return pd.DataFrame()
        limits.require_at_most(data.count(b"\n"), limits.MOST_ROWS, "rows", name)
        header = data[:4096].splitlines()[0]
        try:
            cells = pd.read_csv(
                io.BytesIO(data),
                sep=max(",;\t", key=lambda mark: header.count(mark.encode())),
                usecols=lambda column: column.strip().lower() in wanted,
                dtype="category",
                index_col=False,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            )
        except ValueError as error:
            cause = "a quotation mark is never closed" if "EOF inside string" in str(error) else str(error)
            raise InputError(Problem(f"cannot be read as a table: {cause}", name)) from None
        if cells.columns.empty:
            raise InputError(Problem(f"has none of the columns {', '.join(wanted)}", name, 1))
        cells.columns = cells.columns.str.strip().str.lower()
        cells.index += 2 + blank_lines
        return cells.loc[(cells != "").any(axis=1), ~cells.columns.duplicated()]

    def _utf8(self, name: str) -> bytes:
        decoded = decode(self._files[name].read(), name)
        if decoded.guessed:
            page = CODE_PAGES.get(decoded.encoding, decoded.encoding)
            self.findings.notices.append(f"{name} is not UTF-8, and was read as {page} text.")
        return decoded.text.encode()


def as_numbers(texts: pd.Index) -> np.ndarray:
    """NaN for what is not a number. A comma can only be a decimal one, as GTFS never groups thousands."""
    return np.array(pd.to_numeric(texts.str.replace(",", "."), errors="coerce"), float)


def _feed_folders(files: list[File]) -> list[str]:
    return sorted({file.folder for file in files if file.name.lower() == "stop_times.txt"})


def _seconds(text: str) -> float:
    found = _TIME.fullmatch(text)
    return 3600 * int(found[1]) + 60 * int(found[2]) + int(found[3] or 0) if found else np.nan


def _ordinal(text: str) -> float:
    try:
        return date.fromisoformat(text).toordinal()
    except ValueError:
        return np.nan
