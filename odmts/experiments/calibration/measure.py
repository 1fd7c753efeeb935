"""What one simulation says about the model's settings, and about its design."""

import math

import numpy as np
import pandas as pd

from odmts.analysis.reports.costs import costs
from odmts.analysis.reports.network import leg_table
from odmts.analysis.riders import riders_of
from odmts.analysis.routes import route_parts
from odmts.analysis.simulated.agreement import mean_figures
from odmts.model.frequencies import CLOCK_FACE
from odmts.model.scenario import Scenario
from odmts.model.solution import Solution
from odmts.operations.period.journeys import expected_riders
from odmts.operations.simulation import Simulation

WAIT = "shuttle_wait_minutes"
PRICES = ("shuttle_cost", "shuttle_cost_per_hour", "bus_cost", "bus_cost_per_hour")
SEATS = ("fit_seats", "most_buses_per_hour", "most_load_share")
CALIBRATED = (*PRICES, WAIT, *SEATS)

# One shuttle more or fewer moves a small fleet's price, and its wait, by about this much.
_SAME_PRICE_SHARE, _SAME_WAIT_MINUTES = 0.04, 0.3
# The fullest load is never raised again, so it is lowered only for a design that has nearly its true prices.
_NEAR_PRICE_SHARE = 0.15
_MOST_MINUTES_LOST_TO_FULL_BUSES = 1.0
# Of the bus waits that a timetable spares, this much of the mean trip is let stand, and the rest is made up for.
_SPARED_MINUTES_LEFT, _MOST_REBATE_MINUTES = 1.5, 2.0
# More buses draw more riders, so the highest frequency leaves this much room over today's need.
_ROOM_TO_GROW = 1.25
# Each lowering takes the fullest load at least this far under that of the fullest leg.
_LOAD_STEP, _LEAST_LOAD_SHARE = 0.05, 0.25


def measured_settings(simulation: Simulation) -> Scenario:
    """The settings under which the model gives this design its simulated costs, and its rides their minutes.

    What the design does not use cannot be measured, and stays as it is. Where buses are full, the seats
    settings change so that the next solve adds some.
    """
    solution, simulated = simulation.solution, mean_figures(simulation)
    scenario, design, spent = solution.scenario, solution.design, costs(solution)
    changes: dict[str, float] = {}
    if simulated["rides"] > simulated["refused_rides"]:
        riders = riders_of(solution)
        distance = riders.total(riders.served, route_parts(solution).shuttle_distance)[-1]
        changes |= _prices(scenario, "shuttle", simulated["shuttle_dollars"], spent.shuttle, distance)
        changes[WAIT] = round(max(0.0, simulated["mean_added_minutes"] - wait_rebate(simulation)), 1)
    distance = np.nansum(design.instance.legs.distance * design.buses) * scenario.horizon_hours
    changes |= _prices(scenario, "bus", simulated["bus_dollars"], spent.bus, distance)
    measured = scenario.updated(**changes)
    if not _has_full_buses(simulation):
        return measured
    return _with_more_seats(measured, solution, _have_alike_prices(scenario, measured, _NEAR_PRICE_SHARE))


def _with_more_seats(scenario: Scenario, solution: Solution, has_near_prices: bool) -> Scenario:
    """Riders must first fit over the whole period. If they do and are still delayed, peaks need room."""
    legs = leg_table(solution).query("mode == 'bus' and not fixed_frequency")
    if legs.empty:
        return scenario
    share, fullest = scenario.most_load_share, legs["load_share"].max()
    if fullest <= share and has_near_prices:
        lowered = _LOAD_STEP * (math.floor(fullest / _LOAD_STEP) - 1)
        share = max(round(lowered, 2), min(share, _LEAST_LOAD_SHARE))
    most = scenario.most_buses_per_hour
    needed = (legs["per_hour"] * legs["load_share"]).max() / share
    # A list of frequencies is the user's own choice, and stays.
    if needed > most and not scenario.frequencies:
        most = next((each for each in CLOCK_FACE if each >= _ROOM_TO_GROW * needed), CLOCK_FACE[-1])
    return scenario.updated(fit_seats=True, most_buses_per_hour=most, most_load_share=share)


def _has_full_buses(simulation: Simulation) -> bool:
    """Whether they lengthen the mean trip, which no price or shuttle wait can make the model show."""
    is_anyone_left = mean_figures(simulation)["left_behind_riders"] > 0
    return is_anyone_left and _minutes_lost_on_buses(simulation) > _MOST_MINUTES_LOST_TO_FULL_BUSES


def wait_rebate(simulation: Simulation) -> float:
    """Minutes taken off the shuttle wait, where through buses and timed changes spare much of the model's waits.

    The model has no other setting that shortens a trip, and most bus riders also take a shuttle.
    """
    simulated, excess = mean_figures(simulation), -_minutes_lost_on_buses(simulation) - _SPARED_MINUTES_LEFT
    if not (simulation.solution.design.is_open.any() and simulated["rides"] and excess > 0):
        return 0.0
    return min(_MOST_REBATE_MINUTES, excess * simulated["riders"] / simulated["rides"])


def _minutes_lost_on_buses(simulation: Simulation) -> float:
    """The simulated mean trip less the model's, but for what shuttles explain."""
    simulated = mean_figures(simulation)
    lost = simulated["mean_trip_minutes"] - simulated["mean_model_minutes"]
    if simulated["rides"]:
        unforeseen = simulated["mean_added_minutes"] - simulation.solution.scenario.shuttle_wait_minutes
        lost -= unforeseen * simulated["rides"] / simulated["riders"]
    return lost


def _prices(
    scenario: Scenario, vehicle: str, simulated_dollars: float, model_dollars: float, distance: float
) -> dict[str, float]:
    """Costs by distance and by time keep their proportion. A free vehicle gets a cost by distance."""
    by_distance, by_time = f"{vehicle}_cost", f"{vehicle}_cost_per_hour"
    if model_dollars > 0:
        factor = simulated_dollars / model_dollars
        return {key: round(getattr(scenario, key) * factor, 2) for key in (by_distance, by_time)}
    return {by_distance: round(simulated_dollars / distance, 2)} if distance > 0 else {}


def are_alike(first: Scenario, second: Scenario) -> bool:
    return (
        abs(first.shuttle_wait_minutes - second.shuttle_wait_minutes) <= _SAME_WAIT_MINUTES
        and all(getattr(first, key) == getattr(second, key) for key in SEATS)
        and _have_alike_prices(first, second, _SAME_PRICE_SHARE)
    )


def _have_alike_prices(first: Scenario, second: Scenario, share: float) -> bool:
    return all(math.isclose(getattr(first, key), getattr(second, key), rel_tol=share) for key in PRICES)


def simulated_objective(simulation: Simulation) -> float:
    """The model's objective with the simulation's dollars and minutes, as a mean over its seeds.

    Refusing never pays: a refused ride has the longest wait and ride allowed, and costs what a served one does.
    """
    scenario, runs = simulation.solution.scenario, pd.DataFrame(simulation.runs)
    served = (runs["rides"] - runs["refused_rides"]).clip(lower=1)
    shuttles = runs["shuttle_dollars"] * (1 + runs["refused_rides"] / served)
    dollars = runs["bus_dollars"] + (1 - scenario.riders_shuttle_share) * shuttles
    minutes = runs["riders"] * runs["mean_trip_minutes"].fillna(0)
    design = simulation.solution.design
    rewards = expected_riders(design) @ design.instance.rewards
    return float(((1 - scenario.theta) * dollars + scenario.theta * 60 * minutes).mean() - rewards)
