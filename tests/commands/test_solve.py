import io
import json
import os
import re
import signal
import subprocess
import sys
import time

import psutil
import pytest

from odmts.cli import main
from odmts.commands.waiting import cancel_on_signals
from odmts.model.instance import build_instance
from odmts.optimise import api
from odmts.optimise.exhaustive import best_by_exhaustion
from odmts.project.file import save_project
from odmts.project.project import Project
from odmts.readers.stored.study_writer import write_study
from odmts.readers.study import load_study
from odmts.support.errors import SolverError
from odmts.support.locations import SAMPLE_STUDY, TINY_STUDY
from tests.views.awkward import NAMES, awkward_study

COMMAND = [sys.executable, "-m", "odmts.cli", "solve"]
HEAVY = {"geopandas", "plotly", "folium", "streamlit", "matplotlib", "openpyxl", "shapely"}
posix_only = pytest.mark.skipif(os.name == "nt", reason="Windows has no such signals or terminals")


@pytest.fixture
def odmts(capfd):
    def run(*words):
        code = main([str(word) for word in words])
        return code, *capfd.readouterr()

    return run


def best(study, **settings):
    return best_by_exhaustion(build_instance(study, study.scenario.updated(**settings)))


@pytest.mark.parametrize(
    "options", [(), ("--solver", "highs"), ("--method", "paper"), ("--method", "paper", "--no-enhancements")]
)
def test_json_is_one_object_holding_the_proven_design(odmts, options):
    code, out, _ = odmts("solve", TINY_STUDY, "--json", *options)
    result, expected = json.loads(out), best(load_study(TINY_STUDY))
    assert (code, result["status"], result["legs"]) == (0, "optimal", [list(leg) for leg in expected.legs])
    assert result["objective"] == pytest.approx(expected.objective) == result["bound"]
    assert result["gap"] <= 1e-6 < result["seconds"]


def test_an_unproven_design_has_no_bound(odmts):
    result = json.loads(odmts("solve", TINY_STUDY, "--json", "--method", "heuristic")[1])
    assert (result["status"], result["bound"], result["gap"]) == ("heuristic", None, None)


def test_no_time_still_gives_a_design(odmts):
    code, out, _ = odmts("solve", SAMPLE_STUDY, "--json", "--time-limit", 0)
    assert (code, json.loads(out)["status"]) == (0, "time_limit")


def test_the_summary_reads_as_text(odmts):
    code, out, _ = odmts("solve", TINY_STUDY)
    assert code == 0
    assert "Proven best" in out
    assert re.search(r"West Hub +East Hub +\d+", out)


def test_a_scenario_file_overrides_key_by_key_and_warnings_stay_off_stdout(odmts, tmp_path):
    (tmp_path / "dear.toml").write_text("bus_cost = 500\n[alpha]\nrich = 2\n")
    _, out, err = odmts("solve", TINY_STUDY, "--json", "--scenario", tmp_path / "dear.toml")
    expected = best(load_study(TINY_STUDY), bus_cost=500)
    assert (json.loads(out)["legs"], json.loads(out)["objective"]) == ([], pytest.approx(expected.objective))
    assert "warning: alpha names the class 'rich'" in err


def test_a_saved_project_is_solved_with_its_current_settings(odmts, tmp_path):
    study = load_study(TINY_STUDY)
    save_project(Project(study, study.scenario.updated(bus_cost=500), None, {}, {}), tmp_path / "a.odmts")
    assert json.loads(odmts("solve", tmp_path / "a.odmts", "--json")[1])["legs"] == []


