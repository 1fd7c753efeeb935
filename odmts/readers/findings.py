"""What reading turns up: problems, notices, rows set aside and questions for the user."""

import unicodedata
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import pandas as pd

from odmts.model.study import SET_ASIDE_COLUMNS
from odmts.readers.table import Table
from odmts.support.errors import InputError, Problem
from odmts.support.numbers import counted

NONE = "none"
ALL = "all"
EVERY = "*"
LIST_IS_CUT = "The list holds the first"

Value = TypeVar("Value")
Memory = dict[str, Any]

_MOST_PROBLEMS_OF_A_KIND = 1_000
_MOST_LISTED_OF_A_KIND = 100_000
_LEADING_PROBLEMS_OF_A_KIND = 5


@dataclass(frozen=True)
class Question:
    """A choice about the files. `answer` is the user's or the default; None leaves the question open.

    `key` is also the option of `odmts import`. `choices` maps answers to labels; without any, it is typed.
    An answer of "" is one that reading can do without, though `is_urged` says that it should be given.
    With `takes_several`, the answer is choices with commas between them. `by_hour` has riders in each hour
    of the day, to help in answering.
    """

    key: str
    text: str
    choices: Mapping[str, str]
    answer: str | None
    file: str | None = None
    takes_several: bool = False
    is_urged: bool = False
    by_hour: tuple[float, ...] = ()

    @property
    def chosen(self) -> list[str]:
        """The choices that an answer of several names."""
        return _named_choices(self.answer or "", self.choices)[0]

    def as_problem(self) -> Problem:
        joiner = "=" if " " in self.key else " "
        listed = [
            f"'{choice}'" + ("" if label == choice else f" ({label.removeprefix(f'{choice}: ')})")
            for choice, label in list(self.choices.items())[:25]
        ]
        if more := len(self.choices) - len(listed):
            listed.append(f"and {more:,} more")
        how_many = "`all` or some, with commas between them, of" if self.takes_several else "one of"
        among = f", {how_many}: {', '.join(listed)}" if listed else ""
        hint = f"Answer with `odmts import ... --{self.key}{joiner}ANSWER`{among}"
        return Problem(f"{self.text} {hint}", self.file)


def choice_form(text: str) -> str:
    """The same for values that differ only in how they were typed."""
    parts = unicodedata.normalize("NFKC", text).casefold().split(",")
    return ",".join(" ".join(part.split()).removesuffix(".") for part in parts)


def _named_choices(answer: str, choices: Iterable[str]) -> tuple[list[str], list[str]]:
    """The choices named, and the words that name none. A choice may itself hold commas, or be called "all"."""
    by_form = {choice_form(choice): choice for choice in choices}
    if choice_form(answer) in (EVERY, "all") and choice_form(answer) not in by_form:
        return list(by_form.values()), []
    parts, named, unknown = answer.split(","), [], []
    while parts:
        fits = (
            count for count in range(len(parts), 0, -1) if choice_form(",".join(parts[:count])) in by_form
        )
        if count := next(fits, 0):
            named.append(by_form[choice_form(",".join(parts[:count]))])
        elif parts[0].strip():
            unknown.append(parts[0].strip())
        parts = parts[count or 1 :]
    return list(dict.fromkeys(named)), unknown


@dataclass
class Timing:
    """What a log says of when its trips are made. `days` is a kind of day, or a date, as it was answered.

    `start` is on the 24-hour clock.
    """

    period: str = ""
    hours: float | None = None
    days: str = ""
    start: str = ""
    departures: pd.DataFrame | None = field(default=None, repr=False)


class Blocked(Exception):
    """A file cannot be read further, for a reason that the findings already hold."""


