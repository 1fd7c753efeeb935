"""Today's transit minutes from a feed, on the day and in the window that the user names."""

import dataclasses
import math
from collections.abc import Mapping
from datetime import date

from odmts.model.study import Study
from odmts.readers.findings import Findings
from odmts.readers.gtfs.backbone import backbone_from_route
from odmts.readers.gtfs.feed import Feed
from odmts.readers.gtfs.journeys import NOTICE, with_transit_minutes
from odmts.readers.gtfs.service import DEFAULT_WINDOW, busy_weekday, service_dates
from odmts.readers.logs.dates import answered_day
from odmts.readers.logs.period import KINDS_OF_DAY
from odmts.readers.logs.window import DAY_MINUTES, Window, clock, read_window

_EVENING = Window(16 * 60, 20 * 60)


def with_today(study: Study, feed: Feed, findings: Findings, *, window_sets_period: bool) -> Study:
    """With `window_sets_period`, a window that the user names is also the planning period."""
    dates = service_dates(feed)
    text = (
        f"Which day's timetable gives today's transit minutes? The feed runs from {dates[0]} to {dates[-1]}."
    )
    # A log has taken the question of the day, and its answer leads here.
    key = "timetable-day" if findings.timing.days or findings.answers.get("timetable-day") else "day"
    day = findings.insist(key, text, default=str(_day_like(feed, dates, findings)), file=feed.name)
    commute = findings.questions.get("commute")
    usual = _EVENING if commute and commute.answer == "to-home" else DEFAULT_WINDOW
    text = "Between which times do trips set out?"
    window = read_window(findings.insist("window", text, default=str(usual), file=feed.name))
    study = with_transit_minutes(study, feed, day=answered_day(day), window=window)

    is_named = bool(findings.answers.get("window", "").strip())
    if is_named and window_sets_period:
        return _planned_for(study, window)
    if not is_named and (study.trips["transit_minutes"] == math.inf).mean() > 0.5:
        findings.urge(
            "window", f"{NOTICE}most trips are unserved. Check the day, and give the trips' window."
        )
    hours, planned = window.minutes / 60, study.scenario.horizon_hours
    if not math.isclose(hours, planned):
        findings.notices.append(
            f"{NOTICE}the window is {hours:.3g} h long and the planning period (horizon_hours) {planned:.3g} h. "
            "Today's cost assumes that the window's service runs for the whole period. If the trips are those "
            f"of the window, set the period to {hours:.3g} h."
        )
    return study


def _planned_for(study: Study, window: Window) -> Study:
    gtfs = dataclasses.replace(study.scenario.gtfs, start_time=clock(window.start % DAY_MINUTES))
    scenario = study.scenario.updated(horizon_hours=window.minutes / 60, gtfs=gtfs)
    return dataclasses.replace(study, period=window.words, scenario=scenario)


def _day_like(feed: Feed, dates: list[date], findings: Findings) -> date:
    """The date that the trips were made on if the feed has it, or else one of their kind."""
    days = findings.timing.days
    if not days and findings.answers.get("days"):
        days = findings.insist(
            "days", "Which kind of day is the timetable's?", [*KINDS_OF_DAY], file=feed.name
        )
    if days and days not in KINDS_OF_DAY:
        if (day := answered_day(days)) in dates:
            return day
        days = {5: "saturdays", 6: "sundays"}.get(day.weekday(), "weekdays")
    if days not in ("saturdays", "sundays"):
        return busy_weekday(feed)
    name, weekdays = KINDS_OF_DAY[days]
    alike = [day for day in dates if day.weekday() in weekdays]
    if not alike and not findings.answers.get("timetable-day"):
        findings.notices.append(f"{NOTICE}{feed.name} has no service on a {name}, so a weekday stands in.")
    return alike[min(len(alike) // 2, 2)] if alike else busy_weekday(feed)


def with_backbone(
    study: Study, feed: Feed, routes: list[str], stations: list[str] | None, answers: Mapping[str, str | None]
) -> Study:
    """Each route, or routes joined by "+", as backbone legs, as they run on the answered day and window."""
    day, window = answers.get("timetable-day") or answers.get("day"), answers.get("window")
    names = {*feed.routes["route_id"], *feed.routes["route_name"]}
    for route in routes:
        made = backbone_from_route(
            study,
            feed,
            route if route in names else [part.strip() for part in route.split("+")],
            stations=stations,
            day=answered_day(day) if day else None,
            window=read_window(window) if window else None,
        )
        study = dataclasses.replace(
            study, scenario=made.added_to(study.scenario), notices=(*study.notices, *made.notices)
        )
    return study
