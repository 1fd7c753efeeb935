"""Distance and minutes between stops: in straight lines, along a travel table or along roads."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from odmts.model.roads.network import Roads
from odmts.model.scenario import Scenario
from odmts.model.sphere import great_circle_km
from odmts.model.study import Study
from odmts.model.travel_memory import ANSWERS, by_shared_end, gather
from odmts.model.travel_table import Chains
from odmts.support.memo import digest_of

if TYPE_CHECKING:
    from odmts.model.roads.router import Router


class Travel(NamedTuple):
    """Distance in the scenario's unit and minutes on the move. Both are inf where there is no way."""

    distance: np.ndarray
    minutes: np.ndarray


def shuttle_dollars(scenario: Scenario, travel: Travel) -> np.ndarray:
    return scenario.shuttle_cost * travel.distance + scenario.shuttle_cost_per_hour * travel.minutes / 60


def shuttle_weight(scenario: Scenario, travel: Travel) -> np.ndarray:
    """The weight of time on board; the wait comes on top, once a ride."""
    dollars = (1 - scenario.riders_shuttle_share) * shuttle_dollars(scenario, travel)
    return (1 - scenario.theta) * dollars + scenario.theta * 60 * travel.minutes


def travel_between(study: Study, scenario: Scenario, origins: np.ndarray, destinations: np.ndarray) -> Travel:
    """Travel between rows of `study.stops`, by `study.travel_source`. The arrays broadcast against each other.

    Searches are remembered by stop, and a flat list of pairs, such as the trips, as a whole.
    """
    origins, destinations = np.asarray(origins), np.asarray(destinations)
    if study.travel is not None:
        found = _along_table(study, study.travel, scenario, origins, destinations)
    elif study.roads is not None:
        found = _along_roads(study, study.roads, scenario, origins, destinations)
    else:
        lon, lat = study.stop_places.T
        km = great_circle_km(lat[origins], lon[origins], lat[destinations], lon[destinations])
        distance = km * scenario.units_per_km * scenario.detour
        return Travel(distance, 60 * distance / scenario.speed)
    return Travel(*(values.reshape(np.broadcast(origins, destinations).shape) for values in found))


def driven_lines(study: Study, origins: np.ndarray, destinations: np.ndarray) -> list[np.ndarray]:
    """The quickest way from each origin to its destination, both rows of `study.stops`, as longitudes and latitudes.

    A line starts and ends at the stops themselves. It is straight where the study has no roads between them.
    Lines are remembered, so they must not be changed in place.
    """
    origins, destinations = np.asarray(origins, np.int64), np.asarray(destinations, np.int64)
    if study.roads is None:
        return list(study.stop_places[np.column_stack([origins, destinations])])
    router = _router(study.roads, study)

    def trace() -> list[np.ndarray]:
        lines: dict[int, np.ndarray] = {}
        for stop, backward, pairs, others in by_shared_end(origins, destinations):
            lines.update(zip(pairs, router.lines(stop, others, backward), strict=True))
        return [lines[pair] for pair in range(len(origins))]

    return list(ANSWERS.get(("lines", router.key, digest_of(origins, destinations)), trace))


def _router(roads: Roads, study: Study) -> "Router":
    # Its libraries are slow to import, and most commands need none.
    from odmts.model.roads.router import Router

    return Router(roads, study)


def _is_list(origins: np.ndarray, destinations: np.ndarray) -> bool:
    return origins.ndim == 1 and origins.shape == destinations.shape


def _along_roads(
    study: Study, roads: Roads, scenario: Scenario, origins: np.ndarray, destinations: np.ndarray
) -> Travel:
    from odmts.model.roads.graph import minutes_and_km

    router = _router(roads, study)

    def costs() -> np.ndarray:
        found = np.empty(np.broadcast(origins, destinations).size, np.int64)
        return gather(router.key, router.costs, origins, destinations, found)

    if _is_list(origins, destinations):
        minutes, km = minutes_and_km(ANSWERS.get((router.key, digest_of(origins, destinations)), costs))
    else:
        minutes, km = minutes_and_km(costs())
    return Travel(km * scenario.units_per_km, minutes * scenario.congestion)


def _along_table(
    study: Study, table: pd.DataFrame, scenario: Scenario, origins: np.ndarray, destinations: np.ndarray
) -> Travel:
    def links() -> tuple[np.ndarray, ...]:
        travel = Travel(table["km"].to_numpy(float) * scenario.units_per_km, table["minutes"].to_numpy(float))
        return shuttle_weight(scenario, travel), *travel

    # Other settings cannot change which chain is lightest.
    per_distance_and_minute = shuttle_weight(scenario, Travel(*np.eye(2)))
    key = (study.link_digest, scenario.distance_unit, *per_distance_and_minute)
    chains = Chains(study, key, links)
    if _is_list(origins, destinations):
        pairs = digest_of(origins, destinations)
        found = ANSWERS.get((key, pairs), lambda: chains.of_pairs(origins, destinations))
    else:
        found = np.empty((np.broadcast(origins, destinations).size, 2))
        gather(key, chains.of_stop, origins, destinations, found)
    return Travel(*found.T.copy())
