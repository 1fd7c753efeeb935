"""One HTML file with the maps, charts, tables, settings, assumptions and proof, which needs no internet."""

import json
import math
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from plotly.offline import get_plotlyjs

from odmts import __version__
from odmts.analysis.assumptions import assumptions
from odmts.analysis.headlines import headlines
from odmts.analysis.impacts.equity import has_riders_to_compare
from odmts.analysis.impacts.traffic import SIMULATED_TRAFFIC_TABLE, TRAFFIC_TABLE, traffic_table
from odmts.analysis.places import hub_label
from odmts.analysis.ranges.outcomes import outcomes_of
from odmts.analysis.report_table import ReportTable, Source
from odmts.analysis.reports.durations import slower_table
from odmts.analysis.riders import ALL_CLASSES
from odmts.analysis.setting_words import without_keys
from odmts.analysis.simulated.beside_model import BESIDE_MODEL_TABLE
from odmts.analysis.simulated.figures import FLEET_CURVE_TABLE, SEED_TABLE
from odmts.analysis.simulated.notes import simulation_assumptions
from odmts.analysis.tables import REPORTS, simulated_reports
from odmts.experiments.alternatives.collection import Alternatives
from odmts.model.solution import Solution
from odmts.operations.simulation import Simulation
from odmts.support.numbers import format_number
from odmts.views import palette
from odmts.views.charts.alternatives import ridership_chart
from odmts.views.charts.fleet import fleet_refusal_chart, fleet_wait_chart
from odmts.views.charts.solution import (
    adoption_chart,
    duration_chart,
    time_change_chart,
)
from odmts.views.exports.cover import cover_of
from odmts.views.maps.adoption import adoption_layers
from odmts.views.maps.base import map_script, study_bounds
from odmts.views.maps.equity import equity_layers
from odmts.views.maps.layer import MapLayer
from odmts.views.maps.lines import line_layers
from odmts.views.maps.network import network_layers
from odmts.views.maps.streets import streets_json
from odmts.views.maps.waits import wait_layers
from odmts.views.wording import operations, record
from odmts.views.wording.alternatives import (
    RANGED_HEADLINES,
    bargain_sentence,
    cheaper_shuttles_sentence,
    curve_finding,
    headline_range,
    matters_most,
    regret_finding,
)
from odmts.views.wording.escaping import script_json
from odmts.views.wording.formatting import column_labels, readable_table
from odmts.views.wording.headlines import headline_texts
from odmts.views.wording.impacts import equity_finding, traffic_finding
from odmts.views.wording.settings import setting_rows

_templates = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
# What the first page, a chart or a sentence already says. The workbook has these.
_SHOWN_OTHERWISE = (
    "adoption",
    "direct_trips",
    "durations",
    "slower",
    "today",
    "classes",
    FLEET_CURVE_TABLE.name,
)


def design_report(
    solution: Solution, simulation: Simulation | None = None, alternatives: Alternatives | None = None
) -> bytes:
    """Tables that grow with the stops or trips are left to the CSV files and the workbook."""
    alternatives, figures = alternatives or Alternatives(), headlines(solution)
    tables, simulated = _printed(REPORTS.values(), solution), _simulated(simulation) if simulation else None
    if simulated:
        tables[TRAFFIC_TABLE.name] = simulated["tables"].pop(SIMULATED_TRAFFIC_TABLE.name)
    for report, source in alternatives.reports:
        tables |= _printed([report], source)
    bounds = study_bounds(solution.study, solution.design.instance.nodes)
    page = _templates.get_template("report.html").render(
        solution=solution,
        title=record.study_title(solution.study),
        cover=cover_of(solution, simulation, alternatives.free),
        headlines=headline_texts(figures),
        ranges={key: headline_range(outcomes_of(solution), key) for key in RANGED_HEADLINES},
        proof_rows=record.proof_rows(solution),
        data_notes=list(dict.fromkeys(map(without_keys, solution.study.notices))),
        assumptions=assumptions(solution),
        settings=setting_rows(solution),
        tables=tables,
        findings=_findings(solution, simulation, alternatives),
        maps={
            name: [each.description for each in layers]
            for name, layers in _maps(solution, simulation).items()
        },
        streets=streets_json(solution.study),
        view=script_json({"bounds": bounds, "scale": 0.8, "paper": True}),
        charts={
            name: _chart_json(chart) for name, chart in _charts(solution, simulation, alternatives).items()
        },
        simulated=simulated,
        libraries=[_inline(map_script()), _inline(get_plotlyjs())],
        total_label=ALL_CLASSES,
        palette=palette,
        version=__version__,
        format_version=record.FORMAT_VERSION,
    )
    return page.encode()


