"""Which stops are close enough that riders walk between them."""

import numpy as np

from odmts.model.scenario import Scenario
from odmts.model.sphere import great_circle_km
from odmts.model.study import Study

# 4.8 km an hour, along streets a quarter longer than the straight line. Both are assumed.
WALK_MINUTES_PER_KM = 1.25 * 60 / 4.8


def walk_between(study: Study, scenario: Scenario, stops: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Minutes on foot between rows of `study.stops`, or inf where nobody walks. The two arrays broadcast."""
    if not scenario.walk_minutes:
        return np.full(np.broadcast_shapes(stops.shape, others.shape), np.inf)
    lon, lat = study.stop_places.T
    minutes = WALK_MINUTES_PER_KM * great_circle_km(lat[stops], lon[stops], lat[others], lon[others])
    return np.where(minutes <= scenario.walk_minutes, minutes, np.inf)
