"""Maps and the report, opened from disk with the network blocked."""

import io
import re

import pytest
from matplotlib.colors import to_rgb
from PIL import Image
from playwright.sync_api import expect

from odmts.views import palette
from odmts.views.exports.report import design_report
from odmts.views.maps.adoption import adoption_layer
from odmts.views.maps.base import base_map
from odmts.views.maps.network import feeders_layer, network_layers
from odmts.views.maps.places import routes_today_layer
from odmts.views.maps.trip import trip_layer
from tests.views.awkward import CLASS, NAMES, TITLE, bare_solution, marked_solution

RED = (255, 0, 0)


def map_file(solution, layers):
    street_map = base_map(solution.study)
    for layer in layers:
        layer.add_to(street_map)
    return street_map.get_root().render().encode()


def pixels_of(locator, colour):
    picture = Image.open(io.BytesIO(locator.screenshot())).convert("RGB")
    wanted = tuple(round(255 * part) for part in to_rgb(colour))
    return sum(count for count, found in picture.getcolors(10**7) if found == wanted)


def hover(page, lat, lon):
    point = page.evaluate("at => map_study.latLngToContainerPoint(at)", [lat, lon])
    # Leaflet's canvas looks at the pointer only every few hundredths of a second.
    for nudge in range(200):
        page.mouse.move(point["x"] + nudge % 2, point["y"])
        yield page.locator(".odmts-tooltip").all_inner_texts()


def test_every_layer_draws_offline_with_names_as_typed(open_file):
    solution = marked_solution()
    extra = [feeders_layer(solution), routes_today_layer(solution.study), adoption_layer(solution, by="zone")]
    page, asked = open_file(map_file(solution, [*network_layers(solution), *extra]))
    assert {address.split("/")[2] for address in asked} == {"tile.openstreetmap.org"}
    # The zones were added last, yet lie under the legs.
    for colour in (palette.BUS, palette.FORCED, palette.BACKBONE):
        assert pixels_of(page.locator("canvas"), colour) > 400
    assert set(page.locator(".odmts-name").all_text_contents()) == {
        NAMES[hub] for hub in ("007", "NA", "_div", "g")
    }
    legend = page.locator(".odmts-legend")
    for words in (CLASS, "Riders per leg", "Backbone", "Unused", "Today's routes", "80–100%", "feeder"):
        expect(legend).to_contain_text(words)
    for stop in solution.study.stops.iloc[:6].itertuples():
        heading = f"{stop.stop_name} (stop {stop.stop_id})"
        assert any(heading in "".join(texts) for texts in hover(page, stop.stop_lat, stop.stop_lon)), heading


@pytest.mark.parametrize(("status", "shown"), [(200, True), (403, False)])
def test_tiles_appear_when_served_and_a_refusal_shows_nothing(open_file, status, shown):
    Image.new("RGB", (256, 256), RED).save(tile := io.BytesIO(), "png")
    headers = {"access-control-allow-origin": "*", "content-type": "image/png"}
    solution = marked_solution()
    page, _ = open_file(
        map_file(solution, network_layers(solution)),
        lambda route: route.fulfill(status=status, body=tile.getvalue(), headers=headers),
    )
    page.wait_for_function("Object.values(map_study._layers).some(tiles => tiles._url && !tiles.isLoading())")
    assert (page.locator(".leaflet-tile-loaded").count() > 0) == shown
    assert ("OpenStreetMap" in page.locator(".leaflet-control-attribution").text_content()) == shown
    assert pixels_of(page.locator("canvas"), palette.BUS) > 1000


def test_the_map_moves_to_a_trip(open_file):
    solution = marked_solution()
    page, _ = open_file(map_file(solution, [trip_layer(solution, 1)]))
    assert page.evaluate("map_study.getCenter().lat") == pytest.approx(42.0, abs=0.01)
    assert page.locator(".odmts-name").count() == 2


def test_the_report_opens_offline_with_maps_charts_and_names_as_typed(open_file):
    page, asked = open_file(design_report(marked_solution()))
    assert page.locator("h1").inner_text() == f"{TITLE} (synthetic)"
    assert pixels_of(page.locator("#map-network"), palette.FORCED) > 1000
    assert page.locator("#map-adoption path.leaflet-interactive[fill-opacity='0.85']").count() == 2
    expect(page.locator("#map-network .odmts-legend")).to_contain_text(CLASS)
    expect(page.locator(".chart:has(.bars path)")).to_have_count(3)
    expect(page.locator("#chart-adoption")).to_contain_text(CLASS)
    hubs = page.locator("#table-hubs td:first-child").all_inner_texts()
    assert hubs == [NAMES[hub] for hub in ("007", "NA", "_div", "g")]
    for words in ("Not proven", "<u>Red</u>", "The study is synthetic", "0.001 ($3.60 an hour)"):
        expect(page.locator("main")).to_contain_text(words)

    page.emulate_media(media="print")
    assert page.evaluate("document.querySelector('main').scrollWidth") == 680
    # Letter is the shorter paper: 279.4 mm less the margins.
    assert 900 < page.locator("#cover").bounding_box()["height"] <= 942
    assert page.locator("#cover .map").bounding_box()["height"] >= 260
    assert 4 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 9
    assert asked == []


def test_the_report_of_a_design_with_no_legs_still_has_its_map(open_file):
    page, _ = open_file(design_report(bare_solution()))
    expect(page.locator("#map-network .odmts-legend")).to_contain_text("None open")
    expect(page.locator("#chart-adoption .bars path").first).to_be_attached()


def test_tiles_come_from_the_address_that_is_set_or_from_nowhere(open_file, monkeypatch):
    Image.new("RGB", (256, 256), RED).save(tile := io.BytesIO(), "png")
    headers = {"access-control-allow-origin": "*", "content-type": "image/png"}
    solution = marked_solution()
    monkeypatch.setenv("ODMTS_TILE_URL", "http://localhost/streets/{z}/{y}/{x}")
    monkeypatch.setenv("ODMTS_TILE_CREDIT", "<b>County</b> GIS")
    page, asked = open_file(
        map_file(solution, network_layers(solution)),
        lambda route: route.fulfill(body=tile.getvalue(), headers=headers),
    )
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("<b>County</b> GIS")
    assert {address.rsplit("/", 3)[0] for address in asked} == {"http://localhost/streets"}

    monkeypatch.setenv("ODMTS_TILE_URL", "none")
    assert open_file(map_file(solution, network_layers(solution)))[1] == []
