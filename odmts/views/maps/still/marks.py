"""The projection, arrows and text that the map, its labels and its legend share."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import ArrowStyle, FancyArrowPatch

from odmts.views import palette
from odmts.views.maps.shapes import Position

_BOW = 0.16
# Matplotlib's own font, then those with Chinese, Japanese and Korean on Windows, macOS and Linux.
_FONTS = ("DejaVu Sans", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS", "Noto Sans CJK JP")


def text_style(size: float, colour: str = palette.INK, *, bold: bool = False) -> dict[str, Any]:
    """Keywords for Matplotlib text that shows names as typed, dollar signs included."""
    weight = "bold" if bold else "normal"
    return {"size": size, "color": colour, "weight": weight, "family": _fonts(), "parse_math": False}


@functools.cache
def _fonts() -> list[str]:
    installed = font_manager.get_font_names()
    return [name for name in _FONTS if name in installed]


def project(positions: Sequence[Position]) -> np.ndarray:
    """Mercator, as on screen, in radians."""
    lat, lon = np.radians(np.array(positions, float)).T
    return np.column_stack([lon, np.arcsinh(np.tan(lat))])


def bow(length: float) -> float:
    """Short arrows bow more, to part the two directions; long ones less, to stay near their line."""
    return min(_BOW + 10 / length, 70 / length, 0.5)


def arrow_patch(
    start: Any, end: Any, colour: str, width: float, hollow: bool, clearance: float
) -> FancyArrowPatch:
    style = ArrowStyle("simple", head_length=width + 9, head_width=1.6 * width + 8, tail_width=width)
    fill, edge = (palette.WHITE, colour) if hollow else (colour, palette.WHITE)
    paint: dict[str, Any] = {"fc": fill, "ec": edge, "lw": 1.6 if hollow else 0.8}
    return FancyArrowPatch(start, end, arrowstyle=style, shrinkA=clearance, shrinkB=clearance, **paint)


def pixel_size(artist: Artist) -> np.ndarray:
    return np.array(artist.get_window_extent().size)


def pixels_per_point(axes: Axes) -> float:
    return axes.figure.dpi / 72
