"""Settings that can change nothing in a study, and why."""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

from odmts.model.scenario import SETTINGS, Scenario
from odmts.model.scenario_fields import PAPER_ALPHA
from odmts.model.settings import StudyData, TravelSource
from odmts.model.study import Study

# Besides those that are declared `drivers_only` for each class.
_ABOUT_DRIVERS = ("parking_minutes", "alpha_spread", "new_rider_value", "other_alpha")
# These two also apply to riders under the access test.
_ABOUT_ANY_CHOICE = ("parking_minutes", "max_transfers")


class _TripKind(NamedTuple):
    """`drives` is None where the class's share decides."""

    income_class: str
    drives: bool | None
    has_alpha: bool


_KINDS: WeakKeyDictionary[Study, list[_TripKind]] = WeakKeyDictionary()


def why_idle(study: Study, scenario: Scenario, key: str, income_class: str | None = None) -> str:
    """A reason that follows "changes nothing:", or "" if the setting, or a class's entry of it, may matter."""
    setting, source = SETTINGS[key], study.travel_source
    if setting.travel_source is TravelSource.ROADS and study.roads is None:
        return "the study has no roads"
    if setting.travel_source not in (None, source):
        return f"times and distances come from the study's {source.value}"
    if setting.only_when and getattr(scenario, setting.only_when[0]) != setting.only_when[1]:
        other, value = SETTINGS[setting.only_when[0]], setting.only_when[1]
        return f"it applies only when “{other.label}” is {other.choices.get(str(value), 'on').lower()}"
    if setting.unless and getattr(scenario, setting.unless):
        return f"“{SETTINGS[setting.unless].label}” takes its place"
    if key == "fare" and scenario.adoption_rule != "minutes":
        return "the weighted-cost rule has no fare"
    if setting.drivers_only or key in _ABOUT_DRIVERS or setting.replaced_by is StudyData.LATENT_FLAGS:
        return _why_no_driver_heeds(study, scenario, key, income_class)
    return ""


def _why_no_driver_heeds(study: Study, scenario: Scenario, key: str, income_class: str | None) -> str:
    classes = study.classes if income_class is None else (income_class,)
    kinds = [kind for kind in _trip_kinds(study) if kind.income_class in classes]
    of_class = "" if income_class is None else " in this class"
    if SETTINGS[key].replaced_by:
        is_flagged = all(kind.drives is not None for kind in kinds)
        return f"every trip{of_class} says whether its riders drive today" * is_flagged
    is_tested = scenario.access_test and scenario.access_class.strip().casefold() in map(
        str.casefold, classes
    )
    if is_tested and key in _ABOUT_ANY_CHOICE:
        return ""
    driving = [
        kind
        for kind in kinds
        if kind.drives or (kind.drives is None and scenario.latent_share_of(kind.income_class))
    ]
    if not driving:
        return f"nobody{of_class} drives today"
    heeding = [kind.income_class for kind in driving if not kind.has_alpha]
    if key in ("alpha", "other_alpha") and not heeding:
        return f"every driver's trip{of_class} has its own α"
    if key == "other_alpha" and all(name in scenario.alpha or name in PAPER_ALPHA for name in heeding):
        return "every class with drivers has its own α"
    return ""


def _trip_kinds(study: Study) -> list[_TripKind]:
    """Remembered, as the sidebar asks at every click."""
    if study not in _KINDS:
        trips = study.trips[["income_class", "latent"]].assign(has_alpha=study.trips["alpha"].notna())
        _KINDS[study] = [
            _TripKind(name, None if math.isnan(latent) else latent > 0, has_alpha)
            for name, latent, has_alpha in trips.drop_duplicates().itertuples(index=False)
        ]
    return _KINDS[study]
