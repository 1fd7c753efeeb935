"""Layers of a design: its legs, hubs and shuttle feeders."""

from collections.abc import Collection
from typing import Any

from odmts.analysis.places import stop_names
from odmts.analysis.reports.hops import as_hops
from odmts.analysis.reports.network import feeder_table, hub_table_by_hops, leg_figures, leg_table
from odmts.analysis.reports.trips import BUS
from odmts.model.scenario import Leg
from odmts.model.solution import Solution
from odmts.support.numbers import (
    counted,
    counted_people,
    format_number,
    format_people,
    format_range,
    with_noun,
)
from odmts.views import palette
from odmts.views.maps.lanes import on_roads
from odmts.views.maps.layer import Depth, MapLayer
from odmts.views.maps.places import ACTIVE_HUB, UNUSED_HUB, hub_dot, stops_layer
from odmts.views.maps.shapes import Arrow, Key, Line, Position, stop_positions
from odmts.views.maps.tooltips import lines

_THINNEST, _SLIM, _THICKEST = 3.0, 4.0, 14.0
# Legs that share a street lie side by side, and would bury it.
_THICKEST_ON_ROADS = 8.0
_MOST_FEEDERS = 3000
# Each tier's width and opacity, from the quietest feeders to the busiest.
_FEEDER_TIERS = ((1.0, 0.45), (2.2, 0.65), (4.0, 0.8))


def network_layers(solution: Solution) -> list[MapLayer]:
    """The usual map of a design: stops, legs and hubs."""
    return [stops_layer(solution.study), legs_layer(solution), hubs_layer(solution)]


def legs_layer(
    solution: Solution, *, selected: Leg | None = None, most_riders: float | None = None, slim: bool = False
) -> MapLayer:
    """Open legs as arrows, as wide as their load, with the backbone and forced and forbidden legs marked.

    A click gives {"kind": "leg", "backbone" or "forbidden_leg", "origin": ..., "destination": ...}.
    `selected` gets a halo. Maps shown side by side share a scale by sharing `most_riders`.
    `slim` draws thin arrows with no figures, for a map whose subject lies under them.
    """
    study = solution.study
    # Finding the lines would hold up the map, which is only worth it where they have names.
    table = leg_table(solution) if solution.scenario.line_names else leg_figures(solution)
    legs = as_hops(table, keep=selected).sort_values("riders", ascending=False, kind="stable")
    busiest = float(legs["riders"].max()) if len(legs) else 0.0
    full_load = max(busiest, most_riders or 0.0)
    thickest = _THICKEST if study.roads is None else _THICKEST_ON_ROADS
    starts, ends = (stop_positions(study, legs[end]) for end in ("origin", "destination"))
    arrows = _forbidden_arrows(solution) + [
        _leg_arrow(leg, start, end, load_width(leg.riders, full_load, thickest))
        for leg, start, end in zip(legs.itertuples(), starts, ends, strict=True)
    ]
    if slim:
        arrows = [arrow._replace(width=_SLIM, label="") for arrow in arrows]
    driven = [None if arrow.colour == palette.BACKBONE else _leg_of(arrow) for arrow in arrows]
    arrows = on_roads(study, arrows, driven)
    if selected is not None:
        arrows = [arrow._replace(selected=_leg_of(arrow) == tuple(selected)) for arrow in arrows]
        arrows.sort(key=lambda arrow: arrow.selected)

    marks = (
        Key("Forced", palette.FORCED, "arrow"),
        Key("Backbone", palette.BACKBONE, "arrow"),
        Key("Forbidden", palette.FORBIDDEN, "hollow_arrow", 4),
    )
    marked = [key for key in marks if any(arrow.colour == key.colour for arrow in arrows)]
    if legs.empty:
        return MapLayer("Bus legs", arrows, [Key("None open: shuttles run direct", symbol="note"), *marked])
    if slim:
        return MapLayer("Bus legs", arrows, [Key("", palette.BUS, "arrow", _SLIM), *marked])
    loads = {format_people(load): load for load in (full_load / 5, full_load)}
    keys = [
        Key(text, palette.BUS, "arrow", load_width(load, full_load, thickest)) for text, load in loads.items()
    ]
    return MapLayer("Riders per leg", arrows, [*keys, *marked])


def load_width(riders: float, full_load: float, thickest: float = _THICKEST) -> float:
    """The width of an arrow that carries `riders`, where `full_load` is the widest."""
    return round(_THINNEST + (thickest - _THINNEST) * riders / full_load, 1) if full_load else _THINNEST


def _leg_of(arrow: Arrow) -> Leg:
    assert arrow.properties is not None
    return arrow.properties["origin"], arrow.properties["destination"]


