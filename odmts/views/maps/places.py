"""Layers that need only a study: stops, candidate hubs and today's routes."""

import copy
import re
from collections.abc import Collection, Sequence
from weakref import WeakKeyDictionary

from odmts.analysis.places import hub_label
from odmts.model.study import Study
from odmts.views.maps.layer import Depth, MapLayer
from odmts.views.maps.shapes import Dot, Key, Line, line_paths, stop_positions
from odmts.views.maps.tooltips import lines, stop_heading
from odmts.views.palette import BUS, FAINT, MUTED, TODAY, WHITE, class_colours

ACTIVE_HUB = Key("In use", BUS, "dot", 8)
UNUSED_HUB = Key("Unused", MUTED, "ring", 5)

_MOST_CLASSES_IN_LEGEND = 10
_STOPS_LAYERS: WeakKeyDictionary[Study, dict[bool, MapLayer]] = WeakKeyDictionary()
# "North-east 2.8 mi" must not wrap there.
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:mi|km)\b)")


def stops_layer(study: Study, *, muted: bool = False) -> MapLayer:
    """Stops by income class. A click gives {"kind": "stop", "stop_id": ...}.

    `muted` gives small grey dots that cannot be clicked, to show the shape of the town under other layers.
    """
    made = _STOPS_LAYERS.setdefault(study, {})
    if muted not in made:
        made[muted] = _new_stops_layer(study, muted)
    # A map alters the layers that it is given.
    return copy.copy(made[muted])


def _new_stops_layer(study: Study, muted: bool) -> MapLayer:
    positions = stop_positions(study)
    radius = _stop_radius(study)
    if muted:
        dots = [Dot(at, FAINT, 0.6 * radius) for at in positions]
        return MapLayer("Stops", dots, [Key("", FAINT, "dot", 2.5)], depth=Depth.BACKDROP)

    colours = class_colours(study) | {"": FAINT}
    ids, names, classes = (
        study.stops[column].tolist() for column in ("stop_id", "stop_name", "income_class")
    )
    dots = [
        Dot(
            at,
            colours[income],
            radius,
            tooltip=lines(stop_heading(name, stop_id), income and f"Income class: {income}"),
            properties={"kind": "stop", "stop_id": stop_id},
        )
        for at, stop_id, name, income in zip(positions, ids, names, classes, strict=True)
    ]
    present = set(classes)
    if present <= {""}:
        return MapLayer("Stops", dots, [Key("", FAINT, "dot", 4.5)])
    keys = [
        Key(name or "no class", colour, "dot", 4.5) for name, colour in colours.items() if name in present
    ]
    if (unlisted := len(keys) - _MOST_CLASSES_IN_LEGEND) > 0:
        keys[_MOST_CLASSES_IN_LEGEND:] = [Key(f"and {unlisted:,} more", symbol="note")]
    return MapLayer("Stops by income", dots, keys)


def _stop_radius(study: Study) -> float:
    """Many stops would hide the streets that they stand on."""
    if len(study.stops) <= 200:
        return 4
    if study.roads is None:
        return 2.6
    return 2 if len(study.stops) <= 2000 else 1.4


def candidate_hubs_layer(study: Study, hubs: Sequence[str], *, selected: Collection[str] = ()) -> MapLayer:
    """Named hubs, before there is a design. A click gives {"kind": "hub", "stop_id": ...}."""
    dots = [hub_dot(study, hub, "Hub", active=True)._replace(selected=hub in selected) for hub in hubs]
    return MapLayer("Hubs", dots, [ACTIVE_HUB._replace(label="")], depth=Depth.HUBS)


def hub_dot(study: Study, stop_id: str, details: str, *, active: bool) -> Dot:
    stop = study.stops.iloc[study.stop_index.get_loc(stop_id)]
    return Dot(
        (float(stop["stop_lat"]), float(stop["stop_lon"])),
        colour=ACTIVE_HUB.colour if active else WHITE,
        radius=(ACTIVE_HUB if active else UNUSED_HUB).size,
        outline=WHITE if active else UNUSED_HUB.colour,
        outline_width=2.5,
        label=_BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", hub_label(stop["stop_name"], stop_id)),
        tooltip=lines(stop_heading(stop["stop_name"], stop_id), details),
        properties={"kind": "hub", "stop_id": stop_id},
    )


def routes_today_layer(study: Study) -> MapLayer:
    """Today's routes. It is empty, with no legend, where the study has none."""
    routes = study.routes_today
    drawn = []
    if routes is not None:
        # A feed's shapes have a point every few metres, far more than a map of a town can show.
        simplified = routes.geometry.simplify(5e-5, preserve_topology=False)
        for route_id, name, geometry in zip(
            routes["route_id"], routes["route_name"], simplified, strict=True
        ):
            if geometry is not None and (paths := line_paths(geometry)):
                properties = {"kind": "route_today", "route_id": str(route_id)}
                drawn.append(Line(paths, TODAY, 7, 0.45, lines(name or route_id, "Runs today"), properties))
    return MapLayer("Today's routes", drawn, [Key("", TODAY, "line", 5)] if drawn else [], depth=Depth.LINES)
