"""`odmts simulate`: solves a study, and runs the design for one period with a real fleet."""

import argparse
import json
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from odmts.commands.console import printable, tell, warn
from odmts.commands.feed_arguments import add_feed_arguments, with_feed_details
from odmts.commands.shared_arguments import (
    add_result_arguments,
    add_study_arguments,
    note_papers_costs,
    study_and_scenario,
)
from odmts.commands.solve import further_solves, solve_with_progress, write_files
from odmts.commands.solver_arguments import add_solver_arguments, solve_options
from odmts.commands.waiting import Result, cancel_on_signals, wait_for
from odmts.support.atomic_write import make_writable_folder
from odmts.support.errors import InputError

if TYPE_CHECKING:
    from odmts.experiments.alternatives.collection import Alternatives
    from odmts.experiments.calibration.result import Calibration
    from odmts.operations.simulation import Simulation


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "simulate",
        help="run the best network for one period, and size its fleet",
        description="Find the best network, and run it for one period with timetabled buses and pooled shuttles. "
        "Ctrl-C stops early and gives the periods run so far.",
    )
    add_study_arguments(parser)
    add_solver_arguments(parser)
    group = parser.add_argument_group("simulating")
    group.add_argument(
        "--shuttles",
        metavar="N",
        type=int,
        help="the fleet (default: the smallest found that serves target_served_share of the rides)",
    )
    group.add_argument("--seed", metavar="N", type=int, default=0, help="draws the period (default 0)")
    group.add_argument(
        "--runs", metavar="N", type=int, help="how many seeds give the spread (default 5, or 2 if large)"
    )
    group.add_argument(
        "--calibrate",
        action="store_true",
        help="set the model's costs and shuttle wait from the simulation, and solve again until the design settles",
    )
    add_result_arguments(
        parser, "summary", "write the logs, the tables and the design's files to this folder"
    )
    add_feed_arguments(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    with cancel_on_signals() as cancel:
        from odmts.experiments.calibration.run import calibrate
        from odmts.operations.api import check_options, simulate

        check_options(shuttles=arguments.shuttles, seed=arguments.seed, runs=arguments.runs)
        if arguments.calibrate and arguments.shuttles is not None:
            raise InputError("--calibrate sizes the fleet for each design, so it cannot go with --shuttles")
        options = solve_options(arguments)
        study, scenario = study_and_scenario(arguments)
        scenario = with_feed_details(scenario, arguments)
        if arguments.out:
            make_writable_folder(arguments.out)
        solution = solve_with_progress(study, scenario, cancel=cancel, **options)
        seeds, calibration = {"seed": arguments.seed, "runs": arguments.runs}, None
        if arguments.calibrate:
            calibration = _with_progress(partial(calibrate, solution, **seeds, **options), cancel)
            simulation = calibration.simulation
        else:
            simulation = _with_progress(partial(simulate, solution, arguments.shuttles, **seeds), cancel)
        try:
            _print_result(simulation, calibration, as_json=arguments.json)
        finally:
            # A reader that closes the pipe early must not cost the files.
            if arguments.out:
                alternatives = further_solves(simulation.solution, cancel, options)
                _write_files(simulation, calibration, arguments.out, alternatives)
    return 0


def _with_progress(work: Callable[..., Result], cancel: threading.Event) -> Result:
    from odmts.operations.trials import SimulationCancelled

    latest: object = "preparing"

    def remember(progress: object) -> None:
        nonlocal latest
        latest = progress

    try:
        return wait_for(
            lambda: work(on_progress=remember, cancel=cancel),
            lambda seconds: f"{seconds:.1f} s: {'stopping' if cancel.is_set() else latest}",
        )
    except SimulationCancelled:
        raise KeyboardInterrupt from None


def _print_result(simulation: "Simulation", calibration: "Calibration | None", *, as_json: bool) -> None:
    from odmts.analysis.assumptions import warnings
    from odmts.analysis.simulated.notes import simulation_warnings

    warn([*warnings(simulation.solution), *simulation_warnings(simulation)])
    note_papers_costs(simulation.solution.scenario)
    if calibration:
        warn(calibration.warnings())
    if as_json:
        calibrated = {"calibration": calibration.to_dict()} if calibration else {}
        print(json.dumps(simulation.to_dict() | calibrated, allow_nan=False), flush=True)
    else:
        from odmts.views.terminal.calibration import calibration_text
        from odmts.views.terminal.simulation import simulation_text

        calibrated_text = f"\n\n{calibration_text(calibration)}" if calibration else ""
        print(printable(simulation_text(simulation) + calibrated_text), flush=True)


def _write_files(
    simulation: "Simulation", calibration: "Calibration | None", folder: Path, alternatives: "Alternatives"
) -> None:
    from odmts.views.exports.csv_tables import csv_bytes

    rounds = {"calibration.csv": csv_bytes(calibration.table())} if calibration else {}
    write_files(folder, simulation.solution, alternatives, simulation, rounds)
    if calibration:
        tell(f"The calibrated settings, for --scenario, are in {folder / 'settings_used.toml'}")
