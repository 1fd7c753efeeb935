"""Every section of the report pages draws when there is little or nothing to report."""

from html import unescape

import numpy as np
import pytest

from odmts.dashboard.costs.state import CostsState
from odmts.dashboard.operations.state import OperationsState
from odmts.dashboard.riders.state import RidersState
from odmts.dashboard.session.workspace import Workspace
from odmts.model.solution import score
from odmts.project.project import Project
from tests.analysis.corridor import LEGS, corridor, corridor_study, with_trips
from tests.dashboard.shell import Shell

SECTIONS = {
    "riders": [
        "Who switches",
        "Trip times",
        "Equity",
        "Long trips and access",
        "Trip explorer",
        "Who rides a leg",
    ],
    "costs": ["Costs and revenue", "Cost of ridership", "How sure is this?", "Driving and CO₂", "Legs"],
    "operations": ["Lines", "Vehicles and spread"],
    "present": [""],
    "how_it_works": [""],
}
RAIL = [{"origin": "west", "destination": "mid", "minutes": 8, "per_hour": 6, "name": "Red"}]


def everything_shown(study, legs):
    solution = score(study, legs)
    workspace = Workspace(Project(study, study.scenario, solution))
    shell, shown = Shell(workspace), []
    for page, sections in SECTIONS.items():
        shell.app.switch_page(f"pages/{page}.py")
        for section in sections:
            workspace.state(RidersState).tab = workspace.state(CostsState).tab = section
            workspace.state(OperationsState).tab = section
            shell.run()
            shown += [html.proto.body for html in shell.app.get("html")] + [shell.text("info")]
    assert workspace.solution is solution
    return "\n".join(shown)


@pytest.mark.parametrize(
    ("settings", "columns", "legs", "phrases"),
    [
        (
            {"hubs": [], "theta": 1},
            {"latent": 0.0, "transit_minutes": np.nan, "income_class": "students"},
            [],
            ["No leg is open", "nobody drives today", "no times on today"],
        ),
        (
            {},
            {"latent": 1.0, "alpha": 0.5},
            LEGS[:1],
            ["Nobody is served", "Nobody rides this leg", "return empty"],
        ),
        (
            {"backbone": RAIL, "adoption_rule": "weighted_cost", "access_test": True, "access_alpha": 0.1},
            {},
            LEGS,
            ["half the shuttle cost", "weighted cost of driving", "on the backbone", "10 lose access"],
        ),
    ],
    ids=["no hubs or drivers", "nobody served", "backbone and the other rules"],
)
def test_unusual_designs_are_described(settings, columns, legs, phrases):
    shown = everything_shown(with_trips(corridor_study(**settings), **columns), legs)
    assert [phrase for phrase in phrases if phrase not in shown] == []
    assert not {"nan", "inf"} & set(shown.replace("<", " ").replace(">", " ").replace("$", " ").split())


def test_the_costs_page_gives_each_figure_once():
    shell = Shell(Workspace(Project(corridor().study, corridor().scenario, corridor())), "costs")
    shown = "".join(html.proto.body for html in shell.app.get("html"))
    shown += "".join(chart.proto.spec for chart in shell.app.get("plotly_chart"))
    assert [unescape(shown).count(figure) for figure in ("$186", "290,160", "59,280", "11.79", "9.79")] == [
        1
    ] * 5


def test_the_costs_page_states_the_scenario_s_own_year():
    study = corridor_study()
    year = study.scenario.updated(service_hours_per_day=10, service_days_per_year=200)
    shell = Shell(Workspace(Project(study, year, score(study, LEGS, year))))
    shell.app.switch_page("pages/costs.py")
    shell.run()
    assert "A year is 2,000 service hours" in "".join(html.proto.body for html in shell.app.get("html"))
