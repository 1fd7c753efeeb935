"""`odmts check`: read a study and say what is in it, or all that is wrong with it."""

import argparse
from typing import TYPE_CHECKING

from odmts.commands.console import printable, warn
from odmts.commands.shared_arguments import add_study_arguments, study_and_scenario

if TYPE_CHECKING:
    from odmts.model.scenario import Scenario
    from odmts.model.study import Study


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "check",
        help="check a study without solving it",
        description="Read a study and check it against its settings. Problems give exit code 2.",
    )
    add_study_arguments(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    describe(*study_and_scenario(arguments))
    print("No problems found.")
    return 0


def describe(study: "Study", scenario: "Scenario") -> None:
    """Building the instance raises InputError for unreachable pairs and settings that do not fit."""
    from odmts.model.instance import build_instance
    from odmts.readers.summary import study_facts

    warn(build_instance(study, scenario).notices)
    facts = study_facts(study, scenario)
    width = max(map(len, facts))
    print(printable(study.name))
    for label, fact in facts.items():
        print(printable(f"  {label:{width}}  {fact}"))
