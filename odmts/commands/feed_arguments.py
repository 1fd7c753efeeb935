"""The options that say what a design's GTFS feed holds of its agency and dates."""

import argparse
from typing import TYPE_CHECKING

from odmts.commands.console import tell
from odmts.support.errors import InputError

if TYPE_CHECKING:
    from odmts.model.scenario import Scenario
    from odmts.model.solution import Solution

_FEED_ARGUMENTS = {
    "agency": ("NAME", "the agency's name (default: a placeholder)"),
    "website": ("URL", "its website (default: a placeholder)"),
    "time_zone": ("ZONE", "such as America/Detroit (default: that of the study's feed, or else a guess)"),
    "first_day": ("DATE", "of the service, such as 2027-03-01 (default: today)"),
    "last_day": ("DATE", "of the service (default: a year after the first)"),
    "start_time": ("HH:MM", "when each day's service starts (default: the study's, or 06:00)"),
}


def add_feed_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments that `with_feed_details` reads."""
    group = parser.add_argument_group("the GTFS feed of --out (these override the scenario's table gtfs)")
    for key, (metavar, help) in _FEED_ARGUMENTS.items():
        group.add_argument(_flag(key), metavar=metavar, help=help)


def with_feed_details(scenario: "Scenario", arguments: argparse.Namespace) -> "Scenario":
    given = {key: value for key in _FEED_ARGUMENTS if (value := getattr(arguments, key)) is not None}
    try:
        return scenario.updated(gtfs=scenario.gtfs.given() | given)
    except InputError as error:
        from odmts.views.wording.feed import feed_fault

        raise InputError(feed_fault(error, {key: _flag(key) for key in _FEED_ARGUMENTS})) from None


def note_feed_defaults(solution: "Solution") -> None:
    from odmts.views.wording.feed import defaults_sentence

    if flags := [_flag(key) for key in _FEED_ARGUMENTS if key not in solution.scenario.gtfs.given()]:
        tell(f"note: gtfs.zip: {defaults_sentence(solution)} Set them with {', '.join(flags)}.")


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"
