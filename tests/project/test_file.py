import dataclasses
import io
import json
import math
import os
import zipfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from odmts.model.given_legs import BackboneLeg
from odmts.model.solution import Solution, Step, score
from odmts.model.study import Study
from odmts.project.file import open_project, project_bytes, save_project
from odmts.project.project import Project, SavedScenario
from odmts.readers.study import load_study
from odmts.support.errors import InputError
from odmts.support.locations import TINY_STUDY
from odmts.synthetic.loading import load_sample
from odmts.views.wording.record import proof_rows
from tests.small_roads import assert_same_roads, roads_through
from tests.small_studies import EXTRAS, small_study

VERSION_1 = Path(__file__).with_name("version_1.odmts")
VERSION_2 = Path(__file__).with_name("version_2.odmts")
BOTH_WAYS = [("west", "east"), ("east", "west")]
AWKWARD = ["<b>Main</b> & 1st", "=1+1", " *x* $5 `{{ x }}`\r\n", "Köln Hbf"]


def full_project():
    """The tiny study with every optional part, and results of each kind."""
    tiny = load_study(TINY_STUDY)
    study = dataclasses.replace(
        tiny,
        stops=tiny.stops.assign(stop_name=AWKWARD, zone_id=["007", "NA", "", ""]),
        trips=tiny.trips.assign(transit_minutes=[math.inf, math.nan, 1 / 3, 50], row=[2, 5, 9, 11]),
        zones=gpd.GeoDataFrame(
            {"zone_id": ["007", "NA"], "income_class": ["low", ""]},
            geometry=[shapely.box(-83.8, 42.2, -83.77, 42 + 1 / 3), shapely.box(-83.77, 42.2, -83.7, 42.3)],
            crs=4326,
        ),
        routes_today=gpd.GeoDataFrame(
            {"route_id": ["1"], "route_name": ["1 Main"]},
            geometry=[shapely.MultiLineString([[(-83.76, 42.25), (-83.6427, 42.25)]])],
            crs=4326,
        ),
        notices=("trips.csv: 1 row set aside.",),
        roads=roads_through(tiny, name=AWKWARD[0]),
        set_aside=pd.DataFrame(
            {"file": ["trips.csv"], "row": [3], "reason": ["same stop"], "record": ["a, a, 1"]}
        ),
    )
    best = score(study, BOTH_WAYS)
    history = (Step(0.1, 218.874, None), Step(0.2, best.objective, best.objective))
    best = Solution(best.design, "optimal", best.objective, 0.2, "decomposition", "cbc", history, "tree")
    rail = study.scenario.updated(backbone=[BackboneLeg("west", "office", 5, 6, "Rail")], bus_budget=200)
    saved = {
        "Köln Hbf": SavedScenario(
            rail,
            Solution(
                score(study, [], rail).design,
                "time_limit",
                50.0,
                9.0,
                "paper",
                "highs",
                (),
                "highs",
                ("Memory ran short.",),
                True,
            ),
        ),
        "=1+1": SavedScenario(study.scenario.updated(distance_unit="km", hubs=())),
        "By hand": SavedScenario(study.scenario, score(study, BOTH_WAYS[:1])),
    }
    return Project(study, study.scenario, best, {AWKWARD[0]: ("home", "office"), "None": ()}, saved)


def assert_same(opened, project):
    for field in dataclasses.fields(Study):
        kept, given = getattr(opened.study, field.name), getattr(project.study, field.name)
        if field.name == "roads" and given is not None:
            assert_same_roads(kept, given)
        elif isinstance(given, pd.DataFrame):
            pd.testing.assert_frame_equal(kept, given, check_exact=True, check_dtype=len(given) > 0)
            assert getattr(kept, "crs", None) == getattr(given, "crs", None)
        else:
            assert kept == given
    assert opened.hub_sets == project.hub_sets
    assert list(opened.saved) == list(project.saved)
    for kept, given in zip([opened, *opened.saved.values()], [project, *project.saved.values()], strict=True):
        assert kept.scenario == given.scenario
        assert (kept.solution is None) == (given.solution is None)
        if given.solution:
            assert kept.solution.to_dict() == given.solution.to_dict()
            assert (kept.solution.history, kept.solution.scenario) == (
                given.solution.history,
                given.solution.scenario,
            )
            assert kept.solution.study is opened.study


def edited(member, edit):
    """The version 1 file with one member's values changed in place, or without it."""
    data = io.BytesIO()
    with zipfile.ZipFile(VERSION_1) as source, zipfile.ZipFile(data, "w") as target:
        for name in source.namelist():
            values = json.loads(source.read(name))
            if name == member and edit:
                edit(values)
            if name != member or edit:
                target.writestr(name, json.dumps(values))
    return data.getvalue()


def first_cell(column, value):
    return lambda table: table[column]["values"].__setitem__(0, value)


def test_nothing_is_lost_by_saving_and_opening(tmp_path):
    project = full_project()
    save_project(project, tmp_path / "work.odmts")
    opened = open_project(tmp_path / "work.odmts")
    assert_same(opened, project)
    assert project_bytes(opened) == (tmp_path / "work.odmts").read_bytes()


@pytest.mark.parametrize("seed", range(4))
def test_every_setting_survives(seed):
    study = small_study(seed, extras=EXTRAS)
    solution = score(study, study.scenario.forced_legs)
    project = Project(study, study.scenario.updated(fare=1.25), solution)
    assert_same(open_project(project_bytes(project)), project)


