"""Map layers drawn by Matplotlib, for pictures made without a browser."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import font_manager, patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import ArrowStyle, FancyArrowPatch, PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from odmts.model.study import Study
from odmts.model.travel import EARTH_RADIUS_KM
from odmts.views import palette
from odmts.views.maps.base import study_bounds
from odmts.views.maps.layer import MapLayer, legend_order
from odmts.views.maps.shapes import Area, Arrow, Dot, Key, Line, Position

_BOW = 0.16
_DIRECTIONS = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))
# Matplotlib's own font, then those with Chinese, Japanese and Korean on Windows, macOS and Linux.
_FONTS = ("DejaVu Sans", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS", "Noto Sans CJK JP")
_LABELS_ON_TOP = 100


def text_style(size: float, colour: str = palette.INK, *, bold: bool = False) -> dict[str, Any]:
    """Keywords for Matplotlib text that shows names as typed, dollar signs included."""
    weight = "bold" if bold else "normal"
    return {"size": size, "color": colour, "weight": weight, "family": _fonts(), "parse_math": False}


@functools.cache
def _fonts() -> list[str]:
    installed = font_manager.get_font_names()
    return [name for name in _FONTS if name in installed]


def draw_map(axes: Axes, study: Study, layers: Sequence[MapLayer]) -> None:
    """Fills the axes. A pixel of a shape's size is drawn as one point."""
    corners = _project(study_bounds(study))
    box = axes.get_window_extent().size
    half = 0.55 * box * ((corners[1] - corners[0]) / box).max()
    (west, south), (east, north) = corners.mean(axis=0) - half, corners.mean(axis=0) + half
    axes.set(xlim=(west, east), ylim=(south, north), xticks=[], yticks=[], facecolor=palette.LAND)
    axes.spines[:].set_visible(False)
    for layer in layers:
        for kind, shapes in itertools.groupby(layer.shapes, type):
            _DRAW[kind](axes, list(shapes), layer.depth)
    top_first = sorted(layers, key=lambda layer: -layer.depth)
    _draw_labels(axes, [shape for layer in top_first for shape in layer.shapes])
    _draw_scale(axes, study)


def _project(positions: Sequence[Position]) -> np.ndarray:
    """Mercator, as on screen, in radians."""
    lat, lon = np.radians(np.array(positions, float)).T
    return np.column_stack([lon, np.arcsinh(np.tan(lat))])


def _draw_areas(axes: Axes, areas: list[Area], depth: int) -> None:
    for area in areas:
        rings = [ring for polygon in area.geometry["coordinates"] for ring in polygon]
        paths = [Path(_project([point[::-1] for point in ring]), closed=True) for ring in rings]
        paint = {"fc": area.colour, "ec": palette.WHITE, "alpha": area.opacity, "zorder": depth}
        axes.add_artist(PathPatch(Path.make_compound_path(*paths), **paint))


def _draw_lines(axes: Axes, lines: list[Line], depth: int) -> None:
    for line in lines:
        paths = [_project(path) for path in line.paths]
        axes.add_artist(
            LineCollection(paths, colors=line.colour, lw=line.width, alpha=line.opacity, zorder=depth)
        )


def _draw_dots(axes: Axes, dots: list[Dot], depth: int) -> None:
    axes.scatter(
        *_project([dot.at for dot in dots]).T,
        s=[(2 * dot.radius) ** 2 for dot in dots],
        c=[dot.colour for dot in dots],
        edgecolors=[dot.outline for dot in dots],
        linewidths=[dot.outline_width for dot in dots],
        zorder=depth,
    )


def _draw_arrows(axes: Axes, arrows: list[Arrow], depth: int) -> None:
    for arrow in arrows:
        start, end = _project([arrow.start, arrow.end])
        length = np.hypot(*np.subtract(*axes.transData.transform([end, start]))) / _pixels_per_point(axes)
        if length >= 2:
            width, clearance = min(arrow.width, length / 5), min(9, length / 5)
            patch = _arrow(tuple(start), tuple(end), arrow.colour, width, arrow.hollow, clearance)
            patch.set_connectionstyle("arc3", rad=_bow(length))
            axes.add_artist(patch).set_zorder(depth)


def _bow(length: float) -> float:
    """Short arrows bow more, to part the two directions; long ones less, to stay near their line."""
    return min(_BOW + 10 / length, 70 / length, 0.5)


def _arrow(
    start: Any, end: Any, colour: str, width: float, hollow: bool, clearance: float
) -> FancyArrowPatch:
    style = ArrowStyle("simple", head_length=width + 9, head_width=1.6 * width + 8, tail_width=width)
    fill, edge = (palette.WHITE, colour) if hollow else (colour, palette.WHITE)
    paint = {"fc": fill, "ec": edge, "lw": 1.6 if hollow else 0.8}
    return FancyArrowPatch(start, end, arrowstyle=style, shrinkA=clearance, shrinkB=clearance, **paint)


_DRAW: dict[type, Any] = {Area: _draw_areas, Line: _draw_lines, Dot: _draw_dots, Arrow: _draw_arrows}


def _pixels_per_point(axes: Axes) -> float:
    return axes.figure.dpi / 72


