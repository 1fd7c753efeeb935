"""Every setting of a design as text, with stops by their names."""

from collections.abc import Mapping
from typing import Any

from odmts.analysis.setting_words import unit_of
from odmts.model.given_legs import BackboneLeg, FixedFrequency
from odmts.model.labels import FeedDetails, LineName
from odmts.model.ranges import INPUTS, Ranges
from odmts.model.scenario import SETTINGS, Scenario, class_value
from odmts.model.solution import Solution
from odmts.model.study import Study


def settings_used(solution: Solution) -> Scenario:
    """With the hubs spelled out, where they came from the study."""
    return solution.scenario.updated(hubs=solution.design.instance.hubs)


def setting_rows(solution: Solution) -> list[tuple[str, str, str]]:
    """The label, the value with its unit, and the scenario key of every setting."""
    study, scenario = solution.study, settings_used(solution)
    rows = []
    for key, setting in SETTINGS.items():
        value = getattr(scenario, key)
        if setting.is_per_class and not setting.may_be_unlimited:
            value = {name: class_value(scenario, key, name) for name in study.classes}
        text = _setting_text(study, value)
        if setting.unit and value not in (None, ()):
            text = _with_unit(text, unit_of(key, scenario))
        if setting.remark and (remark := setting.remark(value)):
            text += f" ({remark})"
        rows.append((setting.label, text, key))
    return rows


def _with_unit(text: str, unit: str) -> str:
    if not unit.startswith("$"):
        return f"{text} {unit}"
    lacks_a_cent_digit = text[-2:-1] == "."
    return f"${text}{'0' * lacks_a_cent_digit}{unit[1:]}"


def _setting_text(study: Study, value: Any) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value:,.2f}".removesuffix(".00") if value >= 1000 else f"{value:.6g}"
        case str():
            return value
        case Ranges():
            return "; ".join(
                f"{each.label} {' to '.join(map(each.change_words, getattr(value, key)))}"
                for key, each in INPUTS.items()
            )
        case Mapping() if value:
            return ", ".join(f"{name} {number:.6g}" for name, number in value.items())
        case (float(), *_):
            return ", ".join(f"{number:.6g}" for number in value)
        case (FixedFrequency(), *_):
            return "; ".join(
                f"{_entry_text(study, each.leg)} ({each.per_hour:.3g} an hour)" for each in value
            )
        case (BackboneLeg(), *_):
            return _backbone_text(study, value)
        case (LineName(), *_):
            return "; ".join(entry.name for entry in value)
        case FeedDetails():
            return "; ".join(f"{key} {text}" for key, text in value.given().items()) or "defaults"
        case tuple() if value:
            return "; ".join(_entry_text(study, entry) for entry in value)
    return "none"


def _backbone_text(study: Study, legs: tuple[BackboneLeg, ...]) -> str:
    """A named line has a leg for every pair of its stations, so a long one is given by its stations."""
    lines: dict[str, list[BackboneLeg]] = {}
    for leg in legs:
        lines.setdefault(leg.name, []).append(leg)
    texts = []
    for name, line in lines.items():
        if name and len(line) > 2:
            stations = dict.fromkeys(stop for leg in line for stop in (leg.origin, leg.destination))
            named = ", ".join(_entry_text(study, stop) for stop in stations)
            texts.append(f"{name}, up to {max(leg.per_hour for leg in line):.3g} an hour, at {named}")
        else:
            texts += [_entry_text(study, leg) for leg in line]
    return "; ".join(texts)


def _entry_text(study: Study, entry: str | tuple[str, str] | BackboneLeg) -> str:
    if isinstance(entry, str):
        return study.stops["stop_name"].iloc[study.stop_index.get_loc(entry)]
    if isinstance(entry, BackboneLeg):
        ends = _entry_text(study, (entry.origin, entry.destination))
        return f"{entry.name} {ends} ({entry.minutes:.3g} min, {entry.per_hour:.3g} an hour)".strip()
    return " → ".join(_entry_text(study, stop) for stop in entry)
