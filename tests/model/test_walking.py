"""Walking, by hand, on the equator: home -0.2 km- west -10 km- east -1 km- work."""

import numpy as np
import pandas as pd
import pytest

from odmts.model.scenario import Scenario
from odmts.model.solution import score
from odmts.model.sphere import EARTH_RADIUS_KM
from odmts.model.study import Study

BOTH_WAYS = [("west", "east"), ("east", "west")]
KM = {"home": -0.2, "west": 0, "east": 10, "work": 11, "annex": 0.1}
SHORT_WALK, LONG_WALK = 3.125, 15.625


def street(origin="home", destination="work", latent=0, **settings):
    """With θ = 0 a weight is plain dollars. A leg costs $10 to open, and takes 6 + 20 minutes."""
    degrees = np.degrees(np.array([*KM.values()]) / EARTH_RADIUS_KM)
    stops = pd.DataFrame({"stop_id": [*KM], "stop_lat": 0.0, "stop_lon": degrees})
    trip = {"origin": origin, "destination": destination, "riders": 10, "latent": latent}
    prices = {"theta": 0, "shuttle_cost": 1, "bus_cost": 0.2, "buses_per_hour": 5, "horizon_hours": 1}
    travel = {"distance_unit": "km", "speed": 30, "detour": 1, "walk_minutes": 5}
    scenario = Scenario(**prices | travel | {"fare": 3} | settings)
    return Study(stops, pd.DataFrame([trip | {"income_class": "middle"}]), ("west", "east"), None, scenario)


@pytest.mark.parametrize(
    ("settings", "minutes", "transfers", "objective"),
    [
        ({"walk_minutes": 0}, 0.4 + 26 + 2, 2, 20 + 10 * 1.2),
        ({"walk_minutes": 3.1}, 0.4 + 26 + 2, 2, 20 + 10 * 1.2),
        ({}, SHORT_WALK + 26 + 2, 1, 20 + 10 * 1),
        ({"walk_minutes": 16}, SHORT_WALK + 26 + LONG_WALK, 0, 20),
        ({"shuttle_wait_minutes": 4}, SHORT_WALK + 26 + 4 + 2, 1, 20 + 10 * 1),
        ({"theta": 0.001}, SHORT_WALK + 28, 1, 0.999 * 30 + 10 * 0.06 * (SHORT_WALK + 28)),
        ({"latent": 1, "max_transfers": {"middle": 1}}, SHORT_WALK + 28, 1, 20 + 10 * (1 - 3)),
        ({"latent": 1, "alpha": {"middle": 1.3}}, SHORT_WALK + 28, 1, 20),
        ({"latent": 1, "adoption_rule": "weighted_cost"}, SHORT_WALK + 28, 1, 20 + 10 * 0.5),
    ],
)
def test_a_trip_end_near_a_hub_walks(settings, minutes, transfers, objective):
    solution = score(street(**settings), BOTH_WAYS)
    routes = solution.design.routes
    assert (routes.minutes[0], routes.transfers[0]) == (pytest.approx(minutes), transfers)
    assert solution.objective == pytest.approx(objective)


def test_a_walk_to_a_hub_and_a_shuttle_from_it_is_no_route():
    assert score(street(), []).objective == pytest.approx(10 * 11.2)


@pytest.mark.parametrize("latent", [0, 1])
def test_a_trip_that_walks_all_the_way_adds_nothing_and_is_not_served(latent):
    design = score(street(destination="annex", latent=latent, theta=0.001), []).design
    demand = design.instance.demand
    assert (design.objective, demand.riders[0], demand.walkers[0]) == (0, 0, 10)
    assert design.routes.minutes[0] == pytest.approx(1.5 * SHORT_WALK)
    assert not design.routes.served[0]


@pytest.mark.parametrize(("shuttle_between_hubs", "dollars"), [(True, 1), (False, 10.9)])
def test_a_trip_tied_to_its_hub_does_not_walk_to_another(shuttle_between_hubs, dollars):
    study = street("annex", hubs=("west", "east", "annex"), shuttle_between_hubs=shuttle_between_hubs)
    assert score(study, BOTH_WAYS).objective == pytest.approx(20 + 10 * dollars)