def test_the_sample_survives():
    sample = load_sample()
    project = Project(sample, sample.scenario)
    assert_same(open_project(project_bytes(project)), project)


def test_a_version_1_file_still_opens():
    project = open_project(VERSION_1)
    assert (project.solution.verdict, set(project.solution.legs)) == ("proven best", set(BOTH_WAYS))
    assert project.solution.objective == pytest.approx(141.678)
    assert project.solution.history[0] == (0.1, 218.874, None)
    assert project.saved["Köln Hbf"].solution.bound == 50
    assert project.saved["Köln Hbf"].scenario.backbone == (BackboneLeg("west", "office", 5, 6, "Rail"),)
    assert project.hub_sets[AWKWARD[0]] == ("home", "office")
    assert project.study.stops["stop_name"].tolist() == AWKWARD
    assert project.study.trips["transit_minutes"][0] == math.inf
    assert (len(project.study.zones), len(project.study.set_aside)) == (2, 1)


def test_a_version_1_result_is_credited_to_no_prover():
    solution = open_project(VERSION_1).solution
    assert (solution.solver, solution.proved_by, solution.notices) == ("cbc", None, ())
    assert dict(proof_rows(solution))["Bound proved by"] == "not recorded"


def test_a_version_2_file_still_opens():
    project = open_project(VERSION_2)
    assert (project.solution.verdict, project.solution.proved_by) == ("proven best", "tree")
    assert project.solution.objective == pytest.approx(141.678)
    stopped = project.saved["Köln Hbf"].solution
    assert (stopped.bound, stopped.proved_by, stopped.hit_memory_limit) == (50, "highs", True)
    assert stopped.notices == ("Memory ran short.",)
    assert_same_roads(project.study.roads, full_project().study.roads)
    assert project.study.stops["stop_name"].tolist() == AWKWARD


def test_the_file_is_strict_json_in_a_zip():
    with zipfile.ZipFile(io.BytesIO(project_bytes(full_project()))) as archive:
        members = {
            name: json.loads(archive.read(name), parse_constant=pytest.fail) for name in archive.namelist()
        }
    assert members["project.json"]["format_version"] == 2


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "work.odmts"
    path.write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        save_project(full_project(), path)
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("work.odmts", b"earlier")]


def test_a_result_that_no_longer_fits_its_study_loses_its_proof():
    project = open_project(edited("trips.json", first_cell("riders", 1)))
    assert (project.solution.verdict, set(project.solution.legs)) == ("not proven", set(BOTH_WAYS))
    assert "the current settings, 'Köln Hbf', 'By hand' do not follow" in project.study.notices[-1]
    assert project.solution.study is project.study


@pytest.mark.parametrize(
    ("member", "edit", "message"),
    [
        ("project.json", None, "is not an odmts project file"),
        (
            "project.json",
            lambda contents: contents.update(format_version=3, study=None),
            "newer odmts, in format 3",
        ),
        ("project.json", lambda contents: contents.update(format_version="one"), "is damaged"),
        ("project.json", lambda contents: contents.pop("saved"), "'saved' is missing"),
        ("project.json", lambda contents: contents["hub_sets"].update(a="west"), "not a list of texts"),
        ("project.json", lambda contents: contents["current"]["scenario"].update(theta=7), "theta must be"),
        (
            "project.json",
            lambda contents: contents["current"]["result"].update(status="best"),
            "not a status",
        ),
        ("project.json", lambda contents: contents["current"]["result"].update(bound=500), "bound"),
        (
            "project.json",
            lambda contents: contents["current"]["result"].update(legs=[["a", "b"]]),
            "not a leg",
        ),
        ("trips.json", None, "'trips.json' is missing"),
        ("trips.json", first_cell("origin", "nowhere"), "unknown stop"),
        ("trips.json", first_cell("riders", -1), "not a count"),
        ("trips.json", lambda table: table["riders"]["values"].pop(), "is damaged"),
        ("stops.json", first_cell("stop_lat", None), "no place"),
        ("stops.json", first_cell("stop_id", "west"), "two stops have one id"),
        ("travel.json", first_cell("minutes", -2), "no length"),
        ("zones.json", first_cell("geometry", {"type": "Blob", "coordinates": [1]}), "is damaged"),
    ],
)
def test_a_damaged_or_newer_file_gets_a_clear_message(member, edit, message):
    with pytest.raises(InputError, match=rf"^work\.odmts: .*{message}"):
        open_project(edited(member, edit), "work.odmts")


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"", "is empty"), (b"stop_id,stop_lat\n", "not an odmts project"), (b"PK\x03\x04 cut", "cut short")],
)
def test_other_files_are_named_as_such(data, message):
    with pytest.raises(InputError, match=message):
        open_project(data)


def test_a_flipped_byte_is_refused_or_changes_nothing():
    data, refused = VERSION_1.read_bytes(), 0
    expected = project_bytes(open_project(data))
    for place in np.random.default_rng(0).integers(len(data), size=40):
        flipped = bytearray(data)
        flipped[place] ^= 0x55
        try:
            assert project_bytes(open_project(bytes(flipped))) == expected
        except InputError:
            refused += 1
    assert refused > 20
