"""On the tiny study, whose optimum is 141.678 with both legs and 218.874 with none."""

import dataclasses

import pytest

import odmts
from odmts.cli import main
from odmts.support.locations import TINY_STUDY
from odmts.views.wording.price import lock_finding

LINE = [("west", "east"), ("east", "west")]
PRICE = "2 legs forbidden. Keeping to the locks costs $77.27 a period"


@pytest.fixture(scope="module")
def designs():
    study = odmts.load_study(TINY_STUDY)
    return odmts.solve(study, study.scenario.updated(forbidden_legs=LINE)), odmts.solve(study)


def test_a_price_is_exact_only_between_proven_designs(designs):
    locked, free = designs
    assert lock_finding(locked, free).startswith(PRICE)
    unproven = lock_finding(locked, dataclasses.replace(free, status="time_limit", bound=free.objective - 1))
    assert (
        "about $77.27" in unproven and "Not yet proven: the true price is from $77.27 to $78.27" in unproven
    )
    assert lock_finding(free, None) == ""


def test_a_design_of_other_settings_gives_no_price(designs):
    locked, free = designs
    for other in (None, odmts.score(free.study, LINE, free.scenario.updated(fare=9))):
        assert "$" not in lock_finding(locked, other) and "not worked out" in lock_finding(locked, other)


def test_a_price_that_counts_the_worth_of_new_riders_says_so(designs):
    study, free = designs[1].study, designs[1]
    assert "New riders" not in lock_finding(*designs)
    scenario = free.scenario.updated(new_rider_value=5)
    locked = odmts.score(study, [], scenario.updated(forbidden_legs=LINE))
    assert "New riders rise by 2, valued at $5.00 each." in lock_finding(
        locked, odmts.score(study, LINE, scenario)
    )


@pytest.mark.parametrize("command", [["solve"], ["simulate", "--runs=1"]], ids=str)
def test_the_command_s_report_has_it(command, tmp_path, monkeypatch):
    for slow_file in ("network_slide", "adoption_slide", "design_geopackage", "design_workbook"):
        monkeypatch.setattr(f"odmts.views.exports.outputs.{slow_file}", lambda *_: b"")
    (tmp_path / "locks.toml").write_text('forbidden_legs = [["west", "east"], ["east", "west"]]')
    assert (
        main([*command, str(TINY_STUDY), f"--scenario={tmp_path / 'locks.toml'}", f"--out={tmp_path}"]) == 0
    )
    assert PRICE in (tmp_path / "report.html").read_text("utf-8")
