"""Today's routes as lines for a map."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from odmts.readers.gtfs.feed import Feed

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

# About five metres: finer than a map of a city shows, and it keeps pages and project files small.
_TOLERANCE_DEGREES = 0.00005


def route_lines(feed: Feed, runs: np.ndarray) -> "GeoDataFrame":
    """route_id, route_name and geometry of these runs' routes: their shapes, or else stop to stop."""
    import geopandas
    import shapely

    chosen = feed.runs.iloc[np.unique(runs)]
    shape_points = feed.shapes.groupby("shape_id").indices
    has_shape = chosen["shape_id"].isin([shape for shape, points in shape_points.items() if len(points) > 1])
    shape_lon_lat = feed.shapes[["lon", "lat"]].to_numpy()
    ways: dict[str, list[np.ndarray]] = {}
    for route, shape in chosen.loc[has_shape, ["route_id", "shape_id"]].drop_duplicates().to_numpy():
        ways.setdefault(route, []).append(shape_lon_lat[shape_points[shape]])
    stop_lon_lat = feed.stops[["stop_lon", "stop_lat"]].to_numpy()
    for route, stops in _stop_patterns(feed, chosen[~has_shape]):
        ways.setdefault(route, []).append(stop_lon_lat[list(stops)])

    routes = feed.routes[feed.routes["route_id"].isin(ways)].reset_index(drop=True)
    lines = [
        shapely.multilinestrings(
            shapely.simplify(list(map(shapely.LineString, ways[route])), _TOLERANCE_DEGREES)
        )
        for route in routes["route_id"]
    ]
    return geopandas.GeoDataFrame(routes, geometry=lines, crs=4326)


def _stop_patterns(feed: Feed, runs: pd.DataFrame) -> list[tuple[str, tuple[int, ...]]]:
    calls = feed.calls[feed.calls["run"].isin(runs.index) & feed.is_located[feed.calls["stop"]]]
    stops, routes = calls["stop"].to_numpy(), runs["route_id"].to_dict()
    patterns = ((routes[run], tuple(stops[rows])) for run, rows in calls.groupby("run").indices.items())
    return [(route, pattern) for route, pattern in dict.fromkeys(patterns) if len(pattern) > 1]
