"""Hubs suggested from demand."""

from collections.abc import Iterable

import numpy as np

from odmts.model.sphere import great_circle_km
from odmts.model.study import MOST_HUBS, Study

_MOST_PLACES = 800
_MOST_ROUNDS = 5


def suggest_hubs(study: Study, count: int, keep: Iterable[str] = ()) -> tuple[str, ...]:
    """Picks hubs that shorten riders' way to the nearest one.

    This is a p-median heuristic over straight lines: a starting point, not a proven choice.

    Args:
        study: The stops to choose from, and the trips that weigh them.
        count: How many hubs are wanted in all, with those kept. None are added beyond 100.
        keep: Stop ids that stay hubs, even if there are more than `count`. Unknown ids are dropped.

    Returns:
        Stop ids, those of `keep` first. There are fewer than `count` when trips start and end at
        fewer places.
    """
    kept = [hub for hub in dict.fromkeys(keep) if hub in study.stop_index]
    lon, lat = study.stop_places.T
    riders = study.trips["riders"].to_numpy(float)
    load = np.bincount(np.concatenate(study.trip_ends), np.tile(riders, 2), len(lat))
    places, weight = _busy_places(lat, lon, load)
    wanted = min(count, MOST_HUBS) - len(kept)
    if wanted <= 0 or not len(places):
        return tuple(kept)

    sites = np.concatenate([places, study.stop_index.get_indexer(kept)])
    rider_km = weight * great_circle_km(lat[sites, None], lon[sites, None], lat[places], lon[places])
    to_kept = rider_km[len(places) :].min(axis=0, initial=np.inf)
    chosen = _medians(rider_km[: len(places)], to_kept, wanted)
    return (*kept, *study.stop_index[places[chosen]])


def _busy_places(lat: np.ndarray, lon: np.ndarray, load: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Stops with riders, thinned to the busiest of each grid cell, and the riders that each stands for."""
    used = np.flatnonzero(load > 0)
    used = used[np.argsort(-load[used], kind="stable")]
    north, east = lat[used] + 90, (lon[used] + 180) * np.cos(np.radians(np.median(lat)))
    cell_degrees = 1e-5
    while True:
        cells = (north // cell_degrees) * 1e8 + east // cell_degrees
        _, first, cell = np.unique(cells, return_index=True, return_inverse=True)
        if len(first) <= _MOST_PLACES:
            return used[first], np.bincount(cell, load[used])
        cell_degrees = max(1.25 * cell_degrees, 5e-4)


def _medians(cost: np.ndarray, to_kept: np.ndarray, wanted: int) -> list[int]:
    """Greedy additions, then each site in turn moves to its best place. `cost` is [site, place]."""

    def totals_beside(others: list[int]) -> np.ndarray:
        nearest = np.minimum(to_kept, cost[others].min(axis=0, initial=np.inf))
        return np.minimum(cost, nearest).sum(axis=1)

    chosen: list[int] = []
    total = to_kept.sum()
    while len(chosen) < wanted and total > 0:
        totals = totals_beside(chosen)
        chosen.append(int(totals.argmin()))
        total = totals.min()
    for _ in range(_MOST_ROUNDS):
        before = list(chosen)
        for turn in range(len(chosen)):
            totals = totals_beside(chosen[:turn] + chosen[turn + 1 :])
            if totals.min() < totals[chosen[turn]]:
                chosen[turn] = int(totals.argmin())
        if chosen == before:
            break
    return chosen
