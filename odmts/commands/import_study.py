"""`odmts import`: an agency's own files to a study folder."""

import argparse
import dataclasses
import math
import re
from pathlib import Path
from typing import TYPE_CHECKING

from odmts.commands.check import describe
from odmts.commands.console import ProgressLine, printable, tell, warn
from odmts.support.errors import InputError, Problem
from odmts.support.file_set import replace_or_divert

if TYPE_CHECKING:
    from odmts.model.study import Study
    from odmts.readers.findings import Question
    from odmts.readers.importing import Import

_ROLES = {
    "stops": "the stops",
    "trips": "the trips: a list, a matrix, coordinates or LODES",
    "hubs": "the hubs",
    "travel": "travel times and distances",
    "distances": "distances, where the travel file has only times",
    "roads": "the roads: an OpenStreetMap extract or a centreline layer",
    "zones": "income zones",
    "blocks": "for LODES: a crosswalk, block table or block shapes",
    "gtfs": "today's timetable (default: all the feeds, merged); may be repeated",
    "scenario": "the settings, as TOML",
}

# Each is the key of a question that the readers may ask.
_ANSWERS = {
    "stop-key": ("KEY", "how trips name stops: stop_id, stop_code or stop_name"),
    "hubs-key": ("KEY", "the same for the hubs file"),
    "travel-key": ("KEY", "the same for the travel table"),
    "trip-ends": ("KIND", "whether trips are given by stops or coordinates"),
    "matrix-rows": ("END", "what a matrix's rows are: origins or destinations"),
    "matrix-labels": ("IDS", "of a matrix with none: numbers (from 1), stops (in their order) or first"),
    "travel-rows": ("END", "the rows of a travel matrix: origins (the default) or destinations"),
    "travel-labels": ("IDS", "as --matrix-labels, for a travel matrix"),
    "omx-lookup": ("NAME", "the lookup of an OMX file that holds the zones' ids"),
    "snap-km": ("KM", "how far a trip's end may move to a stop (default 2)"),
    "job-share": ("SHARE", "LODES: the share of jobs that travel in the period (default 1)"),
    "commute": ("WAY", "LODES: to-home (the default) or to-work"),
    "counties": ("NAMES", "LODES: the counties to plan for, with semicolons between them, or all"),
    "income-column": ("NAME", "the zones' column of classes, incomes or a share such as a poverty rate"),
    "income-direction": ("WAY", "whether a higher figure there means richer or poorer people, or neither"),
    "income-thresholds": ("LOW,HIGH", "low income is below the first, high from the second"),
    "transit-share": ("SHARE", "who rides transit today, as 5%% or low=12%%,middle=5%%,high=2%%"),
    "window": ("FROM-TO", "the hours to plan for, in a log and in today's timetable, as 06:00-10:00"),
    "days": ("KIND", "the days whose mean to plan for: weekdays, saturdays, sundays or all"),
    "day": ("DATE", "or one date, as 2024-03-31 (default for a timetable: a busy weekday)"),
    "timetable-day": ("DATE", "another day for the timetable than the log's"),
    "empty-days": ("WHAT", "skip (the default) or count the days on which a log has no rows"),
    "date-order": ("ORDER", "day-first or month-first, where 01/02/2024 could be either"),
    "time-zone": ("ZONE", "where a log's times are in UTC: America/Detroit, UTC-5 or as-written"),
    "time-format": (
        "FORM",
        "of times that are numbers: hhmm, hhmmss, hh.mm, hours, minutes, seconds or days",
    ),
    "drivers": ("VALUES", "the values of a mode column that mark those who drive today, or none"),
    "weights": ("HOW", "whether the weights of all dates make a day together (the default), or each"),
    "transit-minutes": ("SOURCE", "own or timetable, where the trips have such a column beside a feed"),
    "hub-count": ("N", "how many hubs to suggest when there is no hubs file (default 10)"),
    "encoding": ("NAME", "the code page of text that is not Unicode, such as cp1250"),
    "decimal-mark": ("MARK", "point or comma, where 1.234 or 1,234 could be either"),
    "swapped": ("YES/NO", "whether latitude and longitude that look swapped are"),
    "crs": ("CODE", "the system of projected coordinates, such as EPSG:2253"),
    "time-unit": ("UNIT", "of the travel table: minutes, seconds or hours"),
    "distance-unit": ("UNIT", "of the travel table: km, miles or metres"),
    "speed-unit": ("UNIT", "of a road layer's speed limits: mph or km/h"),
    "one-way-n": ("MEANING", "of N in its one-way column: two-way or closed"),
    "one-way-ft": ("MEANING", "of F and T there: from-to or true-false"),
    "road-classes": ("SYSTEM", "of its class numbers: fhwa or other"),
}


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "import",
        help="make a study from GTFS, spreadsheets or Census files",
        description="Make a study folder from files as you have them. Each file is recognised by its name "
        "and columns; where something is in doubt, the message names the option that settles it.",
        epilog="Example: odmts import gtfs.zip boardings.xlsx tracts.geojson --out my_study",
    )
    parser.add_argument("files", metavar="FILE", nargs="*", type=Path, help="files, folders or zips")
    parser.add_argument("--out", metavar="STUDY", type=Path, required=True, help="the folder to write")
    parser.add_argument("--name", help="the study's name (default: the folder's)")
    parser.add_argument(
        "--synthetic", action="store_true", help="mark the data as invented, which pages and exports then say"
    )
    parser.add_argument("--replace", action="store_true", help="replace a study that the folder holds")
    parser.add_argument(
        "--skip-bad-rows", action="store_true", help="set faulty rows aside, in set_aside.csv, and go on"
    )
    streets = parser.add_argument_group("streets from the internet")
    streets.add_argument(
        "--get-streets",
        action="store_true",
        help="ask an Overpass server for OpenStreetMap's streets; it is sent the box around the stops",
    )
    streets.add_argument(
        "--overpass-url",
        metavar="URL",
        help="that server (default: ODMTS_OVERPASS_URL, or overpass-api.de's)",
    )
    roles = parser.add_argument_group(
        "naming a file's role (a path, a sheet as 'book.xlsx [Sheet]', or none)"
    )
    for role, text in _ROLES.items():
        roles.add_argument(f"--{role}", dest=role, metavar="FILE", action="append", default=[], help=text)
    backbone = parser.add_argument_group("an existing rail or BRT line, from the GTFS feed")
    backbone.add_argument(
        "--backbone",
        metavar="ROUTE",
        action="append",
        help="a route's id or name, or A+B for routes that share a line; may be repeated",
    )
    backbone.add_argument("--backbone-stations", metavar="A;B;C", help="only these stations, by id or name")
    answers = parser.add_argument_group("answers")
    answers.add_argument(
        "--column",
        metavar="ROLE.FIELD=NAME",
        action="append",
        default=[],
        help="which column holds a field, as trips.origin=Boarding; may be repeated",
    )
    answers.add_argument(
        "--keep",
        metavar="COLUMN=VALUE[,VALUE]",
        action="append",
        default=[],
        help="count only the trips' rows with these values, or with `all` of them; may be repeated",
    )
    one_of = answers.add_mutually_exclusive_group()
    for key, (metavar, text) in _ANSWERS.items():
        group = one_of if key in ("day", "days") else answers
        group.add_argument(f"--{key}", dest=key, metavar=metavar, help=text)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from odmts.readers.importing import import_files
    from odmts.readers.stored.study_writer import texts_for_folder

    files, answers = _files_and_answers(arguments)
    _check_folder(arguments.out, files, arguments.replace)
    with ProgressLine() as line:
        result = import_files(files, answers, skip_bad_rows=arguments.skip_bad_rows, progress=line.show)
    for question in result.questions:
        if question.by_hour:
            tell(_by_hour(question))
    if result.has_bad_rows:
        warn(["--skip-bad-rows would set the faulty rows aside and go on."])
    study = _with_backbone(result, arguments)
    if arguments.get_streets:
        study = _with_streets(study, arguments.overpass_url)
    elif arguments.overpass_url:
        warn(["--overpass-url changed nothing without --get-streets."])
    asked = {question.key for question in result.questions}
    warn(study.notices)
    warn(
        f"--{key} changed nothing, as these files do not raise that question."
        for key in answers
        if key not in asked
    )
    name = arguments.name or arguments.out.resolve().name
    study = dataclasses.replace(study, name=name, synthetic=study.synthetic or arguments.synthetic)
    describe(study, study.scenario)
    _list_far_stops(study)
    replace_or_divert(arguments.out, texts_for_folder(study, arguments.out))
    listed = f" The rows set aside are in {arguments.out / 'set_aside.csv'}." * bool(len(study.set_aside))
    print(printable(f"Wrote {arguments.out}.{listed} Give the folder to `odmts app` or `odmts solve`."))
    return 0


