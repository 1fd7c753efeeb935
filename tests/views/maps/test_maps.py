import dataclasses
import itertools
import re

import pandas as pd
import pytest

from odmts import score
from odmts.analysis.places import hub_label
from odmts.views import palette
from odmts.views.maps.adoption import adoption_layer, adoption_layers
from odmts.views.maps.base import base_map, study_bounds
from odmts.views.maps.comparison import difference_layers
from odmts.views.maps.network import feeders_layer, hubs_layer, legs_layer, network_layers
from odmts.views.maps.places import routes_today_layer, stops_layer
from odmts.views.maps.shapes import Arrow, Dot
from odmts.views.maps.trip import trip_layer
from tests.tiny import tiny
from tests.views.awkward import CLASS, LEGS, NAMES, awkward_solution, bare_solution, marked_solution


def labels(layer):
    return [key.label for key in layer.legend]


def arrows(layer):
    return {(arrow.properties["origin"], arrow.properties["destination"]): arrow for arrow in layer.shapes}


def page(solution):
    street_map = base_map(solution.study)
    for layer in network_layers(solution):
        layer.add_to(street_map)
    return street_map.get_root().render()


def test_a_map_is_the_same_every_time_and_links_to_nothing_outside():
    first = page(awkward_solution())
    assert first == page(awkward_solution())
    assert {link[:5] for link in re.findall(r'(?:src|href)="([^"]*)"', first)} == {"data:"}


def test_legs_run_the_right_way_and_widen_with_their_load():
    there, back = (arrows(legs_layer(awkward_solution(), selected=LEGS[1]))[leg] for leg in LEGS)
    assert (there.start, there.end) == ([42.0, -83.2], [42.0, -83.0]) == (back.end, back.start)
    # The six drivers who refuse their route are not on board.
    assert (there.label, back.label) == ("30", "14")
    assert there.width > back.width
    assert (there.selected, back.selected) == (False, True)


def test_maps_side_by_side_can_share_a_scale():
    alone, shared = (legs_layer(awkward_solution(), most_riders=most) for most in (None, 300))
    assert shared.shapes[0].width < alone.shapes[0].width / 2
    assert labels(shared) == ["60", "300"]


def test_forced_forbidden_and_backbone_legs_are_marked_and_explained():
    layer = legs_layer(marked_solution())
    assert {leg: (arrow.properties["kind"], arrow.colour) for leg, arrow in arrows(layer).items()} == {
        LEGS[0]: ("leg", palette.FORCED),
        LEGS[1]: ("leg", palette.BUS),
        ("g", "NA"): ("backbone", palette.BACKBONE),
        ("007", "_div"): ("forbidden_leg", palette.FORBIDDEN),
    }
    assert labels(layer)[2:] == ["Forced", "Backbone", "Forbidden"]


@pytest.mark.parametrize(
    ("name", "loads"),
    [
        ("Red", {("007", "g"): "30", ("g", "NA"): "30", ("NA", "g"): "14", ("g", "007"): "14"}),
        (
            "",
            {
                ("007", "g"): "",
                ("g", "NA"): "",
                ("NA", "g"): "",
                ("g", "007"): "",
                LEGS[0]: "30",
                LEGS[1]: "14",
            },
        ),
    ],
)
def test_a_named_line_is_drawn_as_hops_that_carry_its_through_riders(name, loads):
    reached = {"007": 0, "g": 20, "NA": 40}
    backbone = [
        {"origin": a, "destination": b, "minutes": abs(reached[a] - reached[b]), "per_hour": 6, "name": name}
        for a, b in itertools.permutations(reached, 2)
    ]
    solution = awkward_solution((), backbone=backbone)
    assert {leg: arrow.label for leg, arrow in arrows(legs_layer(solution)).items()} == loads
    assert arrows(legs_layer(solution, selected=LEGS[0]))[LEGS[0]].selected
    [end] = (dot for dot in hubs_layer(solution).shapes if dot.properties["stop_id"] == "007")
    assert ("1 leg out, 1 in" if name else "2 legs out, 2 in") in end.tooltip


def test_the_difference_map_counts_whole_riders():
    riders = difference_layers(tiny(ridership=1.3), tiny(ridership=1.3, parking_minutes=3))[1]
    assert labels(riders)[-1] == "largest: 3"


