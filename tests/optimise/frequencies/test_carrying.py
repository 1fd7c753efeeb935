"""A design's frequencies, wherever the design goes."""

import json

import pytest

import odmts
from odmts.analysis.assumptions import warnings
from odmts.dashboard.session.saving.snapshot import Snapshot
from odmts.dashboard.session.workspace import Workspace
from odmts.experiments.what_if import locked_to, price_of_locks, with_lock
from odmts.views.exports.outputs import output_files
from odmts.views.wording.comparison import change_summary
from tests.optimise.frequencies.test_seats import line
from tests.small_studies import small_study

BOTH_WAYS = [("a", "b"), ("b", "a")]


@pytest.fixture(scope="module")
def tuned():
    settings = {"frequencies": (2, 4), "theta": 0.003, "bus_cost": 1.2}
    return odmts.solve(small_study(0, trips=30, travel="coordinates", **settings))


def test_scoring_given_frequencies():
    """Buses cost 0.999 × $10 × 10 runs, and 40 riders spend 0.06 × (20 + 6) minutes each."""
    study = line(40)
    assert odmts.score(study, BOTH_WAYS, frequencies=[5, 5]).objective == pytest.approx(99.9 + 62.4)
    uneven = odmts.score(study, BOTH_WAYS[::-1], frequencies=[60 / 7, 5])
    assert uneven.frequencies == (5, 60 / 7) and not uneven.design.is_feasible
    assert any("a (more in than out)" in each for each in warnings(uneven))
    for wrong, cause in ([4], "has 1 entries"), ([4, 0], "must be from"), (4, "must be a list"):
        with pytest.raises(odmts.InputError, match=cause):
            odmts.score(study, BOTH_WAYS, frequencies=wrong)


def test_projects_and_saved_work_keep_them(tuned, tmp_path):
    odmts.save_project(odmts.Project(tuned.study, tuned.scenario, tuned), tmp_path / "work.odmts")
    project = odmts.open_project(tmp_path / "work.odmts")
    parts = json.loads(json.dumps(Snapshot.of(Workspace(project)).to_parts()))
    for kept in (project, Snapshot.from_parts(tuned.study, parts).project):
        assert kept.solution.to_dict() == tuned.to_dict() and kept.study.notices == tuned.study.notices


def test_a_study_folder_keeps_fixed_frequencies(tmp_path):
    study = line(
        40, fixed_frequencies=with_lock(odmts.Scenario(), BOTH_WAYS, "forced", 7.5).fixed_frequencies
    )
    odmts.write_study(study, tmp_path)
    assert odmts.load_study(tmp_path).scenario == study.scenario
    assert "format_version = 2" in (tmp_path / "study.toml").read_text()


def test_exports_have_them_and_claim_no_proof(tuned):
    files = output_files(tuned)
    design = json.loads(files["design.geojson"])
    legs = [each["properties"] for each in design["features"] if each["properties"]["kind"] == "leg"]
    assert [leg["per_hour"] for leg in legs] == design["odmts"]["frequencies"] == list(tuned.frequencies)
    assert (design["odmts"]["proof"], design["odmts"]["bound"]) == ("tuned", None)
    assert "Tuned, and not proven best" in files["report.html"].decode()


def test_a_comparison_shows_legs_that_change_frequency():
    before, after = odmts.solve(line(65, fit_seats=False)), odmts.solve(line(65))
    changes = odmts.leg_changes(before, after)
    assert changes[["per_hour_before", "per_hour_after"]].to_numpy().tolist() == [[4, 8], [4, 8]]
    assert "2 in both, 2 of them at another frequency" in change_summary(before, after)
    assert odmts.cost_comparison({"a": before, "b": after})["seat_dollars"].tolist() == [0, 80]


def test_a_fixed_frequency_can_be_proven_to_save():
    """One bus an hour less each way saves $20, and adds 2.5 minutes for each of 40 riders."""
    study = line(40, fit_seats=False)
    locked = odmts.solve(study, with_lock(study.scenario, BOTH_WAYS, "forced", 3))
    price = price_of_locks(locked, odmts.solve(study))
    assert price.is_exact and price.amount == pytest.approx(-20 + 40 * 2.5 * 0.06 / 0.999)
    assert price.retimed == ((("a", "b"), 4, 3), (("b", "a"), 4, 3))


def test_locking_to_a_network_keeps_its_frequencies(tuned):
    again = odmts.solve(tuned.study, locked_to(tuned.scenario.updated(frequencies=()), tuned))
    assert (again.legs, again.frequencies) == (tuned.legs, tuned.frequencies)


def test_a_sweeps_points_keep_them(tmp_path):
    study = line(40)
    for reused in (0, 2):
        sweep = odmts.sweep(study, {"ridership": [1, 2]}, workers=1, folder=tmp_path)
        assert sweep.reused == reused and sweep.points[1].solution().frequencies == (8, 8)
        assert sweep.table()["proof"].tolist() == ["proven best", "sized for seats"]
    assert sweep.leg_table()[["least_per_hour", "most_per_hour"]].to_numpy().tolist() == [[4, 8], [4, 8]]
    with pytest.raises(odmts.InputError, match="changes nothing while frequencies is set"):
        odmts.sweep(line(40, frequencies=[2, 4]), {"buses_per_hour": [1, 2]})


def test_live_solving_ends_on_the_design_with_seats():
    workspace = Workspace.of(line(65))
    assert workspace.attempt.wait(120)
    assert (workspace.solution.frequencies, workspace.solution.tuning.single_gap) == ((8, 8), 0)
    workspace.change(bus_seats=20)
    assert workspace.attempt.wait(120) and workspace.solution.verdict == "proven best"
