"""The hours and days to plan for, and which of a log's rows fall in them."""

import dataclasses
from datetime import date
from typing import NamedTuple

import numpy as np

from odmts.readers.findings import Blocked, Findings, Timing
from odmts.readers.logs.dates import answered_day, as_date, day_number
from odmts.readers.logs.times import Times
from odmts.readers.logs.window import DAY_MINUTES, DAY_SECONDS, Window, clock, read_window
from odmts.support.errors import InputError, Problem
from odmts.support.numbers import counted

# Each kind's name for one day, and its days of the week from Monday.
KINDS_OF_DAY = {
    "weekdays": ("weekday", range(5)),
    "saturdays": ("Saturday", [5]),
    "sundays": ("Sunday", [6]),
    "all": ("day", range(7)),
}

_ONE_DATE = "one"
_USUAL_MINUTES = 240
# Rides before this hour may be the end of the day before.
_SMALL_HOURS = 4


class Chosen(NamedTuple):
    """Which rows count, each one's minute in the period, and the days by which their riders are divided."""

    counts: np.ndarray
    minute: np.ndarray | None = None
    days: int = 1


def choose_period(
    file: str, times: Times, counts: np.ndarray, riders: np.ndarray, findings: Findings, *, is_weighted: bool
) -> Chosen:
    """`counts` marks the rows kept so far. The others still show which days the log covers."""
    day, seconds, is_by_hour = times
    is_timed = np.ones(len(counts), bool)
    for part in (day, seconds):
        is_timed &= part is None or ~np.isnan(part)
    counts = counts & is_timed
    if not counts.any():
        return Chosen(counts)
    log = _Log(file, times, is_timed, counts, riders, findings)
    days = log.ask_days(is_weighted)
    window = log.ask_window()
    if days is None or (seconds is not None and window is None):
        raise Blocked

    inside, minute, planned = counts.copy(), None, day
    if seconds is not None and window is not None:
        shift, since_start = np.divmod(seconds - 60 * window.start, DAY_SECONDS)
        inside &= since_start < 60 * window.minutes
        minute = None if is_by_hour else since_start / 60
        planned = None if day is None else day + shift
    count, words = 1, ""
    if planned is not None:
        on_days, count, words = log.on_days(days, planned, window, is_weighted)
        inside &= on_days
    period = ", ".join(filter(None, [window.words if window else "", words]))
    if not inside.any():
        raise InputError(Problem(f"has no trips in {period}. {log.span}", file))
    findings.timing = in_window(Timing(period, days=days), window) if window else Timing(period, days=days)
    log.tell(inside, window)
    return Chosen(inside, minute, count)


def ask_hours_covered(file: str, why: str, usual: Window | None, findings: Findings) -> Window | None:
    """For rows that have no times, but belong to some part of the day."""
    text = f"It {why}. Which hours do they cover, such as 06:00-09:00? That sets the period's length."
    answer = findings.insist("window", text, default=str(usual or ""), file=file)
    if not answer:
        findings.urge(
            "window",
            f"{file} {why}, so the period keeps its usual length. Give the hours that they cover "
            "(--window), such as 06:00-09:00.",
        )
        return None
    return _shared(read_window(answer), findings)


def in_window(timing: Timing, window: Window) -> Timing:
    return dataclasses.replace(timing, hours=window.minutes / 60, start=clock(window.start % DAY_MINUTES))


def _shared(window: Window, findings: Findings) -> Window:
    """A timetable is read in the same window."""
    findings.answers["window"] = str(window)
    return window


def _is_kind(days: np.ndarray, kind: str) -> np.ndarray:
    # 1 January 1970 was a Thursday.
    return np.isin((days + 3) % 7, KINDS_OF_DAY[kind][1])


