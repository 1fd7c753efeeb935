"""A numeric setting's value in words, with its unit."""

import math
import re

from odmts.model.scenario import SETTINGS, Scenario
from odmts.model.solution import Solution
from odmts.support.numbers import format_range

# A key of one word is also plain English, but no sentence begins with it in lower case.
_QUOTED_OR_KEY = re.compile(r"(?<!\w)'[^']*'|\w+_\w+|^[a-z]+\b")


def unit_of(key: str, scenario: Scenario) -> str:
    return SETTINGS[key].unit.format(unit=scenario.distance_unit)


def with_labels(text: str) -> str:
    """Names settings as their controls do, where the text has their keys. Users' text must be in 'quotes'."""
    return _QUOTED_OR_KEY.sub(
        lambda key: f"“{SETTINGS[key[0]].label}”" if key[0] in SETTINGS else key[0], text
    )


def without_keys(notice: str) -> str:
    """An import's notice, less the key or option that it gives in brackets for the command line."""
    return re.sub(r" \((--[a-z-]+|horizon_hours)\)", "", notice)


def words(key: str, value: float, scenario: Scenario) -> str:
    """A value with its unit, such as "$1.61/mi"."""
    setting = SETTINGS[key]
    if isinstance(value, bool):
        return "on" if value else "off"
    if setting.wording:
        return setting.wording(value)
    if value == math.inf:
        return "no limit"
    if setting.is_share:
        return f"{100 * value:.4g}%"
    unit = unit_of(key, scenario)
    if unit.startswith("$"):
        return f"${_number(value, 2)}{unit[1:]}"
    if unit.startswith("×"):
        return f"{_number(value, 1)}{unit}"
    return f"{_number(value, 0)} {unit}".strip()


def frequency_range(solution: Solution) -> str:
    """The open legs' buses an hour, such as "4" or "2 to 8". Empty with no legs."""
    frequencies = solution.frequencies
    return format_range(min(frequencies), max(frequencies)) if frequencies else ""


def _number(value: float, least_decimals: int) -> str:
    if 0 < value < 0.01:
        return f"{value:.3g}"
    whole, _, decimals = f"{value:,.3f}".partition(".")
    return f"{whole}.{decimals.rstrip('0').ljust(least_decimals, '0')}".rstrip(".")
