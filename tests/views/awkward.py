"""A small design whose every name would break something if it were not kept as text."""

import dataclasses

import geopandas
import pandas as pd
import shapely

from odmts.model.scenario import Scenario
from odmts.model.solution import score
from odmts.model.study import Study

NAMES = {
    "007": "<b>Main</b> & 1st",
    "NA": "=1+1",
    "_div": "*x* $5 $6",
    "d": "`${x}` {{ 7*7 }} {% if",
    "e": "</script><!--<script>",
    "f": "Köln Hbf \\n {{'x'}} {#",
    "g": "<r>map_div2</r>",
}
CLASS = "<i>@mid</i> {{ x }}"
TITLE = "</title><b>Plan</b> $1 $2 {{ x }}"
LEGS = (("007", "NA"), ("NA", "007"))


def awkward_study():
    """Hubs 007 and NA are far apart, _div is a hub of no use, and g is a station."""
    stops = pd.DataFrame(
        {
            "stop_id": list(NAMES),
            "stop_name": list(NAMES.values()),
            "stop_lat": [42.0, 42.0, 42.05, 42.02, 41.98, 42.03, 41.95],
            "stop_lon": [-83.2, -83.0, -83.1, -83.22, -82.98, -82.99, -83.1],
            "income_class": ["low", "low", "", CLASS, CLASS, "low", "low"],
            "zone_id": ["=west", "east", "", "=west", "east", "east", ""],
        }
    )
    trips = pd.DataFrame(
        [
            ("d", "e", 30, "low", 0),
            ("NA", "007", 10, "low", 0),
            ("e", "d", 4, CLASS, 1),
            ("d", "f", 6, CLASS, 1),
        ],
        columns=["origin", "destination", "riders", "income_class", "latent"],
    ).assign(alpha=[2, 2, 3, 1.01], transit_minutes=[90, 80, float("inf"), 70])
    zones = geopandas.GeoDataFrame(
        {"zone_id": ["=west", "east"], "income_class": ["low", CLASS]},
        geometry=[shapely.box(west, 41.96, west + 0.1, 42.04, ccw=False) for west in (-83.25, -83.05)],
        crs=4326,
    )
    routes = geopandas.GeoDataFrame(
        {"route_id": ["1"], "route_name": [NAMES["d"]]},
        geometry=[shapely.LineString([(-83.2, 42.04), (-83.0, 42.06)])],
        crs=4326,
    )
    return Study(stops, trips, ("007", "NA", "_div"), None, Scenario(), TITLE, True, zones, routes)


def awkward_solution(legs=LEGS, **settings):
    study = awkward_study()
    return score(study, legs, study.scenario.updated(**settings))


def marked_solution():
    """With a forced leg, a forbidden one and a backbone."""
    backbone = [{"origin": "g", "destination": "NA", "minutes": 9, "per_hour": 6, "name": "<u>Red</u>"}]
    return awkward_solution(forced_legs=[LEGS[0]], forbidden_legs=[("007", "_div")], backbone=backbone)


def bare_solution():
    """No hubs, no legs, no drivers and no zones."""
    study = awkward_study()
    return score(dataclasses.replace(study, hubs=(), trips=study.trips.iloc[:1], zones=None), ())
