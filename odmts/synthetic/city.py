"""Invented cities of any size, for benchmarks and tests."""

import dataclasses

import numpy as np
import pandas as pd

from odmts.model.hubs import suggest_hubs
from odmts.model.scenario_fields import PAPER_LATENT_SHARE
from odmts.model.study import Study
from odmts.support.errors import InputError
from odmts.synthetic.gravity import draw_pairs, share_out_riders
from odmts.synthetic.plane import Plane, km_between

_PLANE = Plane(40.0, -95.0)
_STOPS_PER_KM2 = 6
_STOPS_PER_DISTRICT = 60
_RIDERS_PER_TRIP = 3.85
# The classes' shares of trips in the paper's study.
_CLASS_SHARES = {"low": 0.32, "middle": 0.54, "high": 0.14}


def generate_city(seed: int, *, stops: int, trips: int, hubs: int) -> Study:
    """Invents a city: a downtown, lesser centres and suburbs, with trips that thin out over distance.

    Args:
        seed: The same seed and sizes give the same city.
        stops: The number of stops. The city's area grows with it.
        trips: The number of trips. They join different pairs of stops, take their destination's class,
            and are latent at the paper's shares.
        hubs: The number of hubs, placed by `suggest_hubs`.

    Returns:
        A study marked as synthetic, with the default settings.

    Raises:
        InputError: There are no trips, more trips than pairs of stops, or more hubs than stops.
    """
    if not (1 <= trips <= stops * (stops - 1) and 0 <= hubs <= stops):
        raise InputError(f"{stops:,} stops cannot hold {trips:,} different trips and {hubs:,} hubs")
    random = np.random.RandomState(seed)
    radius = max(5.0, np.sqrt(stops / _STOPS_PER_KM2 / np.pi))
    districts = _spiral(random, max(6, stops // _STOPS_PER_DISTRICT), radius)
    district = np.arange(stops) % len(districts)
    km = districts[district] + random.normal(0, 0.55 * radius / np.sqrt(len(districts)), (stops, 2))

    # The first district is downtown; about one in four of the others is a lesser centre.
    draw = random.lognormal(0, 0.5, len(districts)) * (random.random_sample(len(districts)) < 0.25) + 0.05
    draw[0] = 0.4 * draw.sum() + 1
    jobs = np.exp(-km_between(km, districts) / 0.5) @ draw * random.lognormal(0, 0.8, stops)
    homes = np.exp(-np.linalg.norm(km, axis=1) / radius) * random.lognormal(0, 0.8, stops)
    jobs, homes = jobs / jobs.sum(), homes / homes.sum()
    leaving, arriving = 0.25 * homes + 0.75 * jobs, 0.7 * homes + 0.3 * jobs
    pairs = draw_pairs(random, km, leaving, arriving, 0.45 * radius, trips)
    origin, destination, pull = (pairs[column].to_numpy() for column in ("origin", "destination", "pull"))

    wealth = (np.linalg.norm(districts, axis=1) / radius + random.normal(0, 0.5, len(districts)))[district]
    stop_class = _classes(wealth + random.normal(0, 0.05, stops), destination)
    latent_share = pd.Series(stop_class[destination]).map(dict(PAPER_LATENT_SHARE))
    ids = np.arange(1, stops + 1).astype(str)
    lon, lat = _PLANE.lon_lat(km).T
    study = Study(
        pd.DataFrame({"stop_id": ids, "stop_lat": lat, "stop_lon": lon, "income_class": stop_class}),
        pd.DataFrame(
            {
                "origin": ids[origin],
                "destination": ids[destination],
                "riders": share_out_riders(random, pull, round(_RIDERS_PER_TRIP * trips)),
                "latent": random.random_sample(trips) < latent_share,
            }
        ),
        name=f"Synthetic city {seed}",
        synthetic=True,
    )
    return dataclasses.replace(study, hubs=suggest_hubs(study, hubs) if hubs else ())


def _spiral(random: np.random.RandomState, count: int, radius: float) -> np.ndarray:
    """Points from the centre outwards, spread evenly by the golden angle but denser near the middle."""
    angle = np.arange(count) * np.pi * (3 - np.sqrt(5)) + random.normal(0, 0.25, count)
    reach = radius * (np.arange(count) / count) ** 0.65 * random.uniform(0.85, 1.15, count)
    return reach[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])


def _classes(wealth: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    """Each stop's class, cut so that the trips fall into the classes as the paper's do."""
    thresholds = np.quantile(wealth[destinations], np.cumsum(list(_CLASS_SHARES.values()))[:-1])
    return np.array(list(_CLASS_SHARES))[np.searchsorted(thresholds, wealth)]