def test_out_writes_the_design_that_was_printed(odmts, tmp_path):
    _, out, err = odmts("solve", TINY_STUDY, "--json", "--out", tmp_path / "new" / "results")
    recorded = json.loads((tmp_path / "new" / "results" / "design.geojson").read_bytes())["odmts"]
    assert (recorded["legs"], recorded["status"]) == (json.loads(out)["legs"], "optimal")
    assert "report.html" in err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--gap", "2"), "the gap must be"),
        (("--time-limit", "nan"), "the time limit must be"),
        (("--solver", "gurobi"), "cbc, highs"),
        (("--no-enhancements",), "only to --method paper"),
        (("--scenario", "missing.toml"), "missing.toml"),
        (("--scenario", "typo.toml"), "typo.toml, row 2: thta is not a setting; did you mean 'theta'"),
        (("--out", "typo.toml"), "typo.toml: is a file"),
        (("--out", "typo.toml/results"), "results: "),
    ],
)
def test_bad_input_exits_2_before_any_solving(odmts, tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(api, "solve", lambda *_, **__: pytest.fail("it solved"))
    (tmp_path / "typo.toml").write_text("fare = 2\nthta = 0.1\n")
    code, out, err = odmts("solve", TINY_STUDY, "--json", *options)
    assert (code, out) == (2, "")
    assert cause in err


def test_faults_in_the_study_are_listed_with_file_and_row(odmts, tmp_path):
    write_study(load_study(TINY_STUDY), tmp_path)
    (tmp_path / "trips.csv").write_text(
        "origin,destination,riders\nhome,nowhere,1\nhome,east,-2\nhome,west,1\n"
    )
    code, _, err = odmts("solve", tmp_path)
    assert code == 2
    assert re.search(r"error: trips.csv, row 2: .*nowhere", err)
    assert re.search(r"error: trips.csv, row 3: .*-2", err)


def test_a_solver_failure_exits_1_with_its_message(odmts, monkeypatch):
    def fail(*_, **__):
        raise SolverError("CBC ran out of memory")

    monkeypatch.setattr(api, "solve", fail)
    code, out, err = odmts("solve", TINY_STUDY, "--json")
    assert (code, out) == (1, "")
    assert "error: the solver failed: CBC ran out of memory" in err


def test_version_and_help(odmts, capfd):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert re.fullmatch(r"odmts \d+\.\d+\S*\s", capfd.readouterr().out)
    code, _, err = odmts()
    assert code == 2
    assert set(re.findall(r"^    (\w+) ", err, re.MULTILINE)) == {
        "app",
        "solve",
        "simulate",
        "import",
        "check",
        "sweep",
    }


@pytest.mark.parametrize(
    ("encoding", "shown"), [("ascii", "Koln -> theta \\u6771"), ("cp1252", "Köln -> theta")]
)
def test_output_survives_a_console_that_is_not_utf8(tmp_path, monkeypatch, encoding, shown):
    study = awkward_study()
    study.stops.loc[0, "stop_name"] = "Köln → θ 東\x1b[2J"
    write_study(study, tmp_path)
    (tmp_path / "scenario.toml").write_text('forced_legs = [["007", "NA"]]')
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written := io.BytesIO(), encoding))
    assert main(["solve", str(tmp_path)]) == 0
    text = written.getvalue().decode(encoding)
    assert shown in text
    assert NAMES["NA"] in text
    assert "\x1b" not in text


def test_the_referee_accepts_the_published_optimum_and_nothing_heavy_is_imported(shared):
    study = shared / "studies" / "ypsilanti"
    scenario = study / "scenarios" / "published.toml"
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], study, "--scenario", scenario, "--json"]
    solved = subprocess.run(command, capture_output=True, text=True, check=True)
    result = json.loads(solved.stdout)
    assert (result["status"], len(result["legs"])) == ("optimal", 14)
    assert result["objective"] == pytest.approx(14267.8208, abs=1e-3)
    assert not HEAVY & set(re.findall(r"\| +(\w+)$", solved.stderr, re.MULTILINE))
    referee = [sys.executable, shared / "tools" / "referee.py", study, scenario, "-"]
    judged = subprocess.run(referee, input=solved.stdout, capture_output=True, text=True)
    assert judged.returncode == 0, judged.stderr


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_gives_the_best_design_so_far_and_leaves_no_child(number):
    """The paper's base case needs hours on the sample. A terminal signals the whole process group."""
    terminal, its_end = os.openpty()
    command = [
        *COMMAND,
        SAMPLE_STUDY,
        "--json",
        "--method",
        "paper",
        "--no-enhancements",
        "--time-limit",
        "900",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=its_end, start_new_session=True) as process:
        os.close(its_end)
        try:
            shown, children = b"", []
            while b"legs, objective" not in shown or len(children) < 2:
                shown += os.read(terminal, 4096)
                children = psutil.Process(process.pid).children(recursive=True)
            os.killpg(process.pid, number)
            out, _ = process.communicate(timeout=120)
        finally:
            process.kill()
            os.close(terminal)
    assert (process.returncode, json.loads(out)["status"]) == (0, "cancelled")
    assert not [child for child in children if child.is_running()]
    assert re.search(rb"\r[\d.]+ s: \d+ legs, objective", shown)


def test_only_a_later_second_signal_abandons_the_work(monkeypatch):
    before = signal.getsignal(signal.SIGINT)
    monkeypatch.setattr(time, "monotonic", lambda: 0.0)
    with cancel_on_signals() as cancel:
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)
        assert cancel.is_set()
        monkeypatch.setattr(time, "monotonic", lambda: 60.0)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert signal.getsignal(signal.SIGINT) is before
