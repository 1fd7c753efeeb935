"""The street map under a picture's layers."""

import math
from typing import Any

import numpy as np
import shapely
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from odmts.model.sphere import EARTH_RADIUS_KM
from odmts.views import palette
from odmts.views.maps.still.marks import pixel_size, pixels_per_point, project, text_style
from odmts.views.maps.streets import StreetMap

_UNDER_ALL, _OVER_SHAPES = -1, 99
_NAME_SIZE, _NAME_REPEAT_POINTS, _MOST_NAMES = 8.5, 380, 45


def draw_streets(axes: Axes, streets: StreetMap) -> None:
    if len(streets.water):
        rings = shapely.get_rings(shapely.orient_polygons(streets.water))
        axes.add_artist(PathPatch(_path(rings), fc=palette.WATER, lw=0, zorder=_UNDER_ALL))
    metres = _metres_per_point(axes)
    for look, lines in streets.tiers:
        if metres <= look.most_metres_per_pixel:
            paint = {"ec": look.colour, "lw": max(look.least_pixels, look.metres / metres), "fill": False}
            axes.add_artist(
                PathPatch(_path(lines), capstyle="round", joinstyle="round", zorder=_UNDER_ALL, **paint)
            )


def draw_credit(axes: Axes, credit: str) -> Bbox:
    plate = {"fc": palette.WHITE, "lw": 0, "alpha": 0.8, "pad": 2}
    place: dict[str, Any] = {
        "ha": "right",
        "va": "bottom",
        "transform": axes.transAxes,
        "zorder": _OVER_SHAPES,
    }
    return axes.text(0.995, 0.007, credit, bbox=plate, **place, **text_style(9.5)).get_window_extent()


def draw_road_names(axes: Axes, streets: StreetMap, taken: list[Bbox], inked: np.ndarray) -> None:
    """Clear of the boxes `taken` and the points `inked`, both in pixels."""
    point, metres, frame = pixels_per_point(axes), _metres_per_point(axes), axes.get_window_extent()
    stretches = streets.stretches.assign(width=0.56 * _NAME_SIZE * streets.stretches["name"].map(len))
    stretches = stretches.query(f"span_metres / {metres} >= 0.6 * width and bend_metres / {metres} <= 3")
    halo = [patheffects.withStroke(linewidth=2.5, foreground=palette.LAND)]
    written: list[tuple[str, np.ndarray]] = []
    for name, lat, lon, degrees, _, _, width in stretches.itertuples(index=False):
        way = np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees))])
        # Just above the road, clear of its stops.
        centre = axes.transData.transform(project([(lat, lon)]))[0] + 8 * point * way[::-1] * (-1, 1)
        if any(
            name == other and math.dist(centre, at) < _NAME_REPEAT_POINTS * point for other, at in written
        ):
            continue
        along = centre + np.linspace(-0.5, 0.5, round(width / 9) + 2)[:, None] * width * point * way
        covered = [Bbox([at - 6 * point, at + 6 * point]) for at in along]
        if any(
            frame.count_contains(box.corners()) < 4 or box.count_contains(inked) or box.count_overlaps(taken)
            for box in covered
        ):
            continue
        taken += covered
        style = {"ha": "center", "va": "center", "rotation": degrees, "rotation_mode": "anchor"}
        style |= text_style(_NAME_SIZE, palette.ROAD_NAME)
        east, north = axes.transData.inverted().transform(centre)
        axes.text(east, north, name, path_effects=halo, zorder=_OVER_SHAPES, **style)
        written.append((name, centre))
        if len(written) == _MOST_NAMES:
            return


def _metres_per_point(axes: Axes) -> float:
    across = 1000 * EARTH_RADIUS_KM * np.ptp(axes.get_xlim()) / math.cosh(np.mean(axes.get_ylim()))
    return across * pixels_per_point(axes) / pixel_size(axes)[0]


def _path(lines: np.ndarray) -> Path:
    lon_lat, line = shapely.get_coordinates(lines, return_index=True)
    codes = np.where(np.diff(line, prepend=-1), Path.MOVETO, Path.LINETO)
    return Path(project(lon_lat[:, ::-1].tolist()), codes)
