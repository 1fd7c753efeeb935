"""The Riders, Costs, Present and How it works pages, on the hand-worked corridor under awkward names."""

import dataclasses

import geopandas
import pytest
import shapely
from playwright.sync_api import expect

from odmts.model.solution import score
from odmts.project.file import save_project
from odmts.project.project import Project, SavedScenario
from tests.analysis.corridor import AWKWARD_CLASSES, AWKWARD_STOPS, LEGS, awkward_study
from tests.browser.driver import running_server, wait_until

HOME, WEST, MID, EAST, WORK = AWKWARD_STOPS
LOW, MIDDLE, HIGH = AWKWARD_CLASSES.values()
FIRST, SECOND = "<b>Main</b> & `1st` {{ x }}", "*x* $5 $6 :red[Köln]"


@pytest.fixture(scope="module")
def corridor_server(tmp_path_factory):
    """It opens a project with results, so nothing is solved until a setting changes."""
    study = awkward_study(bus_seats=1, access_alpha=1.25)
    shapes = [shapely.box(-83.02, 41.98, -82.9, 42.05), shapely.box(-82.9, 41.98, -82.75, 42.05)]
    study = dataclasses.replace(
        study,
        stops=study.stops.assign(zone_id=["near", "near", "far", "far", "far"]),
        zones=geopandas.GeoDataFrame(
            {"zone_id": ["near", "far"], "income_class": ""}, geometry=shapes, crs=4326
        ),
    )
    current, shuttles = score(study, LEGS), score(study, [], study.scenario.updated(fare=3))
    unproven = dataclasses.replace(shuttles, status="time_limit", bound=0.976 * shuttles.objective)
    saved = {
        FIRST: SavedScenario(current.scenario, current),
        "Not solved": SavedScenario(study.scenario.updated(fare=9)),
        SECOND: SavedScenario(unproven.scenario, unproven),
    }
    path = tmp_path_factory.mktemp("reports") / "corridor.odmts"
    save_project(Project(study, study.scenario, current, {}, saved), path)
    with running_server(path) as server:
        yield server


@pytest.fixture
def tab(new_tab, corridor_server):
    return new_tab(corridor_server)


def open_section(tab, name):
    with tab.redraw():
        tab.main.get_by_role("tab", name=name, exact=True).click()


def expect_figure(tab, label, value):
    card = tab.main.locator(".odmts-figures > div").filter(has=tab.page.get_by_text(label, exact=True))
    expect(card.locator("b")).to_have_text(value)


def expect_row(tab, *cells):
    """Some row of some table begins with these cells."""
    read = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    rows = tab.main.locator(".odmts-table tr")
    wait_until(
        lambda: any(tuple(row[: len(cells)]) == cells for row in rows.evaluate_all(read)), f"{cells}", 60
    )


def expect_areas(tab, expected):
    def shown():
        return {area["area_id"] for area in tab.map().shapes("area")}

    wait_until(lambda: shown() == expected, f"the areas {expected}", 60)


def test_adoption_and_trip_times(tab):
    tab.open("riders")
    expect_figure(tab, "Drivers who switch", "44%")
    expect_figure(tab, "Everyone who rides", "79%")
    tab.expand("Adoption by class")
    expect_row(tab, MIDDLE, "2", "6", "6", "100%", "2", "4", "4", "100%", "0")
    expect(tab.main.locator(".st-key-drivers_who_switch .ytick text")).to_have_text([MIDDLE, HIGH])

    with tab.redraw():
        tab.main.get_by_text("Zones", exact=True).click()
    expect_areas(tab, {"near", "far"})
    tab.choose("Class", HIGH)
    expect_areas(tab, {"far"})
    with tab.redraw():
        tab.main.get_by_text("By origin").click()
    expect_areas(tab, {"near"})

    open_section(tab, "Trip times")
    expect_figure(tab, "Slower than today", "17%")
    expect_row(tab, MIDDLE, "3.0", "2.0", "2.0", "48.0", "36.0", "–", "–", "–", "–")

    open_section(tab, "Equity")
    expect_row(tab, LOW, "10", "83%", "10", "100%", "0", "within")
    tab.main.get_by_role("button", name="What counts").click()
    tab.fill("Change that counts", 0)
    tab.page.keyboard.press("Escape")
    expect_row(tab, HOME, WEST, MIDDLE, "2", "3.0", "2.0", "1.0")
    expect(tab.main.get_by_role("alert")).to_contain_text("17% of riders but 100% of those who lose")

    open_section(tab, "Who switches")
    expect_areas(tab, {"near"})


