"""The study's own travel between the stops that shuttles call at, in bounded memory."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from odmts.model.scenario import Scenario
from odmts.model.settings import TravelSource
from odmts.model.sphere import EARTH_RADIUS_KM
from odmts.model.study import Study
from odmts.model.travel import travel_between
from odmts.support.compiled import compiled_inline
from odmts.support.errors import InputError

# Two tables of single precision: 800 MB.
MOST_TABULATED_STOPS = 10_000
# Beyond this, working out a straight line is quicker than fetching it from memory.
_MOST_TABULATED_STRAIGHT = 2_000
_PAIRS_AT_ONCE = 250_000


class TravelTimes(NamedTuple):
    """Read it through `minutes_between` and `distances`, with positions in `stops`.

    `stops` are rows of the study's stops. Either `minutes` and `distance` hold every pair, with inf where
    there is no way, or `points` holds each stop's place on the unit sphere.
    """

    stops: np.ndarray
    minutes: np.ndarray
    distance: np.ndarray
    points: np.ndarray
    minutes_per_radian: float
    distance_per_radian: float


def travel_times(
    study: Study, scenario: Scenario, stops: np.ndarray, report: Callable[[float], None]
) -> TravelTimes:
    if study.travel_source is TravelSource.STRAIGHT_LINES and len(stops) > _MOST_TABULATED_STRAIGHT:
        lat, lon = (np.radians(study.stops[name].to_numpy(float)[stops]) for name in ("stop_lat", "stop_lon"))
        points = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        per_radian = EARTH_RADIUS_KM * scenario.units_per_km * scenario.detour
        no_table = np.empty((0, 0), np.float32)
        return TravelTimes(stops, no_table, no_table, points, 60 * per_radian / scenario.speed, per_radian)
    if len(stops) > MOST_TABULATED_STOPS:
        raise InputError(
            f"shuttles would call at {len(stops):,} stops, and the simulation holds the travel between at most "
            f"{MOST_TABULATED_STOPS:,}. Merge nearby stops, or simulate a part of the area."
        )
    minutes, distance = np.empty((2, len(stops), len(stops)), np.float32)
    rows = _PAIRS_AT_ONCE // max(1, len(stops))
    for first in range(0, len(stops), rows):
        report(first / len(stops))
        block = slice(first, first + rows)
        distance[block], minutes[block] = travel_between(study, scenario, stops[block, None], stops)
    return TravelTimes(stops, minutes, distance, np.empty((0, 3)), 0.0, 0.0)


@compiled_inline
def minutes_between(travel: TravelTimes, origin: int, destination: int) -> float:
    points = travel.points
    if len(points) == 0:
        return float(travel.minutes[origin, destination])
    chord = math.sqrt(
        (points[origin, 0] - points[destination, 0]) ** 2
        + (points[origin, 1] - points[destination, 1]) ** 2
        + (points[origin, 2] - points[destination, 2]) ** 2
    )
    # The series is exact to ten digits within 60 km, and several times quicker.
    angle = chord + chord**3 / 24 if chord < 0.01 else 2 * math.asin(min(1.0, chord / 2))
    return travel.minutes_per_radian * angle


def all_minutes(travel: TravelTimes, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    """The two arrays broadcast against each other, as they do for `distances`."""
    if len(travel.points):
        return travel.minutes_per_radian * _radians(travel, origins, destinations)
    return travel.minutes[origins, destinations].astype(float)


def distances(travel: TravelTimes, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    if len(travel.points):
        return travel.distance_per_radian * _radians(travel, origins, destinations)
    return travel.distance[origins, destinations].astype(float)


def _radians(travel: TravelTimes, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    chord = np.linalg.norm(travel.points[origins] - travel.points[destinations], axis=-1)
    return 2 * np.arcsin(np.minimum(1, chord / 2))
