"""`odmts sweep`: the best design at each value of one or two settings."""

import argparse
import json
from pathlib import Path
from typing import TYPE_CHECKING

from odmts.commands.console import ProgressLine, printable, tell, warn
from odmts.commands.shared_arguments import (
    add_result_arguments,
    add_study_arguments,
    note_papers_costs,
    study_and_scenario,
)
from odmts.commands.solver_arguments import add_solver_arguments, solve_options
from odmts.commands.waiting import INTERRUPTED, cancel_on_signals
from odmts.support.atomic_write import make_writable_folder
from odmts.support.errors import InputError
from odmts.support.file_set import SWEEP, replace_or_divert

if TYPE_CHECKING:
    from odmts.experiments.sweeps.results import Sweep

_SOME_FAILED = 1


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "sweep",
        help="solve a study over a range of one or two settings",
        description="Solve a study over a range of one or two settings. Finished points are kept, so the "
        "same command resumes after Ctrl-C. The time limit is for each point.",
    )
    add_study_arguments(parser)
    parser.add_argument(
        "--vary",
        metavar="KEY=VALUES",
        action="append",
        required=True,
        help="a list, as in fare=0,1.5,3; a range, as in alpha.middle=1:3:5 (first:last:count); or a range "
        "on a log scale, as in theta=0.0005:0.01:6:log. Give it twice for a grid",
    )
    add_solver_arguments(parser)
    where = parser.add_argument_group("where to solve").add_mutually_exclusive_group()
    where.add_argument(
        "--workers", metavar="N", type=int, help="local processes, as memory allows (default: one per core)"
    )
    where.add_argument("--dask", metavar="ADDRESS", help="the scheduler of an existing Dask cluster")
    add_result_arguments(parser, "table", "write the tables and the map of legs, and keep the points, here")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from odmts.experiments.sweeps.results import FAILED, NOT_RUN
    from odmts.experiments.sweeps.run import sweep
    from odmts.experiments.sweeps.store import usual_folder
    from odmts.views.wording.sweeps import point_name, progress_words

    vary = dict(map(parse_values, arguments.vary))
    if len(vary) < len(arguments.vary):
        raise InputError("--vary names the same setting twice")
    with cancel_on_signals() as cancel, ProgressLine() as line:
        options = solve_options(arguments)
        study, scenario = study_and_scenario(arguments)
        result = sweep(
            study,
            vary,
            scenario,
            folder=make_writable_folder(arguments.out) / "points" if arguments.out else usual_folder(),
            workers=arguments.workers,
            dask=arguments.dask,
            on_progress=lambda so_far: line.show(progress_words(so_far)),
            cancel=cancel,
            **options,
        )
    warn(result.notices)
    note_papers_costs(scenario)
    failed = [point for point in result.points if point.status == FAILED]
    warn(f"{point_name(point)} failed: {point.outcome['error']}" for point in failed)
    tell(progress_words(result) + "." + " The same command resumes." * bool(result.count(NOT_RUN)))
    try:
        print(_as_json(result) if arguments.json else printable(_as_text(result)), flush=True)
    finally:
        # A reader that closes the pipe early must not cost the files.
        if arguments.out:
            _write_files(result, arguments.out)
    return INTERRUPTED if result.count(NOT_RUN) else _SOME_FAILED if failed else 0


def parse_values(text: str) -> tuple[str, list[float]]:
    from odmts.experiments.sweeps.grid import spaced

    key, _, values = text.rpartition("=")
    parts = values.removesuffix(":log").split(":")
    try:
        if not key:
            raise ValueError
        if ":" not in values:
            return key.strip(), [float(value) for value in values.split(",")]
        first, last, count = parts
        ends, number = (float(first), float(last)), int(count)
    except ValueError:
        raise InputError(f"--vary takes KEY=A,B,C or KEY=FIRST:LAST:COUNT[:log], not {text!r}") from None
    return key.strip(), spaced(*ends, number, log=values.endswith(":log"))


def _as_json(result: "Sweep") -> str:
    points = [
        {"values": point.values, "status": point.status, **point.outcome, "figures": point.figures}
        for point in result.points
    ]
    # JSON has no NaN or infinity, so those become null.
    return json.dumps({"points": json.loads(json.dumps(points), parse_constant=lambda _: None)})


def _as_text(result: "Sweep") -> str:
    from odmts.experiments.sweeps.results import point_columns
    from odmts.views.wording.formatting import readable_table
    from odmts.views.wording.sweeps import points_table

    table, labels = points_table(result)
    texts = readable_table(table, point_columns(result))
    headers = [key if key in result.keys else label for key, label in labels.items()]
    return texts.to_string(index=False, header=headers)


def _write_files(result: "Sweep", folder: Path) -> None:
    from odmts.views.exports.sweeps import sweep_files

    files = sweep_files(result)
    replace_or_divert(folder, files, SWEEP)
    tell(f"Wrote {', '.join(files)} to {folder}")
