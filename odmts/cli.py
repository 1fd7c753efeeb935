"""The `odmts` command. Each subcommand is a module of `odmts.commands`."""

import argparse
import os
import sys
from collections.abc import Sequence

from odmts import __version__
from odmts.commands import app, check, import_study, simulate, solve, sweep
from odmts.commands.console import make_console_tolerant, tell
from odmts.commands.waiting import INTERRUPTED
from odmts.support.errors import InputError, SolverError

_COMMANDS = (app, solve, simulate, import_study, check, sweep)

_FAILED = 1
_BAD_INPUT = 2


def main(argv: Sequence[str] | None = None) -> int:
    make_console_tolerant()
    parser = _parser()
    arguments = parser.parse_args(argv)
    if arguments.run is None:
        parser.print_help(sys.stderr)
        return _BAD_INPUT
    try:
        code = arguments.run(arguments)
        sys.stdout.flush()
        return code
    except InputError as error:
        tell("\n".join(f"error: {line}" for line in str(error).splitlines()))
        return _BAD_INPUT
    except SolverError as error:
        tell(f"error: the solver failed: {error}")
        return _FAILED
    except KeyboardInterrupt:
        tell("Interrupted.")
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as with `| head`. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _FAILED


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="odmts",
        description="Plan on-demand multimodal transit: buses between hubs, and shuttles to and from them.",
        epilog="Start with `odmts app`, which opens the dashboard on a synthetic sample.",
    )
    parser.add_argument(
        "--version", action="version", version=f"odmts {__version__}", help="show the version and exit"
    )
    parser.set_defaults(run=None)
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in _COMMANDS:
        command.add_parser(subparsers)
    return parser


if __name__ == "__main__":
    sys.exit(main())
