import pytest

from tests.readers.logs.small_logs import files, riders_of
from tests.readers.small_files import CLEAN, flows, noticed, open_keys, problems_of, read, study_of


def by(column, *values, riders=(1, 2, 4, 8)):
    rows = "".join(f'007,C3,{count},"{value}"\n' for value, count in zip(values, riders, strict=False))
    return files(f"origin,destination,riders,{column}\n{rows}")


@pytest.mark.parametrize(
    ("column", "values"),
    [
        ("TOD", (1, 2)),
        ("slice", ("AM Peak", "Evening")),
        ("band", ("06:00-09:00", "09:00-15:00")),
        ("Day Type", ("W", "S")),
        ("service", ("Weekday", "Saturday")),
        ("main_mode", (3, 4)),
        ("by", ("Bus", "Drive alone")),
        ("tripPurpose", ("a", "b")),
        ("segment", ("HBW", "NHB")),
        ("Ride Status", ("P", "X")),
        ("result", ("OK", "Late cancel")),
        ("no_show", ("N", "Y")),
        ("operator", ("North", "All")),
    ],
)
def test_a_column_that_parts_the_rows_is_asked_about(column, values):
    given = by(column, *values)
    assert open_keys(given) == [f"keep {column}"]
    assert riders_of(given, {f"keep {column}": str(values[0])}) == 1


@pytest.mark.parametrize(
    ("column", "values"),
    [
        ("period", ("AM", "am")),
        ("route", ("4", "5", "6")),
        ("employment_status", ("full", "part")),
        ("payment_mode", ("cash", "card")),
        ("weight_kg", (70, 80)),
        ("notes", ("", "cancelled once")),
    ],
)
def test_other_columns_raise_no_question(column, values):
    assert riders_of(by(column, *values), {}) == 2 ** len(values) - 1


def test_a_total_is_found_by_its_sums_or_among_the_classes():
    given = by("fare", "adult", "child", "any", riders=(3, 4, 7))
    assert open_keys(given) == ["keep fare"]
    assert riders_of(given, {"keep fare": "adult,child"}) == 7
    assert noticed(study_of(given, {"keep fare": "all"}), "riders are counted twice")
    assert open_keys(by("income_class", "low", "high", "Total", riders=(3, 4, 7))) == ["keep income_class"]


def test_any_column_can_choose_rows_by_values_as_typed():
    given = by("Route Name", "Main, north", "Main", "", "ALL ")
    assert riders_of(given, {"keep route_name": "main,north, (blank)"}) == 5
    assert riders_of(given, {"keep Route Name": "all"}) == 8
    assert riders_of(given, {"keep Route Name": "*"}) == 15
    assert "'Elm' is not among" in read(given, {"keep Route Name": "Main,Elm"}).open_questions[0].text
    assert "has no column 'line'" in problems_of(given, {"keep line": "Main"})[0]


def test_a_value_typed_in_several_ways_is_one():
    assert riders_of(by("status", "Done.", "\uff24ONE", "done", "Missed"), {"keep status": "Done"}) == 7
    assert "has no trips" in problems_of(by("status"), {"keep status": "Done"})[0]


def test_rows_left_out_are_listed_and_their_faults_do_not_matter():
    given = files("origin,destination,riders,status\n007,C3,1,Completed\nnowhere,C3,?,Cancelled\n")
    study = study_of(given, {"keep status": "Completed"})
    assert study.set_aside[["row", "reason"]].values.tolist() == [[3, "status is not Completed"]]


def test_a_period_that_names_its_hours_sets_the_length():
    given = by("period", "AM (6-9am)", "Midday (9am-3pm)", "Night")
    hours = [
        study_of(given, {"keep period": kept}).scenario.horizon_hours
        for kept in ("AM (6-9am)", "AM (6-9am),Midday (9am-3pm)", "Night")
    ]
    assert hours == [3, 9, 4]
    night = study_of(given, {"keep period": "Night", "window": "19:00-01:00"})
    assert (night.scenario.horizon_hours, night.period) == (6, "19:00–01:00, period Night")


def test_periods_side_by_side_put_the_total_in_doubt():
    given = files("from,to,am_trips,PM,total_trips\n007,C3,10,30,40\n")
    assert open_keys(given) == ["column trips.riders"]
    assert riders_of(given, {"column trips.riders": "am_trips"}) == 10


def test_a_month_is_said_not_to_be_a_day():
    assert noticed(study_of(by("month", "2025-03", "2025-04"), {"keep month": "2025-03"}), "not divided")


def test_a_mode_marks_who_rides_and_who_drives():
    given = by("mode", "Bus", "Car", "Drive to rail", "Walk")
    study = study_of(given, {"keep mode": "Bus,Car,Drive to rail"})
    assert study.trips[["latent", "riders"]].values.tolist() == [[0, 5], [1, 2]]
    coded = study_of(by("mode", 1, 2, 3), {"drivers": "1,3"})
    assert coded.trips[["latent", "riders"]].values.tolist() == [[1, 5], [0, 2]]
    assert study_of(by("mode", 1, 2), {"keep mode": "1"}).trips["latent"].isna().all()


@pytest.mark.parametrize("column", ["expansion_factor", "WTTRDFIN", "hh_wgt", "Weight"])
def test_a_survey_weight_is_asked_about(column):
    given = by(column, 10, 2.5)
    assert open_keys(given) == ["column trips.weight"]
    assert [riders_of(given, {"column trips.weight": answer}) for answer in (column, "none")] == [15, 3]


def test_a_surveys_dates_do_not_divide_its_weights():
    given = files("from,to,date,trip_weight\n007,C3,2025-03-03,30\n007,C3,2025-04-15,10\n")
    answers = {"column trips.weight": "trip_weight"}
    assert [riders_of(given, answers), riders_of(given, answers | {"weights": "each"})] == [40, 20]
    assert riders_of(files(given["rides.csv"].replace("trip_weight", "weight")), {}) == 40


def test_a_cut_list_of_unused_columns_says_so():
    names = ",".join(f"q{number}" for number in range(15))
    assert noticed(study_of(files(f"from,to,riders,{names}\n007,C3,1{',x' * 15}\n")), "q11, and 3 more.")


def test_rows_with_no_riders_are_no_trips_unless_a_saved_study_has_them():
    given = CLEAN | {"trips.csv": "origin,destination,riders\n007,NA,0\n007,C3,4\nNA,C3,0.0\n"}
    assert flows(study_of(given)) == [("007", "C3", 4)]
    assert len(study_of(given | {"study.toml": "format_version = 1"}).trips) == 3


def test_a_log_has_one_rider_a_row_unless_a_column_may_count_them():
    log = "from,to,time,{}\n007,C3,07:10,{}\n007,C3,07:20,1\n007,,07:30,1\n"
    study = study_of(files(log.format("vehicle", 214)))
    assert flows(study) == [("007", "C3", 2)]
    assert noticed(study, "1 row set aside: the ride has no origin or no destination")
    assert open_keys(files(log.format("Fahrgäste", 2))) == ["column trips.riders"]


def test_the_reason_quotes_the_kept_values_as_they_are():
    study = study_of(by("mode", "Park and ride", "Bus", "Walk"), {"keep mode": "Park and ride,Bus"})
    assert study.set_aside["reason"].tolist() == ["mode is not Park and ride or Bus"]
