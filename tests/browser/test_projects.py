"""Keeping work, and the backbone's controls."""

import zipfile

from playwright.sync_api import expect

from odmts.model.given_legs import BackboneLeg
from odmts.project.file import open_project
from odmts.support.locations import TINY_STUDY
from tests.readers.gtfs.small_feed import feed_files

PROJECTS = "Save or open a project"
LINE = "<b>Rail</b> *x* $5 $6 :red[x]"


def saved_project(tab, folder):
    return tab.download(tab.expand(PROJECTS).get_by_role("button", name="Save project"), folder)


def drop(within, path):
    within.get_by_test_id("stFileUploaderDropzoneInput").set_input_files(path)


def figures(tab):
    return tab.main.get_by_test_id("stMetricValue").all_inner_texts()


def test_a_forced_leg_is_priced_saved_and_found_again_on_a_fresh_server(new_tab, start_server, tmp_path):
    """Two legs at $9 each, less the $14.25 that the four riders from the office cost before they left."""
    price = "Keeping to the locks costs $3.75 a period"
    (tmp_path / "hubs.toml").write_text('hubs = ["west", "east", "office"]')
    tab = new_tab(start_server(TINY_STUDY, "--scenario", tmp_path / "hubs.toml")).open("what_if").proven()
    free = figures(tab)
    tab.choose("From", "East Hub").choose("To", "Office Park").press("Force").proven()
    expect(tab.main.locator(".st-key-price")).to_contain_text(price)
    forced = figures(tab.settle())
    assert forced != free
    path = saved_project(tab, tmp_path)
    assert path.name == "Four_stops_synthetic.odmts"

    fresh = new_tab(start_server(TINY_STUDY)).open("what_if").proven()
    damaged = tmp_path / "damaged.odmts"
    damaged.write_bytes(path.read_bytes()[:-100])
    drop(fresh.expand(PROJECTS), damaged)
    expect(fresh.sidebar).to_contain_text("damaged.odmts: is damaged or cut short")
    assert figures(fresh.settle()) == free

    drop(fresh.expand(PROJECTS), path)
    fresh.press("Open project")
    expect(fresh.main.locator(".st-key-price")).to_contain_text(price)
    assert figures(fresh.proven()) == forced
    # A second solve would have left its own seconds and history in the file.
    (tmp_path / "again").mkdir()
    assert saved_project(fresh, tmp_path / "again").read_bytes() == path.read_bytes()


def test_a_gtfs_route_becomes_the_backbone(new_tab, tiny_server, tmp_path):
    stops = "stop_id,stop_name,stop_lat,stop_lon\nA,West,42.251,-83.76\nC,East,42.25,-83.6427"
    with zipfile.ZipFile(tmp_path / "rail.zip", "w") as archive:
        for name, data in feed_files(stops=stops, routes=f"route_id,route_long_name\nr1,{LINE}").items():
            archive.writestr(name, data)
    tab = new_tab(tiny_server).open("what_if").proven()
    with tab.redraw():
        tab.main.get_by_text("Backbone", exact=True).click()
    importing = tab.expand("Import a route from GTFS")
    drop(importing, tmp_path / "rail.zip")
    expect(importing).to_contain_text("Using rail.zip")
    tab.settle().choose("Route", "Rail")
    expect(importing).to_contain_text("The furthest, West, is 111 m from West Hub")
    tab.press("Add to the backbone").proven()
    lines = tab.main.locator(".st-key-backbone_lines")
    expect(lines).to_contain_text(f"{LINE} · 1 leg")

    tab.main.get_by_text("Add the way back where it is missing").click()
    tab.press("Apply the table")
    expect(lines).to_contain_text(f"{LINE} · 2 legs")
    project = open_project(saved_project(tab.proven(), tmp_path))
    assert project.scenario.backbone == tuple(
        BackboneLeg(*ends, 20, 1.5, LINE) for ends in (("west", "east"), ("east", "west"))
    )
    assert project.solution.legs == ()

    lines.get_by_role("button").filter(visible=True).click()
    expect(lines.get_by_role("button")).to_have_count(0)