def _leg_arrow(leg: Any, start: Position, end: Position, width: float) -> Arrow:
    is_bus = leg.mode == BUS
    return Arrow(
        start,
        end,
        colour=palette.FORCED if leg.forced else palette.BUS if is_bus else palette.BACKBONE,
        width=width,
        label=format_people(leg.riders) + " forced" * leg.forced if is_bus or leg.riders else "",
        tooltip=lines(
            f"{leg.origin_name} → {leg.destination_name}",
            leg.line if is_bus else f"Backbone {leg.line}".strip(),
            "Frequency fixed" if leg.fixed_frequency else "Forced open" if leg.forced else "",
            f"{counted_people(leg.riders)}, {format_people(leg.new_riders)} of them new",
            f"{leg.minutes:,.0f} min on board, after a {leg.wait_minutes:,.0f} min wait",
            f"{with_noun(format_range(leg.per_hour), 'bus')} an hour" if is_bus else "",
            f"${leg.dollars_per_period:,.0f} a period" if is_bus else "",
            f"Over its {format_number(leg.seats)} seats" if leg.over_seats else "",
        ),
        properties={
            "kind": "leg" if is_bus else "backbone",
            "origin": leg.origin,
            "destination": leg.destination,
        },
    )


def _forbidden_arrows(solution: Solution) -> list[Arrow]:
    study, hubs = solution.study, set(solution.design.instance.hubs)
    arrows = []
    for leg in solution.scenario.forbidden_legs:
        if hubs.issuperset(leg):
            start, end = stop_positions(study, leg)
            tooltip = lines(" → ".join(stop_names(study, leg)), "Forbidden")
            properties = {"kind": "forbidden_leg", "origin": leg[0], "destination": leg[1]}
            arrows.append(
                Arrow(start, end, palette.FORBIDDEN, 4, hollow=True, tooltip=tooltip, properties=properties)
            )
    return arrows


def hubs_layer(solution: Solution, *, selected: Collection[str] = ()) -> MapLayer:
    """Named hubs, in use or not, and the backbone's stations. `selected` stop ids get a halo.

    A click gives {"kind": "hub", "stop_id": ...}; at a station that is no hub, the kind is "stop".
    """
    hubs = hub_table_by_hops(solution).sort_values(
        ["is_hub", "active", "riders"], ascending=False, kind="stable"
    )
    dots = []
    for hub in hubs.itertuples():
        dot = hub_dot(solution.study, hub.stop_id, _hub_details(hub), active=hub.active)
        if not hub.is_hub:
            dot = dot._replace(
                colour=palette.BACKBONE, radius=6, properties={"kind": "stop", "stop_id": hub.stop_id}
            )
        elif hub.imbalance:
            dot = dot._replace(colour=palette.FORBIDDEN)
        dots.append(dot._replace(selected=hub.stop_id in selected))
    marks = (Key("Unbalanced", palette.FORBIDDEN, "dot", 8), Key("Station", palette.BACKBONE, "dot", 6))
    marked = [key for key in marks if any(dot.colour == key.colour for dot in dots)]
    return MapLayer("Hubs", dots, [ACTIVE_HUB, UNUSED_HUB, *marked] if dots else [], depth=Depth.HUBS)


def _hub_details(hub: Any) -> str:
    if not hub.active:
        return "Unused hub: no leg stops here"
    return lines(
        f"{format_people(hub.boardings)} board, {format_people(hub.alightings)} alight",
        f"{format_people(hub.through_riders)} change legs",
        f"{counted(hub.legs_out, 'leg')} out, {hub.legs_in} in",
        "Unbalanced: buses must leave as often as they arrive" if hub.imbalance else "",
    )


def feeders_layer(solution: Solution) -> MapLayer:
    """Shuttle rides between stops and hubs, both directions together, heavier where more people ride."""
    feeders = feeder_table(solution)
    inbound = feeders["direction"] == "to hub"
    stop = feeders["origin"].where(inbound, feeders["destination"])
    hub = feeders["destination"].where(inbound, feeders["origin"])
    riders = feeders["riders"].groupby([stop, hub]).sum().sort_values(ascending=False, kind="stable")
    if riders.empty:
        return MapLayer("Shuttle feeders", [], [Key("None", symbol="note")])

    shown = riders.head(_MOST_FEEDERS)
    ends = (stop_positions(solution.study, shown.index.get_level_values(level)) for level in (0, 1))
    paths = list(zip(*ends, strict=True))
    limits = [shown.iloc[0] * share for share in (0, 0.1, 0.4, 1)]
    drawn, keys = [], []
    for (width, opacity), least, most in zip(_FEEDER_TIERS, limits, limits[1:], strict=False):
        if tier := [path for path, load in zip(paths, shown, strict=True) if least < load <= most]:
            drawn.append(Line(tier, palette.SHUTTLE, width, opacity))
            keys.append(Key(f"up to {format_people(most)}", palette.SHUTTLE, "line", width))
    if len(shown) < len(riders):
        keys.append(Key(f"busiest {len(shown):,} of {len(riders):,}", symbol="note"))
    return MapLayer("Riders per shuttle feeder", drawn, keys)
