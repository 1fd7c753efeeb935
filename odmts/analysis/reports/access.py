"""Long trips of riders with no car, and whether the design keeps them within reach."""

import numpy as np
import pandas as pd

from odmts.analysis.columns import Column, Format
from odmts.analysis.report_table import ReportTable, Topic
from odmts.analysis.reports.durations import is_compared_with_today
from odmts.analysis.riders import riders_of
from odmts.model.demand import long_trips
from odmts.model.solution import Solution
from odmts.model.tolerance import TIE
from odmts.support.numbers import measured

ALL_LONG, WITHIN_REACH, OUT_OF_REACH = "all long trips", "keep access", "lose access"


def long_trip_flags(solution: Solution) -> tuple[np.ndarray, np.ndarray]:
    """For each modelled trip: whether the access test looks at it, and whether it then fails.

    With the test off, a trip fails if it takes over `access_alpha` times driving, though it still rides.
    """
    scenario, demand, routes = solution.scenario, solution.design.instance.demand, solution.design.routes
    is_long = long_trips(solution.study, scenario)[demand.trip] & ~demand.drives_today
    is_long &= ~solution.design.instance.direct.walks
    too_slow = routes.minutes > scenario.access_alpha * demand.car_minutes + TIE
    return is_long, is_long & (routes.served == 0 if scenario.access_test else too_slow)


def access_table(solution: Solution) -> pd.DataFrame:
    """Three rows: all long trips, those that pass the access test, and those that fail it."""
    riders, design = riders_of(solution), solution.design
    is_long, fails = long_trip_flags(solution)
    outcomes = {ALL_LONG: is_long, WITHIN_REACH: is_long & ~fails, OUT_OF_REACH: fails}
    return pd.DataFrame(
        {
            "outcome": outcome,
            "trips": riders.trips(chosen)[-1],
            "riders": riders.total(chosen)[-1],
            "minutes": riders.mean(design.routes.minutes, chosen)[-1],
            "car_minutes": riders.mean(design.instance.demand.car_minutes, chosen)[-1],
            "transit_minutes": riders.mean(riders.transit_minutes, chosen & riders.comparable)[-1],
            "riders_unserved_today": riders.total(chosen & ~riders.comparable)[-1],
        }
        for outcome, chosen in outcomes.items()
    )


def _caption(solution: Solution) -> str:
    scenario = solution.scenario
    caption = (
        f"Trips of the class “{scenario.access_class}” that take over {measured(scenario.access_minutes, 'minute')} "
        "on today’s transit, or that it does not serve."
    )
    if scenario.access_test:
        return caption
    return (
        f"{caption} The access test is off: this shows who would fail it, and other figures count them "
        "as riding."
    )


ACCESS_TABLE = ReportTable(
    name="access",
    title="Long trips and access",
    topic=Topic.ACCESS,
    build=access_table,
    columns={
        "outcome": Column("Outcome", Format.TEXT),
        "trips": Column("Trips", Format.COUNT),
        "riders": Column("Riders", Format.PEOPLE),
        "minutes": Column("Minutes", Format.TENTHS),
        "car_minutes": Column("Minutes by car", Format.TENTHS),
        "transit_minutes": Column("Minutes on today’s transit", Format.TENTHS),
        "riders_unserved_today": Column("Riders unserved today", Format.PEOPLE),
    },
    caption=_caption,
    abridge=lambda solution: access_table(solution) if is_compared_with_today(solution) else pd.DataFrame(),
    on_page="by hand",
)
