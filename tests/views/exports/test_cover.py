import dataclasses
from html import unescape

import pytest

import odmts
from odmts.analysis.assumptions import warnings
from odmts.model.scenario import SETTINGS
from odmts.views.exports.cover import cover_of
from odmts.views.exports.report import design_report
from tests.analysis.corridor import LEGS, corridor_study
from tests.operations.line_town import LOOP, line_town


def test_import_notes_are_at_the_back_and_each_warning_is_given_once():
    study = dataclasses.replace(corridor_study(bus_seats=1), notices=("3 rows were set aside.",) * 2)
    solution = odmts.score(study, LEGS[:-1])
    text = unescape(design_report(solution).decode().partition("</main>")[0])
    assert text.count("3 rows were set aside.") == 1
    assert text.index("3 rows were set aside.") > text.index(">What it rests on<")
    assert len(warnings(solution, by_label=True)) > 1
    assert {text.count(each) for each in warnings(solution, by_label=True)} == {1}
    assert text.index(warnings(solution, by_label=True)[0]) < text.index("<h2")


@pytest.mark.parametrize(("hours", "dollars"), [(4, "$2,400"), (3, "$1,800")])
def test_today_s_cost_is_for_the_same_period_as_the_design_s(hours, dollars):
    study = corridor_study(horizon_hours=hours, bus_service_hour_cost=100)
    cover = cover_of(odmts.score(dataclasses.replace(study, vehicles_today=6.0), LEGS), None, None)
    assert (cover.beside_today[1][1], cover.beside_today[1][3]) == ("6 running, on average", dollars)


def test_the_fleet_is_given_only_once_it_is_simulated():
    solution = line_town([("home", "work", 3, 5)], LOOP)
    assert len(cover_of(solution, None, None).beside_today) == 3
    assert (
        cover_of(solution, odmts.simulate(solution, 2, runs=1), None)
        .beside_today[3][1]
        .endswith(", 2 shuttles")
    )


def test_no_table_or_headline_has_a_fraction_of_a_rider():
    solution = odmts.score(corridor_study(ridership=0.137), LEGS)
    text = design_report(solution).decode()
    served = odmts.tables(solution)["adoption"]["riders_served"].iloc[-1]
    assert 0.2 < served % 1 < 0.8 and f'"value">{served:.0f}<' in text
    hubs = text.partition('id="table-hubs"')[2].partition("</table>")[0]
    assert "." not in hubs


def test_a_simulation_s_warnings_name_settings_as_their_controls_do():
    solution = line_town([("home", "work", 3, 5)], LOOP, bus_seats=1)
    cover = cover_of(solution, odmts.simulate(solution, 3, runs=1), None)
    assert f"turn on “{SETTINGS['fit_seats'].label}”" in cover.warnings[0]
