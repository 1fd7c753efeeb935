"""From all of a table's rows to those of one period, with what each stands for."""

import contextlib
import dataclasses
from typing import NamedTuple

import numpy as np
import pandas as pd

from odmts.readers.column_names import words_of
from odmts.readers.fields.values import parse_numbers
from odmts.readers.findings import NONE, Blocked, Findings
from odmts.readers.logs.column_kinds import Kind, weight_columns
from odmts.readers.logs.period import Chosen, ask_hours_covered, choose_period, in_window
from odmts.readers.logs.row_choice import RowChoice
from odmts.readers.logs.stamps import read_stamps
from odmts.readers.logs.time_columns import is_numbers, looks_of, sample_of
from odmts.readers.logs.times import TimeColumns, pick_time_columns, read_times
from odmts.readers.logs.window import DAY_SECONDS, window_named
from odmts.readers.table import Table
from odmts.support.errors import InputError, Problem

_MOST_COLUMNS_NAMED = 12
_LONGER_THAN_A_DAY = {"month", "quarter", "season"}
_LARGE_TABLE_ROWS = 500_000


class Counted(NamedTuple):
    """`table` has the rows that count, and `latent` and `minute` an entry for each where the table says.

    Their riders are to be multiplied by the column `weight`, and divided by `days`. With `is_log`, rows are
    rides and not yet trips.
    """

    table: Table
    weight: str | None
    days: int
    latent: np.ndarray | None
    minute: np.ndarray | None
    is_log: bool


def count_rows(
    table: Table, picked: dict[str, str], ends: list[str], findings: Findings, *, is_saved: bool
) -> Counted:
    """Asks all that it can at once. `ends` are the columns of the trips' ends."""
    counts = table.cells.index.isin(findings.kept(table))
    if not counts.any():
        return Counted(table.without(table.cells.index), None, 1, None, None, False)
    unused = [column for column in table.columns if column not in picked.values()]
    weight = _ask_weight(table, unused, findings)
    riders = np.ones(len(counts))
    for column in filter(None, (picked.get("riders"), weight != NONE and weight)):
        riders *= np.nan_to_num(parse_numbers(table, table.cells[column], findings).to_numpy(), posinf=0)

    when = TimeColumns()
    if not findings.can_ask:
        _refuse_many_days(table, unused)
    elif "depart_minute" not in picked or "column trips.date" in findings.answers:
        when = pick_time_columns(table, unused, findings)
    unused = [column for column in unused if column not in (weight, *when.names)]
    choice = RowChoice(table, counts, riders, findings)
    settled = {kind for kind, column in ((Kind.HOURS, when.time), (Kind.DAYS, when.date)) if column}
    choice.find_doubts(unused, ends, settled, sums_rows="riders" in picked)
    if "income_class" in picked and "riders" in picked and not is_saved:
        choice.find_total_class(picked["income_class"])
    latent, is_open = None, True
    with contextlib.suppress(Blocked):
        choice.ask()
        latent, is_open = None if "latent" in picked else choice.latent(unused), False

    chosen = Chosen(choice.counts)
    if when.names and weight is not None:
        # Until the rows are chosen, a cancelled ride's missing time is no fault.
        times = read_times(table, when, choice.counts & (not is_open), findings)
        is_weighted = weight != NONE or (
            "riders" in picked and bool(weight_columns(table, [picked["riders"]]))
        )
        chosen = choose_period(table.name, times, choice.counts, riders, findings, is_weighted=is_weighted)
    if is_open or weight is None:
        raise Blocked
    if not when.time and findings.can_ask:
        _name_period(table.name, choice, findings)

    mode = findings.questions["column trips.mode"].answer if latent is not None else None
    _list_unused(table, [column for column in unused if column not in (*choice.kept, mode)], findings)
    needed = [column for column in table.columns if column in (*picked.values(), weight)]
    cells = table.cells[needed] if len(counts) > _LARGE_TABLE_ROWS else table.cells
    return Counted(
        dataclasses.replace(table, cells=cells if chosen.counts.all() else cells[chosen.counts]),
        None if weight == NONE else weight,
        chosen.days,
        None if latent is None else latent[chosen.counts],
        None if chosen.minute is None else chosen.minute[chosen.counts],
        bool(when.names or "riders" not in picked or (choice.kept and findings.can_ask)),
    )


def _ask_weight(table: Table, unused: list[str], findings: Findings) -> str | None:
    """A column or NONE, or None while the question is open."""
    likely = weight_columns(table, unused)
    text = "Which column holds a weight, by which each row's riders are multiplied?"
    if likely:
        doubt = f"{' and '.join(likely[:4])} could be a survey weight."
        text = f"{doubt} {text}"
        if not findings.can_ask:
            findings.notices.append(f"{table.name}: {doubt} It is not applied; `odmts import` can do that.")
    numeric = [column for column in unused if is_numbers(sample_of(table.cells[column]))]
    choices = dict.fromkeys([*likely, NONE, *numeric]).keys()
    default = None if likely and findings.can_ask else NONE
    weight = findings.ask("column trips.weight", text, choices, default=default, file=table.name)
    if weight and weight != NONE:
        findings.notices.append(f"{table.name}: each row's riders were multiplied by {weight}.")
    return weight


def _refuse_many_days(table: Table, unused: list[str]) -> None:
    """A study's trips are those of one period."""
    for column, look in looks_of(table, unused).items():
        if look.has_dates:
            text = table.cells[column]
            if is_numbers(sample_of(text)):
                numbers = pd.to_numeric(text, errors="coerce")
                days = (
                    numbers // (DAY_SECONDS if look.has_times and numbers.median() > 1e8 else 1)
                ).nunique()
            else:
                days = len(read_stamps(text).dates) - 1
            # Two dates may be one night.
            if days > 1 + look.has_times and not weight_columns(table, unused):
                cause = (
                    f"is a log of several days, by {column}, and not the trips of one period. Make a study of "
                    "it on the Data page, or with `odmts import ... --window 06:00-10:00 --days weekdays`"
                )
                raise InputError(Problem(cause, table.name))
            return


def _name_period(file: str, choice: RowChoice, findings: Findings) -> None:
    """The periods and kinds of day that were kept are the study's period."""
    named = {
        column: choice.kept[column]
        for column, kind in choice.kinds.items()
        if kind in (Kind.HOURS, Kind.DAYS)
    }
    words = [f"{column} {', '.join(kept[:6])}" + "…" * (len(kept) > 6) for column, kept in named.items()]
    timing = findings.timing
    for column, kept in named.items():
        if choice.kinds[column] is Kind.DAYS and (len(kept) > 1 or words_of(column) & _LONGER_THAN_A_DAY):
            findings.notices.append(
                f"{file}: the riders kept by {column} are summed, and not divided by a number of days. If they "
                "are of several days, lower the setting ridership to match."
            )
        if choice.kinds[column] is Kind.HOURS and timing.hours is None:
            why = f"has trips of {column} {', '.join(kept[:6])} with no times"
            if window := ask_hours_covered(file, why, window_named(kept), findings):
                words.insert(0, window.words)
                timing = in_window(timing, window)
    if words:
        findings.timing = dataclasses.replace(timing, period=", ".join(filter(None, [*words, timing.period])))


def _list_unused(table: Table, unused: list[str], findings: Findings) -> None:
    if unused:
        more = len(unused) - _MOST_COLUMNS_NAMED
        rest = f", and {more:,} more" if more > 0 else ""
        findings.notices.append(
            f"{table.name}: columns not used: {', '.join(unused[:_MOST_COLUMNS_NAMED])}{rest}."
        )