def test_hubs_are_named_and_say_whether_they_are_used_or_unbalanced():
    hubs = {dot.label: dot.colour for dot in hubs_layer(marked_solution()).shapes}
    colours = {"007": palette.BUS, "NA": palette.BUS, "_div": palette.WHITE, "g": palette.BACKBONE}
    assert hubs == {NAMES[stop]: colour for stop, colour in colours.items()}
    assert "Unbalanced" in labels(hubs_layer(awkward_solution(LEGS[:1])))


@pytest.mark.parametrize(
    ("name", "stop_id", "label"),
    [("12", "12", "Hub 12"), ("12", "a", "12"), ("261614022015000", "261614022015000", "…2015000")],
)
def test_a_hub_with_no_name_gets_a_short_label(name, stop_id, label):
    assert hub_label(name, stop_id) == label


def test_stops_take_their_class_colour():
    study = awkward_solution().study
    colours, layer = palette.class_colours(study), stops_layer(study)
    assert [dot.colour for dot in layer.shapes[1:4]] == [colours["low"], palette.FAINT, colours[CLASS]]
    assert labels(layer) == ["low", CLASS, "no class"]
    assert colours["low"] != colours[CLASS]


def test_feeders_join_both_directions_and_leave_out_those_who_refuse():
    layer = feeders_layer(awkward_solution())
    paths = [path for line in layer.shapes for path in line.paths]
    assert paths == [([42.02, -83.22], [42.0, -83.2]), ([41.98, -82.98], [42.0, -83.0])]
    assert labels(layer) == ["up to 34"]


@pytest.mark.parametrize(("end", "west", "east"), [("destination", 4, 0), ("origin", 0, 4)])
def test_zones_are_coloured_by_the_share_who_switch(end, west, east):
    layer = adoption_layer(awkward_solution(), end=end, by="zone")
    colours = {area.properties["area_id"]: area.colour for area in layer.shapes}
    assert colours == {"=west": palette.ADOPTION_SCALE[west], "east": palette.ADOPTION_SCALE[east]}


def test_hexagons_show_only_the_classes_asked_for():
    everyone = adoption_layer(awkward_solution())
    assert sorted(area.tooltip.splitlines()[1] for area in everyone.shapes) == [
        "0 of 6 drivers switch (0%)",
        "4 of 4 drivers switch (100%)",
    ]
    low = adoption_layer(awkward_solution(), classes=["low"])
    assert (low.shapes, labels(low)) == ((), ["None of these riders drive today"])


def test_a_trip_is_drawn_vehicle_by_vehicle():
    layer = trip_layer(awkward_solution(), 0)
    rides = [shape for shape in layer.shapes if isinstance(shape, Arrow)]
    assert [ride.colour for ride in rides] == [palette.SHUTTLE, palette.BUS, palette.SHUTTLE]
    assert [ride.start for ride in rides[1:]] == [ride.end for ride in rides[:-1]]
    named = [shape.label for shape in layer.shapes if isinstance(shape, Dot)]
    assert named == [NAMES[stop] for stop in ("d", "e", "007", "NA")]


def test_a_trips_unnamed_ends_are_not_called_hubs():
    solution = awkward_solution()
    stops = solution.study.stops
    study = dataclasses.replace(solution.study, stops=stops.assign(stop_name=stops["stop_id"]))
    layer = trip_layer(score(study, solution.legs), 0)
    assert [shape.label for shape in layer.shapes if isinstance(shape, Dot)] == [
        "Start",
        "End",
        "Hub 007",
        "NA",
    ]


def test_a_design_with_nothing_to_show_says_so():
    solution = bare_solution()
    assert labels(legs_layer(solution)) == ["None open: shuttles run direct"]
    assert labels(feeders_layer(solution)) == ["None"]
    assert [len(layer.shapes) for layer in adoption_layers(solution)] == [len(NAMES), 0, 0, 0]
    assert routes_today_layer(dataclasses.replace(solution.study, routes_today=None)).legend == ()


def test_one_far_off_trip_does_not_shrink_the_town():
    study = awkward_solution().study
    stops = study.stops.assign(stop_lat=study.stops["stop_lat"].mask(study.stops["stop_id"] == "g", 30.0))
    trips = pd.concat([study.trips] * 50 + [study.trips.iloc[:1].assign(origin="g")])
    assert study_bounds(dataclasses.replace(study, stops=stops, trips=trips)) == [
        [41.98, -83.22],
        [42.05, -82.98],
    ]
