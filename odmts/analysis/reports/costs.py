"""What a design costs and earns, in plain dollars."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from odmts.analysis.columns import Column, Format
from odmts.analysis.report_table import ReportTable, Topic
from odmts.analysis.riders import ratio, riders_of
from odmts.analysis.routes import route_parts
from odmts.model.scenario import Scenario
from odmts.model.solution import Solution
from odmts.support.numbers import measured

# The paper's. A scenario has its own year, which `year_basis` puts in words.
SERVICE_HOURS_A_YEAR = 52 * 5 * 12


@dataclass(frozen=True)
class Costs:
    """Dollars for one planning period. Figures per rider are NaN when nobody is served."""

    bus: float
    shuttle: float
    revenue: float
    riders_served: float
    period_hours: float
    period_hours_per_year: float = SERVICE_HOURS_A_YEAR

    @property
    def total(self) -> float:
        return self.bus + self.shuttle

    @property
    def net(self) -> float:
        return self.total - self.revenue

    @property
    def net_per_rider(self) -> float:
        return float(ratio(self.net, self.riders_served))

    @property
    def break_even_fare(self) -> float:
        return float(ratio(self.total, self.riders_served))

    @property
    def periods_per_year(self) -> float:
        return self.period_hours_per_year / self.period_hours


def costs(solution: Solution) -> Costs:
    scenario, riders = solution.scenario, riders_of(solution)
    served = float(riders.total(riders.served)[-1])
    shuttle = float(riders.total(riders.served, route_parts(solution).shuttle_dollars)[-1])
    revenue = scenario.fare_charged * served + scenario.riders_shuttle_share * shuttle
    hours = scenario.horizon_hours, scenario.period_hours_per_year
    return Costs(solution.design.bus_dollars, shuttle, revenue, served, *hours)


def year_basis(scenario: Scenario) -> str:
    """The sentence that goes with every yearly figure."""
    hours, days = scenario.service_hours_per_day, scenario.service_days_per_year
    ratio_words = f"on average {100 * scenario.average_hour_ratio:.4g}% as busy and as costly as"
    return (
        f"A year is {hours * days:,g} service hours ({hours:g} a day on {measured(days, 'day')}), "
        f"{'all as busy as' if scenario.average_hour_ratio == 1 else ratio_words} this period's, or "
        f"{round(scenario.period_hours_per_year / scenario.horizon_hours, 2):,g} periods like this one."
    )


def year_in_brief(scenario: Scenario) -> str:
    """The same for a slide's small print."""
    hours = scenario.service_hours_per_day * scenario.service_days_per_year
    return f"a year of {hours:,g} hours, {100 * scenario.average_hour_ratio:.4g}% as busy"


def cost_table(solution: Solution) -> pd.DataFrame:
    """A row per item. The break-even fare has a figure per rider only."""
    spent = costs(solution)
    items = {
        "Bus cost": spent.bus,
        "Shuttle cost": spent.shuttle,
        "Total cost": spent.total,
        "Revenue": spent.revenue,
        "Net cost": spent.net,
    }
    dollars = np.array([*items.values(), np.nan])
    return pd.DataFrame(
        {
            "item": [*items, "Break-even fare"],
            "dollars_per_period": dollars,
            "dollars_per_year": dollars * spent.periods_per_year,
            "dollars_per_rider": [*ratio(dollars[:-1], spent.riders_served), spent.break_even_fare],
        }
    )


COST_TABLE = ReportTable(
    name="costs",
    title="Costs and revenue",
    topic=Topic.COSTS,
    build=cost_table,
    columns={
        "item": Column("Item", Format.TEXT),
        "dollars_per_period": Column("Per period", Format.DOLLARS),
        "dollars_per_year": Column("Per year", Format.DOLLARS),
        "dollars_per_rider": Column("Per rider", Format.CENTS),
    },
    caption=lambda solution: year_basis(solution.scenario),
    on_page="by hand",
)
