"""`odmts import` and `odmts check`."""

from pathlib import Path

import numpy as np
import pytest

from odmts.cli import main
from odmts.readers.study import load_study
from odmts.support.locations import SAMPLE_STUDY
from tests.readers.small_files import CLEAN, STOPS, TRIPS, flows, write_files, zipped

FEED = SAMPLE_STUDY.with_name("ann_arbor_synthetic_gtfs")


@pytest.fixture
def odmts(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder, giving its exit code and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        code = main([str(word) for word in words])
        return code, "".join(capsys.readouterr())

    return run


def test_the_message_names_the_option_that_settles_it(odmts):
    write_files(Path(), {"places.csv": STOPS, "od.csv": "Boarding,Exit,n\n007,NA,2\nNA,NA,1\n"})
    code, said = odmts("import", "places.csv", "od.csv", "--out", "town")
    assert code == 2
    assert "--column trips.destination=ANSWER" in said
    assert not Path("town").exists()

    code, said = odmts(
        "import", "places.csv", "od.csv", "--out", "town", "--column", "trips.destination=Exit", "--day", "1"
    )
    assert code == 0
    assert "--day changed nothing" in said
    study = load_study("town")
    assert (study.name, flows(study), len(study.set_aside)) == ("town", [("007", "NA", 2)], 1)
    assert "No problems found" in odmts("check", "town")[1]


def test_roles_can_be_named_and_bad_rows_skipped(odmts):
    write_files(Path(), {"a.csv": TRIPS, "b.csv": "from,to,n\nNA,C3,1\nNA,?,1\n"})
    Path("gis.zip").write_bytes(zipped({"points.csv": STOPS}))
    words = ("import", "a.csv", "--stops", "gis.zip", "--trips", "b.csv", "--out", "town")
    code, said = odmts(*words)
    assert code == 2
    assert "--skip-bad-rows would" in said
    assert odmts(*words, "--skip-bad-rows")[0] == 0
    assert flows(load_study("town")) == [("NA", "C3", 1)]


def test_no_file_is_overwritten_unasked(odmts):
    write_files(Path("raw"), CLEAN)
    assert odmts("import", "raw", "--out", "town")[0] == 0
    assert "--replace" in odmts("import", "raw", "--out", "town")[1]
    assert odmts("import", "raw", "--out", "town", "--replace")[0] == 0
    assert (
        "would be overwritten"
        in odmts("import", "raw/stops.csv", "raw/trips.csv", "--out", "raw", "--replace")[1]
    )
    assert Path("raw/trips.csv").read_text("utf-8") == TRIPS


def test_a_missing_file_is_named(odmts):
    write_files(Path(), CLEAN)
    assert (
        "hubz.csv: there is no such file"
        in odmts("import", "stops.csv", "trips.csv", "--hubs", "hubz.csv", "--out", "t")[1]
    )


def test_a_feed_gives_stops_minutes_and_a_backbone(odmts):
    write_files(Path(), {"od.csv": "origin,destination,riders\n1001,1012,5\n"})
    assert "no riders" in odmts("import", FEED, "--out", "town")[1]
    assert "window must be" in odmts("import", FEED, "od.csv", "--out", "town", "--window", "noon")[1]
    code, said = odmts("import", FEED, "od.csv", "--out", "town", "--window", "7-9:30", "--backbone", "1")
    assert code == 0, said
    assert "07:00–09:30" in said
    study = load_study("town")
    assert np.isfinite(study.trips["transit_minutes"]).all()
    assert study.scenario.backbone


def test_check_shows_unreachable_pairs_and_settings_that_do_not_fit(odmts):
    write_files(Path("town"), CLEAN | {"travel.csv": "origin,destination,minutes,km\n007,1016,1,1\n"})
    code, said = odmts("check", "town")
    assert code == 2
    assert "trips.csv, row 3: no chain of links" in said
    Path("s.toml").write_text('hubs = ["Z"]')
    assert "'Z', which is not a stop" in odmts("check", "town", "--scenario", "s.toml")[1]


def test_data_can_be_marked_as_synthetic_and_stays_so(odmts):
    write_files(Path("raw"), CLEAN)
    for source, folder, *flags in (("raw", "real"), ("raw", "invented", "--synthetic"), ("invented", "copy")):
        assert odmts("import", source, "--out", folder, *flags)[0] == 0
    assert [load_study(folder).synthetic for folder in ("real", "invented", "copy")] == [False, True, True]


def test_no_study_is_written_beside_tables_that_would_keep_it_from_opening(odmts):
    write_files(Path(), {"places.csv": STOPS, "Trips.tsv": TRIPS, "travel.tsv": "", "stops.pdf": ""})
    code, said = odmts("import", "places.csv", "Trips.tsv", "--out", ".")
    assert code == 2
    assert "holds Trips.tsv, which would be taken for the study's own" in said
    assert not Path("trips.csv").exists()
