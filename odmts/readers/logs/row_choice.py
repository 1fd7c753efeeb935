"""Which of a table's rows to count, by the values in its columns."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from odmts.readers.column_names import squashed
from odmts.readers.fields.values import distinct_cells
from odmts.readers.findings import EVERY, NONE, Blocked, Findings, choice_form
from odmts.readers.logs.column_kinds import Kind, kind_of, says_car, says_not_made, says_total, says_transit
from odmts.readers.logs.time_columns import sample_of
from odmts.readers.table import Table
from odmts.support.errors import InputError, Problem
from odmts.support.numbers import counted

KEEP, KEEP_BY = "keep ", "keep-by"

_BLANK = "(blank)"
_MOST_VALUES_IN_DOUBT = 60
_MOST_VALUES = 20_000


class Values(NamedTuple):
    """A column's distinct values, whatever their letter case, and each row's place among them."""

    names: pd.Series
    of_row: np.ndarray

    def rows_with(self, names: list[str]) -> np.ndarray:
        return self.names.isin(names).to_numpy()[self.of_row]


class RowChoice:
    """`counts` marks the rows still counted, and `kept` has the values kept of each column asked about."""

    def __init__(self, table: Table, counts: np.ndarray, riders: np.ndarray, findings: Findings) -> None:
        self.table, self.counts, self.riders, self.findings = table, counts, riders, findings
        self.kept: dict[str, list[str]] = {}
        self.kinds: dict[str, Kind] = {}
        self._totals: dict[str, list[str]] = {}

    def find_doubts(self, columns: list[str], ends: list[str], known: set[Kind], *, sums_rows: bool) -> None:
        """`known` are the kinds that dates or times settle. With `sums_rows`, a total need not be called one."""
        for column in columns:
            sample = sample_of(self.table.cells[column])
            if sample.nunique() > _MOST_VALUES_IN_DOUBT:
                continue
            values = self._values(column)
            names = values.names[np.bincount(values.of_row[self.counts], minlength=len(values.names)) > 0]
            if not 1 < len(names) <= 2 * _MOST_VALUES_IN_DOUBT:
                continue
            kind = kind_of(column, names)
            totals = list(names[says_total(names)]) if sums_rows else []
            if sums_rows and (kind is None or not totals):
                totals = self._repeating(values, ends, totals)
            if totals:
                self._totals[column] = totals
            if (kind and kind not in known) or totals:
                self.kinds[column] = kind or Kind.TOTAL

    def find_total_class(self, column: str) -> None:
        if says_total(sample_of(self.table.cells[column])).any():
            names = self._values(column).names
            if (totals := list(names[says_total(names)])) != list(names):
                self._totals[column], self.kinds[column] = totals, Kind.TOTAL

    def ask(self) -> None:
        """About the columns in doubt and those that the user names. Raises Blocked while any is open."""
        asked = self._answered_columns()
        by = self.findings.ask(
            KEEP_BY,
            "Keep only some rows, by the values of a column?",
            [*(column for column in self.table.columns if column != NONE), NONE],
            default=NONE,
            file=self.table.name,
        )
        rows = self.counts
        answers = {
            column: self._ask_values(column, asked.get(column, KEEP + column), rows)
            for column in dict.fromkeys([*self.kinds, *asked, *([by] if by and by != NONE else [])])
        }
        if None in answers.values():
            raise Blocked
        for column, kept in answers.items():
            self._keep(column, kept or [])

    def latent(self, unused: list[str]) -> np.ndarray | None:
        """1 for the rows whose mode is to drive and 0 for the others, where there is a column of modes."""
        modes = [column for column, kind in self.kinds.items() if kind is Kind.MODE]
        if not modes:
            samples = {column: sample_of(self.table.cells[column]).drop_duplicates() for column in unused}
            modes = [
                name for name, held in samples.items() if len(held) == 1 and kind_of(name, held) is Kind.MODE
            ]
            modes = modes if self.findings.can_ask else []
        text = "Which column holds the mode of travel?"
        choices, usual = [*self.table.columns, NONE], modes[0] if modes else NONE
        column = self.findings.insist("column trips.mode", text, choices, default=usual, file=self.table.name)
        if column == NONE or not self.findings.can_ask:
            return None
        values = self._values(column)
        labels = self._labels(values, self.counts)
        names = pd.Series(list(labels), dtype="str")
        cars = list(names[says_car(names)])
        text = f"Which values of {column} mark those who drive today? The others are taken to ride transit."
        choices_of = labels | {NONE: "none of them"}
        drivers = self.findings.ask_several(
            "drivers", text, choices_of, default=",".join(cars) or NONE, file=self.table.name
        )
        if drivers is None:
            raise Blocked
        if not (cars or says_transit(names).any() or self.findings.answers.get("drivers")):
            return None
        groups = {"drive": names[names.isin(drivers)], "ride transit": names[~names.isin(drivers)]}
        told = "; ".join(
            f"{_some(list(held))} as those who {verb} today" for verb, held in groups.items() if len(held)
        )
        self.findings.notices.append(f"{self.table.name}: {column} marks {told}.")
        return values.rows_with(drivers).astype(float)

    def _values(self, column: str) -> Values:
        def read(_: Findings) -> Values:
            codes, typed = distinct_cells(self.table.cells[column])
            typed = typed.mask(typed == "", _BLANK).str.replace(r"\s+", " ", regex=True)
            alike, firsts = distinct_cells(typed.map(choice_form).reset_index(drop=True))
            small = np.min_scalar_type(len(firsts))
            return Values(typed.iloc[firsts.index].reset_index(drop=True), alike.astype(small)[codes])

        return self.findings.once(f"values of {column}", self.table, read)

    def _repeating(self, values: Values, ends: list[str], named: list[str]) -> list[str]:
        """The value, if any, whose riders are those of all the others, pair by pair."""
        riders = np.where(self.counts, self.riders, 0)
        sums = np.bincount(values.of_row, riders)
        largest = int(sums.argmax())
        is_named = values.names[largest] in named
        if (sums > 0).sum() < (2 if is_named else 3) or not np.isclose(
            2 * sums[largest], sums.sum(), rtol=0.02
        ):
            return named if len(named) < (sums > 0).sum() and sums[largest] and is_named else []
        signed = pd.Series(np.where(values.of_row == largest, riders, -riders), self.table.cells.index)
        gaps = signed.groupby([self.table.cells[end] for end in ends]).sum().abs()
        return [values.names[largest]] if is_named or gaps.sum() <= 0.02 * sums[largest] else []

    def _answered_columns(self) -> dict[str, str]:
        """The key that names each."""
        keys = {}
        for key, answer in self.findings.answers.items():
            if key.startswith(KEEP) and answer:
                name = key.removeprefix(KEEP)
                alike = [column for column in self.table.columns if squashed(column) == squashed(name)]
                if not alike:
                    cause = f"has no column '{name}' to keep rows by; it has {_some(self.table.columns, 30)}"
                    raise InputError(Problem(cause, self.table.name))
                keys[name if name in alike else alike[0]] = key
        return keys

    def _labels(self, values: Values, rows: np.ndarray) -> dict[str, str]:
        present = np.bincount(values.of_row[rows], minlength=len(values.names)) > 0
        riders = np.bincount(values.of_row[rows], self.riders[rows], len(values.names))
        return {
            name: f"{name}: {counted(round(count))}"
            for name, count in zip(values.names[present], riders[present], strict=True)
        }

    def _ask_values(self, column: str, key: str, rows: np.ndarray) -> list[str] | None:
        values, kind = self._values(column), self.kinds.get(column)
        if len(values.names) > _MOST_VALUES:
            cause = f"{column} has {len(values.names):,} different values, too many to choose rows by"
            raise InputError(Problem(cause, self.table.name))
        doubt = f"{column} {kind.value}. " if kind else ""
        if column in self._totals and kind is not Kind.TOTAL:
            doubt += f"'{self._totals[column][0]}' is a total of the others. "
        default = None if kind else EVERY
        if kind is Kind.MODE and self.findings.answers.get("drivers") and column not in self._totals:
            default = EVERY
        is_wrong = column in self._totals or says_not_made(values.names).any()
        if kind and not self.findings.can_ask and not is_wrong:
            default = EVERY
            self.findings.notices.append(
                f"{self.table.name}: {doubt}All its rows are counted; `odmts import --keep` chooses among them."
            )
        text = f"{doubt}Which rows are to be counted{'' if doubt else f', by {column}'}?"
        labels = self._labels(values, rows)
        return self.findings.ask_several(key, text, labels, default=default, file=self.table.name)

    def _keep(self, column: str, kept: list[str]) -> None:
        self.kept[column] = kept
        dropped = self.counts & ~self._values(column).rows_with(kept)
        holding = counted(self.riders[dropped].sum(), "rider", tenths=True)
        reason = f"{column} is not {_some(kept, last='or')}"
        self.findings.set_aside(self.table, self.table.cells.index[dropped], reason, holding)
        self.counts = self.counts & ~dropped
        if len(kept) > 1 and (totals := [name for name in self._totals.get(column, ()) if name in kept]):
            self.findings.notices.append(
                f"{self.table.name}: '{totals[0]}' in {column} is a total, so riders are counted twice."
            )


def _some(names: list[str], most: int = 8, *, last: str = "and") -> str:
    shown = [*names[:most], *([f"{len(names) - most:,} more"] if len(names) > most else [])]
    return f" {last} ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))
