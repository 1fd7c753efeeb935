"""What today's service costs to run, beside the design."""

import numpy as np
import pandas as pd

from odmts.analysis.columns import Column, Format
from odmts.analysis.report_table import ReportTable, Topic
from odmts.analysis.reports.costs import costs
from odmts.analysis.riders import ratio, riders_of
from odmts.model.solution import Solution


def dollars_today(solution: Solution) -> float:
    """For one period, before fares: the user's figure, or else the timetable's hours at their cost, or NaN."""
    scenario, hours = solution.scenario, solution.study.vehicle_hours_today(solution.scenario)
    if scenario.yearly_cost_today is not None:
        return scenario.yearly_cost_today / costs(solution).periods_per_year
    return np.nan if hours is None else hours * scenario.bus_service_hour_cost


def today_table(solution: Solution) -> pd.DataFrame:
    """Three rows: today, this design, and the design less today. Costs are before fares."""
    spent, riders = costs(solution), riders_of(solution)
    dollars = np.array([dollars_today(solution), spent.total])
    carried = np.array([riders.total(~solution.design.instance.demand.drives_today)[-1], spent.riders_served])
    figures = {
        "dollars_per_period": dollars,
        "dollars_per_year": dollars * spent.periods_per_year,
        "riders_carried": carried,
        "dollars_per_rider": ratio(dollars, carried),
    }
    with_change = {name: [today, design, design - today] for name, (today, design) in figures.items()}
    return pd.DataFrame({"service": ["Today", "This design", "Change"], **with_change})


def today_note(solution: Solution) -> str:
    """Where today's cost comes from, and why it may not compare with the design's."""
    scenario, hours = solution.scenario, solution.study.vehicle_hours_today(solution.scenario)
    if scenario.yearly_cost_today is not None:
        source = "the yearly figure that was entered"
    elif hours is not None:
        source = (
            f"an estimate: the whole timetable’s {hours:,.0f} vehicle-hours a period at "
            f"${scenario.bus_service_hour_cost:,.2f}, without layovers"
        )
    else:
        return "Today’s cost is not known: none was entered, and the study has no GTFS timetable."
    return (
        f"Today’s cost is {source}. Today’s service may carry riders who are not in this study, so a lower cost "
        "need not be a saving." + " The design’s cost leaves out the backbone." * bool(scenario.backbone)
    )


def _caption(solution: Solution) -> str:
    if np.isnan(dollars_today(solution)):
        return f"{today_note(solution)} Enter it, or add a timetable on the Data page."
    return f"Before fares. {today_note(solution)}"


TODAY_TABLE: ReportTable[Solution] = ReportTable(
    name="today",
    title="Operating cost beside today",
    topic=Topic.COSTS,
    build=today_table,
    columns={
        "service": Column("Service", Format.TEXT),
        "dollars_per_period": Column("Per period", Format.DOLLARS),
        "dollars_per_year": Column("Per year", Format.DOLLARS),
        "riders_carried": Column("Riders a period", Format.PEOPLE),
        "dollars_per_rider": Column("Per rider", Format.CENTS),
    },
    caption=_caption,
    abridge=lambda solution: pd.DataFrame() if np.isnan(dollars_today(solution)) else today_table(solution),
    on_page="by hand",
)