def _maps(solution: Solution, simulation: Simulation | None) -> dict[str, list[MapLayer]]:
    maps = {"network": network_layers(solution)}
    if solution.legs:
        maps["lines"] = line_layers(solution)
    if headlines(solution).drivers:
        maps["adoption"] = adoption_layers(solution)
    if has_riders_to_compare(solution):
        maps["equity"] = equity_layers(solution)
    if simulation and simulation.figures.rides:
        maps["waits"] = wait_layers(simulation)
    return maps


def _charts(solution: Solution, simulation: Simulation | None, alternatives: Alternatives) -> dict[str, Any]:
    charts = {"adoption": adoption_chart(solution), "durations": duration_chart(solution)}
    if math.isfinite(headlines(solution).minutes_saved):
        charts["time_change"] = time_change_chart(solution)
    if simulation and simulation.fleet_curve:
        charts |= {"refusals": fleet_refusal_chart(simulation), "waits": fleet_wait_chart(simulation)}
    if (curve := alternatives.curve) and curve.found:
        charts["ridership"] = ridership_chart(curve)
    return charts


def _findings(
    solution: Solution, simulation: Simulation | None, alternatives: Alternatives
) -> dict[str, str]:
    """The sentences that lead charts and tables, by name."""
    outcomes, slower = outcomes_of(solution), slower_table(solution).iloc[-1]
    findings = {
        "traffic": traffic_finding(traffic_table(solution, simulation)),
        "riders_range": matters_most(outcomes, "new_riders"),
        "cost_range": matters_most(outcomes, "net_dollars_per_year"),
        "cheaper_shuttles": cheaper_shuttles_sentence(outcomes, solution.scenario),
    }
    if slower["slower_riders"] > 0:
        findings["time_change"] = (
            f"{format_number(slower['slower_rider_share'], '%', 0)} of riders are slower than on today’s transit, "
            f"by {slower['extra_minutes']:.1f} minutes on average."
        )
    if has_riders_to_compare(solution):
        findings["equity"] = equity_finding(solution)[0]
    if (curve := alternatives.curve) and curve.found:
        findings["ridership"] = f"{curve_finding(curve)} {bargain_sentence(curve)}"
    if alternatives.regrets and alternatives.regrets.found:
        findings["regret"] = regret_finding(alternatives.regrets)
    return findings


def _simulated(simulation: Simulation) -> dict[str, Any]:
    """Tables with a column for each figure are turned on their side, to fit the page."""
    tables = _printed(simulated_reports(), simulation)
    for name, (labels, *rows) in {
        BESIDE_MODEL_TABLE.name: operations.beside_model_rows(simulation),
        SEED_TABLE.name: operations.spread_rows(simulation),
    }.items():
        tables[name] |= {"labels": labels, "rows": rows, "is_number": [False, True, True, True]}
    tables[SEED_TABLE.name] |= {"title": operations.SPREAD_TITLE, "caption": operations.SPREAD_CAPTION}
    return {
        "figures": operations.operations_figures(simulation),
        "assumptions": simulation_assumptions(simulation),
        "tables": tables,
    }


def _printed(reports: Iterable[ReportTable[Source]], source: Source) -> dict[str, dict[str, Any]]:
    """The tables that have a topic and rows to show, as text, by name."""
    printed = {}
    for report in reports:
        if report.topic is None or report.name in _SHOWN_OTHERWISE or (table := report.shown(source)).empty:
            continue
        # As on the maps, a hub known only by a long number has its last digits.
        hubs = table.columns.intersection(["stop_name", "origin_name", "destination_name"])
        table = table.assign(**{each: [hub_label(name, name) for name in table[each]] for each in hubs})
        labels = column_labels(table, report.columns)
        printed[report.name] = {
            "chapter": report.topic.chapter,
            "title": report.title,
            "caption": report.caption_for(source),
            "labels": list(labels.values()),
            "is_number": [pd.api.types.is_numeric_dtype(table[name]) for name in labels],
            "rows": readable_table(table, report.columns).to_numpy().tolist(),
        }
    return printed


def _chart_json(chart: Any) -> str:
    return script_json(json.loads(chart.to_json()))


def _inline(library: str) -> str:
    """In a library's strings and patterns, `\\x3C` is `<`, but cannot end the script element."""
    return re.sub(r"<(?=/script|!--)", r"\\x3C", library, flags=re.IGNORECASE)
