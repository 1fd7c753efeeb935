"""A planner's day, from opening the dashboard to a file for the GIS team."""

import json

import geopandas
from playwright.sync_api import expect

from odmts.dashboard.navigation import PAGES
from odmts.support.locations import APP_SCRIPT
from odmts.synthetic.loading import load_sample
from tests.browser.driver import LAPTOP, wait_until
from tests.browser.uploads import study_files, upload_study

HEADLINES = ["Riders served", "New riders", "Mean trip", "Net cost per rider", "Break-even fare"]


def test_the_first_screen_then_sliders_and_hubs(tab):
    network = tab.open().proven().map()
    expect(tab.slider("Value of riders' time")).to_contain_text("$19.40 an hour")
    tab.choose("Preset", "The paper").proven()
    expect(tab.main.get_by_test_id("stMetricLabel")).to_have_text(HEADLINES)
    box = network.frame.bounding_box()
    assert box["height"] > 400
    assert box["y"] + box["height"] <= LAPTOP[1]
    expect(tab.slider("Value of riders' time")).to_contain_text("$3.60 an hour (θ = 0.001)")
    assert network.legs()

    before = tab.metric("Net cost per rider")
    tab.slide("Shuttle cost", 1)
    expect(tab.main.get_by_test_id("stMetricDelta").last).to_be_visible()
    assert tab.metric("Net cost per rider") != before

    with tab.redraw():
        tab.main.get_by_text("Shuttle feeders").click()
    wait_until(lambda: "Riders per shuttle feeder" in network.layers(), "the feeders")

    def hubs():
        return {hub["stop_id"] for hub in network.shapes("hub")}

    first, stops = hubs(), load_sample().stops
    far_stop, old_hub = stops["stop_id"][stops["stop_lon"].idxmin()], "1022"
    network.click(kind="stop", stop_id=far_stop)
    wait_until(lambda: hubs() == first | {far_stop}, "the new hub")
    network.click(kind="hub", stop_id=old_hub)
    wait_until(lambda: hubs() == first ^ {far_stop, old_hub}, "the hub to go")
    tab.press("Undo")
    wait_until(lambda: hubs() == first | {far_stop}, "the hub to come back")
    expect(tab.sidebar).to_contain_text("Hubs (11)")


def test_ypsilanti_is_uploaded_proven_browsed_and_downloaded(tab, shared, tmp_path):
    folder = shared / "studies" / "ypsilanti"
    published = {
        tuple(leg) for leg in json.loads((folder / "expected.json").read_text())["published"]["legs"]
    }
    upload_study(tab, *study_files(folder), folder / "scenarios" / "published.toml").proven()
    wait_until(lambda: tab.map().legs() == published, "the published legs")
    expect(tab.expand("Proof details")).to_contain_text("14,267.8208")
    study_name = tab.sidebar.locator(".st-key-study_name").text_content()
    assert "Synthetic" not in study_name

    for name, title in reversed(PAGES.items()):
        tab.open(name)
        expect(tab.page).to_have_title(title)
        expect(tab.page.get_by_text("Page not found")).to_have_count(0)
        expect(tab.sidebar.locator(".st-key-study_name")).to_have_text(study_name)

    tab.proven().press("Download")
    features = geopandas.read_file(tab.download(tab.page.get_by_role("button", name="GeoJSON"), tmp_path))
    legs = features[features["kind"] == "leg"]
    assert set(zip(legs["origin"], legs["destination"], strict=True)) == published
    assert (features.crs.to_epsg(), (features["kind"] == "hub").sum()) == (4326, 10)


def test_streamlit_run_serves_a_direct_link_as_its_first_request(new_tab, start_server):
    command = ("-m", "streamlit", "run", str(APP_SCRIPT), "--server.headless=true", "--server.port={port}")
    tab = new_tab(start_server(command=command)).open("how_it_works")
    expect(tab.page.get_by_role("heading", level=1)).to_have_text("How it works")
    expect(tab.slider("Shuttle cost")).to_contain_text("$4.35/mi")
    tab.choose("Preset", "The paper")
    expect(tab.slider("Shuttle cost")).to_contain_text("$1.61/mi")
    assert "External URL" not in tab.server.log.read_text("utf-8")
