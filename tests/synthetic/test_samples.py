import io

import numpy as np
import pandas as pd
import pytest
import shapely

from odmts.model.scenario import Scenario
from odmts.model.solution import score
from odmts.optimise.api import solve
from odmts.readers.study import load_study
from odmts.support.locations import TINY_STUDY
from odmts.synthetic.loading import load_sample
from odmts.synthetic.sample import SAMPLE_FEED, generate_sample


@pytest.fixture(scope="module")
def sample():
    return load_sample()


def test_the_committed_sample_is_what_its_generator_makes(sample):
    """To within the last digit written, which another processor may round the other way."""
    made, timetable = generate_sample()
    pd.testing.assert_frame_equal(sample.stops[made.stops.columns], made.stops, rtol=0, atol=2e-6)
    pd.testing.assert_frame_equal(sample.trips[made.trips.columns], made.trips, rtol=0, atol=0.02)
    for part in ("hubs", "scenario", "name", "synthetic", "notices", "vehicles_today"):
        assert getattr(sample, part) == getattr(made, part)
    for kept, fresh in ((sample.zones, made.zones), (sample.routes_today, made.routes_today)):
        labels = fresh.columns.drop("geometry")
        assert kept[labels].to_numpy().tolist() == fresh[labels].to_numpy().tolist()
        assert all(a.hausdorff_distance(b) < 1e-4 for a, b in zip(kept.geometry, fresh.geometry, strict=True))
    assert {path.name for path in SAMPLE_FEED.glob("*.txt")} == set(timetable)
    for name, text in timetable.items():
        pd.testing.assert_frame_equal(
            pd.read_csv(SAMPLE_FEED / name), pd.read_csv(io.StringIO(text)), rtol=0, atol=2e-6
        )


def test_the_sample_has_the_papers_size_and_settings(sample):
    by_class = sample.trips.groupby("income_class")["riders"].agg(["size", "sum"])
    assert by_class.T.to_dict("list") == {"low": [476, 1754], "middle": [819, 3316], "high": [208, 722]}
    assert not sample.trips.duplicated(["origin", "destination"]).any()
    assert len(sample.stops) == sample.stops["stop_name"].nunique() == 1267
    assert len(sample.hubs) == 20
    assert sample.scenario == Scenario(hubs=sample.hubs[:10])
    assert sample.synthetic


def test_the_sample_has_long_low_income_trips_today(sample):
    minutes = sample.trips["transit_minutes"]
    assert np.isfinite(minutes).all()
    assert 20 < minutes.mean() < 30
    assert (minutes[sample.trips["income_class"] == "low"] > 40).sum() > 40


def test_stops_lie_in_their_income_areas(sample):
    zones = sample.zones.set_index("zone_id").loc[sample.stops["zone_id"]]
    assert zones["income_class"].tolist() == sample.stops["income_class"].tolist()
    points = shapely.points(sample.stops[["stop_lon", "stop_lat"]].to_numpy())
    assert shapely.distance(zones.geometry.to_numpy(), points).max() < 1e-5


def test_the_samples_network_follows_the_sliders(sample):
    base = solve(sample)
    changes = [
        {"theta": 0.003},
        {"theta": 0.01},
        {"shuttle_cost": 1.2},
        {"shuttle_cost": 2.4},
        {"alpha": {"middle": 1.5}},
        {"alpha": {"middle": 3.5}},
        {"hubs": sample.hubs[:12]},
    ]
    for change in changes:
        changed = solve(sample, sample.scenario.updated(**change))
        assert (base.status, changed.status) == ("optimal", "optimal")
        assert changed.legs not in ((), base.legs), change


def test_the_tiny_study_as_worked_out_in_the_docs():
    study = load_study(TINY_STUDY)
    shut, best = score(study, []).design, solve(study)
    assert shut.objective == pytest.approx(218.874)
    assert shut.routes.weight == pytest.approx([12.708, 2.118, 16.944, 14.826])
    assert shut.routes.minutes.tolist() == [12, 2, 16, 14]
    assert shut.routes.served.all()

    assert (best.status, set(best.legs)) == ("optimal", {("west", "east"), ("east", "west")})
    assert best.objective == pytest.approx(141.678)
    assert best.design.routes.weight == pytest.approx([1.32, 2.118, 5.556, 3.438])
    assert best.design.routes.minutes.tolist() == [22, 2, 26, 24]
    assert best.design.routes.served.tolist() == [True, True, True, False]
