import itertools

import numpy as np
import pandas as pd
import pytest

from odmts.model.hubs import suggest_hubs
from odmts.model.sphere import great_circle_km
from odmts.model.study import Study
from tests.small_studies import small_study


def rider_km(study, hubs):
    lat, lon = study.stops["stop_lat"].to_numpy(), study.stops["stop_lon"].to_numpy()
    at = study.stop_index.get_indexer(list(hubs))
    nearest = great_circle_km(lat[:, None], lon[:, None], lat[at], lon[at]).min(axis=1)
    return sum(nearest[ends] @ study.trips["riders"] for ends in study.trip_ends)


@pytest.mark.parametrize("seed", range(5))
def test_suggestions_are_close_to_the_best_of_all_choices(seed):
    study = small_study(seed, trips=40, travel="coordinates")
    best = min(rider_km(study, hubs) for hubs in itertools.combinations(study.stop_index, 3))
    assert rider_km(study, suggest_hubs(study, 3)) <= 1.1 * best


def test_kept_hubs_come_first_and_no_place_is_used_twice():
    study = small_study(0, trips=40, travel="same_spot")
    assert suggest_hubs(study, 3, keep=["s5"])[0] == "s5"
    assert suggest_hubs(study, 1, keep=["s5", "s6"]) == ("s5", "s6")
    assert suggest_hubs(study, 0) == ()
    every = suggest_hubs(study, 50, keep=["s0"])
    assert len(set(every)) == len(every) == len(study.stops) - 1


def test_each_cluster_of_a_large_study_gets_a_hub():
    rng = np.random.default_rng(0)
    town = np.arange(3000) % 3
    ids = np.arange(3000).astype(str)
    lat, lon = 42 + 0.3 * town + rng.normal(0, 0.01, 3000), rng.normal(-83, 0.01, 3000)
    stops = pd.DataFrame({"stop_id": ids, "stop_lat": lat, "stop_lon": lon})
    study = Study(stops, pd.DataFrame({"origin": ids, "destination": np.roll(ids, 1), "riders": 1}))
    assert sorted(town[int(hub)] for hub in suggest_hubs(study, 3)) == [0, 1, 2]
