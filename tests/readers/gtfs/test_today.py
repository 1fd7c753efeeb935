"""What an import takes from a timetable for the study's settings."""

import pytest

from tests.readers.gtfs.test_several_feeds import FILES, MORNING, rail
from tests.readers.small_files import noticed, study_of, zipped

AGENCY = "agency_name,agency_timezone\nTrens,{}\n"


def time_zone(agency, more=None):
    return study_of(
        FILES | {"rail.zip": zipped(rail(agency=agency))} | (more or {}), MORNING
    ).scenario.gtfs.time_zone


def test_the_feeds_time_zone_is_the_studys_unless_its_settings_have_one():
    assert time_zone(AGENCY.format("America/Sao_Paulo")) == "America/Sao_Paulo"
    settings = {"scenario.toml": 'gtfs = {time_zone = "America/Recife"}'}
    assert time_zone(AGENCY.format("America/Sao_Paulo"), settings) == "America/Recife"


@pytest.mark.parametrize("agency", [AGENCY.format("Eastern"), AGENCY.format('"open'), "agency_name\nTrens\n"])
def test_a_faulty_agency_file_only_leaves_the_time_zone_unknown(agency):
    assert time_zone(agency) == ""


@pytest.mark.parametrize(
    ("asked_to", "settings", "hours", "start_time"),
    [(True, None, 1, "07:00"), (False, None, 4, ""), (True, "fare = 2.5", 4, "")],
)
def test_the_window_sets_the_period_only_if_asked_and_no_file_does(asked_to, settings, hours, start_time):
    study = study_of(FILES | {"scenario.toml": settings}, MORNING, window_sets_period=asked_to)
    assert (study.scenario.horizon_hours, study.scenario.gtfs.start_time) == (hours, start_time)
    assert noticed(study, "set the period to 1 h") == (hours != 1)


def test_the_next_timetable_takes_the_place_of_all_that_was_said_of_the_last():
    study = study_of(FILES, MORNING | {"days": "sundays"})
    assert noticed(study, "Sunday")
    again = study_of({"bus.zip": FILES["bus.zip"]}, {"window": "06:00-10:00"}, onto=study)
    assert not noticed(again, "Sunday")
    assert not noticed(again, "the window is")
