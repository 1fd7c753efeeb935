"""The paper's two arguments: what ignoring latent demand costs, and why the model is bilevel."""

import threading
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from odmts.analysis.columns import Column, Format
from odmts.analysis.headlines import headlines
from odmts.analysis.places import END_COLUMNS, node_names, stop_columns
from odmts.analysis.riders import ratio, riders_of
from odmts.experiments.comparison import FIGURE_COLUMNS, cost_comparison
from odmts.model.demand import build_demand
from odmts.model.scenario import Scenario
from odmts.model.solution import Solution, score
from odmts.model.study import Study
from odmts.optimise.api import solve
from odmts.optimise.frequencies.tuning import at_single_frequency, needs_tuning
from odmts.optimise.milp.availability import working_solver
from odmts.optimise.paper.single_level import SingleLevel, solve_single_level
from odmts.support.errors import InputError
from odmts.support.numbers import measured

PAPER_SAMPLE_TRIPS = 100

LATENT_DEMAND_COLUMNS = {"designed_for": Column("Designed for", Format.TEXT), **FIGURE_COLUMNS}
SINGLE_LEVEL_COLUMNS = {
    "income_class": Column("Class", Format.TEXT),
    "trips": Column("Trips", Format.COUNT),
    "riders": Column("Travellers", Format.PEOPLE),
    "riders_bilevel": Column("Served, best routes", Format.PEOPLE),
    "riders_single_level": Column("Served, agency’s routes", Format.PEOPLE),
    "served_share_bilevel": Column("Share, best routes", Format.PERCENT),
    "served_share_single_level": Column("Share, agency’s routes", Format.PERCENT),
    "pushed_away": Column("Pushed away", Format.PEOPLE),
    "drawn_in": Column("Drawn in", Format.PEOPLE),
}
PUSHED_AWAY_COLUMNS = {
    **END_COLUMNS,
    "income_class": Column("Class", Format.TEXT),
    "riders": Column("Riders", Format.PEOPLE),
    "car_minutes": Column("By car", Format.TENTHS),
    "usual_minutes": Column("Best route", Format.TENTHS),
    "offered_minutes": Column("Offered", Format.TENTHS),
    "offered_route": Column("Offered by way of", Format.TEXT),
}


@dataclass(frozen=True)
class LatentDemandCost:
    """`existing_only` is the solve without drivers, and `ignoring` is its legs scored with everyone."""

    existing_only: Solution
    ignoring: Solution
    including: Solution

    @property
    def extra_dollars_per_year(self) -> float:
        """The net cost of ignoring. It can be below zero, as the objective also weighs riders' time."""
        return headlines(self.ignoring).net_dollars_per_year - headlines(self.including).net_dollars_per_year

    @property
    def extra_riders(self) -> float:
        return headlines(self.ignoring).riders_served - headlines(self.including).riders_served

    def table(self) -> pd.DataFrame:
        """A row per design, scored with everyone. Each proof is of the solve that made the design."""
        table = cost_comparison({"Existing riders only": self.ignoring, "Everyone": self.including})
        solves = (self.existing_only, self.including)
        return table.rename(columns={"scenario": "designed_for"}).assign(
            proof=[solution.verdict for solution in solves],
            proved_by=[solution.proved_by or "" for solution in solves],
            gap=np.array([solution.gap for solution in solves], float),
        )


def cost_of_ignoring_latent_demand(
    study: Study, scenario: Scenario | None = None, *, best: Solution | None = None, **options: Any
) -> LatentDemandCost:
    """Designs for today's riders alone, and sets that against the design for everyone.

    Args:
        study: The stops, trips and hubs.
        scenario: The settings; by default the study's own.
        best: The scenario's solution, if already known, which saves solving it again.
        **options: Keywords of `solve`, for each solve.

    Returns:
        Both designs scored with everyone, as `ignoring` and `including`, with `extra_dollars_per_year`,
        `extra_riders` and `table()`.

    Raises:
        InputError: The settings or options cannot be used.
        SolverError: A solve failed.
    """
    scenario = scenario or study.scenario
    demand, _ = build_demand(study, scenario)
    existing = ~demand.drives_today
    trips = study.trips.iloc[demand.trip[existing]].assign(
        riders=(demand.riders + demand.walkers)[existing] / scenario.ridership, latent=0.0
    )
    existing_only = solve(replace(study, trips=trips), scenario, **options)
    ignoring = score(study, existing_only.legs, scenario, existing_only.frequencies)
    including = best or solve(study, scenario, **options)
    if ignoring.objective < including.objective and not (
        existing_only.tuning or including.tuning or scenario.fit_seats
    ):
        # A search that was stopped early can be beaten, and its bound holds for the better design too.
        including = replace(including, design=ignoring.design)
    return LatentDemandCost(existing_only, ignoring, including)