def _draw_labels(axes: Axes, shapes: list[Any]) -> None:
    """Each label takes the free place that hides the least of the arrows, or is left out."""
    point = _pixels_per_point(axes)
    dots = [shape for shape in shapes if isinstance(shape, Dot) and shape.label]
    arrows = [shape for shape in shapes if isinstance(shape, Arrow)]
    centres = [axes.transData.transform(_project([dot.at]))[0] for dot in dots]
    curves = [_curve(axes, arrow) for arrow in arrows]
    inked = np.concatenate([np.empty((0, 2)), *curves])
    taken = [_box(centre, np.full(2, dot.radius * point)) for dot, centre in zip(dots, centres, strict=True)]
    frame = axes.get_window_extent()

    def place(text: Any, boxes: list[Bbox]) -> None:
        for box in boxes:
            if frame.count_contains(box.corners()) == 4 and not box.count_overlaps(taken):
                taken.append(box)
                text.set_position(axes.transData.inverted().transform(box.get_points().mean(axis=0)))
                return
        text.remove()

    def write(label: str, **style: Any) -> tuple[Any, np.ndarray]:
        text = axes.text(0, 0, label, ha="center", va="center", zorder=_LABELS_ON_TOP, **style)
        return text, text.get_window_extent().size / 2 + 2 * point

    halo = [patheffects.withStroke(linewidth=4, foreground=palette.WHITE)]
    for dot, centre in zip(dots, centres, strict=True):
        in_use = dot.colour != palette.WHITE
        text, half = write(dot.label, path_effects=halo, **text_style(13 if in_use else 11, bold=in_use))
        reach = half + (dot.radius + 1) * point
        boxes = [_box(centre + reach * direction, half) for direction in _DIRECTIONS]
        place(text, sorted(boxes, key=lambda box: box.count_contains(inked)))
    for arrow, curve in zip(arrows, curves, strict=True):
        if arrow.label and np.hypot(*(curve[-1] - curve[0])) > 60 * point:
            pill = {"boxstyle": "round,pad=0.2,rounding_size=0.6", "fc": palette.WHITE, "ec": arrow.colour}
            text, half = write(arrow.label, bbox=pill, **text_style(11, arrow.colour, bold=True))
            place(text, [_box(curve[step], half) for step in (10, 8, 12, 6, 14)])


def _curve(axes: Axes, arrow: Arrow) -> np.ndarray:
    """21 points along the arrow, in pixels."""
    start, end = axes.transData.transform(_project([arrow.start, arrow.end]))
    (east, north), share = end - start, np.linspace(0, 1, 21)[:, None]
    bow = _bow(max(math.hypot(east, north) / _pixels_per_point(axes), 1))
    return start + share * (end - start) + 2 * share * (1 - share) * bow * np.array([north, -east])


def _box(centre: np.ndarray, half: np.ndarray) -> Bbox:
    return Bbox([centre - half, centre + half])


def _draw_scale(axes: Axes, study: Study) -> None:
    (west, east), scenario = axes.get_xlim(), study.scenario
    across = (east - west) * EARTH_RADIUS_KM * scenario.units_per_km / math.cosh(np.mean(axes.get_ylim()))
    power = 10 ** math.floor(math.log10(across / 6))
    length = max(step * power for step in (1, 2, 5) if step * power <= across / 6)
    axes.plot([0.025, 0.025 + length / across], [0.03, 0.03], c=palette.INK, lw=2.5, transform=axes.transAxes)
    axes.text(
        0.025, 0.042, f"{length:g} {scenario.distance_unit}", transform=axes.transAxes, **text_style(12)
    )


def draw_legend(axes: Axes, layers: Sequence[MapLayer]) -> None:
    """Fills the axes from the top, with two keys to a row."""
    rows: list[tuple[str, Sequence[Key]]] = []
    for layer in sorted(layers, key=legend_order):
        if len(layer.legend) == 1 and not layer.legend[0].label:
            rows.append(("", [layer.legend[0]._replace(label=layer.title)]))
        elif layer.legend:
            rows.append((layer.title, ()))
            rows += [("", layer.legend[start : start + 2]) for start in range(0, len(layer.legend), 2)]
    width, height = axes.get_window_extent().size / _pixels_per_point(axes)
    axes.set(xlim=(0, width), ylim=(height, 0))
    axes.axis("off")
    step = min(25, height / max(len(rows), 1))
    for row, (title, keys) in enumerate(rows):
        y = (row + 0.5) * step
        axes.text(0, y + 1, title, va="center", **text_style(11.5, bold=True))
        for column, key in enumerate(keys):
            _draw_key(axes, key, 0.45 * width * column, y)


def _draw_key(axes: Axes, key: Key, x: float, y: float) -> None:
    if key.symbol == "note":
        axes.text(x, y, key.label, va="center", **text_style(9.5, palette.MUTED))
        return
    if key.symbol.endswith("arrow"):
        axes.add_artist(_arrow((x, y), (x + 32, y), key.colour, min(key.size, 10), key.symbol != "arrow", 0))
    else:
        marker, size = {"area": ("s", 15), "line": ("_", 22)}.get(key.symbol, ("o", 2 * key.size))
        fill = palette.WHITE if key.symbol == "ring" else key.colour
        edge = {"ring": 2.5, "line": key.size}.get(key.symbol, 0)
        axes.plot(x + 15, y, marker=marker, ms=size, mfc=fill, mec=key.colour, mew=edge)
    axes.text(x + 36, y, key.label, va="center", **text_style(11.5))
