"""How a setting is declared and checked, once for files, command line and controls."""

import difflib
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

KM_PER_MILE = 1.609344


class ClassTable(Mapping[str, float]):
    """A frozen number per income class. Names match in any letter case."""

    def __init__(self, values: Mapping[str, float] | None = None) -> None:
        self._entries = {name.strip().casefold(): (name, value) for name, value in (values or {}).items()}

    def __getitem__(self, name: str) -> float:
        return self._entries[name.strip().casefold()][1]

    def __iter__(self) -> Iterator[str]:
        return (name for name, _ in self._entries.values())

    def __len__(self) -> int:
        return len(self._entries)

    def __hash__(self) -> int:
        return hash(frozenset(self.items()))

    def __repr__(self) -> str:
        return repr(dict(self))


@dataclass(frozen=True)
class Setting:
    """One scenario key.

    `unit` may hold `{unit}` for the distance unit. `distance_power` is 1 for a distance per hour and
    -1 for a cost per distance. `slider` is the range that controls offer, inside `least` to `most`.
    """

    label: str
    help: str
    parse: Callable[["Setting", Any], Any]
    unit: str = ""
    least: float = 0.0
    most: float = 1e9
    slider: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()
    distance_power: int = 0


def nearest_hint(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(word.lower(), list(known), n=1, cutoff=0.4)
    return f"; did you mean '{close[0]}'?" if close else ""


def number(setting: Setting, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or math.isnan(value):
        raise ValueError(f"must be a number, not {value!r}")
    if not setting.least <= float(value) <= setting.most:
        raise ValueError(f"must be from {setting.least:g} to {setting.most:,.10g}, not {value}")
    return float(value)


def optional_number(setting: Setting, value: Any) -> float | None:
    return None if value is None or value == math.inf else number(setting, value)


def flag(_: Setting, value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"must be true or false, not {value!r}")
    return value


def text(setting: Setting, value: Any) -> str:
    if setting.choices and value not in setting.choices:
        raise ValueError(f"must be {' or '.join(map(repr, setting.choices))}, not {value!r}")
    if not isinstance(value, str):
        raise ValueError(f"must be text in quotes, not {value!r}")
    return value


def class_table(setting: Setting, value: Any) -> ClassTable:
    if not isinstance(value, Mapping):
        raise ValueError(f"must be a table of class names and numbers, not {value!r}")
    checked = {}
    for name, entry in value.items():
        try:
            checked[str(name)] = number(setting, entry)
        except ValueError as error:
            raise ValueError(f"for '{name}' {error}") from None
    return ClassTable(checked)


def stop_id(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise ValueError(f"must name stops by their ids in quotes, not {value!r}")
    return str(value)


def entries(value: Any) -> list[Any]:
    if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
        raise ValueError(f"must be a list, not {value!r}")
    return list(value)


def optional_stop_ids(_: Setting, value: Any) -> tuple[str, ...] | None:
    return None if value is None else tuple(dict.fromkeys(map(stop_id, entries(value))))


def leg(value: Any) -> tuple[str, str]:
    ends = [stop_id(end) for end in value] if isinstance(value, list | tuple) else []
    if len(ends) != 2 or ends[0] == ends[1]:
        raise ValueError(f"must hold pairs of two different stop ids, not {value!r}")
    return ends[0], ends[1]


def legs(_: Setting, value: Any) -> tuple[tuple[str, str], ...]:
    return tuple(sorted(set(map(leg, entries(value)))))
