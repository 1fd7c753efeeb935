"""Plotly charts of single trips."""

import numpy as np
import plotly.graph_objects as go

from odmts.analysis.reports.access import long_trip_flags
from odmts.analysis.reports.trips import BACKBONE, BUS, SHUTTLE, WALK, route_steps, trip_table
from odmts.model.solution import Solution
from odmts.support.numbers import counted_people, format_number
from odmts.views import palette
from odmts.views.charts.style import HIDE_TEXT_THAT_DOES_NOT_FIT, empty_figure, figure, inside, row_axis
from odmts.views.wording.escaping import plotly_text

MOST_TRIPS_CHARTED = 1500

_COLOURS = {
    WALK: palette.WALK,
    SHUTTLE: palette.SHUTTLE,
    "wait": palette.WAIT,
    BUS: palette.BUS,
    BACKBONE: palette.BACKBONE,
}


def route_chart(solution: Solution, trip: int) -> go.Figure:
    """One row of `trip_table` minute by minute, beside the car, today's transit and its limit."""
    facts = trip_table(solution).iloc[trip]
    spans: dict[str, list[tuple[float, float, str]]] = {kind: [] for kind in _COLOURS}
    clock = 0.0
    for step in route_steps(solution, trip).itertuples():
        spans["wait"].append((clock, step.wait_minutes, f"Wait at {step.origin_name}"))
        clock += step.wait_minutes
        spans[step.mode].append((clock, step.minutes, f"{step.origin_name} → {step.destination_name}"))
        clock += step.minutes
    bars = [
        _spans(kind.capitalize(), 0, colour, spans[kind])
        for kind, colour in _COLOURS.items()
        if any(minutes for _, minutes, _ in spans[kind])
    ]
    rows = ["This design"]
    for name, minutes, colour in (
        ("Car", facts["car_minutes"], palette.CAR),
        ("Today’s transit", facts["transit_minutes"], palette.TODAY),
    ):
        if not np.isnan(minutes):
            bars.append(_spans(name, len(rows), colour, [(0, minutes, name)]).update(showlegend=False))
            rows.append(name)
    chart = figure(
        bars,
        height=210,
        barmode="overlay",
        showlegend=True,
        uniformtext=HIDE_TEXT_THAT_DOES_NOT_FIT,
        xaxis={"title": "Minutes"},
        yaxis=row_axis(rows),
    )
    limits = np.unique(facts["limit_minutes"] * solution.design.instance.demand.tolerance[trip])
    if len(shown := limits[limits <= 3 * clock]):
        chart.add_scatter(
            name="Its limit" if len(limits) == 1 else "Each fifth’s limit",
            x=[end for limit in shown for end in (limit, limit, None)][:-1],
            y=([-0.5, len(rows) - 0.5, None] * len(shown))[:-1],
            mode="lines",
            line={"color": palette.KEEP_DRIVING, "dash": "dash", "width": 3},
            hoverinfo="skip",
        )
    return chart


def access_chart(solution: Solution) -> go.Figure:
    """Each long trip's minutes against driving, with the line of the access test."""
    is_long, fails = long_trip_flags(solution)
    if not is_long.any():
        return empty_figure("The study has no such long trips.")
    trips, alpha = trip_table(solution), solution.scenario.access_alpha
    traces = []
    for name, chosen, colour, symbol in (
        ("Within the limit", is_long & ~fails, palette.GAINED, "circle"),
        ("Over the limit", fails, palette.LOST, "diamond"),
    ):
        shown = trips[chosen].nlargest(MOST_TRIPS_CHARTED, "riders")
        hover = [
            plotly_text(f"{trip.origin_name} → {trip.destination_name}: {counted_people(trip.riders)}")
            for trip in shown.itertuples()
        ]
        size = 6 + 14 * np.sqrt(shown["riders"] / trips["riders"][is_long].max()).fillna(0)
        traces.append(
            go.Scatter(
                name=name if len(shown) == chosen.sum() else f"{name} (the {len(shown):,} busiest)",
                x=shown["car_minutes"],
                y=shown["minutes"],
                mode="markers",
                marker={"color": colour, "symbol": symbol, "size": size, "opacity": 0.7},
                hovertext=hover,
                hoverinfo="text",
            )
        )
    widest, tallest = trips.loc[is_long, ["car_minutes", "minutes"]].max() * 1.08
    limit = go.Scatter(
        name=f"{alpha:g}× driving",
        x=[0, widest],
        y=[0, alpha * widest],
        mode="lines",
        line={"color": palette.MUTED, "dash": "dash"},
        hoverinfo="skip",
    )
    return figure(
        [*traces, limit],
        height=360,
        xaxis={"title": "Minutes by car", "range": [0, widest]},
        yaxis={"title": "Minutes in this design", "range": [0, tallest]},
    )


def _spans(name: str, row: int, colour: str, spans: list[tuple[float, float, str]]) -> go.Bar:
    starts, minutes, places = zip(*spans, strict=True)
    texts = [format_number(length, "", 1) for length in minutes]
    return go.Bar(
        name=name,
        x=minutes,
        base=starts,
        y=[row] * len(spans),
        orientation="h",
        marker={"color": colour, "line": {"color": palette.WHITE, "width": 1}},
        text=texts,
        textangle=0,
        hovertext=[plotly_text(f"{place}: {text} min") for place, text in zip(places, texts, strict=True)],
        hoverinfo="text",
        **inside(colour),
    )
