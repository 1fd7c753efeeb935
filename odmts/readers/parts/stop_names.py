"""Names for the stops that have none. Any stop may become a hub, so all are named."""

import dataclasses
from collections import Counter

import numpy as np
import pandas as pd

from odmts.model.sphere import KM_PER_DEGREE
from odmts.model.study import Study

# Census areas, and the stops that are placed on a grid. Unlike an agency's own, these ids mean nothing to anyone.
_AREA_ID = r"\d{10,12}|\d{14,15}|-?\d+\.\d{3} -?\d+\.\d{3}"
_CENSUS_NAME = r"\d{11,15}|(?:Block|Block Group|Census Tract) ?[\d.]+(?:[,;].*)?|\d{4} \(.*\)"
_DIRECTIONS = {
    "N": "North",
    "NE": "North-east",
    "E": "East",
    "SE": "South-east",
    "S": "South",
    "SW": "South-west",
    "W": "West",
    "NW": "North-west",
}
_DIRECTION_NAME = r".+ \d+\.\d (?:mi|km)(?: \(\d+\))?"


def lacks_name(stops: pd.DataFrame) -> np.ndarray:
    """Whether each has only a code, or a name by `with_direction_names` that a crossing's would better."""
    ids, names = stops["stop_id"], stops["stop_name"]
    # An id with a word in it, such as "Town Hall", is a name already.
    is_code = (names == ids) & (ids.str.contains(r"\d") | (ids.str.len() < 3)) & ~ids.str.contains(" ")
    is_area = ids.str.fullmatch(_AREA_ID) & names.str.fullmatch(rf"(?:[-\d. ]+|{_DIRECTION_NAME})")
    return (is_code | is_area | names.str.fullmatch(f"(?:{_CENSUS_NAME})")).to_numpy(bool)


def with_direction_names(study: Study, towns: pd.Series) -> Study:
    """Areas are named by where they lie from the middle of their town's stops, or of the study's.

    Such as "Ypsilanti NE 0.8 mi", or "North-east 2.3 mi". `towns` has each stop's, or "".
    """
    stops = np.flatnonzero(
        lacks_name(study.stops) & study.stops["stop_id"].str.fullmatch(_AREA_ID).to_numpy(bool)
    )
    if not len(stops):
        return study
    town, places = towns.to_numpy(object)[stops], study.stop_places[stops]
    middles = pd.DataFrame(places).groupby(town).transform("median").to_numpy(copy=True)
    middles[town == ""] = np.median(study.stop_places, axis=0)
    east, north = KM_PER_DEGREE * (places - middles).T
    east *= np.cos(np.radians(places[:, 1]))
    distances = np.maximum(np.hypot(east, north) * study.scenario.units_per_km, 0.1)
    eighths = np.rint(np.arctan2(east, north) / (np.pi / 4)).astype(int)
    points, unit = np.array(list(_DIRECTIONS))[eighths], study.scenario.distance_unit
    labels = [
        f"{f'{name} {point}' if name else _DIRECTIONS[point]} {distance:.1f} {unit}"
        for name, point, distance in zip(town, points, distances, strict=True)
    ]
    return with_names(study, stops, labels)


def with_names(study: Study, stops: np.ndarray, labels: list[str]) -> Study:
    """Where several of these rows of `study.stops` share a label, the later are numbered. Hubs come first."""
    is_hub = study.stop_index[stops].isin(study.hubs_in(study.scenario))
    names = study.stops["stop_name"].to_numpy(object, copy=True)
    taken = set(np.delete(names, stops))
    repeats: Counter[str] = Counter()
    for place in np.argsort(~is_hub, kind="stable"):
        name = label = labels[place]
        while name in taken:
            repeats[label] += 1
            name = f"{label} ({repeats[label] + 1})"
        taken.add(name)
        names[stops[place]] = name
    return dataclasses.replace(study, stops=study.stops.assign(stop_name=pd.array(names, dtype="str")))
