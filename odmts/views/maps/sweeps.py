"""How often each leg opens in a sweep, as a map."""

from odmts.experiments.sweeps.results import Sweep
from odmts.support.numbers import counted, format_number, format_range, with_noun
from odmts.views import palette
from odmts.views.maps.lanes import on_roads
from odmts.views.maps.layer import MapLayer
from odmts.views.maps.places import candidate_hubs_layer, stops_layer
from odmts.views.maps.shapes import Arrow, Key, stop_positions
from odmts.views.maps.tooltips import lines

# The least share of points for each look.
_TIERS = (
    (1.0, Key("Always: a safe bet", palette.BUS, "arrow", 10)),
    (0.5, Key("At least half the time", palette.SHUTTLE, "arrow", 6)),
    (0.0, Key("Less often", palette.EXISTING, "hollow_arrow", 4)),
)


def frequency_layers(sweep: Sweep) -> list[MapLayer]:
    study, legs, arrows = sweep.study, sweep.leg_table()[::-1], []
    for leg in legs.itertuples():
        key = next(key for least, key in _TIERS if leg.open_share >= least)
        start, end = stop_positions(study, (leg.origin, leg.destination))
        arrows.append(
            Arrow(
                start,
                end,
                key.colour,
                key.size,
                hollow=key.symbol == "hollow_arrow",
                label=format_number(leg.open_share, "%", 0) if 0.5 <= leg.open_share < 1 else "",
                tooltip=lines(
                    f"{leg.origin_name} → {leg.destination_name}",
                    f"Open at {leg.points_open:,} of {counted(len(sweep.solved), 'point')}",
                    f"{with_noun(format_range(leg.least_per_hour, leg.most_per_hour), 'bus')} an hour",
                ),
                properties={"kind": "leg", "origin": leg.origin, "destination": leg.destination},
            )
        )
    arrows = on_roads(study, arrows, list(zip(legs["origin"], legs["destination"], strict=True)))
    keys = [key for _, key in _TIERS] if arrows else [Key("No leg opens", symbol="note")]
    return [
        stops_layer(study, muted=True),
        MapLayer("How often a leg opens", arrows, keys),
        candidate_hubs_layer(study, study.hubs_in(sweep.points[0].scenario)),
    ]
