"""How often each leg opens in a sweep, as a map and as files."""

from odmts.analysis.sweeps.results import Sweep
from odmts.views import palette
from odmts.views.exports.csv_tables import csv_bytes
from odmts.views.exports.features import line_features
from odmts.views.exports.geojson import feature_collection
from odmts.views.exports.record import FORMAT_VERSION
from odmts.views.formatting import format_number
from odmts.views.maps.layer import MapLayer
from odmts.views.maps.places import candidate_hubs_layer, stops_layer
from odmts.views.maps.shapes import Arrow, Key, stop_positions
from odmts.views.maps.wording import lines

# The least share of points for each look.
_TIERS = (
    (1.0, Key("Always: a safe bet", palette.BUS, "arrow", 10)),
    (0.5, Key("At least half the time", palette.SHUTTLE, "arrow", 6)),
    (0.0, Key("Less often", palette.EXISTING, "hollow_arrow", 4)),
)


def frequency_layers(sweep: Sweep) -> list[MapLayer]:
    study, legs, arrows = sweep.study, sweep.leg_table(), []
    for leg in legs[::-1].itertuples():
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
                    f"Open at {leg.points_open:,} of {len(sweep.solved):,} points",
                ),
                properties={"kind": "leg", "origin": leg.origin, "destination": leg.destination},
            )
        )
    keys = [key for _, key in _TIERS] if arrows else [Key("No leg opens", symbol="note")]
    return [
        stops_layer(study, muted=True),
        MapLayer("How often a leg opens", arrows, keys),
        candidate_hubs_layer(study, study.hubs_in(sweep.points[0].scenario)),
    ]


def sweep_files(sweep: Sweep) -> dict[str, bytes]:
    """The points and the legs, by file name."""
    record = {
        "format_version": FORMAT_VERSION,
        "study": sweep.study.name,
        "synthetic": sweep.study.synthetic,
        "points": [
            {"settings": point.scenario.to_dict(), "proof": point.figures["proof"]} for point in sweep.solved
        ],
    }
    legs = sweep.leg_table()
    return {
        "sweep.csv": csv_bytes(sweep.table()),
        "sweep_legs.csv": csv_bytes(legs),
        "sweep_legs.geojson": feature_collection(
            "sweep_legs", [line_features(sweep.study, legs, "leg")], record
        ),
    }