def test_a_trip_says_why_and_a_leg_says_who(tab):
    open_section(tab.open("riders"), "Trip explorer")
    choice = tab.main.locator(".odmts-choice")
    expect(choice).to_contain_text("Keeps driving: 25 min, 4 over its limit")
    tab.choose("From", HOME)
    expect(choice).to_contain_text("Switches: 48 min, 6 under its limit")
    expect(tab.main.locator(".st-key-trip_route .bartext", has_text="20.0")).to_have_count(1)
    tab.expand("Step by step")
    expect_row(tab, "bus", "Line 1", EAST, "5.0", "10.0")
    expect(tab.map("trip").container.locator(".odmts-name", has_text=WORK)).to_be_visible()

    open_section(tab, "Who rides a leg")
    expect_row(tab, HIGH, "0", "0%", "0", "5")
    tab.map("leg").click(kind="leg", origin="east", destination="mid")
    expect_figure(tab, "Riders", "3")
    expect_row(tab, EAST, MID, LOW, "existing riders", "3")


def test_the_access_test_can_be_applied_from_its_section(tab):
    open_section(tab.open("riders"), "Long trips and access")
    expect(tab.main.locator(".odmts-note").first).to_contain_text(LOW)
    expect_row(tab, "Would lose access", "1", "10", "48.0", "36.0", "60.0")
    tab.main.get_by_text("Apply the access test to the design").click()
    expect_row(tab, "Keep access")


def test_costs_legs_and_vehicles(tab):
    tab.open("costs")
    expect(tab.main.locator(".odmts-warning")).to_contain_text(f"{WEST} → {MID} (14 riders, 12 seats)")
    expect_row(tab, "Total cost", "$224", "$349,440", "$11.79")
    expect(tab.main.locator(".odmts-section").first).to_have_text("A net cost of $290,160 a year")
    expect(tab.main.locator(".odmts-note").first).to_contain_text("$186 a period, or $9.79 a rider")
    expect_row(tab, "Revenue", "$38", "$59,280")

    open_section(tab, "Legs")
    tab.expand("Cost per leg")
    expect_row(tab, WEST, MID, "10.0", "20.0", "14", "117%", "$60", "$93,600", "$4.29")
    expect(tab.main.locator(".st-key-leg_loads .ytick text").first).to_have_text(f"{WEST} → {MID}")

    tab.go("Operations")
    expect(tab.main.locator(".odmts-figures")).to_contain_text("and 7 buses", timeout=180_000)
    open_section(tab, "Lines")
    expect(tab.main.locator(".odmts-lines li")).to_contain_text(
        f"Line 1{WEST} ↔ {MID} ↔ {EAST}Every 10 min · 69 min round trip · 7 buses"
    )
    tab.fill("Its name", MID)
    expect(tab.main.locator(".odmts-lines b")).to_have_text(MID)
    expect(tab.map("lines").container.locator(".odmts-legend")).to_contain_text(MID)

    tab.go("How it works")
    expect(tab.main).to_contain_text("a rider's hour is worth $3.60")
    expect(tab.go("Design").main).to_contain_text("as direct, after a 1-minute wait")


def test_present_steps_through_saved_results_with_their_gaps(tab):
    tab.open("present")
    title, figures = tab.main.locator("h1"), tab.main.locator(".odmts-stage")
    expect(title).to_have_text(FIRST)
    expect(tab.sidebar).to_be_hidden()
    expect(tab.main.locator(".odmts-position")).to_have_text("1 of 2")
    expect(tab.main).to_contain_text("1 saved scenario has no result yet")
    wait_until(lambda: tab.map().legs() == set(LEGS), "the first scenario's legs")

    tab.press("Next")
    expect(title).to_have_text(SECOND)
    expect(tab.badge).to_contain_text("within 2.4%")
    expect(figures).to_contain_text("24 +5")
    expect(figures).to_contain_text(f"Changes are from {FIRST}.")
    wait_until(lambda: not tab.map().legs(), "the second scenario's map")

    tab.page.keyboard.press("ArrowLeft")
    expect(title).to_have_text(FIRST)
    tab.main.get_by_role("link", name="Exit").click()
    expect(tab.sidebar).to_be_visible()
    assert tab.settle().metric("Riders served") == "19"


def test_present_shows_the_current_design_when_nothing_is_saved(new_tab, tiny_server):
    tab = new_tab(tiny_server).open("present")
    expect(tab.main.locator("h1")).to_have_text("Current design")
    expect(tab.badge).to_have_text("proven best")
    wait_until(lambda: tab.map().legs() == {("west", "east"), ("east", "west")}, "the optimum's legs")
