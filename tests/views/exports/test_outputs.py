import csv
import dataclasses
import io
import itertools
import json
import sqlite3
from collections import Counter
from contextlib import closing

import geopandas
import matplotlib.image
import numpy as np
import openpyxl
import pyogrio
import pytest
import shapely
from matplotlib.colors import to_rgb

from odmts.analysis.reports.network import hub_table_by_hops
from odmts.analysis.tables import REPORTS
from odmts.model.solution import score
from odmts.readers.stored.scenario_file import load_scenario
from odmts.readers.stored.study_writer import write_study
from odmts.readers.study import load_study
from odmts.views import palette
from odmts.views.exports import workbook
from odmts.views.exports.geojson import design_geojson
from odmts.views.exports.outputs import write_outputs
from odmts.views.exports.report import design_report
from odmts.views.wording.comparison import setting_differences
from odmts.views.wording.record import proof_sentence
from odmts.views.wording.settings import setting_rows
from tests.views.awkward import CLASS, LEGS, NAMES, TITLE, awkward_solution, bare_solution, marked_solution


@pytest.fixture(scope="module")
def solution():
    return marked_solution()


@pytest.fixture(scope="module")
def folder(solution, tmp_path_factory):
    folder = tmp_path_factory.mktemp("results") / "Köln out"
    write_outputs(solution, folder)
    return folder


