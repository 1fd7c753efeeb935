"""The Compare and Sweeps pages, on a study small enough to solve at once."""

import geopandas
import pandas as pd
import pytest
from playwright.sync_api import expect

from odmts.readers.stored.study_writer import write_study
from tests.analysis.road import road_study
from tests.browser.driver import PATIENCE_SECONDS, running_server

ODD_NAME = "<b>A</b> & *x* $5 $6 `y` :red[z]"
PATIENTLY = {"timeout": 1000 * PATIENCE_SECONDS}


@pytest.fixture(scope="module")
def road_server(tmp_path_factory):
    """The two $10 legs pay once shuttles cost over about $1.15 a km, or ridership doubles."""
    folder = tmp_path_factory.mktemp("compare")
    trips = (
        ("west", "east", 1, "low", 0),
        ("east", "west", 0.75, "middle", 1),
        ("shop", "farm", 0.5, "high", 1),
    )
    write_study(road_study(*trips), folder / "road")
    with running_server(folder / "road", environment={"ODMTS_SWEEP_DIR": str(folder / "points")}) as server:
        yield server


def open_tab(tab, title):
    with tab.redraw():
        tab.main.get_by_role("tab", name=title).click()


def finish(tab):
    expect(tab.main.get_by_role("button", name="Cancel")).to_have_count(0, **PATIENTLY)
    tab.settle()


def test_six_scenarios_two_compared_and_the_arguments(new_tab, road_server, tmp_path):
    tab = new_tab(road_server).open("compare").press("Add the paper’s six")
    rows = tab.main.locator(".st-key-cost_comparison tbody tr")
    expect(rows.filter(has_text="proven best")).to_have_count(6, **PATIENTLY)
    finish(tab)
    # Buses cost $0 in the baseline and $20 with dearer shuttles.
    assert [rows.nth(row).locator("td").nth(5).inner_text() for row in (0, 1)] == ["$0", "$20"]
    expect(tab.main.locator(".st-key-adoption_comparison tbody tr")).to_have_count(6)

    tab.press("Duplicate")
    expect(rows.last).to_contain_text("Baseline (2)")
    tab.main.get_by_role("button", name="Rename").click()
    tab.page.get_by_role("textbox", name="New name").fill(ODD_NAME)
    tab.press("Change name")
    expect(rows.last.locator("td").first).to_have_text(ODD_NAME)
    tab.page.keyboard.press("Escape")
    tab.press("Delete")
    expect(rows).to_have_count(6)
    expect(tab.main.get_by_role("button", name="Undo deleting")).to_have_text(f"Undo deleting {ODD_NAME}")

    open_tab(tab, "Two side by side")
    expect(tab.main.locator(".st-key-setting_differences tbody tr")).to_have_text("Shuttle cost$1/km$1.50/km")
    assert (tab.map("first").legs(), len(tab.map("second").legs())) == (set(), 2)
    assert [leg["change"] for leg in tab.map("difference").shapes("leg")] == ["gained"] * 2
    path = tab.download(tab.main.get_by_role("button", name="Difference as GeoJSON"), tmp_path)
    assert geopandas.read_file(path)["change"].tolist() == ["gained"] * 2

    for title, finding in (("What ignoring", "it costs nothing"), ("Why riders", "pushes nobody away")):
        open_tab(tab, title)
        tab.press("Run the analysis")
        expect(tab.main.locator(".st-key-finding")).to_contain_text(finding, **PATIENTLY)
    tab.slide("Shuttle cost", 1)
    expect(tab.main.get_by_role("alert")).to_contain_text("for earlier settings")


def test_an_unproven_result_is_marked_wherever_it_is_compared(new_tab, road_server):
    tab = new_tab(road_server).open("compare")
    tab.expand("More settings")
    tab.expand("Solver")
    # A solve that ends also causes a run, so each step waits for its own effect.
    current = tab.main.locator(".st-key-cost_comparison tbody tr").last
    tab.sidebar.get_by_text("Heuristic", exact=True).click()
    expect(current).to_contain_text("Current designnot proven")
    before = current.text_content()
    tab.slide("Shuttle cost", 1)
    expect(current).not_to_have_text(before)
    expect(tab.main.get_by_text("Solving for the current settings")).to_have_count(0)
    tab.main.get_by_role("textbox", name="Scenario name").fill("Rough")
    tab.press("Save scenario")
    for table in ("cost", "adoption"):
        expect(tab.main.locator(f".st-key-{table}_comparison tbody tr")).to_contain_text(["Roughnot proven"])
    finish(tab)
    tab.press("Duplicate")
    expect(tab.main.locator(".st-key-cost_comparison tbody tr")).to_have_count(2)
    open_tab(tab, "Two side by side")
    expect(tab.main.locator(".odmts-badge")).to_have_text(["not proven"] * 2)


def test_a_sweep_is_run_kept_and_made_current(new_tab, road_server, tmp_path):
    tab = new_tab(road_server).open("sweeps")
    points = tab.main.locator(".st-key-sweep_points")
    expect(points).to_contain_text("5 of 5 points solved.", **PATIENTLY)
    finish(tab)
    expect(tab.main.locator(".js-plotly-plot")).to_have_count(2)
    assert len(tab.map("sweep").legs()) == 2
    legs = pd.read_csv(tab.download(tab.main.get_by_role("button", name="Legs as CSV"), tmp_path))
    assert legs["open_share"].tolist() == [0.8, 0.8]

    tab.press("Run the sweep")
    expect(points).to_contain_text("5 of them kept from before", **PATIENTLY)
    finish(tab)
    tab.choose("Point", "Shuttle cost 3.5").press("Make current")
    expect(tab.slider("Shuttle cost")).to_contain_text("$3.50/km")
    assert len(tab.go("Design").proven().map().legs()) == 2
