"""A study on one road, small enough to work every report out by hand.

    home --1 km-- west --10 km-- mid --5 km-- east --2 km-- work        2 minutes a km

Buses run 12 times (wait 5 min) at $0.50 a km. Shuttles cost $1 a km after a 1-minute wait. The fare is $2.

    trip          class   riders  today     shuttle + wait + bus = minutes   car  limit  shuttle $
    home → work   low     10      60        6 + 12 + 30 = 48                 36          3
    home → work   middle  4 drive unserved  6 + 12 + 30 = 48                 36   54     3
    west → mid    high    5 drive 30        0 + 5 + 20 = 25                  20   21     0
    home → west   middle  2       2         2 + 1 + 0 = 3                    2           1
    east → mid    low     3       unknown   0 + 5 + 10 = 15                  10          0
"""

import dataclasses

import numpy as np
import pandas as pd

from odmts.model.scenario import Scenario
from odmts.model.solution import score
from odmts.model.study import Study

LEGS = [("west", "mid"), ("mid", "west"), ("mid", "east"), ("east", "mid")]
AWKWARD_STOPS = ["=1+1", "<b>Main</b> & 1st", "*x* $5 $6", "`a` {{ x }} :red[x]", "Köln Hbf"]
AWKWARD_CLASSES = {"low": "<i>low</i> $1 $2", "middle": "*mid* `x` :red[x]", "high": "{{ 2024 }} ü"}

_KM = {"home": 0, "west": 1, "mid": 11, "east": 16, "work": 18}


def corridor_study(**settings):
    ids = list(_KM)
    stops = pd.DataFrame(
        {
            "stop_id": ids,
            "stop_name": [stop.title() for stop in ids],
            "stop_lat": [42.0, 42.005, 42.03, 42.0, 42.01],
            "stop_lon": [-83 + km / 82 for km in _KM.values()],
        }
    )
    trips = pd.DataFrame(
        [
            ("home", "work", 10, "low", 0, 60),
            ("home", "work", 4, "middle", 1, np.inf),
            ("west", "mid", 5, "high", 1, 30),
            ("home", "west", 2, "middle", 0, 2),
            ("east", "mid", 3, "low", 0, np.nan),
        ],
        columns=["origin", "destination", "riders", "income_class", "latent", "transit_minutes"],
    )
    links = [(a, b, 2.0 * abs(_KM[a] - _KM[b]), abs(_KM[a] - _KM[b])) for a in ids for b in ids if a != b]
    scenario = Scenario(
        distance_unit="km",
        shuttle_cost=1,
        bus_cost=0.5,
        buses_per_hour=6,
        horizon_hours=2,
        fare=2,
        shuttle_wait_minutes=1,
        alpha={"middle": 1.5, "high": 1.05},
    )
    travel = pd.DataFrame(links, columns=["origin", "destination", "minutes", "km"])
    return Study(stops, trips, ("west", "mid", "east"), travel, scenario.updated(**settings))


def corridor(legs=LEGS, **settings):
    return score(corridor_study(**settings), legs)


def with_trips(study, **columns):
    return dataclasses.replace(study, trips=study.trips.assign(**columns))


def awkward_study(**settings):
    """The same study, with names that markup would swallow."""
    alpha = {AWKWARD_CLASSES["middle"]: 1.5, AWKWARD_CLASSES["high"]: 1.05}
    study = corridor_study(alpha=alpha, access_class=AWKWARD_CLASSES["low"], **settings)
    study = with_trips(study, income_class=study.trips["income_class"].map(AWKWARD_CLASSES))
    return dataclasses.replace(study, stops=study.stops.assign(stop_name=AWKWARD_STOPS))
