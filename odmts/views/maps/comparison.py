"""What changes from one design to another, as a map."""

import math

from odmts.experiments.comparison import GAINED, KEPT, LOST, leg_changes, rider_changes
from odmts.model.solution import Solution
from odmts.support.numbers import counted_people, format_people, format_range
from odmts.views import palette
from odmts.views.maps.lanes import on_roads
from odmts.views.maps.layer import MapLayer
from odmts.views.maps.places import candidate_hubs_layer, stops_layer
from odmts.views.maps.shapes import Arrow, Dot, Key, stop_positions
from odmts.views.maps.tooltips import lines, stop_heading

_LOOKS = {
    KEPT: Key("In both", palette.EXISTING, "arrow", 4),
    LOST: Key("Lost", palette.LOST, "hollow_arrow", 7),
    GAINED: Key("Gained", palette.GAINED, "arrow", 8),
}
_SMALLEST_DOT, _LARGEST_DOT = 3.5, 13.0


def difference_layers(before: Solution, after: Solution) -> list[MapLayer]:
    """Legs gained and lost, over the stops where riders are won and lost."""
    ends = [end for leg in (*after.legs, *before.legs) for end in leg]
    return [
        stops_layer(after.study, muted=True),
        _riders_layer(before, after),
        _legs_layer(before, after),
        candidate_hubs_layer(after.study, list(dict.fromkeys(ends))),
    ]


def _legs_layer(before: Solution, after: Solution) -> MapLayer:
    arrows, legs = [], leg_changes(before, after)[::-1]
    for leg in legs.itertuples():
        look = _LOOKS[leg.change]
        start, end = stop_positions(after.study, (leg.origin, leg.destination))
        loads = {
            "before": (leg.riders_before, leg.per_hour_before),
            "after": (leg.riders_after, leg.per_hour_after),
        }
        tooltip = lines(
            f"{leg.origin_name} → {leg.destination_name}",
            look.label,
            " before, now ".join(dict.fromkeys(filter(None, (leg.line_before, leg.line_after)))),
            *(
                f"{counted_people(riders)} {when}, with buses at {format_range(per_hour)} an hour"
                for when, (riders, per_hour) in loads.items()
                if not math.isnan(riders)
            ),
        )
        properties = {
            "kind": "leg",
            "origin": leg.origin,
            "destination": leg.destination,
            "change": leg.change,
        }
        hollow = look.symbol == "hollow_arrow"
        arrows.append(
            Arrow(start, end, look.colour, look.size, hollow, tooltip=tooltip, properties=properties)
        )
    arrows = on_roads(after.study, arrows, list(zip(legs["origin"], legs["destination"], strict=True)))
    return MapLayer("Legs", arrows, reversed(_LOOKS.values()))


def _riders_layer(before: Solution, after: Solution) -> MapLayer:
    """A stop that both wins and loses riders takes the colour of the greater number."""
    stops = rider_changes(before, after)
    if stops.empty:
        return MapLayer("Riders", [], [Key("Nobody's choice changes", symbol="note")])
    stops["changed"] = stops["riders_won"] + stops["riders_lost"]
    most = stops["changed"].max()
    dots = [
        Dot(
            (stop.stop_lat, stop.stop_lon),
            palette.GAINED if stop.riders_won >= stop.riders_lost else palette.LOST,
            round(max(_SMALLEST_DOT, _LARGEST_DOT * math.sqrt(stop.changed / most)), 1),
            outline_width=1,
            tooltip=lines(
                stop_heading(stop.stop_name, stop.stop_id),
                f"{counted_people(stop.riders_won)} won" if stop.riders_won else "",
                f"{counted_people(stop.riders_lost)} lost" if stop.riders_lost else "",
            ),
            properties={"kind": "stop", "stop_id": stop.stop_id},
        )
        for stop in stops.sort_values("changed", ascending=False).itertuples()
    ]
    keys = [
        Key("Won", palette.GAINED, "dot", 6),
        Key("Lost", palette.LOST, "dot", 6),
        Key(f"largest: {format_people(most)}", symbol="note"),
    ]
    return MapLayer("Riders, by origin", dots, keys)
