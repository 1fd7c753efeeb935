"""Names for the stops that have none, from the nearest crossing."""

from collections import defaultdict

import numpy as np
from scipy.spatial import KDTree

from odmts.model.roads.network import RoadClass, Roads
from odmts.model.sphere import EARTH_RADIUS_KM, on_unit_sphere
from odmts.model.study import Study
from odmts.readers.parts.stop_names import lacks_name, with_names

# Assumed: a crossing farther off would mislead.
_MOST_KM = 1.0


def with_crossing_names(study: Study) -> Study:
    """Of the stops that share a crossing, the nearest comes first."""
    unnamed = np.flatnonzero(lacks_name(study.stops))
    crossings = _crossings(study.roads) if study.roads is not None and len(unnamed) else {}
    if study.roads is None or not crossings:
        return study
    tree = KDTree(on_unit_sphere(study.roads.junctions[list(crossings)]))
    gaps, nearest = tree.query(on_unit_sphere(study.stop_places[unnamed]))
    order = np.argsort(gaps, kind="stable")
    order = order[gaps[order] * EARTH_RADIUS_KM <= _MOST_KM]
    labels = list(crossings.values())
    return with_names(study, unnamed[order], [labels[crossing] for crossing in nearest[order]])


def _crossings(roads: Roads) -> dict[int, str]:
    """By junction, with the larger road first."""
    streets: dict[int, dict[str, None]] = defaultdict(dict)
    for segment in np.argsort(roads.road_class, kind="stable").tolist():
        if (name := roads.names[roads.name[segment]]) and roads.road_class[segment] != RoadClass.MOTORWAY:
            for junction in (roads.tail[segment], roads.head[segment]):
                streets[int(junction)][name] = None
    return {junction: " & ".join(list(met)[:2]) for junction, met in streets.items() if len(met) > 1}
