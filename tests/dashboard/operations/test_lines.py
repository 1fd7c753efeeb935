"""Naming a line: on the page, in the workspace, and in all that is saved or exported."""

import dataclasses
import io
import json
import zipfile
from html import unescape

import geopandas
import openpyxl

import odmts
from odmts.dashboard.operations.state import OperationsState
from odmts.dashboard.session.background.simulations import Simulations
from odmts.dashboard.session.library import Library
from odmts.dashboard.session.saving.snapshot import Snapshot
from odmts.dashboard.session.workspace import Workspace
from odmts.project.file import project_bytes
from odmts.project.project import Project
from odmts.views.exports.outputs import output_files
from tests.analysis.corridor import corridor
from tests.dashboard.fake_solver import eventually
from tests.dashboard.operations.test_page import no_settling, opened, words  # noqa: F401

NAME = "=<b>*Red*</b> $1 $2 {{ x }}"
NAMES = [{"name": NAME, "stops": ["west", "mid", "east", "mid", "west"]}]


def test_a_name_typed_on_the_page_shows_at_once_and_keeps_the_simulation():
    shell = opened(corridor())
    workspace, simulations = shell.workspace, Simulations.of(shell.workspace)
    attempt, rides = workspace.attempt, simulations.follow().simulation.rides
    workspace.state(OperationsState).tab = "Lines"
    shown = words(shell.run().set("text_input", "Its name", NAME))
    assert f"{NAME} West ↔ Mid ↔ East Every 10 min · 69 min round trip · 7 buses · 17 boardings" in shown
    assert "East West 6:00 6:10 6:20 6:30 Mid 6:20" in shown
    assert shell.widget("selectbox", "Line").value == NAME
    assert workspace.attempt is attempt and not workspace.is_proving
    assert simulations.follow().simulation.rides is rides


def test_a_proof_goes_on_through_a_new_name_and_ends_with_it(fake_solver, tiny_workspace):
    workspace = tiny_workspace
    eventually(lambda: fake_solver.running)
    workspace.relabel(line_names=NAMES)
    fake_solver.released.set()
    assert workspace.attempt.wait(60)
    assert (len(fake_solver.proofs), workspace.solution.status) == (1, "optimal")
    assert workspace.solution.scenario.line_names[0].name == NAME


def test_labels_are_the_workspace_s_and_are_saved(fake_solver, tmp_path):
    fake_solver.released.set()
    solution = corridor()
    workspace = Workspace(Project(solution.study, solution.scenario, solution))
    Library.of(workspace).add("Earlier", workspace.scenario)
    before = Snapshot.of(workspace)
    workspace.relabel(line_names=NAMES, gtfs={"agency": "Metro"})
    assert Snapshot.of(workspace) != before and not Snapshot.of(workspace).has_inputs_of(before)
    workspace.change(fare=1)
    workspace.reset()

    restored = Snapshot.from_parts(workspace.study, json.loads(json.dumps(Snapshot.of(workspace).to_parts())))
    for project in (odmts.open_project(project_bytes(workspace.to_project())), restored.project):
        assert project.scenario.gtfs.agency == "Metro"
        for result in (project.solution, project.saved["Earlier"].solution):
            assert odmts.tables(result)["lines"]["line_name"].tolist() == [NAME]
    odmts.write_study(dataclasses.replace(solution.study, scenario=workspace.scenario), tmp_path)
    assert odmts.load_study(tmp_path).scenario.line_names == workspace.scenario.line_names
    assert "format_version = 2" in (tmp_path / "study.toml").read_text("utf-8")


def test_a_name_reaches_every_file_as_text(tmp_path, monkeypatch):
    for picture in ("network_slide", "adoption_slide"):
        monkeypatch.setattr(f"odmts.views.exports.outputs.{picture}", lambda *_: b"")
    solution = corridor(line_names=NAMES)
    files = output_files(solution, odmts.simulate(corridor(), 2, runs=1))
    for name in ("legs", "lines", "loops", "timetable", "bus_runs"):
        assert f",'{NAME}" in files[f"{name}.csv"].decode("utf-8-sig"), name
    for name in ("design.geojson", "layers/lines.geojson"):
        assert NAME in json.loads(files[name])["features"][0]["properties"].values()
    (tmp_path / "design.gpkg").write_bytes(files["design.gpkg"])
    assert geopandas.read_file(tmp_path / "design.gpkg", layer="lines")["line_name"].tolist() == [NAME]
    cell = openpyxl.load_workbook(io.BytesIO(files["design.xlsx"]))["Lines"]["B2"]
    assert (cell.value, cell.data_type) == (NAME, "s")
    report = files["report.html"].decode()
    assert "<b>*Red*" not in report and f">{NAME}</td>" in unescape(report)
    assert NAME in zipfile.ZipFile(io.BytesIO(files["gtfs.zip"])).read("routes.txt").decode()
    assert set(odmts.leg_changes(corridor([]), solution)["line_after"]) == {NAME}
