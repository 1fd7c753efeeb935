"""An agency's files to a study, with every problem and question found on the way."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from odmts.model.hubs import suggest_hubs
from odmts.model.instance import build_instance
from odmts.model.study import MOST_HUBS, Study
from odmts.readers.assembly import assemble
from odmts.readers.files.archives import File
from odmts.readers.findings import NONE, Findings, Memory, Question
from odmts.readers.parts.stop_names import with_direction_names
from odmts.readers.parts.transit_share import with_transit_share
from odmts.readers.roads.crossings import with_crossing_names
from odmts.readers.sources import Source, Sources, gather
from odmts.support.errors import InputError, Problem
from odmts.support.numbers import counted

if TYPE_CHECKING:
    from odmts.readers.gtfs.feed import Feed

_SUGGESTED_HUBS = 10
_MANY_TRIPS = 100_000


@dataclass(frozen=True, eq=False)
class Import:
    """`study` is None while there are problems or open questions. Settled questions show their answer.

    `has_bad_rows` says that `skip_bad_rows` would clear some of the problems. `has_settings` says that the study's
    come from its files, even if they are the defaults, or from the study added to.
    """

    study: Study | None
    problems: tuple[Problem, ...]
    questions: tuple[Question, ...]
    has_bad_rows: bool
    feed: "Feed | None"
    has_settings: bool

    @property
    def open_questions(self) -> tuple[Question, ...]:
        return tuple(question for question in self.questions if question.answer is None)

    def require_study(self) -> Study:
        if self.study is None:
            raise InputError([*(question.as_problem() for question in self.open_questions), *self.problems])
        return self.study


def import_files(
    files: Iterable[Source],
    answers: Mapping[str, str] | None = None,
    *,
    skip_bad_rows: bool = False,
    onto: Study | None = None,
    study_only: bool = False,
    window_sets_period: bool = False,
    progress: Callable[[str], None] | None = None,
    memory: Memory | None = None,
) -> Import:
    """Reads files, folders and zips of any kind in docs/reference/formats.md. `answers` are by `Question.key`.

    `onto` gives the stops, and every other part that the files do not. `study_only` reads a study's own
    files and no others beside them, and leaves the check against the scenario to whoever solves it.
    With `window_sets_period`, a timetable's window is also the period of a study that has no period or settings.
    Given the same `memory` again, files are not read again unless an answer changes how.
    """
    files = list(files)
    findings = Findings(answers, skip_bad_rows, progress, memory=memory, can_ask=not study_only)
    study = feed = None
    has_settings = False
    with findings.collecting():
        # An answer may name one of a feed's files, which is then read as a table.
        named = [answer for answer in findings.answers.values() if answer.lower().endswith(".txt")]
        sources = findings.once(
            "files", (*files, *named), lambda found: gather(files, found, study_only=study_only)
        )
        with findings.collecting():
            sources, feed = _with_feed(sources, findings)
        assembled = assemble(sources, findings, onto, _name(files))
        has_settings = assembled.has_settings
        study = with_transit_share(assembled.study, findings, counts_everyone="commute" in findings.questions)
        if len(study.trips) > _MANY_TRIPS:
            findings.progress(f"Checking {len(study.trips):,} trips")
        if not assembled.has_hubs:
            study = _with_hubs(study, findings)
        if "roads" in findings.questions and findings.questions["roads"].answer != NONE:
            study = with_crossing_names(study)
        if onto is None and not assembled.is_saved:
            study = with_direction_names(study, assembled.towns)
        if feed is not None:
            study = _in_time_zone(study, feed.time_zone)
        if not study_only:
            _check_fit(study, findings)
        wants_minutes = feed is not None and _wants_minutes(study, onto, findings)
        study, told = _with_findings(study, findings), len(findings.notices)
        if feed is not None and wants_minutes:
            from odmts.readers.gtfs.today import with_today

            lacks_period = not (has_settings or study.period)
            study = with_today(study, feed, findings, window_sets_period=window_sets_period and lacks_period)
            study = dataclasses.replace(study, notices=(*study.notices, *findings.notices[told:]))
    return Import(
        study if findings.is_clear else None,
        tuple(findings.problems),
        tuple(findings.questions.values()),
        findings.has_bad_rows,
        feed,
        has_settings,
    )


def _name(files: list[Source]) -> str | None:
    """A single folder or zip names its study."""
    if len(files) != 1:
        return None
    path = Path(files[0].name) if isinstance(files[0], File) else Path(files[0]).resolve()
    return path.name if not isinstance(files[0], File) and path.is_dir() else path.stem


def _with_feed(sources: Sources, findings: Findings) -> "tuple[Sources, Feed | None]":
    if not sources.feeds:
        return sources, None
    from odmts.readers.gtfs.choosing import choose_feed

    day = findings.answers.get("timetable-day") or findings.answers.get("day")
    inputs = (day if len(sources.feeds) > 1 else None, *map(tuple, sources.feeds.values()))
    feed, on_demand = findings.once(
        "feed", inputs, partial(choose_feed, sources.feeds, sources.feed_titles, day)
    )
    return dataclasses.replace(sources, on_demand=on_demand), feed


def _in_time_zone(study: Study, time_zone: str) -> Study:
    """For the GTFS feed of a design. A zone in the study's settings stands."""
    gtfs = {"time_zone": time_zone} | study.scenario.gtfs.given()
    return dataclasses.replace(study, scenario=study.scenario.updated(gtfs=gtfs))


def _wants_minutes(study: Study, onto: Study | None, findings: Findings) -> bool:
    """A column of the user's own minutes stands, unless a day or window is asked for."""
    if onto is not None or study.trips["transit_minutes"].isna().all():
        return True
    text = "The trips have their own transit minutes. Which are to be used?"
    choices = {"own": "the trips' own", "timetable": "the timetable's"}
    asked = {"timetable-day"} if findings.timing.period else {"day", "days", "window"}
    default = "timetable" if findings.answers.keys() & asked else "own"
    if findings.insist("transit-minutes", text, choices, default=default) == "timetable":
        return True
    findings.notices.append("The trips have their own transit minutes, so the timetable's were not computed.")
    return False


def _with_hubs(study: Study, findings: Findings) -> Study:
    if study.scenario.hubs is not None:
        return dataclasses.replace(study, hubs=study.scenario.hubs)
    text = "There is no hubs file. How many hubs should be suggested?"
    count = findings.ask_number("hub-count", text, _SUGGESTED_HUBS, MOST_HUBS)
    hubs = suggest_hubs(study, round(count))
    findings.notices.append(
        f"There is no hubs file, so the study has {counted(len(hubs), 'hub')} suggested from where trips "
        "start and end."
    )
    return dataclasses.replace(study, hubs=hubs)


def _check_fit(study: Study, findings: Findings) -> None:
    """Building the instance shows unreachable pairs, and settings that name unknown stops."""
    try:
        build_instance(study)
    except InputError as error:
        trips = findings.questions["trips"].answer if "trips" in findings.questions else NONE
        raise InputError(
            dataclasses.replace(problem, file=trips) if problem.row and trips != NONE else problem
            for problem in error.problems
        ) from None


def _with_findings(study: Study, findings: Findings) -> Study:
    lists = [rows for rows in (study.set_aside, findings.set_aside_table()) if len(rows)]
    return dataclasses.replace(
        study,
        notices=tuple(dict.fromkeys((*study.notices, *findings.notices))),
        set_aside=pd.concat(lists, ignore_index=True) if lists else study.set_aside,
    )
