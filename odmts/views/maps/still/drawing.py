"""The shapes of the layers, with a scale bar."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox

from odmts.model.scenario import Scenario
from odmts.model.solution import Solution
from odmts.model.sphere import EARTH_RADIUS_KM
from odmts.views import palette
from odmts.views.maps.base import study_bounds
from odmts.views.maps.layer import Depth, MapLayer
from odmts.views.maps.shapes import Area, Arrow, Dot, Line, Position
from odmts.views.maps.still.labels import draw_labels
from odmts.views.maps.still.marks import arrow_patch, bow, pixel_size, pixels_per_point, project, text_style
from odmts.views.maps.still.ribbon import lane_centre, ribbon_outlines
from odmts.views.maps.still.streets import draw_credit, draw_road_names, draw_streets
from odmts.views.maps.streets import street_map


def draw_map(axes: Axes, solution: Solution, layers: Sequence[MapLayer]) -> None:
    """Fills the axes. A pixel of a shape's size is drawn as one point."""
    corners = project(study_bounds(solution.study, solution.design.instance.nodes))
    box = pixel_size(axes)
    half = 0.55 * box * ((corners[1] - corners[0]) / box).max()
    (west, south), (east, north) = corners.mean(axis=0) - half, corners.mean(axis=0) + half
    axes.set(xlim=(west, east), ylim=(south, north), xticks=[], yticks=[], facecolor=palette.LAND)
    axes.spines[:].set_visible(False)
    for layer in layers:
        for kind, run in itertools.groupby(layer.shapes, type):
            _DRAW[kind](axes, list(run), layer.depth)
    top_first = sorted(layers, key=lambda layer: -layer.depth)
    shapes = [shape for layer in top_first for shape in layer.shapes]
    taken = [_draw_scale(axes, solution.scenario, [s.at for s in shapes if isinstance(s, Dot) and s.label])]
    if solution.study.roads is None:
        draw_labels(axes, shapes, taken)
        return
    streets = street_map(solution.study.roads)
    draw_streets(axes, streets)
    taken.append(draw_credit(axes, streets.credit))
    draw_road_names(axes, streets, taken, draw_labels(axes, shapes, taken))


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
        if (centre := lane_centre(axes, arrow)) is not None:
            _draw_ribbon(axes, arrow, centre, depth)
            continue
        start, end = project([arrow.start, arrow.end])
        length = np.hypot(*np.subtract(*axes.transData.transform([end, start]))) / pixels_per_point(axes)
        if length >= 2:
            width, clearance = min(arrow.width, length / 5), min(9, length / 5)
            patch = arrow_patch(tuple(start), tuple(end), arrow.colour, width, arrow.hollow, clearance)
            patch.set_connectionstyle("arc3", rad=bow(length))
            axes.add_artist(patch).set_zorder(depth)


def _draw_ribbon(axes: Axes, arrow: Arrow, centre: np.ndarray, depth: int) -> None:
    outline, chevrons = ribbon_outlines(centre, arrow.width)
    fill, edge = (palette.WHITE, arrow.colour) if arrow.hollow else (arrow.colour, palette.WHITE)
    to_map = Affine2D().scale(pixels_per_point(axes)) + axes.transData.inverted()
    paint: dict[str, Any] = {"fc": fill, "ec": edge, "lw": 1.6 if arrow.hollow else 0.8, "joinstyle": "round"}
    axes.add_artist(Polygon(to_map.transform(outline), zorder=depth, **paint))
    triangles = [to_map.transform(chevron) for chevron in chevrons]
    axes.add_artist(PolyCollection(triangles, fc=edge, lw=0, zorder=depth))


_DRAW: dict[type, Any] = {Area: _draw_areas, Line: _draw_lines, Dot: _draw_dots, Arrow: _draw_arrows}


def _draw_scale(axes: Axes, scenario: Scenario, named: Sequence[Position]) -> Bbox:
    """In the first corner that has no named dot. Returns its box, in pixels."""
    west, east = axes.get_xlim()
    across = (east - west) * EARTH_RADIUS_KM * scenario.units_per_km / math.cosh(np.mean(axes.get_ylim()))
    power = 10 ** math.floor(math.log10(across / 6))
    length = max(step * power for step in (1, 2, 5) if step * power <= across / 6)
    width = length / across
    on_top: dict[str, Any] = {"transform": axes.transAxes, "zorder": max(Depth) + 1}
    dots = axes.transData.transform(project(named)) if named else np.empty((0, 2))
    corners = [(0.025, 0.03), (0.025, 0.93), (0.975 - width, 0.93)]
    boxes = [
        Bbox.from_bounds(x, y, width, 0.04).padded(0.008).transformed(axes.transAxes) for x, y in corners
    ]
    best = np.argmin([box.padded(20 * pixels_per_point(axes)).count_contains(dots) for box in boxes])
    x, y = corners[best]
    axes.plot([x, x + width], [y, y], c=palette.INK, lw=2.5, **on_top)
    axes.text(x, y + 0.012, f"{length:g} {scenario.distance_unit}", **on_top, **text_style(12))
    return boxes[best]
