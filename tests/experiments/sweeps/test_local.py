"""Sweeps in local processes: right answers, resuming, failures and cancelling."""

import json
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import pandas as pd
import psutil
import pytest

from odmts.experiments.sweeps import run
from odmts.experiments.sweeps.grid import grid, spaced
from odmts.experiments.sweeps.run import sweep
from odmts.experiments.sweeps.task import solve_point
from odmts.support.errors import InputError
from odmts.views.charts.sweeps import setting_chart, trade_off_chart
from odmts.views.wording.sweeps import value_text
from tests.analysis.road import road_study
from tests.processes import has_ended, is_solving, wait_until
from tests.small_studies import small_study

# Three riders pay for the two $10 legs once their 10 km shuttle costs over 67 cents a km.
STUDY = road_study(("west", "east", 3, "low", 0))
COSTS = {"shuttle_cost": [0.5, 1, 2]}
# The paper's method would take days over this.
ENDLESS = small_study(0, hubs=9, trips=300, travel="coordinates", latent=0.9, theta=0.001, fare=7)


@pytest.fixture
def solved_here(monkeypatch):
    """Solves points in this process, which is quicker than starting others, and lists those it was given."""
    asked = []

    def solve_here(study, points, options, cancel, workers):
        for index, request in points.items():
            if not cancel.is_set():
                asked.append(request.scenario.shuttle_cost)
                yield index, solve_point(study, request, options, cancel)

    monkeypatch.setattr(run, "solve_locally", solve_here)
    return asked


def test_ranges_and_grids():
    assert spaced(0, 0.3, 4) == [0, 0.1, 0.2, 0.3]
    assert spaced(0.001, 0.01, 3, log=True) == [0.001, 0.00316, 0.01]
    assert spaced(2, 2, 5) == spaced(2, 9, 1) == [2]
    points = grid(STUDY, STUDY.scenario, {"fare": [1, 2], "alpha.LOW": [3, 4]})
    assert [tuple(values.values()) for values, _ in points] == [(1, 3), (1, 4), (2, 3), (2, 4)]
    assert dict(points[1][1].alpha) == {"middle": 2, "high": 1.5, "low": 4}


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        ({"fair": [1]}, "did you mean 'fare'"),
        ({"alpha.rich": [1]}, "not a setting that can be swept"),
        ({"theta": [0.5, 2]}, "theta must be from 0 to 1"),
        ({"fare": []}, "from 1 to 1,000 points"),
        ({"fare": range(40), "speed": range(1, 41)}, "not 1,600"),
        ({"fare": [1], "speed": [9], "theta": [0]}, "one setting, or two"),
    ],
)
def test_a_bad_plan_is_refused_before_any_work(vary, cause):
    with pytest.raises(InputError, match=cause):
        sweep(STUDY, vary)


def test_tables_charts_and_a_failed_point(solved_here):
    forced = STUDY.scenario.updated(forced_legs=[("west", "east")])
    result = sweep(STUDY, {"bus_budget": [5, 25]}, forced)
    assert result.table()["status"].tolist() == ["failed", "optimal"]
    assert "over the bus_budget" in result.table()["error"][0]

    result = sweep(STUDY, COSTS)
    assert result.table()["objective"].tolist() == pytest.approx([15, 20, 20])
    assert result.leg_table()[["points_open", "open_share"]].to_numpy().tolist() == [[2, 2 / 3]] * 2
    assert result.points[2].solution().verdict == "proven best"
    (line,) = setting_chart(result, "net_dollars_per_year").data
    assert line.y == pytest.approx([3120 * dollars for dollars in (7.5, 12.5, 12.5)])
    unproven = sweep(STUDY, COSTS | {"fare": [0, 1]}, method="heuristic")
    low, _, high = map(value_text, COSTS["shuttle_cost"])
    marks = (f"{low}<br>not proven", "not proven", f"{high}<br>not proven")
    assert [line.text for line in trade_off_chart(unproven).data] == [marks] * 2