def _by_hour(question: "Question") -> str:
    most = max(question.by_hour) or 1
    lines = [
        f"  {hour:02}:00 {riders:11,.0f}  {'#' * math.ceil(40 * riders / most)}"
        for hour, riders in enumerate(question.by_hour)
        if riders
    ]
    return "\n".join([f"Riders by hour in all of {question.file}:", *lines])


def _list_far_stops(study: "Study") -> None:
    from odmts.model.roads.reach import FAR_METRES
    from odmts.readers.summary import stops_far_from_roads

    far = stops_far_from_roads(study, study.scenario)
    if len(far):
        print(f"Stops over {FAR_METRES} m from a road that connects:")
    for stop_id, name, metres, _ in far[far["in_use"]].itertuples(index=False):
        print(printable(f"  {metres:6,.0f} m  {stop_id}" + f"  {name}" * (name != stop_id)))
    if unused := (~far["in_use"]).sum():
        print(f"  {unused:,} that no trip or hub uses, which the Data page lists")


def _with_streets(study: "Study", given_address: str | None) -> "Study":
    from odmts.readers.importing import import_files
    from odmts.readers.roads.area import study_box
    from odmts.readers.roads.overpass import fetch_streets, server_address, what_is_sent

    if (address := server_address(given_address)) is None:
        raise InputError("getting streets is turned off, as the Overpass server's address is 'none'")
    box = study_box(study)
    tell(what_is_sent(box, address))
    with ProgressLine() as line:
        file = fetch_streets(box, address, line.show)
        return import_files([file] if file else [], onto=study, progress=line.show).require_study()


