"""Plotly charts of a solution: riders, minutes, dollars and the course of the solve."""

import numpy as np
import plotly.graph_objects as go

from odmts.analysis.reports.adoption import adoption_table
from odmts.analysis.reports.costs import costs
from odmts.analysis.reports.durations import extra_minutes, is_slower, served_duration_table
from odmts.analysis.reports.network import hop_table
from odmts.analysis.reports.trips import BUS
from odmts.analysis.riders import riders_of
from odmts.model.solution import Solution
from odmts.support.numbers import counted_people, format_dollars, format_number, format_people, measured
from odmts.views import palette
from odmts.views.charts.style import (
    HIDE_TEXT_THAT_DOES_NOT_FIT,
    empty_figure,
    figure,
    inside,
    row_axis,
    row_bars,
)
from odmts.views.wording.escaping import plotly_text

MOST_LEGS_CHARTED = 24


def adoption_chart(solution: Solution) -> go.Figure:
    """Everyone in each class: existing riders, drivers who switch, and those who do not ride."""
    table = adoption_table(solution).iloc[:-1]
    parts = (
        ("Existing riders", table["existing_riders"] - table["lost_access"], palette.EXISTING),
        ("New riders", table["new_riders"], palette.SWITCH),
        ("Still driving", table["still_driving"], palette.KEEP_DRIVING),
        ("Lose access", table["lost_access"], palette.INK),
        ("Walk all the way", table["walkers"], palette.WALK),
    )
    bars = [
        row_bars(name, riders, colour, [format_people(count) for count in riders], **inside(colour))
        for name, riders, colour in parts
        if riders.any()
    ]
    return figure(
        bars,
        height=_height(len(table), 60),
        barmode="stack",
        showlegend=True,
        uniformtext=HIDE_TEXT_THAT_DOES_NOT_FIT,
        xaxis={"title": "Travellers in the period", "tickformat": ",~f"},
        yaxis=row_axis(table["income_class"].tolist()),
    )


def switch_chart(solution: Solution) -> go.Figure:
    """The share of each class's drivers who switch."""
    table = adoption_table(solution).iloc[:-1].query("drivers > 0")
    if table.empty:
        return empty_figure("Nobody drives today, so nobody can switch.")
    colours = palette.class_colours(solution.study)
    texts = [
        f"{format_number(row.switch_share, '%', 0)} of {format_people(row.drivers)}"
        for row in table.itertuples()
    ]
    fills = [colours[name] for name in table["income_class"]]
    inks = [inside(fill)["insidetextfont"]["color"] for fill in fills]
    bars = row_bars("Switch", table["switch_share"], fills, texts, insidetextfont={"color": inks})
    return figure(
        [bars],
        height=_height(len(table), 60),
        xaxis={"title": "Share of drivers who switch", "tickformat": ".0%", "range": [0, 1.02]},
        yaxis=row_axis(table["income_class"].tolist()),
    )


def duration_chart(solution: Solution, *, with_total: bool = True) -> go.Figure:
    """Mean minutes of the riders served, against the car and today's transit."""
    table = served_duration_table(solution).query("riders > 0")
    if table.empty:
        return empty_figure("Nobody is served.")
    table = table if with_total and len(table) > 2 else table.iloc[:-1]
    is_partial = table["compared_riders"].between(0, 0.999 * table["riders"], inclusive="neither").any()
    modes = (
        ("Today’s transit" + ", where known" * bool(is_partial), table["transit_minutes"], palette.TODAY),
        ("This design", table["minutes"], palette.BUS),
        ("Car", table["car_minutes"], palette.FAINT),
    )
    bars = [
        row_bars(
            name, minutes, colour, [format_number(mean, "", 1) for mean in minutes], textposition="outside"
        )
        for name, minutes, colour in modes
        if minutes.notna().any()
    ]
    return figure(
        bars,
        height=_height(len(table), 66),
        barmode="group",
        xaxis={"title": "Mean minutes per rider served"},
        yaxis=row_axis(table["income_class"].tolist()),
    )


