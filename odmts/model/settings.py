"""How a setting is declared and checked, once for files, command line and controls."""

import dataclasses
import difflib
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from odmts.model.design import Design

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


class PerMile(float):
    """A default stated in miles, which follows the scenario's distance unit."""


class Group(Enum):
    """Where a setting's control stands. Those after MAIN are the sidebar's expanders, by title."""

    OWN_CONTROL = "A control made for it alone"
    FILES_ONLY = "No control"
    MAIN = "Always in view"
    SERVICE = "Service and fare"
    RIDERS = "Riders and adoption"
    TRAVEL = "Travel and units"
    CONSTRAINTS = "Budget and transfers"
    FLEET = "Simulated fleet"
    YEAR = "Yearly figures"


class TravelSource(Enum):
    """Where a study's times and distances come from."""

    STRAIGHT_LINES = "straight lines"
    TABLE = "travel table"
    ROADS = "roads"


class StudyData(Enum):
    """Data that take a setting's place, with what the sidebar says instead of showing its control."""

    LATENT_FLAGS = "Every trip says whether its riders drive today, so there are no shares to set."


@dataclass(frozen=True)
class Setting:
    """One scenario key. Files, the sidebar, sweeps, exports and the manual's table all follow from this.

    Attributes:
        parse: One of this module's parsers. It checks a value, and decides the kind of control.
        unit: May hold `{unit}` for the distance unit.
        least, most: The values allowed.
        choices: The texts allowed, each with the words that its control shows.
        distance_power: 1 for a distance per hour and -1 for a cost per distance.
        other_classes: Per class: the value of a class that has no entry, or the key of the setting that
            holds it. Infinity means no limit.
        drivers_only: Per class: it changes nothing for a class in which nobody drives today.
        reports_only: It does not change the design, so it cannot be swept.
        is_label: It only names things. Scenarios that differ in labels alone are equal, so that a new name
            restarts nothing.
        position: Controls of a group are sorted by this, and then stand in the order of declaration.
        only_when: The key and value of another setting, without which the control is hidden.
        unless: The key of another setting that takes its place, and hides its control, once set.
        replaced_by: Data of the study that hide the control.
        travel_source: The one under which it matters. Under the others its control is hidden.
        suggestions: A set of numbers: those that its control offers.
        slider: The range of its slider, in miles. Without one it gets a number box.
        step: Of the slider and number boxes. By default a round step that gives at most 100 values.
        coarse_up_to: The slider goes on from its range to this, in steps five times as large.
        log_scale: Sliders, sweeps and their charts go by equal ratios.
        extra_steps: Values that the slider offers beyond its range.
        sweep_range: Where a sweep starts and ends at first. By default the slider's range.
        is_share: The slider shows a percentage.
        wording: The slider's words for a value, where the number and the unit do not say enough.
        remark: What exports add in brackets after a value.
        switch_label: Optional number: the label of the toggle that sets it.
        switched_on_at: Optional number: its first value, from the design on screen. By default the
            slider's top, or else `least`.
    """

    default: Any
    label: str
    help: str
    parse: Callable[["Setting", Any], Any]
    group: Group
    unit: str = ""
    least: float = 0.0
    most: float = 1e9
    choices: Mapping[str, str] = dataclasses.field(default_factory=dict)
    distance_power: int = 0
    other_classes: float | str = math.inf
    drivers_only: bool = False
    reports_only: bool = False
    is_label: bool = False
    position: int = 0
    only_when: tuple[str, object] | None = None
    unless: str = ""
    replaced_by: StudyData | None = None
    travel_source: TravelSource | None = None
    suggestions: tuple[float, ...] = ()
    slider: tuple[float, float] | None = None
    step: float | None = None
    coarse_up_to: float = 0.0
    log_scale: bool = False
    extra_steps: tuple[float, ...] = ()
    sweep_range: tuple[float, float] | None = None
    is_share: bool = False
    wording: Callable[[float], str] | None = None
    remark: Callable[[float], str] | None = None
    switch_label: str = ""
    switched_on_at: Callable[["Design"], float] | None = None

    @property
    def is_per_class(self) -> bool:
        return self.parse is class_table

    @property
    def is_numeric(self) -> bool:
        return self.parse in (number, whole_number, optional_number, class_table)

    @property
    def may_be_unlimited(self) -> bool:
        return self.is_per_class and self.other_classes == math.inf


class EntryError(ValueError):
    """A fault in one entry of a setting that is a table, such as a class's α."""

    def __init__(self, entry: str, cause: ValueError) -> None:
        super().__init__(f"for '{entry}' {cause}")
        self.entry = entry


def declare(
    default: Any, label: str, help: str, parse: Callable[[Setting, Any], Any] | None = None, **details: Any
) -> Any:
    """A field of `Scenario`: a number unless `parse` says otherwise. `details` are attributes of `Setting`."""
    setting = Setting(default, label, help, parse or number, **details)
    return dataclasses.field(default=default, compare=not setting.is_label, metadata={"setting": setting})


def nearest_hint(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(word.lower(), list(known), n=1, cutoff=0.4)
    return f"; did you mean '{close[0]}'?" if close else ""


def number(setting: Setting, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or math.isnan(value):
        raise ValueError(f"must be a number, not {value!r}")
    if not setting.least <= float(value) <= setting.most:
        raise ValueError(f"must be from {setting.least:g} to {setting.most:,.10g}, not {value}")
    return float(value)


def whole_number(setting: Setting, value: Any) -> float:
    """Held as a float like every other number, so that the same controls serve."""
    if not (checked := number(setting, value)).is_integer():
        raise ValueError(f"must be a whole number, not {value}")
    return checked


def optional_number(setting: Setting, value: Any) -> float | None:
    return None if value is None or value == math.inf else number(setting, value)


def flag(_: Setting, value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"must be true or false, not {value!r}")
    return value


def text(setting: Setting, value: Any) -> str:
    if setting.choices and value not in list(setting.choices):
        raise ValueError(f"must be {' or '.join(map(repr, setting.choices))}, not {value!r}")
    if not isinstance(value, str):
        raise ValueError(f"must be text in quotes, not {value!r}")
    return value


def class_name(setting: Setting, value: Any) -> str:
    """Text whose control offers the study's classes."""
    return text(setting, value)


def class_table(setting: Setting, value: Any) -> ClassTable:
    if not isinstance(value, Mapping):
        raise ValueError(f"must be a table of class names and numbers, not {value!r}")
    checked = {}
    for name, entry in value.items():
        try:
            checked[str(name)] = number(setting, entry)
        except ValueError as error:
            raise EntryError(str(name), error) from None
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


def numbers(setting: Setting, value: Any) -> tuple[float, ...]:
    """A set of numbers, in rising order."""
    return tuple(sorted({number(setting, entry) for entry in entries(value)}))


def legs(_: Setting, value: Any) -> tuple[tuple[str, str], ...]:
    return tuple(sorted(set(map(leg, entries(value)))))
