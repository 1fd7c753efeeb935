"""Costs and revenue, in all and by leg."""

import streamlit as st

from odmts.analysis.impacts.today import TODAY_TABLE
from odmts.analysis.reports.costs import COST_TABLE, cost_table, costs, year_basis
from odmts.analysis.reports.network import LEG_TABLE, hop_table
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.ui.display import show_chart, show_note, show_section, show_table
from odmts.dashboard.ui.report_tables import fold_table
from odmts.dashboard.ui.widgets import bound
from odmts.model.scenario import SETTINGS
from odmts.model.solution import Solution
from odmts.support.numbers import format_dollars, format_number, measured
from odmts.views.charts.solution import MOST_LEGS_CHARTED, cost_chart, leg_load_chart
from odmts.views.wording.escaping import markdown_text

# As tall as the table beside it, which has its figures.
_CHART_PIXELS = 230


def totals(solution: Solution) -> None:
    scenario = solution.scenario
    paid = "half the shuttle cost" if scenario.riders_shuttle_share else format_number(scenario.fare, "$", 2)
    spent = costs(solution)
    yearly = format_dollars(abs(spent.net) * spent.periods_per_year)
    each = f", or {format_number(abs(spent.net_per_rider), '$', 2)} a rider" * (spent.riders_served > 0)
    show_section(
        f"A {'surplus' if spent.net < 0 else 'net cost'} of {yearly} a year",
        f"That is {format_dollars(abs(spent.net))} a period{each}: operating costs less revenue, with no value put on "
        f"riders' time. Riders pay {paid}; the total cost per rider is the fare that would break even.",
    )
    chart, table = st.columns([2, 3], gap="large")
    with chart:
        shape = (
            cost_chart(solution, per_year=True).update_traces(text=None).update_layout(height=_CHART_PIXELS)
        )
        show_chart(shape, "costs")
    with table:
        parts = cost_table(solution).dropna(subset="dollars_per_period").query("item != 'Net cost'")
        show_table(parts, COST_TABLE.columns, {"item": ""})
        show_note(f"A period is {measured(scenario.horizon_hours, 'hour')}. {year_basis(scenario)}")
    _beside_today(solution)


def _beside_today(solution: Solution) -> None:
    workspace, setting = current_workspace(), SETTINGS["yearly_cost_today"]
    show_section(TODAY_TABLE.title, TODAY_TABLE.caption_for(solution))
    box, table = st.columns([2, 3], gap="large")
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
        width=260,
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
    declared = {**LEG_TABLE.columns, "dollars_per_year": COST_TABLE.columns["dollars_per_year"]}
    fold_table("Cost per leg", legs[columns], declared, "A rider who uses several legs counts on each.")
