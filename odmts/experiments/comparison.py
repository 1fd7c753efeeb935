"""Designs of one study, side by side. Every table says what is proven of each."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from odmts.analysis.columns import Column, Format
from odmts.analysis.headlines import headlines
from odmts.analysis.places import END_COLUMNS, STOP_COLUMNS, stop_names
from odmts.analysis.reports.adoption import ADOPTION_TABLE, adoption_table
from odmts.analysis.reports.network import leg_table
from odmts.analysis.reports.trips import BUS
from odmts.analysis.riders import ratio, sum_by
from odmts.analysis.setting_words import frequency_range
from odmts.model.scenario import Leg
from odmts.model.solution import Solution
from odmts.model.study import Study
from odmts.operations.lines.naming import names_on_legs
from odmts.support.errors import InputError

GAINED, LOST, KEPT = "gained", "lost", "kept"

# Columns, and the headlines that fill them. Dollars are for one planning period unless named otherwise.
_HEADLINES = {
    "open_legs": "open_legs",
    "riders_served": "riders_served",
    "new_riders": "new_riders",
    "switch_share": "switch_share",
    "mean_minutes": "mean_minutes",
    "revenue": "revenue_dollars",
    "bus_cost_dollars": "bus_dollars",
    "shuttle_cost_dollars": "shuttle_dollars",
    "net_cost_per_rider": "net_cost_per_rider",
    "break_even_fare": "break_even_fare",
    "net_dollars_per_year": "net_dollars_per_year",
}
FIGURE_COLUMNS = {
    "proof": Column("Proof", Format.TEXT),
    "gap": Column("Gap", Format.FINE_PERCENT),
    "open_legs": Column("Open legs", Format.COUNT),
    "riders_served": Column("Riders served", Format.PEOPLE),
    "new_riders": Column("New riders", Format.PEOPLE),
    "switch_share": Column("Share of drivers who switch", Format.PERCENT),
    "mean_minutes": Column("Mean minutes", Format.TENTHS),
    "revenue": Column("Revenue", Format.DOLLARS),
    "bus_cost_dollars": Column("Buses", Format.DOLLARS),
    "shuttle_cost_dollars": Column("Shuttles", Format.DOLLARS),
    "net_cost_per_rider": Column("Net cost per rider", Format.CENTS),
    "break_even_fare": Column("Break-even fare", Format.CENTS),
    "net_dollars_per_year": Column("Net cost a year", Format.DOLLARS),
    "objective": Column("Objective", Format.HUNDREDTHS),
    "proved_by": Column("Bound proved by", Format.TEXT),
    "frequencies": Column("Buses an hour", Format.TEXT),
    "seat_dollars": Column("Buses added for seats", Format.DOLLARS),
}


def figures_of(solution: Solution) -> dict[str, str | float]:
    """A value for each of FIGURE_COLUMNS. The gap is NaN where nothing is proven."""
    figures = headlines(solution)
    return {
        "proof": solution.verdict,
        "gap": np.nan if solution.gap is None else solution.gap,
        **{column: getattr(figures, name) for column, name in _HEADLINES.items()},
        "objective": solution.objective,
        "proved_by": solution.proved_by or "",
        "frequencies": frequency_range(solution),
        "seat_dollars": solution.tuning.seat_dollars if solution.tuning else 0.0,
    }


def cost_comparison(solutions: Mapping[str, Solution]) -> pd.DataFrame:
    """The paper's cost table with the other headline figures.

    Args:
        solutions: Solutions by the name of their scenario. They may be of different studies.

    Returns:
        A row per scenario, in the order given, with what is proven of it and its riders, minutes and
        dollars. Dollars are for one planning period, except `net_dollars_per_year`. `gap` is NaN where
        nothing is proven.
    """
    rows = [{"scenario": name, **figures_of(solution)} for name, solution in solutions.items()]
    return pd.DataFrame(rows, columns=list(COST_COMPARISON_COLUMNS))


COST_COMPARISON_COLUMNS = {"scenario": Column("Scenario", Format.TEXT), **FIGURE_COLUMNS}


def adoption_comparison(solutions: Mapping[str, Solution]) -> pd.DataFrame:
    """The paper's adoption table, across scenarios.

    Args:
        solutions: Solutions by the name of their scenario. They may be of different studies.

    Returns:
        For each scenario in turn, the rows of its "adoption" table, after the columns `scenario` and
        `proof`. With no solutions, it has those two columns alone.
    """
    tables = [
        pd.DataFrame({"scenario": name, "proof": solution.verdict, **adoption_table(solution)})
        for name, solution in solutions.items()
    ]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=["scenario", "proof"])


ADOPTION_COMPARISON_COLUMNS = {
    "scenario": Column("Scenario", Format.TEXT),
    "proof": Column("Proof", Format.TEXT),
    **ADOPTION_TABLE.columns,
}


def leg_changes(before: Solution, after: Solution) -> pd.DataFrame:
    """Which bus legs open and close from one design to another.

    Args:
        before: The design to compare with.
        after: A design for the same stops and trips, under any settings.

    Returns:
        A row per bus leg of either design, with its ends and its `change`: those "gained", those "lost",
        then those "kept". `riders_before`, `riders_after`, `per_hour_before` and `per_hour_after` are NaN where
        the leg is shut, and `line_before` and `line_after` are then empty.

    Raises:
        InputError: The designs are for different stops or trips.
    """
    _require_one_study(before, after)
    was, now = _riders_by_leg(before), _riders_by_leg(after)
    changes = (
        {leg: GAINED for leg in now if leg not in was}
        | {leg: LOST for leg in was if leg not in now}
        | {leg: KEPT for leg in now if leg in was}
    )
    ran, runs = (dict(zip(each.legs, each.frequencies, strict=True)) for each in (before, after))
    return named_legs(after.study, changes).assign(
        change=pd.array(list(changes.values()), dtype="str"),
        riders_before=np.array([was.get(leg) for leg in changes], float),
        riders_after=np.array([now.get(leg) for leg in changes], float),
        per_hour_before=np.array([ran.get(leg) for leg in changes], float),
        per_hour_after=np.array([runs.get(leg) for leg in changes], float),
        line_before=_lines_on(before, changes),
        line_after=_lines_on(after, changes),
    )


def is_retimed(changes: pd.DataFrame) -> pd.Series:
    """Which rows of `leg_changes` are kept, but at another frequency."""
    return (changes["change"] == KEPT) & (changes["per_hour_before"] != changes["per_hour_after"])


LEG_CHANGE_COLUMNS = {
    **END_COLUMNS,
    "change": Column("Leg", Format.TEXT),
    "riders_before": Column("Riders before", Format.PEOPLE),
    "riders_after": Column("Riders after", Format.PEOPLE),
    "per_hour_before": Column("Buses an hour before", Format.COUNT),
    "per_hour_after": Column("Buses an hour after", Format.COUNT),
    "line_before": Column("Line before", Format.TEXT),
    "line_after": Column("Line after", Format.TEXT),
}


def rider_changes(before: Solution, after: Solution) -> pd.DataFrame:
    """A row per stop where riders start whose choice differs, with the riders won and lost there.

    They are counted at the ridership of `after`, so a multiplier alone wins nobody.
    """
    _require_one_study(before, after)
    study = after.study
    riders = after.scenario.ridership * study.trips["riders"].to_numpy()
    won = riders * np.nan_to_num(_served_share(after) - _served_share(before)).round(9)
    origins, stops = study.trip_ends[0], len(study.stops)
    table = study.stops[list(STOP_COLUMNS)].assign(
        riders_won=sum_by(origins, np.maximum(won, 0), stops),
        riders_lost=sum_by(origins, np.maximum(-won, 0), stops),
    )
    return table[table["riders_won"] + table["riders_lost"] > 0].reset_index(drop=True)


def named_legs(study: Study, legs: Iterable[Leg]) -> pd.DataFrame:
    """The columns origin, origin_name, destination and destination_name."""
    table = pd.DataFrame(list(legs), columns=["origin", "destination"], dtype="str")
    for place, end in ((1, "origin"), (3, "destination")):
        table.insert(place, f"{end}_name", pd.array(stop_names(study, table[end]), dtype="str"))
    return table


def _riders_by_leg(solution: Solution) -> dict[Leg, float]:
    legs = leg_table(solution)
    return {(leg.origin, leg.destination): leg.riders for leg in legs[legs["mode"] == BUS].itertuples()}


def _lines_on(solution: Solution, legs: Iterable[Leg]) -> pd.api.extensions.ExtensionArray:
    names = dict(zip(solution.legs, names_on_legs(solution.design), strict=False))
    return pd.array([names.get(leg, "") for leg in legs], dtype="str")


def _served_share(solution: Solution) -> np.ndarray:
    demand, trips = solution.design.instance.demand, len(solution.study.trips)
    served = sum_by(demand.trip, demand.riders * solution.design.routes.served, trips)
    return ratio(served, sum_by(demand.trip, demand.riders, trips))


def _require_one_study(before: Solution, after: Solution) -> None:
    first, second = before.study, after.study
    if first is not second and not (
        first.stop_index.equals(second.stop_index) and np.array_equal(first.trip_ends, second.trip_ends)
    ):
        raise InputError(
            "Only designs for the same stops and trips can be compared leg by leg or rider by rider."
        )
