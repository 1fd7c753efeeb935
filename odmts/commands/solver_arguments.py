"""The options of the commands that solve."""

import argparse
from typing import Any

from odmts.support.errors import InputError


def add_solver_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments that `solve_options` reads."""
    group = parser.add_argument_group("solving")
    group.add_argument(
        "--method",
        default="decomposition",
        help="decomposition (the default) and paper prove their design; heuristic only searches",
    )
    group.add_argument("--solver", default="cbc", help="cbc (the default) or highs")
    group.add_argument(
        "--time-limit", metavar="SECONDS", type=float, help="stop then, with the best design so far"
    )
    group.add_argument(
        "--gap",
        metavar="FRACTION",
        type=float,
        default=1e-6,
        help="stop once the design is proven this close to the best (default 1e-6; 0.01 is 1%%)",
    )
    group.add_argument(
        "--no-enhancements",
        dest="enhancements",
        action="store_false",
        help="with --method paper, run the paper's base case",
    )
    group.add_argument(
        "--no-tree",
        dest="tree",
        action="store_false",
        help="keep the decomposition's master problem in the solver to the end (slower)",
    )
    group.add_argument(
        "--memory-limit-mb",
        metavar="MB",
        type=float,
        help="stop with the best design so far rather than use more (default: half the machine's, up to 4000)",
    )


def solve_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Checked keywords for `solve`."""
    from odmts.optimise.api import check_options

    options = {key: getattr(arguments, key) for key in ("method", "solver", "time_limit", "gap")}
    if arguments.memory_limit_mb is not None:
        options["memory_limit_mb"] = arguments.memory_limit_mb
    check_options(**options)
    if not arguments.enhancements and arguments.method != "paper":
        raise InputError("--no-enhancements applies only to --method paper")
    if not arguments.tree:
        if arguments.method != "decomposition":
            raise InputError("--no-tree applies only to --method decomposition")
        options["tree"] = False
    return options | {"enhancements": arguments.enhancements}