def time_change_chart(solution: Solution) -> go.Figure:
    """Riders served, by the minutes they gain or lose against today's transit."""
    riders = riders_of(solution)
    compared = (riders.served > 0) & riders.comparable
    if not compared.any():
        return empty_figure("No rider served has a time on today’s transit.")
    change, slower = np.abs(extra_minutes(solution)[compared]), is_slower(solution)[compared]
    width = next((step for step in (1, 2, 5) if np.percentile(change, 98) <= 12 * step), 10)
    band = np.minimum(change // width, 12).astype(int)
    bars = []
    for name, chosen, side, colour in (
        ("Faster", ~slower, -1, palette.GAINED),
        ("Slower", slower, 1, palette.LOST),
    ):
        counts = np.bincount(band[chosen], (riders.riders * riders.served)[compared][chosen])
        starts = np.arange(len(counts)) * width
        spans = [f"{low} to {low + width}" if low < 12 * width else f"{low} or more" for low in starts]
        hover = [
            f"{counted_people(count)} {span} min {name.lower()}"
            for count, span in zip(counts, spans, strict=True)
        ]
        bars.append(
            go.Bar(
                name=f"{name} than today",
                x=side * (starts + width / 2),
                y=counts,
                width=0.9 * width,
                marker={"color": colour},
                hovertext=hover,
                hoverinfo="text",
            )
        )
    return figure(
        bars,
        barmode="overlay",
        xaxis={"title": "Minutes against today’s transit", "showgrid": False},
        yaxis={"title": "Riders", "tickformat": ",~f"},
    )


def cost_chart(solution: Solution, *, per_year: bool = False) -> go.Figure:
    """Bus and shuttle costs, less revenue, down to the net cost."""
    spent = costs(solution)
    scale = spent.periods_per_year if per_year else 1
    dollars = scale * np.array([spent.bus, spent.shuttle, spent.revenue, abs(spent.net)])
    bars = go.Bar(
        x=["Buses", "Shuttles", "Revenue", "Net cost" if spent.net >= 0 else "Surplus"],
        y=dollars,
        base=scale * np.array([0, spent.bus, spent.net, min(spent.net, 0)]),
        marker={"color": [palette.BUS, palette.SHUTTLE, palette.GAINED, palette.MUTED]},
        text=[plotly_text(format_dollars(amount)) for amount in dollars],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    return figure(
        [bars],
        margin={"l": 10, "r": 10, "t": 24, "b": 10},
        yaxis={"title": "Dollars a year" if per_year else "Dollars a period", "tickformat": "$~s"},
    )


def leg_load_chart(solution: Solution) -> go.Figure:
    """Riders per run on the busiest legs, with the seats of a bus where any leg comes near them."""
    table = hop_table(solution).nlargest(MOST_LEGS_CHARTED, "riders_per_run")
    if table.empty:
        return empty_figure("No leg is open: every trip is by shuttle.")
    kinds = (
        ("Bus", (table["mode"] == BUS) & ~table["over_seats"], palette.BUS),
        ("Bus, over its seats", table["over_seats"], palette.FORBIDDEN),
        ("Backbone", table["mode"] != BUS, palette.BACKBONE),
    )
    texts = [
        format_number(leg.riders_per_run, "", 1)
        + (
            f" ({format_number(leg.dollars_per_rider, '$', 2)} a rider)"
            if leg.mode == BUS and leg.riders
            else ""
        )
        for leg in table.itertuples()
    ]
    bars = [
        row_bars(name, table["riders_per_run"].where(chosen), colour, texts)
        for name, chosen, colour in kinds
        if chosen.any()
    ]
    chart = figure(
        bars,
        height=_height(len(table), 26),
        barmode="overlay",
        xaxis={"title": "Riders per run", "rangemode": "tozero"},
        yaxis=row_axis((table["origin_name"] + " → " + table["destination_name"]).tolist()),
    )
    if table["load_share"].max() > 0.5:
        seats = solution.scenario.bus_seats
        chart.add_vline(
            seats,
            line={"color": palette.MUTED, "dash": "dash"},
            annotation={"text": measured(seats, "seat")},
            annotation_position="bottom right",
        )
    return chart


def progress_chart(solution: Solution) -> go.Figure:
    """The best design's objective and the proven bound, over the seconds of the solve."""
    if not solution.history:
        return empty_figure("This design was scored, not solved.")
    seconds, best, bound = np.array(solution.history, float).T
    lines = [
        go.Scatter(
            name=name,
            x=seconds,
            y=values,
            mode="lines+markers",
            line={"shape": "hv", "color": colour, "width": 2.5},
            marker={"size": 5},
            hovertemplate="%{y:,.2f} after %{x:.2f} s",
        )
        for name, values, colour in (
            ("Best design", best, palette.BUS),
            ("Proven bound", bound, palette.SWITCH),
        )
        if np.isfinite(values).any()
    ]
    return figure(
        lines,
        height=260,
        showlegend=True,
        xaxis={"title": "Seconds", "rangemode": "tozero"},
        yaxis={"title": "Objective (not dollars)", "tickformat": ",.6~r", "zeroline": False},
    )


def _height(rows: int, per_row: int) -> int:
    return 110 + per_row * max(rows, 2)
