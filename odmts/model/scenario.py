"""The settings of one run: checking and changing them, and what follows from them."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from odmts.model import settings as kinds
from odmts.model import value_of_time
from odmts.model.given_legs import (
    Leg,
)
from odmts.model.plain_values import plain
from odmts.model.scenario_fields import ScenarioFields
from odmts.model.settings import (
    KM_PER_MILE,
    EntryError,
    PerMile,
    Setting,
)
from odmts.support.errors import InputError, Problem


@dataclass(frozen=True, kw_only=True)
class Scenario(ScenarioFields):
    """The settings of one run. Frozen and hashable; `updated` gives a changed copy.

    Args:
        **settings: Any of the keys that docs/reference/settings.md lists with units and ranges.
            The others take their defaults, converted if `distance_unit` is "km".

    Raises:
        InputError: Values are of the wrong kind or out of range. Each of its problems has the `key`.
        TypeError: A keyword is not a setting.
    """

    def __post_init__(self) -> None:
        problems = []
        for key, setting in SETTINGS.items():
            value = getattr(self, key)
            if isinstance(value, PerMile) and self.distance_unit == "km":
                value *= KM_PER_MILE**setting.distance_power
            try:
                object.__setattr__(self, key, setting.parse(setting, value))
            except ValueError as error:
                place = f"{key}.{error.entry}" if isinstance(error, EntryError) else key
                problems.append(Problem(f"{key} {error}", key=place))
        if problems:
            raise InputError(problems)

    def updated(self, **changes: Any) -> "Scenario":
        """A copy with some settings changed.

        Args:
            **changes: New values by key. A per-class table replaces the whole table. A new
                `distance_unit` converts the costs and speed that are not given with it.

        Returns:
            The new scenario. This one stays as it is.

        Raises:
            InputError: Keys are unknown, or values cannot be used. It lists every fault, with its `key`.
        """
        problems = [
            Problem(f"{key} is not a setting{kinds.nearest_hint(key, SETTINGS)}", key=key)
            for key in changes
            if key not in SETTINGS
        ]
        known = {key: value for key, value in changes.items() if key in SETTINGS}
        if known.get("distance_unit", self.distance_unit) != self.distance_unit:
            factor = KM_PER_MILE if self.distance_unit == "mi" else 1 / KM_PER_MILE
            for key, setting in SETTINGS.items():
                if setting.distance_power:
                    known.setdefault(key, getattr(self, key) * factor**setting.distance_power)
        try:
            scenario = dataclasses.replace(self, **known)
        except InputError as error:
            raise InputError([*problems, *error.problems]) from None
        if problems:
            raise InputError(problems)
        return scenario

    def for_solving(self) -> "Scenario":
        """With the defaults of the settings that only reports use, so that equal copies have the same optimum."""
        defaults = {key: each.default for key, each in SETTINGS.items() if each.reports_only}
        return self.updated(**defaults | ({"bus_seats": self.bus_seats} if self.fit_seats else {}))

    def to_dict(self) -> dict[str, Any]:
        """The settings as plain values, for TOML or JSON.

        Returns:
            Each value by its key, without those that are None and labels that are unset. `Scenario(**values)`
            reads them back.
        """
        values = {key: plain(getattr(self, key)) for key in SETTINGS if getattr(self, key) is not None}
        return {key: value for key, value in values.items() if value or not SETTINGS[key].is_label}

    def alpha_of(self, income_class: str) -> float:
        """How many times as long as driving a trip may take, for a class's drivers to switch.

        Args:
            income_class: The class's name, in any letter case.

        Returns:
            Its entry in `alpha`, or else the paper's value for it, or else `other_alpha`.
        """
        return class_value(self, "alpha", income_class)

    def latent_share_of(self, income_class: str) -> float:
        """The share of a class who drive today, on trips that do not say.

        Args:
            income_class: The class's name, in any letter case.

        Returns:
            Its entry in `latent_share`, or else the paper's value for it, or else 0.
        """
        return class_value(self, "latent_share", income_class)

    @property
    def dollars_per_hour(self) -> float:
        """What θ says a rider's hour is worth: infinity at θ = 1."""
        return value_of_time.dollars_per_hour(self.theta)

    @property
    def units_per_km(self) -> float:
        """A kilometre in the scenario's distance unit."""
        return 1.0 if self.distance_unit == "km" else 1 / KM_PER_MILE

    @property
    def frequency_choices(self) -> tuple[float, ...]:
        """The buses an hour that a design chooses among for a leg, in rising order."""
        return self.frequencies or (self.buses_per_hour,)

    @property
    def usual_frequency(self) -> float:
        """The buses an hour of a leg that is given none: the choice nearest to `buses_per_hour`."""
        return min(self.frequency_choices, key=lambda each: abs(each - self.buses_per_hour))

    @property
    def required_legs(self) -> tuple[Leg, ...]:
        """The legs that must be open: those forced, and those with a fixed frequency."""
        return tuple(sorted({*self.forced_legs, *(fixed.leg for fixed in self.fixed_frequencies)}))

    @property
    def buses_per_leg(self) -> float:
        """The runs in one planning period on a leg at the usual frequency."""
        return self.usual_frequency * self.horizon_hours

    @property
    def period_hours_per_year(self) -> float:
        """A year's service, as hours that are as busy as the planning period's."""
        return self.service_hours_per_day * self.service_days_per_year * self.average_hour_ratio

    @property
    def fare_charged(self) -> float:
        """The earlier model has no fare: its riders pay a share of the shuttle instead."""
        return self.fare if self.adoption_rule == "minutes" else 0.0

    @property
    def riders_shuttle_share(self) -> float:
        """The share of the shuttle cost that riders pay: half in the earlier model, and otherwise none."""
        return 0.0 if self.adoption_rule == "minutes" else 0.5


SETTINGS: dict[str, Setting] = {
    field.name: field.metadata["setting"] for field in dataclasses.fields(Scenario)
}


def labels_of(scenario: Scenario) -> dict[str, Any]:
    """The settings that only name things, which equality passes over."""
    return {key: getattr(scenario, key) for key, setting in SETTINGS.items() if setting.is_label}


def class_value(scenario: Scenario, key: str, income_class: str) -> float:
    """A per-class setting for one class: its entry, the default table's, or that of other classes."""
    setting = SETTINGS[key]
    other = setting.other_classes
    fallback = getattr(scenario, other) if isinstance(other, str) else other
    return getattr(scenario, key).get(income_class, setting.default.get(income_class, fallback))