class Findings:
    """With `skip_bad_rows`, a faulty row is set aside instead of being a problem. `progress` hears of long reads.

    `memory` is kept by whoever reads the same files again with other answers. Without `can_ask`, as in loading
    a study, a doubt that leaves the result plausible is a notice instead of a question.
    """

    def __init__(
        self,
        answers: Mapping[str, str] | None = None,
        skip_bad_rows: bool = False,
        progress: Callable[[str], None] | None = None,
        *,
        memory: Memory | None = None,
        can_ask: bool = True,
    ) -> None:
        self.memory, self.can_ask = memory, can_ask
        self.timing = Timing()
        self.progress = progress or (lambda text: None)
        self.answers = dict(answers or {})
        self.skip_bad_rows = skip_bad_rows
        self.has_bad_rows = False
        self.questions: dict[str, Question] = {}
        self.notices: list[str] = []
        self.class_spellings: dict[str, str] = {}
        self._problems: list[list[Problem]] = []
        self._set_aside: list[pd.DataFrame] = []
        self._left_out: dict[str, pd.Index] = {}

    @property
    def problems(self) -> list[Problem]:
        """A few of each kind come first, so that no kind hides behind a long run of another."""
        lead = _LEADING_PROBLEMS_OF_A_KIND
        first = [problem for kind in self._problems for problem in kind[:lead]]
        files = list(dict.fromkeys(problem.file for problem in first))
        first.sort(key=lambda problem: (files.index(problem.file), problem.row or 0))
        return list(dict.fromkeys(first + [problem for kind in self._problems for problem in kind[lead:]]))

    @property
    def is_clear(self) -> bool:
        return not self._problems and all(asked.answer is not None for asked in self.questions.values())

    def set_aside_table(self) -> pd.DataFrame:
        if not self._set_aside:
            return pd.DataFrame(columns=SET_ASIDE_COLUMNS)
        return pd.concat(self._set_aside, ignore_index=True)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Keeps what goes wrong inside, so that the other files are still checked."""
        try:
            yield
        except InputError as error:
            self._problems.append(list(error.problems))
        except Blocked:
            pass

    @contextmanager
    def skipping_bad_rows(self, wanted: bool) -> Iterator[None]:
        before = self.skip_bad_rows
        self.skip_bad_rows |= wanted
        try:
            yield
        finally:
            self.skip_bad_rows = before

    def problem(self, cause: str, file: str | None = None, row: int | None = None) -> None:
        self._problems.append([Problem(cause, file, row)])

    def ask(
        self,
        key: str,
        text: str,
        choices: Mapping[str, str] | Iterable[str] = (),
        *,
        default: str | None = None,
        file: str | None = None,
    ) -> str | None:
        labels = dict(choices) if isinstance(choices, Mapping) else {choice: choice for choice in choices}
        answer = self.answers.get(key, "").strip() or default
        if labels and answer is not None and answer not in labels:
            alike = [choice for choice in labels if choice.casefold() == answer.casefold()]
            if not alike:
                text = f"'{answer}' is not among the choices. {text}"
            answer = alike[0] if alike else None
        if key not in self.questions or answer is None or self.questions[key].answer == "":
            self.questions[key] = Question(key, text, labels, answer, file)
        return answer

    def ask_several(
        self, key: str, text: str, choices: Mapping[str, str], *, default: str | None = None, file: str | None
    ) -> list[str] | None:
        answer = self.answers.get(key, "").strip() or default
        named, unknown = _named_choices(answer or "", choices)
        if unknown:
            text = f"'{unknown[0]}' is not among the choices. {text}"
        if unknown or not named:
            answer = None
        self.questions[key] = Question(key, text, choices, answer, file, takes_several=True)
        return None if answer is None else named

    def urge(self, key: str, notice: str) -> None:
        """For a question left unanswered that reading can do without, but not well."""
        self.questions[key] = replace(self.questions[key], is_urged=True)
        self.notices.append(notice)

    def illustrate(self, key: str, by_hour: tuple[float, ...]) -> None:
        self.questions[key] = replace(self.questions[key], by_hour=by_hour)

    def once(self, name: str, inputs: Hashable, read: "Callable[[Findings], Value]") -> Value:
        """What `read` gives and finds, from memory while `inputs` and the answers that it asked for stand."""
        if self.memory is None:
            return read(self)

        def basis(found: Findings) -> tuple[object, ...]:
            return inputs, self.skip_bad_rows, [self.answers.get(key) for key in found.questions]

        remembered = self.memory.get(name)
        if remembered is None or remembered[0] != basis(remembered[1]):
            # Dropped first, so that two readings of a large file are not held at once.
            remembered = self.memory[name] = None
            found = Findings(
                self.answers, self.skip_bad_rows, self.progress, memory=self.memory, can_ask=self.can_ask
            )
            try:
                value = read(found)
            except (Blocked, InputError):
                self._take_over(found)
                raise
            remembered = self.memory[name] = basis(found), found, value
        self._take_over(remembered[1])
        return remembered[2]

    def _take_over(self, other: "Findings") -> None:
        self.has_bad_rows |= other.has_bad_rows
        self.questions |= other.questions
        self.notices += other.notices
        self._problems += other._problems
        self._set_aside += other._set_aside
        for name, labels in other._left_out.items():
            self._left_out[name] = self._left_out.get(name, labels[:0]).append(labels)

    def insist(
        self,
        key: str,
        text: str,
        choices: Mapping[str, str] | Iterable[str] = (),
        *,
        default: str | None = None,
        file: str | None = None,
    ) -> str:
        """Like `ask`, for an answer that reading cannot go on without."""
        answer = self.ask(key, text, choices, default=default, file=file)
        if answer is None:
            raise Blocked
        return answer

    def ask_number(self, key: str, text: str, default: float, most: float) -> float:
        """A number above 0. A percentage or a decimal comma will do."""
        answer = self.insist(key, text, default=f"{default:g}")
        try:
            number = float(answer.replace(",", ".").removesuffix("%")) / (100 if "%" in answer else 1)
        except ValueError:
            number = 0.0
        if not 0 < number <= most:
            raise InputError(f"{key} must be a number above 0 and at most {most:g}, not '{answer}'")
        return number

    def reject(self, table: Table, causes: pd.Series) -> None:
        """`causes` says what is wrong with each of some rows, by label."""
        if causes.empty:
            return
        if self.skip_bad_rows:
            self.set_aside(table, causes.index, causes)
            return
        self.has_bad_rows = True
        shown = causes.iloc[:_MOST_PROBLEMS_OF_A_KIND]
        kind = [Problem(cause, table.name, int(table.rows[label])) for label, cause in shown.items()]
        if more := len(causes) - len(shown):
            kind.append(Problem(f"{counted(more, 'more row')} with this kind of fault", table.name))
        self._problems.append(kind)
        self._leave_out(table, causes.index)

    def set_aside(self, table: Table, labels: pd.Index, reason: str | pd.Series, holding: str = "") -> None:
        """Leaves rows out, with a count among the notices and a line each in the list."""
        labels = self.kept(table, labels)
        if labels.empty:
            return
        listed = labels[:_MOST_LISTED_OF_A_KIND]
        reasons = reason if isinstance(reason, str) else reason.loc[listed]
        entries = {"file": table.name, "row": table.rows[listed], "reason": reasons}
        self._set_aside.append(pd.DataFrame({**entries, "record": table.records(listed)}))
        why = reason if isinstance(reason, str) else f"row {table.rows[listed[0]]}: {reason[listed[0]]}"
        like = " for faults such as" if not isinstance(reason, str) and len(labels) > 1 else ":"
        cut = f" {LIST_IS_CUT} {len(listed):,}." if len(listed) < len(labels) else ""
        rows = counted(len(labels), "row") + (f" ({holding})" if holding else "")
        self.notices.append(f"{table.name}: {rows} set aside{like} {why.rstrip('.')}.{cut}")
        self._leave_out(table, labels)

    def reasons(self, table: Table, labels: pd.Index) -> pd.Series:
        """Why each row was set aside; NaN for one that was not."""
        listed = self.set_aside_table()
        by_row = listed[listed["file"] == table.name].drop_duplicates("row").set_index("row")["reason"]
        return by_row.reindex(table.rows[labels]).set_axis(labels).astype("str")

    def kept(self, table: Table, labels: pd.Index | None = None) -> pd.Index:
        """The labels, of the whole table by default, that are neither faulty nor set aside."""
        labels = table.cells.index if labels is None else labels
        gone = self._left_out.get(table.name)
        return labels if gone is None else labels[~labels.isin(gone)]

    def _leave_out(self, table: Table, labels: pd.Index) -> None:
        gone = self._left_out.get(table.name)
        self._left_out[table.name] = labels if gone is None else gone.append(labels)
