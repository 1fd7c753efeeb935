"""Locking and drawing legs with the mouse, on a study whose names try to be markup."""

import dataclasses

from playwright.sync_api import expect

from odmts.readers.stored.study_writer import write_study
from odmts.readers.study import load_study
from odmts.support.locations import TINY_STUDY
from tests.browser.driver import wait_until

WEST, EAST = "<b>Main</b> & 1st *x* $5 $6", "`Köln` {{ x }} :red[x]"
CLASS = "=1+1 _a_ :smile:"


def test_legs_are_locked_and_drawn_on_the_map(new_tab, start_server, tmp_path):
    tiny = load_study(TINY_STUDY)
    stops = tiny.stops.replace({"West Hub": WEST, "East Hub": EAST})
    write_study(
        dataclasses.replace(tiny, stops=stops, trips=tiny.trips.replace({"low": CLASS}), name=EAST), tmp_path
    )
    tab = new_tab(start_server(tmp_path)).open().proven()
    expect(tab.sidebar.get_by_role("heading")).to_have_text(EAST)
    tab.expand("Riders and adoption")
    expect(tab.slider(f"Tolerance (α): {CLASS}")).to_be_visible()
    expect(tab.go("Riders").expand("Adoption by class").get_by_role("table")).to_contain_text(CLASS)

    network, price = tab.go("What if").map("locks"), tab.main.locator(".st-key-price")
    network.click(kind="leg", origin="west", destination="east")
    tab.press("Forbid")
    expect(price).to_contain_text("Keeping to the locks costs $77.27 a period in money and time. Against")
    expect(tab.main).to_contain_text(f"Forbidden {WEST} → {EAST}")
    wait_until(lambda: len(network.shapes("forbidden_leg")) == 2 and not network.legs(), "the legs to shut")

    # The table is drawn on a canvas: go to its first row's "Force" box by keyboard.
    tab.expand("Table of all legs").locator(".dvn-scroller").click(position={"x": 40, "y": 50})
    for column in (1, 2, 3, 4):
        tab.page.keyboard.press("ArrowRight")
        expect(tab.page.locator(f"#glide-cell-{column}-0")).to_have_attribute("aria-selected", "true")
    tab.page.keyboard.press("Enter")
    expect(tab.main.get_by_test_id("stAlert").first).to_contain_text(f"Legs forced into {EAST}: 1")
    expect(tab.badge).to_contain_text("earlier settings shown")
    tab.press("Go back to the last settings").proven()

    tab.main.get_by_text("Draw a network").click()
    drawing = tab.map("drawing")
    with tab.redraw():
        tab.main.get_by_text("Both directions").click()
    drawing.click(kind="hub", stop_id="east")
    expect(tab.main.get_by_role("combobox", name="From")).to_have_value(EAST)
    drawing.click(kind="hub", stop_id="west")
    tab.press("Add")
    expect(price).to_contain_text("It is unbalanced")
    assert tab.refresh().map("drawing").legs() == {("east", "west")}
