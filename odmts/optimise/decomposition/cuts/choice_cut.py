"""The Benders cut of a trip with a choice, whose route costs its weight less the reward for each rider who adopts it.

It also serves a trip with no choice whose routes are in several families.
Column generation on the route LP gives dual prices that make the cut strong. Repairing them, until no route
has a negative reduced cost, makes it valid however early the LP was stopped. docs/method/solver.md derives it.
"""

from typing import NamedTuple

import numpy as np

from odmts.optimise.decomposition.cuts.arcs import Arcs
from odmts.optimise.decomposition.cuts.labels import read
from odmts.optimise.decomposition.cuts.preferences import Preferences, empty_preferences, find_preferences
from odmts.optimise.decomposition.cuts.pricing import price_routes
from odmts.optimise.decomposition.cuts.route_costs import (
    FLOOR,
    STEPS,
    TERMS,
    TOLL,
    fill_floors,
    lower_tolls,
    route_cost,
)
from odmts.optimise.decomposition.cuts.route_lp import (
    ROUTES,
    RouteLp,
    add_route,
    add_row,
    empty_route_lp,
    reset,
    run_simplex,
)
from odmts.optimise.decomposition.cuts.route_search import SearchStack, empty_stack
from odmts.optimise.decomposition.cuts.tolls import Links, charge_tolls, offer_tolls
from odmts.optimise.decomposition.region import COLUMNS, REWARD, WEIGHT, Region
from odmts.support.compiled import compiled_step, signed

_MOST_PRICING_ROUNDS = 30
# Makes the artificial column dearer than every real one.
_ARTIFICIAL_MARGIN = 1e-7


class ChoiceSpace(NamedTuple):
    """Scratch arrays, reused from trip to trip."""

    stack: SearchStack
    preferences: Preferences
    lp: RouteLp
    terms: np.ndarray


def choice_space(arcs: int, nodes: int) -> ChoiceSpace:
    return ChoiceSpace(
        empty_stack(nodes), empty_preferences(nodes), empty_route_lp(arcs, nodes), np.empty(TERMS)
    )


@compiled_step
def choice_cut(
    region: Region,
    trip: int,
    arcs: Arcs,
    space: ChoiceSpace,
    links: Links,
    spare: np.ndarray,
    coefficient: np.ndarray,
) -> float:
    """Returns the intercept and fills `coefficient`: a rider's cost + toll ≥ intercept − coefficient·z."""
    stack, preferences, lp, terms = space
    # The array holds the arcs' dual prices until the preferences' duals are folded in.
    price, stack.steps[0] = coefficient, 0
    find_preferences(region, trip, arcs, stack, preferences, price)
    for column in range(COLUMNS):
        terms[column] = region.fallback_route[trip, column]
    # A route has at most two shuttles, and a leg fewer than there are nodes.
    fill_floors(terms, region.per_minute, float(len(arcs.first)))
    offer_tolls(links, trip, spare, terms)

    # Column generation, without the nearly shut arcs.
    _start_lp(space, arcs)
    for _ in range(_MOST_PRICING_ROUNDS):
        run_simplex(lp, arcs.open_share)
        _store_duals(lp, preferences, arcs.first[-1], price)
        intercept, columns = min(lp.dual[0], _most_rider_dual(terms, preferences)), lp.counts[ROUTES]
        # A plain integer, as numba would compile the search again for a literal.
        price_routes(region, trip, terms, arcs, stack, preferences, lp, price, intercept, signed(0))
        if lp.counts[ROUTES] == columns:
            break
    if terms[TOLL + STEPS - 1] > 0:
        lower_tolls(terms, preferences, intercept)
        charge_tolls(links, trip, spare, terms)
        intercept = min(intercept, _most_rider_dual(terms, preferences))

    # The repair. Routes with one nearly shut arc leave no choice of which price to raise, so they go first.
    one_arc, any_arcs = signed(1), len(arcs.first)
    for most_nearly_shut in (one_arc, any_arcs):
        price_routes(region, trip, terms, arcs, stack, preferences, lp, price, intercept, most_nearly_shut)

    # A preference's row has the right-hand side Σ (1 − z) over its free arcs.
    for rank in range(preferences.size[0]):
        dual = preferences.cumulative_dual[rank + 1] - preferences.cumulative_dual[rank]
        for arc in preferences.arcs[rank]:
            if arc < 0:
                break
            if arcs.column[arc] >= 0:
                intercept -= dual
                coefficient[arc] -= dual

    # A search that was cut short can raise so many prices that this trip would spoil its whole group's cut.
    at_point, floor = intercept, route_cost(terms, read(terms))
    for arc in range(arcs.first[-1]):
        if arcs.column[arc] >= 0:
            at_point -= coefficient[arc] * arcs.open_share[arc]
    for step in range(STEPS):
        floor = min(floor, terms[FLOOR + step] + terms[TOLL + step])
    if at_point >= floor:
        return intercept
    for arc in range(arcs.first[-1]):
        coefficient[arc] = 0.0
    return floor


@compiled_step
def _start_lp(space: ChoiceSpace, arcs: Arcs) -> None:
    stack, preferences, lp, terms = space
    most_cost = max(0.0, terms[WEIGHT] - terms[REWARD]) + terms[TOLL + STEPS - 1]
    reset(lp, arcs.first[-1], most_cost + _ARTIFICIAL_MARGIN)
    for rank in range(preferences.size[0]):
        add_row(lp, preferences.shut_share[rank])
    add_route(lp, route_cost(terms, read(terms)), preferences.size[0], stack.path[:0], arcs.column)


@compiled_step
def _store_duals(lp: RouteLp, preferences: Preferences, arcs: int, price: np.ndarray) -> None:
    cumulative_dual = preferences.cumulative_dual
    for rank in range(preferences.size[0]):
        cumulative_dual[rank + 1] = cumulative_dual[rank] + max(0.0, -lp.dual[rank + 1])
    for arc in range(arcs):
        price[arc] = max(0.0, -lp.dual[lp.row_of_arc[arc]]) if lp.row_of_arc[arc] else 0.0


@compiled_step
def _most_rider_dual(terms: np.ndarray, preferences: Preferences) -> float:
    """The fallback route has no arc whose price could be raised, so it caps the rider's dual."""
    return route_cost(terms, read(terms)) + preferences.cumulative_dual[preferences.size[0]]
