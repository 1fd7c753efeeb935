"""Stops as the reports name them."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from odmts.analysis.columns import Column, Format
from odmts.model.solution import Solution
from odmts.model.study import Study

END_COLUMNS = {
    "origin": Column("From (id)", Format.TEXT),
    "origin_name": Column("From", Format.TEXT),
    "destination": Column("To (id)", Format.TEXT),
    "destination_name": Column("To", Format.TEXT),
}
STOP_COLUMNS = {
    "stop_id": Column("Stop id", Format.TEXT),
    "stop_name": Column("Stop", Format.TEXT),
    "stop_lat": Column("Latitude", Format.DEGREES),
    "stop_lon": Column("Longitude", Format.DEGREES),
}
DISTANCE_COLUMNS = {
    "distance": Column("Distance", Format.TENTHS, unit_column="distance_unit"),
    "distance_unit": Column("Distance unit", Format.TEXT),
}


def node_stops(solution: Solution) -> np.ndarray:
    """The row in `study.stops` of each hub and backbone station."""
    return solution.study.stop_index.get_indexer(list(solution.design.instance.nodes))


def stop_names(study: Study, stop_ids: Iterable[str]) -> list[str]:
    return study.stops["stop_name"].take(study.stop_index.get_indexer(list(stop_ids))).tolist()


def node_names(solution: Solution) -> list[str]:
    return stop_names(solution.study, solution.design.instance.nodes)


def hub_label(name: str, stop_id: str) -> str:
    """A bare number would be taken for a leg's riders, and whole Census block codes would bury the map."""
    if name != stop_id or not name.isdigit():
        return name
    return f"Hub {name}" if len(name) <= 9 else f"…{name[-7:]}"


def node_labels(solution: Solution) -> list[str]:
    """Their names as maps write them."""
    return list(map(hub_label, node_names(solution), solution.design.instance.nodes))


def stop_columns(solution: Solution, role: str, stops: np.ndarray) -> dict[str, pd.Series]:
    """The columns `role` and `role_name`, for these rows of `study.stops`."""
    table = solution.study.stops
    return {role: texts_at(table["stop_id"], stops), f"{role}_name": texts_at(table["stop_name"], stops)}


def texts_at(texts: Sequence[str] | pd.Series, positions: np.ndarray) -> pd.Series:
    """A text column, made without a Python object per row."""
    return pd.Series(pd.array(texts, dtype="str").take(positions))
