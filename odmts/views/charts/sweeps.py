"""Charts of a sweep. A point that is not proven best is hollow, and says how close it is."""

import math
from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from odmts.experiments.comparison import FIGURE_COLUMNS
from odmts.experiments.sweeps.grid import setting_of
from odmts.experiments.sweeps.results import Point, Sweep
from odmts.views import palette
from odmts.views.charts.style import empty_figure, figure
from odmts.views.wording.escaping import plotly_text
from odmts.views.wording.formatting import format_value
from odmts.views.wording.sweeps import point_name, setting_title, value_text

_HEIGHT = 270
_MOST_LABELS = 12
# These verdicts say nothing of how close a point is.
_TUNED = ("tuned", "sized for seats")
_HALO = ", ".join([f"0 0 3px {palette.WHITE}"] * 4)
_TICKS: dict[str, dict[str, Any]] = {
    "switch_share": {"tickformat": ",.3~%"},
    "net_dollars_per_year": {"tickformat": "$,.4~s"},
    "mean_minutes": {},
}


def trade_off_chart(sweep: Sweep) -> go.Figure:
    """Net cost against trip time. Points are marked with the first setting's value: of many, only the ends."""
    key, marks_all = sweep.keys[0], len(sweep.keys) == 1 and len(sweep.solved) <= _MOST_LABELS
    values = [point.values[key] for point in sweep.solved]
    ends = (min(values, default=None), max(values, default=None))

    def label(point: Point) -> str:
        return value_text(point.values[key]) if marks_all or point.values[key] in ends else ""

    minutes = {"title": {"text": "Mean minutes per rider"}}
    return _chart(sweep, lambda point: point.figures["mean_minutes"], minutes, "net_dollars_per_year", label)


def setting_chart(sweep: Sweep, column: str) -> go.Figure:
    """The column "switch_share" or "net_dollars_per_year", against the first setting."""
    key = sweep.keys[0]
    values = sorted({point.values[key] for point in sweep.points})
    axis: dict[str, Any] = {"title": {"text": plotly_text(setting_title(key, sweep.points[0].scenario))}}
    if setting_of(key).log_scale and values[0] > 0:
        axis["type"] = "log"
    if len(values) <= _MOST_LABELS:
        axis |= {"tickvals": values, "ticktext": [value_text(value) for value in values]}
    return _chart(sweep, lambda point: point.values[key], axis, column, None)


def _chart(
    sweep: Sweep,
    across: Callable[[Point], Any],
    xaxis: dict[str, Any],
    column: str,
    label: Callable[[Point], str] | None,
) -> go.Figure:
    """A line for each value of the second setting."""
    first, *second = sweep.keys
    points = [point for point in sweep.solved if math.isfinite(float(point.figures[column]))]
    if not points:
        return empty_figure("Nobody drives today." if sweep.solved else "No point is solved yet.")
    levels = sorted({point.values[second[0]] for point in sweep.points}) if second else [None]
    scale = [palette.ADOPTION_SCALE[3], palette.SHUTTLE, palette.BUS]
    colours = sample_colorscale(scale, len(levels)) if len(levels) > 1 else [palette.BUS]
    traces = []
    for level, colour in zip(levels, colours, strict=True):
        line = [point for point in points if level is None or point.values[second[0]] == level]
        line.sort(key=lambda point: point.values[first])
        gaps = [str(point.figures["proof"]).removeprefix("proven best") for point in line]
        labels = [
            filter(None, (label and label(point), gap * (len(points) <= _MOST_LABELS and gap not in _TUNED)))
            for point, gap in zip(line, gaps, strict=True)
        ]
        traces.append(
            go.Scatter(
                x=[across(point) for point in line],
                y=[point.figures[column] for point in line],
                name="" if level is None else value_text(level),
                mode="lines+markers+text",
                text=["<br>".join(map(plotly_text, parts)) for parts in labels],
                textposition="top center",
                textfont={"size": 12, "color": palette.INK, "shadow": _HALO},
                cliponaxis=False,
                line={"color": colour, "width": 2},
                marker={
                    "size": 9,
                    "color": [palette.WHITE if gap else colour for gap in gaps],
                    "line": {"color": colour, "width": 2},
                },
                hovertext=[_hover(point) for point in line],
                hoverinfo="text",
            )
        )
    xaxis = xaxis | {"range": _with_room([across(point) for point in points], xaxis.get("type") == "log")}
    yaxis = _TICKS[column] | {"range": _with_room([float(point.figures[column]) for point in points])}
    chart = figure(traces, height=_HEIGHT, xaxis=xaxis, yaxis=yaxis, showlegend=bool(second))
    if second:
        title = plotly_text(setting_title(second[0], sweep.points[0].scenario))
        chart.update_layout(
            legend_title={"text": title, "side": "top", "font": {"size": 14}}, height=_HEIGHT + 40
        )
    return chart


def _with_room(values: list[float], is_log: bool = False) -> list[float] | None:
    """An axis range that leaves room for labels. Plotly's own serves where all values are the same."""
    low, high = (math.log10(end) if is_log else end for end in (min(values), max(values)))
    return None if math.isclose(low, high) else [low - 0.16 * (high - low), high + 0.16 * (high - low)]


def _hover(point: Point) -> str:
    shown = {name: FIGURE_COLUMNS[name] for name in ("open_legs", *_TICKS)}
    figures = [
        f"{column.label}: {format_value(column.format, point.figures[name])}"
        for name, column in shown.items()
    ]
    return "<br>".join(plotly_text(line) for line in (point_name(point), *figures, point.figures["proof"]))