def strict_json(path):
    return json.loads(path.read_bytes(), parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def rows(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_geojson_has_legs_hubs_and_stops_with_longitude_first(folder):
    collection = strict_json(folder / "design.geojson")
    features = collection["features"]
    assert set(collection) == {"type", "name", "features", "odmts"}
    kinds = Counter(feature["properties"]["kind"] for feature in features)
    assert kinds == {"leg": 2, "backbone": 1, "hub": 3, "station": 1, "stop": 7}
    assert len({feature["id"] for feature in features}) == len(features)
    assert features[0]["geometry"] == {"type": "LineString", "coordinates": [[-83.2, 42], [-83, 42]]}
    assert {"origin": "007", "riders": 30, "forced": True}.items() <= features[0]["properties"].items()


def test_geojson_records_settings_and_proof_and_is_the_same_each_time(folder, solution):
    record = strict_json(folder / "design.geojson")["odmts"]
    assert (record["format_version"], record["status"], record["proof"]) == (1, "heuristic", "not proven")
    assert (record["settings"]["theta"], record["settings"]["hubs"]) == (0.001, ["007", "NA", "_div"])
    again = design_geojson(dataclasses.replace(solution, seconds=9.0))
    assert again == (folder / "design.geojson").read_bytes()


def test_a_field_has_one_type_in_every_feature(folder):
    for path in (folder / "design.geojson", *(folder / "layers").iterdir()):
        fields = [pair for feature in strict_json(path)["features"] for pair in feature["properties"].items()]
        typed = {(name, type(value)) for name, value in fields if value is not None}
        assert len(typed) == len({name for name, _ in typed}) > 0, path.name


@pytest.mark.parametrize(
    ("layer", "geometry", "count"),
    [
        ("legs", "LineString", 3),
        ("hubs", "Point", 4),
        ("stops", "Point", 7),
        ("feeders", "LineString", 4),
        ("adoption_areas", "MultiPolygon", 2),
    ],
)
def test_each_gis_layer_has_one_geometry_type(folder, layer, geometry, count):
    for table in (
        geopandas.read_file(folder / "layers" / f"{layer}.geojson"),
        geopandas.read_file(folder / "design.gpkg", layer=layer),
    ):
        assert (set(table.geom_type), len(table), table.crs.to_epsg()) == ({geometry}, count, 4326)


def test_gis_files_keep_ids_names_adoption_and_ring_order(folder):
    for stops in (
        geopandas.read_file(folder / "design.geojson").query("kind == 'stop'"),
        geopandas.read_file(folder / "design.gpkg", layer="stops"),
    ):
        assert dict(zip(stops["stop_id"], stops["stop_name"], strict=True)) == NAMES
        assert stops.set_index("stop_id")["switch_share_to"].dropna().to_dict() == {"d": 1, "f": 0}
    area = strict_json(folder / "layers" / "adoption_areas.geojson")["features"][0]
    assert shapely.LinearRing(area["geometry"]["coordinates"][0][0]).is_ccw
    with closing(sqlite3.connect(folder / "design.gpkg")) as database:
        about = dict(database.execute("select key, value from about"))
    assert (about["study"], about["settings.fare"], about["format_version"]) == (TITLE, "2.5", "1")


def test_every_table_is_a_csv_in_which_no_formula_runs(folder, solution):
    for name, report in REPORTS.items():
        written = rows(folder / REPORTS[name].csv_name)
        assert len(written) == len(report.build(solution))
        assert not [cell for row in written for cell in row.values() if cell.startswith(("=", "@", "+"))]
    names = {row["stop_id"]: row["stop_name"] for row in rows(folder / "stop_results.csv")}
    assert names == NAMES | {"NA": "'=1+1"}
    assert (folder / "legs.csv").read_bytes().startswith(b"\xef\xbb\xbforigin,")


def test_the_workbook_has_names_as_typed_and_figures_as_numbers(folder):
    book = openpyxl.load_workbook(folder / "design.xlsx")
    assert len(book.sheetnames) == len(REPORTS) + 2
    assert {row[0]: row[1] for row in book["Stops"].iter_rows(min_row=2, values_only=True)} == NAMES
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type in "fe"]
    legs = dict(zip((cell.value for cell in book["Legs"][1]), book["Legs"][2], strict=True))
    assert (legs["Riders"].value, legs["Per rider"].number_format) == (30, "$#,##0.00")
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert (summary["Riders served"], summary["Status"]) == (44, "heuristic (not proven)")


def test_a_table_too_long_for_a_sheet_goes_on_to_the_next(solution, monkeypatch):
    monkeypatch.setattr(workbook, "ROWS_PER_SHEET", 5)
    book = openpyxl.load_workbook(io.BytesIO(workbook.design_workbook(solution)))
    ids = [cell.value for title in ("Stops", "Stops 2") for cell in book[title]["A"][1:]]
    assert ids == list(NAMES)


@pytest.mark.parametrize(
    ("name", "colours"),
    [("map.png", (palette.BUS, palette.FORCED, palette.BACKBONE)), ("adoption_map.png", (palette.BUS,))],
)
def test_slides_are_wide_pictures_with_the_legs_drawn(folder, name, colours):
    picture = matplotlib.image.imread(folder / name)
    assert picture.shape[:2] == (1440, 2560)
    map_part = picture[130::2, :1900:2, :3]
    for colour in colours:
        assert (np.abs(map_part - to_rgb(colour)).max(axis=2) < 0.01).sum() > 300


def test_the_recorded_settings_give_the_same_design_again(folder, solution):
    result = strict_json(folder / "result.json")
    settings = load_scenario(
        folder / "settings_used.toml", solution.study.scenario.updated(bus_budget=1, fare=9)
    )
    again = score(solution.study, result["legs"], settings)
    assert settings.bus_budget is None
    assert (again.legs, again.objective) == (LEGS, result["objective"])


def test_a_design_with_no_hubs_is_written_into_its_own_study_without_harm(tmp_path):
    solution = bare_solution()
    write_study(solution.study, tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    write_outputs(solution, tmp_path)
    assert {path: path.read_bytes() for path in before} == before
    assert load_study(tmp_path).trips["riders"].tolist() == [30]
    assert ["legs", "LineString"] in pyogrio.list_layers(tmp_path / "design.gpkg").tolist()
    assert strict_json(tmp_path / "layers" / "legs.geojson")["features"] == []


@pytest.mark.parametrize(
    ("status", "share_below", "words"),
    [
        ("optimal", 0, "Proven best"),
        ("optimal", 0.0095, "within 1.0%"),
        ("time_limit", 0.0195, "within 2.0% of the best network between these hubs. The time limit"),
        ("cancelled", None, "Not proven: a better network may exist. The search was stopped"),
    ],
)
def test_only_a_closed_gap_is_called_proven_best(solution, status, share_below, words):
    bound = None if share_below is None else solution.objective * (1 - share_below)
    sentence = proof_sentence(dataclasses.replace(solution, status=status, bound=bound))
    assert words in sentence
    assert ("Proven best" in sentence) == (share_below == 0)


def test_a_proof_under_locks_says_so():
    for settings, is_locked in (({}, False), ({"forced_legs": [LEGS[0]]}, True)):
        scored = awkward_solution(**settings)
        proven = dataclasses.replace(scored, status="optimal", bound=scored.objective)
        assert ("locked legs" in proof_sentence(proven)) == is_locked


def test_settings_are_written_with_units_and_names(solution):
    texts = {key: text for _, text, key in setting_rows(solution)}
    assert texts["theta"] == "0.001 ($3.60 an hour)"
    assert (texts["shuttle_cost"], texts["fare"], texts["speed"]) == ("$1.61/mi", "$2.50", "18.6 mi/h")
    assert texts["alpha"] == f"low 2, {CLASS} 2 × driving"
    assert texts["forced_legs"] == f"{NAMES['007']} → {NAMES['NA']}"
    assert texts["bus_budget"] == "none"
    assert {key: text for _, text, key in setting_rows(awkward_solution(theta=1))}["theta"] == "1"


def with_line(minutes_apart):
    place = {"007": 0, "g": 1, "NA": 2}
    backbone = [
        {
            "origin": a,
            "destination": b,
            "minutes": minutes_apart * abs(place[a] - place[b]),
            "per_hour": 6,
            "name": "Red",
        }
        for a, b in itertools.permutations(place, 2)
    ]
    return awkward_solution((), backbone=backbone)


def test_the_report_gives_a_backbone_line_by_its_hops_and_stations():
    solution = with_line(20)
    legs = design_report(solution).decode().partition('id="table-legs"')[2].partition("</table>")[0]
    assert legs.count(">backbone<") == 4
    hubs = hub_table_by_hops(solution).set_index("stop_id")
    assert hubs.loc[["007", "g", "NA"], "legs_out"].tolist() == [1, 2, 1]
    texts = {key: text for _, text, key in setting_rows(solution)}
    assert texts["backbone"] == f"Red, up to 6 an hour, at {NAMES['007']}, {NAMES['g']}, {NAMES['NA']}"


def test_a_quicker_backbone_line_counts_as_a_different_setting():
    assert setting_differences(with_line(20), with_line(20)).empty
    assert len(setting_differences(with_line(20), with_line(15))) == 1
