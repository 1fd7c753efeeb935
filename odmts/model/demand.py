"""Who travels under a scenario, and which routes those with a choice accept."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd

from odmts.model.scenario import SETTINGS, Scenario
from odmts.model.scenario_fields import PAPER_LATENT_SHARE
from odmts.model.study import Study
from odmts.model.travel import Travel, travel_between
from odmts.model.walking import walk_between
from odmts.support.errors import InputError, Problem
from odmts.support.numbers import measured

# Each trip's drivers are this many equal parts, each at the middle of its share of a normal distribution.
PARTS = 5
_QUANTILES = np.array([NormalDist().inv_cdf((part + 0.5) / PARTS) for part in range(PARTS)])


class Demand(NamedTuple):
    """One entry per modelled trip. A study's trip with no latent flag becomes up to two.

    `trip` is the row of `study.trips`; `origin` and `destination` are rows of `study.stops`.
    `has_choice` covers those who drive today and the riders under the access test. Each part of such a trip
    adopts a route within all three limits, which is all that scoring and solvers know of the adoption rule.
    `alpha` and the limits are the median part's. `tolerance` has a rising row of each part's multiple of the
    limits on minutes and weight. `car_minutes` includes parking.
    A trip that walks all the way has `walkers` in place of `riders`, and no choice.
    """

    trip: np.ndarray
    origin: np.ndarray
    destination: np.ndarray
    riders: np.ndarray
    walkers: np.ndarray
    drives_today: np.ndarray
    has_choice: np.ndarray
    alpha: np.ndarray
    car_minutes: np.ndarray
    limit_minutes: np.ndarray
    limit_weight: np.ndarray
    limit_transfers: np.ndarray
    tolerance: np.ndarray


def long_trips(study: Study, scenario: Scenario) -> np.ndarray:
    """The study's trips that the access test looks at. Those unserved today count as long."""
    in_class = study.trips["income_class"].str.casefold() == scenario.access_class.strip().casefold()
    return (in_class & (study.trips["transit_minutes"] > scenario.access_minutes)).to_numpy(bool)


def build_demand(study: Study, scenario: Scenario) -> tuple[Demand, Travel]:
    """The modelled trips, and the direct travel of each."""
    trips = study.trips
    origins, destinations = study.trip_ends
    direct = travel_between(study, scenario, origins, destinations)
    _require_reachable(trips, direct)

    codes, classes = pd.factorize(trips["income_class"])
    class_share = np.array([scenario.latent_share_of(name) for name in classes])[codes]
    class_alpha = np.array([scenario.alpha_of(name) for name in classes])[codes]
    class_transfers = np.array([scenario.max_transfers.get(name, np.inf) for name in classes])[codes]

    driving_share = _given_or(trips["latent"], class_share)
    shares = np.column_stack([1 - driving_share, driving_share])
    trip, part = np.nonzero(shares)
    drives_today = part == 1
    tested = ~drives_today & scenario.access_test & long_trips(study, scenario)[trip]
    walks = np.isfinite(walk_between(study, scenario, origins, destinations))[trip]
    has_choice = (drives_today | tested) & ~walks
    people = scenario.ridership * trips["riders"].to_numpy()[trip] * shares[trip, part]

    direct = Travel(direct.distance[trip], direct.minutes[trip])
    alpha = np.where(tested, scenario.access_alpha, _given_or(trips["alpha"], class_alpha)[trip])
    car_minutes = _given_or(trips["car_minutes"].iloc[trip], direct.minutes) + scenario.parking_minutes
    car_weight = (
        1 - scenario.theta
    ) * scenario.car_cost * direct.distance + scenario.theta * 60 * car_minutes
    by_minutes = scenario.adoption_rule == "minutes"
    demand = Demand(
        trip=np.ascontiguousarray(trip),
        origin=origins[trip],
        destination=destinations[trip],
        riders=people * ~walks,
        walkers=people * walks,
        drives_today=drives_today,
        has_choice=has_choice,
        alpha=alpha,
        car_minutes=car_minutes,
        limit_minutes=np.where(has_choice & by_minutes, alpha * car_minutes, np.inf),
        limit_weight=np.where(has_choice & (not by_minutes), alpha * car_weight, np.inf),
        limit_transfers=np.where(has_choice, class_transfers[trip], np.inf),
        tolerance=np.exp(np.outer(scenario.alpha_spread * (drives_today & has_choice), _QUANTILES)),
    )
    return demand, direct


def demand_notices(study: Study, scenario: Scenario) -> list[str]:
    """Settings that do less than the user may think, on this study."""
    notices = []
    known = {name.casefold() for name in (*study.classes, *PAPER_LATENT_SHARE)}
    for key in (key for key, setting in SETTINGS.items() if setting.is_per_class):
        for name in getattr(scenario, key):
            if name.strip().casefold() not in known:
                notices.append(f"{key} names the class '{name}', which no trip has.")
    for name in study.trips.loc[study.trips["latent"].isna(), "income_class"].unique():
        if name not in scenario.latent_share and name not in PAPER_LATENT_SHARE:
            notices.append(f"Class '{name}' has no latent_share, so all its riders count as existing riders.")
    if scenario.access_test and not long_trips(study, scenario).any():
        notices.append(
            f"The access test changes nothing: no '{scenario.access_class}' trip is known to take over "
            f"{measured(scenario.access_minutes, 'minute')} on today's transit."
        )
    return notices


def _given_or(column: pd.Series, default: np.ndarray) -> np.ndarray:
    given = column.to_numpy(float)
    return np.where(np.isnan(given), default, given)


def _require_reachable(trips: pd.DataFrame, direct: Travel) -> None:
    cut_off = trips[np.isinf(direct.minutes)]
    if len(cut_off):
        raise InputError(
            Problem(
                f"no chain of links in the travel table leads from '{origin}' to '{end}'", "trips.csv", row
            )
            for origin, end, row in zip(
                cut_off["origin"], cut_off["destination"], cut_off["row"], strict=True
            )
        )
