import io

import openpyxl
import pytest

import odmts
from odmts.views.exports.report import design_report
from odmts.views.exports.workbook import design_workbook
from odmts.views.wording.operations import MODEL_ALONE
from tests.operations.line_town import LOOP, line_town

TRIPS = [("home", "work", 3, 5)]


def test_the_report_and_workbook_hold_the_simulation(tmp_path):
    solution = line_town(TRIPS, LOOP)
    simulation = odmts.simulate(solution, runs=1)
    written = {path.name for path in odmts.write_outputs(solution, tmp_path, simulation=simulation)}
    assert {"beside_model.csv", "fleet_curve.csv", "rides.csv", "fleet.csv", "loops.csv"} <= written
    html = (tmp_path / "report.html").read_text("utf-8")
    assert f">${simulation.figures.dollars:,.0f}<" in html
    assert MODEL_ALONE not in html
    header, _, simulated = openpyxl.load_workbook(tmp_path / "design.xlsx")["Model beside simulation"].values
    assert simulated[header.index("Cost a period")] == pytest.approx(simulation.figures.dollars)


def test_without_one_they_say_so_and_the_report_guesses_no_fleet():
    solution = line_town(TRIPS, LOOP)
    html = design_report(solution).decode()
    assert MODEL_ALONE in html
    assert "table-fleet" not in html
    summary = openpyxl.load_workbook(io.BytesIO(design_workbook(solution)))["Summary"]
    assert MODEL_ALONE in [row[0] for row in summary.values]


@pytest.mark.parametrize(("trips", "shuttles"), [(TRIPS, 0), ([("west", "middle", 3, 5)], None)])
def test_a_report_with_no_shuttles_has_no_missing_figure_spelled_out(trips, shuttles):
    solution = line_town(trips, LOOP)
    text = design_report(solution, odmts.simulate(solution, shuttles)).decode().partition("</main>")[0]
    assert "Model beside simulation" in text
    assert "nan" not in text.replace(">", " ").replace("<", " ").split()


@pytest.mark.parametrize(("legs", "frequencies"), [([], None), (LOOP, [8, 8, 8])])
def test_the_simulation_of_another_design_is_refused(tmp_path, legs, frequencies):
    solution = line_town(TRIPS, LOOP)
    other = odmts.score(solution.study, legs, frequencies=frequencies)
    with pytest.raises(odmts.InputError, match="another study, design or settings"):
        odmts.write_outputs(solution, tmp_path, simulation=odmts.simulate(other, 1))
    assert not list(tmp_path.iterdir())
