"""Costs and revenue, in all and by leg."""

from functools import partial

import streamlit as st

from odmts.analysis.impacts.today import TODAY_TABLE
from odmts.analysis.ranges.outcomes import Outcomes
from odmts.analysis.reports.costs import COST_TABLE, cost_table, costs, year_basis
from odmts.analysis.reports.network import LEG_TABLE, hop_table
from odmts.dashboard.costs.state import CostsState
from odmts.dashboard.session.background.follow_ups import RANGES
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.ui.choosing import switch
from odmts.dashboard.ui.display import show_chart, show_figures, show_note, show_section, show_table
from odmts.dashboard.ui.progress.follow_ups import draw_when_done
from odmts.dashboard.ui.widgets import bound
from odmts.model.scenario import SETTINGS
from odmts.model.solution import Solution
from odmts.support.numbers import counted, format_dollars, format_number, format_people
from odmts.views.charts.solution import MOST_LEGS_CHARTED, cost_chart, leg_load_chart
from odmts.views.wording.alternatives import headline_range
from odmts.views.wording.escaping import markdown_text


def totals(solution: Solution) -> None:
    per_year = switch("Time span", ["Per period", "Per year"], CostsState.time_span) == "Per year"
    draw_when_done(RANGES, solution, partial(_figures, solution, per_year))
    chart, table = st.columns(2, gap="large")
    with chart:
        show_section("From costs to net cost")
        show_chart(cost_chart(solution, per_year=per_year), "costs")
    with table:
        show_section("Per period, year and rider")
        show_table(cost_table(solution), COST_TABLE.columns, {"item": ""})
        show_note(
            f"A period is {solution.scenario.horizon_hours:g} hours. {year_basis(solution.scenario)} These are "
            "operating costs in plain dollars, with no value put on riders' time."
        )
    _beside_today(solution)


def _figures(solution: Solution, per_year: bool, outcomes: Outcomes | None) -> None:
    scenario, spent = solution.scenario, costs(solution)
    scale, span = (spent.periods_per_year, "a year") if per_year else (1, "a period")
    fare = format_number(scenario.fare, "$", 2)
    paid = "half the shuttle cost" if scenario.riders_shuttle_share else f"at {fare}"
    balance = f"{format_dollars(abs(spent.net) * scale)} {'surplus ' * (spent.net < 0)}{span}"
    show_figures(
        [
            (
                "Bus cost",
                format_dollars(spent.bus * scale),
                f"{span}, on {counted(len(solution.legs), 'leg')}",
            ),
            ("Shuttle cost", format_dollars(spent.shuttle * scale), span),
            ("Revenue", format_dollars(spent.revenue * scale), f"{span}, {paid}"),
            (
                "Net cost per rider",
                format_number(spent.net_per_rider, "$", 2),
                f"{headline_range(outcomes, 'net_cost_per_rider')}\n{balance}".strip(),
            ),
            (
                "Break-even fare",
                format_number(spent.break_even_fare, "$", 2),
                f"over {format_people(spent.riders_served * scale)} riders",
            ),
        ]
    )


def _beside_today(solution: Solution) -> None:
    workspace, setting = current_workspace(), SETTINGS["yearly_cost_today"]
    show_section(TODAY_TABLE.title, TODAY_TABLE.caption_for(solution))
    box, table = st.columns([1, 3], gap="large")
    given = workspace.scenario.yearly_cost_today
    box.number_input(
        f"{setting.label}, {markdown_text(setting.unit)}",
        float(setting.least),
        float(setting.most),
        given,
        step=100_000.0,
        format="%.0f",
        placeholder="Your own figure",
        key=bound("yearly_cost_today", given, lambda dollars: workspace.change(yearly_cost_today=dollars)),
        help=markdown_text(setting.help),
    )
    if not (shown := TODAY_TABLE.shown(solution)).empty:
        with table:
            show_table(shown, TODAY_TABLE.columns, {"service": ""}, total=True)


def by_leg(solution: Solution) -> None:
    legs = hop_table(solution).sort_values("riders_per_run", ascending=False, kind="stable")
    charted = f" The chart has the {MOST_LEGS_CHARTED} busiest." * (len(legs) > MOST_LEGS_CHARTED)
    show_section("Load per leg", f"Mean riders on a run: a peak run carries more.{charted}")
    show_chart(leg_load_chart(solution), "leg_loads")
    if legs.empty:
        return
    legs["dollars_per_year"] = legs["dollars_per_period"] * costs(solution).periods_per_year
    columns = [
        *("origin_name", "destination_name"),
        *(["mode"] if solution.scenario.backbone else []),
        *("distance", "distance_unit", "minutes", "riders", "load_share"),
        *("dollars_per_period", "dollars_per_year", "dollars_per_rider"),
    ]
    show_section("Cost per leg", "A rider who uses several legs counts on each.")
    show_table(
        legs[columns], {**LEG_TABLE.columns, "dollars_per_year": COST_TABLE.columns["dollars_per_year"]}
    )
