"""The legends of the layers, one under another."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from odmts.views import palette
from odmts.views.maps.layer import MapLayer, legend_order
from odmts.views.maps.shapes import Key
from odmts.views.maps.still.marks import arrow_patch, pixel_size, pixels_per_point, text_style

_LETTERS_IN_HALF_A_ROW = 10


def draw_legend(axes: Axes, layers: Sequence[MapLayer]) -> None:
    """Fills the axes from the top, with two keys to a row where they fit."""
    rows: list[tuple[str, Sequence[Key]]] = []
    for layer in sorted(layers, key=legend_order):
        if len(layer.legend) == 1 and not layer.legend[0].label:
            rows.append(("", [layer.legend[0]._replace(label=layer.title)]))
        elif layer.legend:
            rows.append((layer.title, ()))
            short = all(
                len(key.label) <= _LETTERS_IN_HALF_A_ROW for key in layer.legend if key.symbol != "note"
            )
            across = 2 if short else 1
            rows += [("", layer.legend[at : at + across]) for at in range(0, len(layer.legend), across)]
    width, height = pixel_size(axes) / pixels_per_point(axes)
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
        axes.add_artist(
            arrow_patch((x, y), (x + 32, y), key.colour, min(key.size, 10), key.symbol != "arrow", 0)
        )
    else:
        marker, size = {"area": ("s", 15), "line": ("_", 22)}.get(key.symbol, ("o", 2 * key.size))
        fill = palette.WHITE if key.symbol == "ring" else key.colour
        edge = {"ring": 2.5, "line": key.size}.get(key.symbol, 0)
        axes.plot(x + 15, y, marker=marker, ms=size, mfc=fill, mec=key.colour, mew=edge)
    axes.text(x + 36, y, key.label, va="center", **text_style(11.5))