class _Log:
    def __init__(
        self,
        file: str,
        times: Times,
        is_timed: np.ndarray,
        counts: np.ndarray,
        riders: np.ndarray,
        findings: Findings,
    ) -> None:
        self.file, self.times, self.counts, self.riders, self.findings = file, times, counts, riders, findings
        nothing: np.ndarray = np.zeros(0)
        self.dates = self.rows_on = self.earliest = self.latest = nothing
        day, seconds = (None if part is None else part[is_timed] for part in times[:2])
        if day is not None:
            first = day.min()
            place = (day - first).astype(np.int32)
            rows = np.bincount(place)
            earliest, latest = np.full(len(rows), np.inf, np.float32), np.zeros(len(rows), np.float32)
            if seconds is not None:
                np.minimum.at(earliest, place, seconds / 60)
                np.maximum.at(latest, place, seconds / 60)
            self.dates, self.rows_on = first + np.flatnonzero(rows), rows[rows > 0]
            self.earliest, self.latest = earliest[rows > 0], latest[rows > 0]

    @property
    def span(self) -> str:
        parts = []
        if len(self.dates):
            parts.append(
                f"{counted(len(self.dates), 'day')}, " * (len(self.dates) > 1) + _from_to(self.dates)
            )
        if self.times.seconds is not None:
            seconds = self.times.seconds[self.counts]
            parts.append(f"times from {clock(seconds.min() / 60)} to {clock(seconds.max() / 60)}")
        return f"The log spans {', with '.join(parts)}."

    def ask_days(self, is_weighted: bool) -> str | None:
        """A kind of day or a date; "" for a log with no dates."""
        if not len(self.dates):
            return ""
        answers, days = self.findings.answers, self._days_covered(None)
        choices = {
            kind: f"the mean of {counted(count, name)}"
            for kind, (name, _) in KINDS_OF_DAY.items()
            if (count := int(_is_kind(days, kind).sum())) or answers.get("days") == kind
        }
        if is_weighted:
            choices = {kind: label.removeprefix("the mean of ") for kind, label in choices.items()}
        default = _ONE_DATE if answers.get("day") else "all" if is_weighted or len(days) == 1 else None
        if len(self.dates) == 1 and not answers.get("days"):
            default = _ONE_DATE
        text = f"{self.span} Which days are to be planned for?"
        kind = self.findings.ask(
            "days", text, choices | {_ONE_DATE: "one date"}, default=default, file=self.file
        )
        if kind != _ONE_DATE:
            return kind
        only = str(as_date(self.dates[0])) if len(self.dates) == 1 else None
        text = f"Which date, such as {as_date(self.dates[self.rows_on.argmax()])}?"
        typed = self.findings.ask("day", text, default=only, file=self.file)
        return typed and str(answered_day(typed))

    def ask_window(self) -> Window | None:
        if self.times.seconds is None:
            return ask_hours_covered(self.file, "has trips with dates but no times", None, self.findings)
        hour = (self.times.seconds[self.counts] // 3600).astype(np.int32)
        by_hour = np.bincount(hour % 24, self.riders[self.counts], 24)
        whole = Window(60 * int(hour.min()), 60 * int(hour.max() + 1))
        hours = _USUAL_MINUTES // 60
        start = int(np.argmax(sum(np.roll(by_hour, -later) for later in range(hours)) * (by_hour > 0)))
        busiest = Window(60 * start, 60 * start + _USUAL_MINUTES)
        text = "Which hours are to be planned for?"
        if whole.minutes > _USUAL_MINUTES:
            text += f" The busiest four are {busiest}."
        answer = self.findings.ask(
            "window",
            text if len(self.dates) else f"{self.span} {text}",
            default=str(whole) if whole.minutes <= _USUAL_MINUTES else None,
            file=self.file,
        )
        self.findings.illustrate("window", tuple(by_hour.tolist()))
        return None if answer is None else _shared(read_window(answer), self.findings)

    def on_days(
        self, days: str, planned: np.ndarray, window: Window | None, is_weighted: bool
    ) -> tuple[np.ndarray, int, str]:
        """The rows on those days, how many days they are a mean of, and words for that."""
        covered = self._days_covered(window)
        if days not in KINDS_OF_DAY:
            day = date.fromisoformat(days)
            # A log of just that date has its early hours for those after its midnight.
            is_whole_log = self.dates.tolist() == [day_number(day)]
            return (planned == day_number(day)) | is_whole_log, 1, f"{day:%A} {day}"
        name, covered = KINDS_OF_DAY[days][0], covered[_is_kind(covered, days)]
        if not len(covered):
            raise InputError(Problem(f"has no {name}s. {self.span}", self.file))
        rows = _is_kind(planned, days)
        if self._passes_midnight(window) and len(self.dates) > 1:
            rows &= np.isin(planned, covered)
        if len(covered) == 1:
            return rows, 1, f"{as_date(covered[0]):%A} {as_date(covered[0])}"
        if is_weighted:
            choices = {"together": "all together make one day", "each": "each date's make that day"}
            text = "Do the weights of all dates together stand for one day, as in a survey?"
            if (
                self.findings.insist("weights", text, choices, default="together", file=self.file)
                == "together"
            ):
                return rows, 1, f"one {name}, by the weights of {_from_to(covered)}"
        count = len(covered) + self._empty_days(days)
        self._tell_of_thin_days(name, covered)
        return rows, count, f"mean of {counted(count, name)}, {_from_to(covered)}"

    def tell(self, inside: np.ndarray, window: Window | None) -> None:
        notices = self.findings.notices
        if outside := int((self.counts & ~inside).sum()):
            notices.append(
                f"{self.file}: the period leaves out {outside:,} of {counted(self.counts.sum(), 'row')}. "
                f"{self.span}"
            )
        if not len(self.dates):
            notices.append(f"{self.file} has times but no dates, so all its rows are taken to be of one day.")
        if self.times.is_by_hour and window:
            cut = " An hour counts whole if it starts in the window." * bool(
                window.start % 60 or window.end % 60
            )
            notices.append(f"{self.file} gives whole hours only, so a simulation draws the minutes.{cut}")

    def _passes_midnight(self, window: Window | None) -> bool:
        return self.times.seconds is not None and window is not None and window.end > DAY_MINUTES

    def _days_covered(self, window: Window | None) -> np.ndarray:
        """The dates with any row, but for those that hold only the end of the night before."""
        if self.times.seconds is None or len(self.dates) == 1:
            return self.dates
        if window is None or not self._passes_midnight(window):
            is_spill = (self.latest < 60 * _SMALL_HOURS) & np.isin(self.dates - 1, self.dates)
            is_day_log = self.latest.max() >= 60 * _SMALL_HOURS
            starts_later = window is None or window.start >= 60 * _SMALL_HOURS
            return self.dates[~(is_spill & is_day_log & starts_later)]
        morning = window.end - DAY_MINUTES
        nights = self.dates[self.latest >= morning]
        # A log that is cut at midnight lacks the evening of its first night, and the morning of its last.
        if self.earliest[0] < morning and self.latest[-1] < DAY_MINUTES and len(nights) > 1:
            return nights[nights < self.dates[-1]]
        return nights if len(nights) else self.dates - 1

    def _empty_days(self, kind: str) -> int:
        between = np.arange(self.dates[0], self.dates[-1] + 1)
        empty = np.setdiff1d(between[_is_kind(between, kind)], self.dates)
        if not len(empty):
            return 0
        days = f"{counted(len(empty), KINDS_OF_DAY[kind][0])} with no rows, such as {as_date(empty[0])}"
        choices = {"skip": "no: there was no service, or no record", "count": "yes, as days with no riders"}
        text = f"The log has {days}. Do they count in the mean?"
        if self.findings.insist("empty-days", text, choices, default="skip", file=self.file) == "count":
            return len(empty)
        self.findings.notices.append(f"{self.file}: the mean leaves out {days}.")
        return 0

    def _tell_of_thin_days(self, name: str, covered: np.ndarray) -> None:
        is_covered = np.isin(self.dates, covered)
        rows = self.rows_on[is_covered]
        if len(rows) and len(thin := self.dates[is_covered][rows < np.median(rows) / 10]):
            self.findings.notices.append(
                f"{self.file}: the mean includes {counted(len(thin), name)} with under a tenth of the usual "
                f"rows, such as {as_date(thin[0])}."
            )


def _from_to(days: np.ndarray) -> str:
    return " to ".join(dict.fromkeys(str(as_date(day)) for day in (days[0], days[-1])))
