"""Roads against other routers, and under the solver, the simulator and saved files."""

import dataclasses
import json
import tomllib

import numpy as np
import pytest

from odmts.experiments.sweeps.store import _fingerprint
from odmts.model.roads.ways import build_roads
from odmts.model.solution import score
from odmts.operations.api import simulate
from odmts.project.file import open_project, project_bytes
from odmts.project.project import Project
from odmts.readers.stored.file_names import ROADS
from odmts.readers.stored.study_writer import study_texts, write_study
from odmts.readers.study import load_study
from odmts.support.errors import InputError
from tests.operations.rule_check import check_rules
from tests.optimise.decomposition.test_exactness import assert_exact
from tests.readers.small_files import write_files, zipped
from tests.road_references import CITIES, against_routers
from tests.small_roads import assert_same_roads, random_town, study_on
from tests.small_studies import small_study


def town_study(seed, **settings):
    """Its restrictions, and costs by distance on the quickest way, both break the triangle inequality."""
    rng, study = np.random.default_rng(seed), small_study(seed, trips=30, travel="coordinates", **settings)
    roads = build_roads(*random_town(rng, 8, restricted_share=0.2), credit="Synthetic")
    placed = study_on(roads, rng.uniform(0.5, 6.5, (len(study.stops), 2)))
    return dataclasses.replace(study, stops=placed.stops, roads=roads)


@pytest.mark.parametrize("city", CITIES)
def test_real_cities_agree_with_osrm(shared, city):
    distance_error, time_ratio = against_routers(shared, city)["osrm"]
    assert distance_error.median() <= 0.02
    assert distance_error.quantile(0.9) <= 0.2
    assert time_ratio.median() == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("seed", range(20))
def test_the_proof_holds_on_roads(seed):
    assert_exact(town_study(seed), "highs")


@pytest.mark.parametrize("seed", range(8))
def test_simulated_shuttles_keep_the_rules_on_roads(seed):
    study = town_study(seed, max_wait_minutes=20, stop_minutes=seed % 2)
    simulation = simulate(score(study, [("s0", "s1"), ("s1", "s0")]), 10, seed, runs=1)
    check_rules(simulation)
    assert simulation.figures.served_share > 0


def test_folders_zips_and_projects_keep_roads_exactly(tmp_path):
    study = town_study(0)
    write_study(study, tmp_path / "town")
    (tmp_path / "town.zip").write_bytes(
        zipped({name: text for name, text in study_texts(study).items() if text})
    )
    project = open_project(project_bytes(Project(study, study.scenario)))
    for copy in (load_study(tmp_path / "town"), load_study(tmp_path / "town.zip"), project.study):
        assert_same_roads(copy.roads, study.roads)
        assert copy.roads.digest == study.roads.digest
    assert tomllib.loads(study_texts(study)["study.toml"])["format_version"] == 2
    write_study(dataclasses.replace(study, roads=None), tmp_path / "town")
    assert load_study(tmp_path / "town").roads is None


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("tail", -1),
        ("km", None),
        ("kmh", 0),
        ("banned_arcs", 10**6),
        ("point_counts", 3),
        ("direction", 1000),
        ("name", 7),
        ("lat_steps", "north"),
    ],
)
def test_damaged_roads_are_refused_by_file(tmp_path, key, value):
    files = {name: text for name, text in study_texts(town_study(0)).items() if text}
    parts = json.loads(files[ROADS])
    parts[key][0] = value
    for number, text in enumerate((json.dumps(parts), files[ROADS][:500])):
        with pytest.raises(InputError, match=f"{ROADS}: is damaged"):
            load_study(write_files(tmp_path / str(number), files | {ROADS: text}))


def test_sweep_points_are_kept_apart_by_roads():
    study = town_study(0)
    slower = dataclasses.replace(study.roads, kmh=study.roads.kmh / 2)
    others = [dataclasses.replace(study, roads=roads) for roads in (None, slower, study.roads)]
    assert [_fingerprint(other) == _fingerprint(study) for other in others] == [False, False, True]