def _with_backbone(result: "Import", arguments: argparse.Namespace) -> "Study":
    study = result.require_study()
    if not arguments.backbone and not arguments.backbone_stations:
        return study
    if result.feed is None or not arguments.backbone:
        raise InputError("a backbone needs --backbone ROUTE, and a GTFS feed among the files")
    from odmts.readers.gtfs.today import with_backbone

    stations = arguments.backbone_stations.split(";") if arguments.backbone_stations else None
    answers = {question.key: question.answer for question in result.questions}
    return with_backbone(study, result.feed, arguments.backbone, stations, answers)


def _files_and_answers(arguments: argparse.Namespace) -> tuple[list[Path], dict[str, str]]:
    given = vars(arguments)
    answers = {key: given[key] for key in _ANSWERS if given[key] is not None}
    for pair in arguments.column:
        field, equals, column = pair.partition("=")
        if not equals or "." not in field:
            raise InputError(f"--column takes ROLE.FIELD=NAME, such as trips.origin=From, not '{pair}'")
        answers[f"column {field.strip()}"] = column
    for pair in arguments.keep:
        column, _, values = pair.partition("=")
        if not column.strip() or not values.strip():
            raise InputError(f"--keep takes COLUMN=VALUE[,VALUE], such as status=Completed, not '{pair}'")
        key = f"keep {column.strip()}"
        answers[key] = f"{answers[key]},{values}" if key in answers else values
    files = list(arguments.files)
    has_containers = any(file.is_dir() or file.suffix.lower() == ".zip" for file in files)
    for role, named in [(each, file) for each in _ROLES for file in given[each]]:
        sheet = re.search(r" \[[^]]*]$", named)
        path = Path(named[: sheet.start()] if sheet else named)
        # A name that is no path may be that of a file inside a zip or folder.
        if named not in ("none", "all") and (path.exists() or not has_containers):
            files.append(path)
            named = path.resolve().name + (sheet[0] if sheet else "")
        answers[role] = "all" if role == "gtfs" and len(given[role]) > 1 else named
    if not files:
        raise InputError("give the files to import, such as: odmts import gtfs.zip trips.xlsx --out my_study")
    return list({file.resolve(): file for file in files}.values()), answers


def _check_folder(folder: Path, files: list[Path], replace: bool) -> None:
    """Writing must never cost the user a file, least of all one that was just read."""
    from odmts.readers.stored.file_names import STUDY_FILES

    held = [folder / name for name in STUDY_FILES if (folder / name).exists()]
    read = {file.resolve() for file in files}
    if held and (folder.resolve() in read or any(path.resolve() in read for path in held)):
        raise InputError(
            Problem("holds the files to import, which would be overwritten; choose another", str(folder))
        )
    if held and not replace:
        cause = (
            f"already holds {', '.join(path.name for path in held)}; choose another folder, or add --replace"
        )
        raise InputError(Problem(cause, str(folder)))