def test_an_interrupted_sweep_resumes(solved_here, tmp_path):
    cancel = threading.Event()
    stopped = sweep(
        STUDY, COSTS, folder=tmp_path, cancel=cancel, on_progress=lambda s: s.solved and cancel.set()
    )
    assert stopped.table()["status"].tolist() == ["optimal", "not_run", "not_run"]
    resumed = sweep(STUDY, COSTS, folder=tmp_path)
    assert (solved_here, resumed.reused) == ([0.5, 1, 2], 1)
    pd.testing.assert_frame_equal(resumed.table(), sweep(STUDY, COSTS).table())


def test_a_point_is_reused_only_for_the_same_data_and_settings(solved_here, tmp_path):
    def reused(study=STUDY, scenario=None, **options):
        return sweep(study, {"shuttle_cost": [1]}, scenario, folder=tmp_path, **options).reused

    assert (reused(time_limit=0), reused(time_limit=0), reused(), reused(time_limit=9)) == (0, 1, 0, 1)
    assert reused(replace(STUDY, name="Renamed"))
    # These leave the kept design's objective as it was, so only the key can tell.
    assert not reused(replace(STUDY, trips=STUDY.trips.assign(riders=4.0)))
    assert not reused(replace(STUDY, hubs=(*STUDY.hubs, "farm")))
    assert not reused(replace(STUDY, travel=STUDY.travel.assign(minutes=9.0)))
    assert not reused(scenario=STUDY.scenario.updated(fare=9))
    assert not reused(gap=0.1)


@pytest.mark.parametrize(
    "damage",
    [
        lambda stored: "{",
        lambda stored: "[]",
        lambda stored: json.dumps(stored | {"format_version": 2}),
        lambda stored: json.dumps(stored | {"result": stored["result"] | {"legs": []}}),
        lambda stored: json.dumps(stored | {"result": stored["result"] | {"legs": [["no", "where"]]}}),
    ],
)
def test_a_damaged_or_newer_point_is_solved_again(solved_here, tmp_path, damage):
    sweep(STUDY, {"shuttle_cost": [1]}, folder=tmp_path)
    (path,) = tmp_path.iterdir()
    path.write_text(damage(json.loads(path.read_text())))
    again = sweep(STUDY, {"shuttle_cost": [1]}, folder=tmp_path)
    assert (again.reused, again.table()["objective"][0]) == (0, pytest.approx(20))


def test_a_script_with_no_main_guard_runs_once(tmp_path):
    script = tmp_path / "unguarded.py"
    script.write_text(
        f"import sys; sys.path.insert(0, {str(Path(__file__).parents[3])!r}); print('began')\n"
        "from tests.analysis.road import road_study\n"
        "from odmts.experiments.sweeps.run import sweep\n"
        "result = sweep(road_study(('west', 'east', 3, 'low', 0)), {'shuttle_cost': [0.5, 2]}, workers=2)\n"
        "print(result.table()['open_legs'].tolist())\n"
    )
    ran = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=300)
    assert (ran.stdout.splitlines(), ran.stderr) == (["began", "[0, 2]"], "")


def test_a_dead_process_is_replaced_and_cancel_ends_its_solver():
    me, cancel, results = psutil.Process(), threading.Event(), []
    others = set(me.children())
    options = {"method": "paper", "workers": 1, "cancel": cancel}
    thread = threading.Thread(target=lambda: results.append(sweep(ENDLESS, {"fare": [7, 8]}, **options)))
    thread.start()
    try:
        (first,) = wait_until(lambda: set(me.children()) - others)
        first.kill()
        (second,) = wait_until(lambda: set(me.children()) - others - {first})
        family = wait_until(lambda: is_solving(second))
    finally:
        cancel.set()
        thread.join()
    assert results[0].table()["status"].tolist() == ["not_run"] * 2
    assert has_ended(second)
    wait_until(lambda: all(map(has_ended, family)))
