"""Charts of how sure a design's figures are, and of what further riders cost."""

import itertools
import math
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from odmts.analysis.ranges.cases import end_words
from odmts.analysis.ranges.outcomes import Outcomes
from odmts.experiments.alternatives.ridership import RidershipCurve, ridership_table
from odmts.model.ranges import INPUTS
from odmts.model.scenario import Scenario
from odmts.support.numbers import counted_people, format_dollars, format_number
from odmts.views import palette
from odmts.views.charts.style import empty_figure, figure, row_axis, row_bars
from odmts.views.wording.alternatives import FIGURE_WORDS
from odmts.views.wording.escaping import plotly_text

_AXES = {
    "new_riders": {"title": "New riders", "tickformat": ",~f"},
    "net_dollars_per_year": {"title": "Net cost a year", "tickformat": "$~s"},
}
# A step that covers less of the chart's width has no room for its cost.
_NARROWEST_LABELLED = 0.1


def influence_chart(outcomes: Outcomes, scenario: Scenario, name: str) -> go.Figure:
    """A bar from the figure as set to each end of each input that moves it, the widest first."""
    as_set, words = getattr(outcomes.as_set, name), FIGURE_WORDS[name]
    spans = {key: outcomes.span(name, key) for key in outcomes.by_effect(name)}
    keys = [key for key, (least, most) in spans.items() if most - least > 1e-9]
    if not keys:
        return empty_figure("Nothing to chart.")
    # Where both ends move the figure one way, one bar would hide the other, so they share the row.
    is_one_way = [
        math.prod(getattr(each, name) - as_set for each in outcomes.alone[key]) > 1e-9 for key in keys
    ]
    bars = []
    for end, (label, colour) in enumerate(
        (("Input lower", palette.LOAD_SCALE[1]), ("Input higher", palette.BUS))
    ):
        cases = [outcomes.alone[key][end] for key in keys]
        values = [end_words(scenario, key, each.case[key]) for key, each in zip(keys, cases, strict=True)]
        moves = [getattr(each, name) - as_set for each in cases]
        hover = [
            plotly_text(f"{INPUTS[key].label} at {value}: {words(as_set + move)}")
            for key, value, move in zip(keys, values, moves, strict=True)
        ]
        texts = [value * (abs(move) > 1e-9) for value, move in zip(values, moves, strict=True)]
        look = {
            "width": np.where(is_one_way, 0.45, 0.8),
            "offset": np.where(is_one_way, 0.45 * (end - 1), -0.4),
        }
        bars.append(
            row_bars(
                label,
                moves,
                colour,
                texts,
                base=as_set,
                textposition="outside",
                hovertext=hover,
                constraintext="none",
                **look,
            )
        )
    least, most = min(spans[key][0] for key in keys), max(spans[key][1] for key in keys)
    room = 0.3 * (most - least)
    chart = figure(
        bars,
        height=290,
        barmode="overlay",
        showlegend=True,
        xaxis=_AXES[name] | {"range": [least - room, most + room], "zeroline": False, "nticks": 6},
        yaxis=row_axis([INPUTS[key].label for key in keys]),
    )
    return chart.add_vline(as_set, line={"color": palette.INK, "width": 1})


def ridership_chart(curve: RidershipCurve) -> go.Figure:
    """Net cost against new riders. Its one trace has the rows of `ridership_table`, so a click names one."""
    table = ridership_table(curve)
    rows = list(table.itertuples())
    colours = [palette.SWITCH if row.is_current else palette.BUS for row in rows]
    hover = [
        plotly_text(
            f"Worth {format_number(row.new_rider_value, '$', 2)}: {counted_people(row.new_riders, 'new rider')}, "
            f"{format_dollars(row.net_dollars_per_year)} a year, {row.proof}"
        )
        for row in rows
    ]
    points = go.Scatter(
        x=table["new_riders"].tolist(),
        y=table["net_dollars_per_year"].tolist(),
        mode="lines+markers",
        line={"color": palette.FAINT, "width": 2},
        marker={
            "size": [20 if row.is_current else 14 for row in rows],
            "color": [
                colour if row.proof == "proven best" else palette.WHITE
                for row, colour in zip(rows, colours, strict=True)
            ],
            "line": {"color": colours, "width": 2},
            "opacity": 1,
        },
        hovertext=hover,
        hoverinfo="text",
        cliponaxis=False,
    )
    width = rows[-1].new_riders - rows[0].new_riders
    notes = [
        {
            "x": (before.new_riders + row.new_riders) / 2,
            "y": (before.net_dollars_per_year + row.net_dollars_per_year) / 2,
            "text": plotly_text(f"{format_number(row.dollars_per_further_rider, '$', 2)} a trip"),
            "xanchor": "center",
            "yshift": 20,
            "xshift": -16,
        }
        for before, row in itertools.pairwise(rows)
        if row.new_riders - before.new_riders > max(_NARROWEST_LABELLED * width, 1e-6)
    ]
    own = next(row for row in rows if row.is_current)
    place = {"x": own.new_riders, "y": own.net_dollars_per_year, "yshift": -22}
    notes.append(place | {"text": "This design", "font": {"color": palette.SWITCH, "weight": "bold"}})
    return figure(
        [points],
        height=380,
        hovermode="closest",
        margin={"l": 10, "r": 20, "t": 20, "b": 10},
        annotations=[note | {"showarrow": False} for note in notes],
        xaxis=_AXES["new_riders"] | _around(table["new_riders"]) | {"title": "New riders in the period"},
        yaxis=_AXES["net_dollars_per_year"] | _around(table["net_dollars_per_year"]),
    )


def _around(values: pd.Series) -> dict[str, Any]:
    """An axis with room for labels, on which designs that barely differ look as close as they are."""
    room = max(0.16 * (values.max() - values.min()), 0.02 * values.abs().max(), 1)
    return {"range": [values.min() - room, values.max() + room], "zeroline": False}