@dataclass(frozen=True)
class SingleLevelComparison:
    """Both models on the same trips. `sample` says in words which trips those are."""

    bilevel: Solution
    single_level: SingleLevel
    sample: str

    @property
    def single_level_verdict(self) -> str:
        """What is proven, in the words of `Solution.verdict`."""
        result = self.single_level
        scored = replace(result.design, objective=result.objective)
        return Solution(scored, "optimal" if result.is_proven else "heuristic", result.bound).verdict

    def table(self) -> pd.DataFrame:
        """Adoption by class, then for all classes.

        On the single-level network, riders `pushed_away` would take their lightest route but refuse the one
        offered, and those `drawn_in` are the reverse.
        """
        riders, served = riders_of(self.bilevel), self._served
        return pd.DataFrame(
            {
                "income_class": riders.class_rows,
                "trips": riders.trips(),
                "riders": riders.total(),
                "riders_bilevel": riders.total(riders.served),
                "riders_single_level": riders.total(served),
                "served_share_bilevel": ratio(riders.total(riders.served), riders.total()),
                "served_share_single_level": ratio(riders.total(served), riders.total()),
                "pushed_away": riders.total(self._pushed_away_share),
                "drawn_in": riders.total((served - self.single_level.design.routes.served).clip(0)),
            }
        )

    def pushed_away(self) -> pd.DataFrame:
        """The trips that would take their lightest route, and the route offered instead. Busiest first."""
        design, trips = self.single_level.design, np.flatnonzero(self._pushed_away_share)
        demand, legs, names = design.instance.demand, design.instance.legs, node_names(self.bilevel)
        offers = [self.single_level.offers[trip] for trip in trips]
        paths = [[*legs.tail[list(offer.legs)], *legs.head[list(offer.legs[-1:])]] for offer in offers]
        table = pd.DataFrame(
            {
                **stop_columns(self.bilevel, "origin", demand.origin[trips]),
                **stop_columns(self.bilevel, "destination", demand.destination[trips]),
                "income_class": self.bilevel.study.trips["income_class"].to_numpy()[demand.trip[trips]],
                "riders": (demand.riders * self._pushed_away_share)[trips],
                "car_minutes": demand.car_minutes[trips],
                "usual_minutes": design.routes.minutes[trips],
                "offered_minutes": [offer.minutes for offer in offers],
                "offered_route": [
                    " → ".join(names[node] for node in path) or "Direct shuttle" for path in paths
                ],
            }
        )
        return table.sort_values("riders", ascending=False, kind="stable", ignore_index=True)

    @property
    def _served(self) -> np.ndarray:
        return np.array([offer.served for offer in self.single_level.offers], float)

    @property
    def _pushed_away_share(self) -> np.ndarray:
        return (self.single_level.design.routes.served - self._served).clip(0)


def compare_with_single_level(
    study: Study,
    scenario: Scenario | None = None,
    *,
    sample_trips: int = PAPER_SAMPLE_TRIPS,
    seed: int = 0,
    solver: str = "cbc",
    time_limit: float | None = None,
    cancel: threading.Event | None = None,
) -> SingleLevelComparison:
    """Solves the bilevel model, and a single-level one in which the agency picks each rider's route.

    Args:
        study: The stops, trips and hubs.
        scenario: The settings; by default the study's own.
        sample_trips: A study with more trips is cut to a random sample of this many, with riders scaled up
            to the study's total.
        seed: Fixes the sample.
        solver: "cbc" or "highs".
        time_limit: Seconds for each of the two solves, after which it gives its best design so far.
        cancel: Stops both solves in the same way, once set.

    Returns:
        Both results on the same trips, with adoption by class in `table()` and the trips that the agency
        drives off in `pushed_away()`.

    Raises:
        InputError: `sample_trips` is below 1, or the settings or options cannot be used.
        SolverError: A solve failed.
    """
    asked = scenario or study.scenario
    # The single-level model has one frequency and no seats, and both must have the same choices.
    scenario = at_single_frequency(asked, asked.usual_frequency)
    sample, words = _sample(study, scenario, sample_trips, seed)
    if needs_tuning(asked):
        words += (
            f" Both models run {measured(scenario.buses_per_hour, 'bus')} an hour on each leg, however full."
        )
    bilevel = solve(sample, scenario, solver=solver, time_limit=time_limit, cancel=cancel)
    solver, notices = working_solver(solver)
    bilevel = replace(bilevel, notices=tuple(dict.fromkeys(bilevel.notices + notices)))
    single = solve_single_level(bilevel.design, solver=solver, time_limit=time_limit, cancel=cancel)
    return SingleLevelComparison(bilevel, single, words)


def _sample(study: Study, scenario: Scenario, size: int, seed: int) -> tuple[Study, str]:
    if size < 1:
        raise InputError(f"the sample must have at least one trip, not {size}")
    trips = study.trips
    if len(trips) <= size:
        return study, f"All {len(trips):,} trips of the study."
    demand, _ = build_demand(study, scenario)
    choosing = set(trips["income_class"].iloc[demand.trip[demand.drives_today]])
    drawn = trips.iloc[np.sort(np.random.default_rng(seed).choice(len(trips), size, replace=False))]
    # Unscaled, a few trips would fill no bus, and neither model would open a leg.
    scale = trips["riders"].sum() / (drawn["riders"].sum() or 1)
    drawn = drawn.assign(riders=scale * drawn["riders"], latent=drawn["income_class"].isin(choosing) * 1.0)
    words = (
        f"A random sample of {size:,} of the study's {len(trips):,} trips (seed {seed}), with riders scaled "
        f"{scale:,.1f} times to the study's total."
    )
    if choosing:
        classes = ", ".join(name for name in study.classes if name in choosing)
        words += f" As in the paper, everyone has a choice in the classes that have drivers: {classes}."
    return replace(study, trips=drawn), words
