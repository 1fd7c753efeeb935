"""The shapes of the layers, with a scale bar."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from odmts.model.scenario import Scenario
from odmts.model.solution import Solution
from odmts.model.travel import EARTH_RADIUS_KM
from odmts.views import palette
from odmts.views.maps.base import study_bounds
from odmts.views.maps.layer import MapLayer
from odmts.views.maps.shapes import Area, Arrow, Dot, Line
from odmts.views.maps.still.labels import draw_labels
from odmts.views.maps.still.marks import arrow_patch, bow, pixel_size, pixels_per_point, project, text_style


def draw_map(axes: Axes, solution: Solution, layers: Sequence[MapLayer]) -> None:
    """Fills the axes. A pixel of a shape's size is drawn as one point."""
    corners = project(study_bounds(solution.study, solution.design.instance.nodes))
    box = pixel_size(axes)
    half = 0.55 * box * ((corners[1] - corners[0]) / box).max()
    (west, south), (east, north) = corners.mean(axis=0) - half, corners.mean(axis=0) + half
    axes.set(xlim=(west, east), ylim=(south, north), xticks=[], yticks=[], facecolor=palette.LAND)
    axes.spines[:].set_visible(False)
    for layer in layers:
        for kind, shapes in itertools.groupby(layer.shapes, type):
            _DRAW[kind](axes, list(shapes), layer.depth)
    top_first = sorted(layers, key=lambda layer: -layer.depth)
    draw_labels(axes, [shape for layer in top_first for shape in layer.shapes])
    _draw_scale(axes, solution.scenario)


def _draw_areas(axes: Axes, areas: list[Area], depth: int) -> None:
    for area in areas:
        rings = [ring for polygon in area.geometry["coordinates"] for ring in polygon]
        paths = [Path(project([point[::-1] for point in ring]), closed=True) for ring in rings]
        paint = {"fc": area.colour, "ec": palette.WHITE, "alpha": area.opacity, "zorder": depth}
        axes.add_artist(PathPatch(Path.make_compound_path(*paths), **paint))


def _draw_lines(axes: Axes, lines: list[Line], depth: int) -> None:
    for line in lines:
        paths = [project(path) for path in line.paths]
        axes.add_artist(
            LineCollection(paths, colors=line.colour, lw=line.width, alpha=line.opacity, zorder=depth)
        )


def _draw_dots(axes: Axes, dots: list[Dot], depth: int) -> None:
    east, north = project([dot.at for dot in dots]).T
    axes.scatter(
        east,
        north,
        s=[(2 * dot.radius) ** 2 for dot in dots],
        c=[dot.colour for dot in dots],
        edgecolors=[dot.outline for dot in dots],
        linewidths=[dot.outline_width for dot in dots],
        zorder=depth,
    )


def _draw_arrows(axes: Axes, arrows: list[Arrow], depth: int) -> None:
    for arrow in arrows:
        start, end = project([arrow.start, arrow.end])
        length = np.hypot(*np.subtract(*axes.transData.transform([end, start]))) / pixels_per_point(axes)
        if length >= 2:
            width, clearance = min(arrow.width, length / 5), min(9, length / 5)
            patch = arrow_patch(tuple(start), tuple(end), arrow.colour, width, arrow.hollow, clearance)
            patch.set_connectionstyle("arc3", rad=bow(length))
            axes.add_artist(patch).set_zorder(depth)


_DRAW: dict[type, Any] = {Area: _draw_areas, Line: _draw_lines, Dot: _draw_dots, Arrow: _draw_arrows}


def _draw_scale(axes: Axes, scenario: Scenario) -> None:
    west, east = axes.get_xlim()
    across = (east - west) * EARTH_RADIUS_KM * scenario.units_per_km / math.cosh(np.mean(axes.get_ylim()))
    power = 10 ** math.floor(math.log10(across / 6))
    length = max(step * power for step in (1, 2, 5) if step * power <= across / 6)
    axes.plot([0.025, 0.025 + length / across], [0.03, 0.03], c=palette.INK, lw=2.5, transform=axes.transAxes)
    axes.text(
        0.025, 0.042, f"{length:g} {scenario.distance_unit}", transform=axes.transAxes, **text_style(12)
    )
