"""The route offered to one trip."""

from odmts.analysis.reports.trips import BACKBONE, BUS, SHUTTLE, WALK, route_steps
from odmts.model.solution import Solution
from odmts.support.numbers import format_number
from odmts.views import palette
from odmts.views.maps.lanes import on_roads
from odmts.views.maps.layer import Depth, MapLayer
from odmts.views.maps.places import hub_dot
from odmts.views.maps.shapes import Arrow, Dot, Key, stop_positions
from odmts.views.maps.tooltips import lines

_MODES = {
    WALK: Key("Walk", palette.WALK, "arrow", 4),
    SHUTTLE: Key("Shuttle", palette.SHUTTLE, "hollow_arrow", 6),
    BUS: Key("Bus", palette.BUS, "arrow", 10),
    BACKBONE: Key("Backbone", palette.BACKBONE, "arrow", 10),
}


def trip_layer(solution: Solution, trip: int) -> MapLayer:
    """One row of `trip_table`: each walk and vehicle, with the lines and stops named.

    The map moves to frame it. It reads best alone over `stops_layer(study, muted=True)`.
    """
    study, steps = solution.study, route_steps(solution, trip)
    arrows = []
    for step in steps.itertuples():
        key = _MODES[step.mode]
        start, end = stop_positions(study, (step.origin, step.destination))
        tooltip = lines(
            f"{key.label}: {step.origin_name} → {step.destination_name}",
            f"{format_number(step.wait_minutes)} min wait" if step.wait_minutes else "",
            f"{format_number(step.minutes)} min on {'foot' if step.mode == WALK else 'board'}",
        )
        hollow = key.symbol == "hollow_arrow"
        arrows.append(Arrow(start, end, key.colour, key.size, hollow, label=step.line, tooltip=tooltip))
    driven = [(s.origin, s.destination) if s.mode in (SHUTTLE, BUS) else None for s in steps.itertuples()]
    arrows = on_roads(study, arrows, driven)

    demand = solution.design.instance.demand
    origin, destination = study.stops["stop_id"].take([demand.origin[trip], demand.destination[trip]])
    ends = [
        (origin, Key("Start", palette.GAINED, "dot", 8)),
        (destination, Key("End", palette.LOST, "dot", 8)),
    ]
    changes = [(stop, Key("Change", palette.BUS, "dot", 6)) for stop in steps["origin"].iloc[1:]]
    dots = [_stop_dot(solution, stop, key) for stop, key in (*ends, *changes)]
    keys = dict.fromkeys([*(_MODES[mode] for mode in steps["mode"]), *(key for _, key in (*ends, *changes))])
    focus = [*(dot.at for dot in dots), *(at for arrow in arrows for at in arrow.road)]
    return MapLayer("This trip", [*arrows, *dots], keys, depth=Depth.ROUTE, focus=focus)


def _stop_dot(solution: Solution, stop: str, key: Key) -> Dot:
    """An end that has no name and is no hub is labelled as the start or the end."""
    study = solution.study
    dot = hub_dot(study, stop, key.label, active=True)
    is_named = study.stops["stop_name"].iat[study.stop_index.get_loc(stop)] != stop
    return dot._replace(
        label=dot.label if is_named or stop in solution.design.instance.nodes else key.label,
        colour=key.colour,
        radius=key.size,
        properties={"kind": "stop", "stop_id": stop},
    )
