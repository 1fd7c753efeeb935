import dataclasses

import numpy as np
import pandas as pd
import pytest

from odmts.readers.stored.file_names import STUDY_FILES
from odmts.readers.stored.study_writer import study_texts, write_study
from odmts.readers.study import load_study
from odmts.support.errors import InputError
from odmts.synthetic.loading import load_sample
from tests.readers.small_files import CLEAN, TRIPS, flows, noticed, study_of, write_files, zipped
from tests.small_studies import EXTRAS, small_study


def test_ids_stay_text(tmp_path):
    study = load_study(write_files(tmp_path / "My town", CLEAN))
    assert list(study.stops["stop_id"]) == ["007", "NA", "C3", "1016"]
    assert (study.name, study.hubs, study.notices) == ("My town", ("NA", "C3"), ())


def test_a_zip_may_wrap_its_folder_and_hold_results_and_clutter(tmp_path):
    files = {f"town/{name}": text for name, text in CLEAN.items()}
    files |= {"__MACOSX/town/._trips.csv": "\0", "town/out/trips.csv": "x", "town/old trips.csv": TRIPS}
    (tmp_path / "town.zip").write_bytes(zipped(files | {"town/scenarios/a.toml": "fare = 9"}))
    study = load_study(tmp_path / "town.zip")
    assert flows(study) == flows(study_of(CLEAN))
    assert study.scenario.fare == 2.5
    assert noticed(study, "old trips.csv")


def test_every_problem_comes_at_once_with_file_and_row(tmp_path):
    trips = "origin,destination,riders,latent\n007,nowhere,1,0\n007,NA,-2,0\nNA,C3,1,maybe\n"
    files = CLEAN | {"trips.csv": trips, "hubs.csv": "stop_id\nZ\n", "scenario.toml": "fare = 1\ntheta = 2\n"}
    with pytest.raises(InputError) as raised:
        load_study(write_files(tmp_path, files))
    assert sorted(map(str, raised.value.problems)) == [
        "hubs.csv, row 2: stop_id 'Z' is not a stop_id in stops.csv",
        "scenario.toml, row 2: theta must be from 0 to 1, not 2",
        "trips.csv, row 2: destination 'nowhere' is not a stop_id in stops.csv",
        "trips.csv, row 3: riders is -2, but cannot be negative",
        "trips.csv, row 4: latent is 'maybe', not 1 or 0, yes or no, true or false",
    ]


def test_a_long_run_of_one_fault_hides_no_other(tmp_path):
    trips = "origin,destination,riders\n" + "007,NA,-1\n" * 1500 + "007,nowhere,1\n"
    with pytest.raises(InputError, match="row 1502: destination 'nowhere'") as raised:
        load_study(write_files(tmp_path, CLEAN | {"trips.csv": trips}))
    assert "500 more rows" in str(raised.value.problems[-1])


def test_faulty_rows_can_be_set_aside():
    study = study_of(CLEAN | {"trips.csv": TRIPS + "007,nowhere,1,,\n007,NA,-2,,\n"}, skip_bad_rows=True)
    assert len(study.trips) == 3
    assert sorted(study.set_aside["row"]) == [5, 6]


def test_trips_to_the_same_stop_are_set_aside_with_a_count():
    study = study_of(CLEAN | {"trips.csv": TRIPS + "NA,NA,4,,\nC3,C3,1.5,,\n"})
    assert len(study.trips) == 3
    assert study.notices == (
        "trips.csv: 2 rows (5.5 riders) set aside: the trip starts and ends at the same stop.",
    )


def test_an_empty_hubs_file_means_none_and_a_missing_one_suggestions():
    assert study_of(CLEAN | {"hubs.csv": "stop_id\n"}).hubs == ()
    study = study_of(CLEAN | {"hubs.csv": None}, {"hub-count": "2"})
    assert set(study.hubs) == {"007", "1016"}
    assert noticed(study, "2 hubs suggested")


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({}, "There are no stops"),
        ({"stops.csv": CLEAN["stops.csv"]}, "There are no trips"),
        (CLEAN | {"trips.csv": "origin,destination,riders\n"}, "has no trips"),
        (CLEAN | {"study.toml": "format_version = 99"}, "update odmts"),
        ({f"{town}/{name}": text for town in "ab" for name, text in CLEAN.items()}, "several studies"),
    ],
)
def test_a_folder_that_is_no_study_says_why(tmp_path, files, cause):
    with pytest.raises(InputError, match=cause):
        load_study(write_files(tmp_path, files))


def test_a_missing_path_is_named(tmp_path):
    with pytest.raises(InputError, match="absent: there is no such file or folder"):
        load_study(tmp_path / "absent")


def assert_same(read, study):
    for part in ("stops", "trips", "travel", "set_aside"):
        if getattr(study, part) is None:
            assert getattr(read, part) is None
        else:
            pd.testing.assert_frame_equal(
                getattr(read, part),
                getattr(study, part),
                check_like=True,
                check_dtype=False,
                check_exact=True,
            )
    for part in ("hubs", "scenario", "name", "synthetic", "notices"):
        assert getattr(read, part) == getattr(study, part)


@pytest.mark.parametrize("seed", range(4))
def test_a_written_study_comes_back_exactly(tmp_path, seed):
    study = small_study(seed, travel=["sparse", "coordinates"][seed % 2], extras=EXTRAS)
    trips = study.trips.copy()
    trips.loc[0, ["latent", "transit_minutes", "alpha"]] = np.nan, np.inf, 1.125
    trips.loc[1, ["transit_minutes", "income_class"]] = np.nan, "unclassified"
    names = ["<b>Main</b> & 1st", "=1+1", 'a "b"; c\nd', "Total", "NA"] * 2
    aside = pd.DataFrame({"file": ["a.csv"], "row": [3], "reason": ["a total"], "record": [""]})
    study = dataclasses.replace(
        study, stops=study.stops.assign(stop_name=names), trips=trips, notices=("Köln",), set_aside=aside
    )
    write_study(study, tmp_path)
    assert_same(load_study(tmp_path), study)


def test_map_layers_come_back_and_stale_files_go(tmp_path):
    sample = load_sample()
    write_study(sample, tmp_path)
    read = load_study(tmp_path)
    assert_same(read, sample)
    assert read.zones.equals(sample.zones)
    assert read.routes_today.equals(sample.routes_today)
    assert tuple(study_texts(sample)) == STUDY_FILES
    write_study(study_of(CLEAN), tmp_path)
    assert load_study(tmp_path).zones is None


def test_files_can_add_to_a_study():
    study = study_of(CLEAN)
    added = study_of({"candidate hubs.csv": "Stop\n007\n", "cheap.toml": "fare = 1"}, onto=study)
    assert (added.hubs, added.scenario.fare, flows(added)) == (("007",), 1, flows(study))


def test_a_study_is_not_written_beside_a_table_that_would_keep_it_from_opening(tmp_path):
    study = study_of(CLEAN)
    (tmp_path / "notes.tsv").write_text("mine")
    write_study(study, tmp_path)
    (tmp_path / "trips.tsv").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(InputError, match=r"holds trips\.tsv"):
        write_study(dataclasses.replace(study, name="Another"), tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
