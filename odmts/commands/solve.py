"""`odmts solve`: a study in, the best design out."""

import argparse
import json
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from odmts.commands.console import ProgressLine, printable, tell, warn
from odmts.commands.feed_arguments import add_feed_arguments, note_feed_defaults, with_feed_details
from odmts.commands.shared_arguments import (
    add_result_arguments,
    add_study_arguments,
    note_papers_costs,
    study_and_scenario,
)
from odmts.commands.solver_arguments import add_solver_arguments, solve_options
from odmts.commands.waiting import cancel_on_signals, wait_for
from odmts.support.atomic_write import make_writable_folder
from odmts.support.errors import InputError
from odmts.support.file_set import DESIGN, replace_or_divert
from odmts.support.numbers import counted

if TYPE_CHECKING:
    from odmts.experiments.alternatives.collection import Alternatives
    from odmts.model.scenario import Scenario
    from odmts.model.solution import Solution
    from odmts.model.study import Study
    from odmts.operations.simulation import Simulation

_SECONDS_BEFORE_COMPILE_HINT = 5.0


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "solve",
        help="find the best network for a study",
        description="Find the best network for a study. Ctrl-C stops early and gives the best design so far.",
    )
    add_study_arguments(parser)
    add_solver_arguments(parser)
    group = add_result_arguments(
        parser, "summary", "write the report, maps, GIS files, tables and GTFS to this folder"
    )
    add_feed_arguments(parser)
    group.add_argument(
        "--alternatives",
        action="store_true",
        help="add to those files what ridership costs, and the design's loss in each case of the assumptions "
        "(about 24 more solves)",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    with cancel_on_signals() as cancel:
        options = solve_options(arguments)
        if arguments.alternatives and not arguments.out:
            raise InputError("--alternatives adds to the files of --out, so give that too")
        study, scenario = study_and_scenario(arguments)
        scenario = with_feed_details(scenario, arguments)
        if arguments.out:
            make_writable_folder(arguments.out)
        solution = solve_with_progress(study, scenario, cancel=cancel, **options)
        try:
            _print_result(solution, as_json=arguments.json)
        finally:
            # A reader that closes the pipe early must not cost the files.
            if arguments.out:
                alternatives = further_solves(solution, cancel, options, arguments.alternatives)
                write_files(arguments.out, solution, alternatives)
    return 0


def solve_with_progress(study: "Study", scenario: "Scenario", **options: Any) -> "Solution":
    from odmts.optimise.api import solve, warm_up

    latest: Solution | None = None

    def remember(solution: "Solution") -> None:
        nonlocal latest
        latest = solution

    def work() -> "Solution":
        if options["time_limit"] is not None:
            # On the first run, compiling would use up the limit.
            warm_up([options["method"]], tunes=len(scenario.frequencies) > 1)
        return solve(study, scenario, on_progress=remember, **options)

    return wait_for(work, lambda seconds: _progress(seconds, latest, options["cancel"].is_set()))


def _progress(seconds: float, solution: "Solution | None", stopping: bool) -> str:
    if stopping:
        return f"{seconds:.1f} s: stopping; press Ctrl-C again to give up the result"
    if solution is None:
        slow = seconds > _SECONDS_BEFORE_COMPILE_HINT
        return f"{seconds:.1f} s: preparing (the first run after installing also compiles)" if slow else ""
    bound = "" if solution.bound is None else f", bound {solution.bound:,.2f}"
    best = f"{counted(len(solution.legs), 'leg')}, objective {solution.objective:,.2f}"
    return f"{seconds:.1f} s: {best}{bound}, {solution.verdict}"


def _print_result(solution: "Solution", *, as_json: bool) -> None:
    from odmts.analysis.assumptions import warnings

    warn(warnings(solution))
    note_papers_costs(solution.scenario)
    if as_json:
        print(json.dumps(solution.to_dict(), allow_nan=False), flush=True)
    else:
        from odmts.views.terminal.solution import summary_text

        print(printable(summary_text(solution)), flush=True)


def further_solves(
    solution: "Solution", cancel: threading.Event, options: dict[str, Any], all_of_them: bool = False
) -> "Alternatives":
    """The design without locks, which gives their price, and the other alternatives if they are asked for."""
    from odmts.experiments.alternatives.collection import find_alternatives
    from odmts.experiments.alternatives.solver import brief_solver

    steps, solver = ["starting"], brief_solver(cancel, **options)
    return wait_for(
        lambda: find_alternatives(solution, solver, steps.append, only_free=not all_of_them),
        lambda seconds: f"{seconds:.1f} s: {steps[-1]}",
    )


def write_files(
    folder: Path,
    solution: "Solution",
    alternatives: "Alternatives",
    simulation: "Simulation | None" = None,
    other_files: Mapping[str, bytes] | None = None,
) -> None:
    from odmts.views.exports.outputs import output_files

    with ProgressLine() as line:
        line.show("Writing the files")
        files = {**output_files(solution, simulation, alternatives), **(other_files or {})}
        written = replace_or_divert(folder, files, DESIGN)
    note_feed_defaults(solution)
    tell(f"Wrote {len(written)} files to {folder}. Start with {folder / 'report.html'}")
