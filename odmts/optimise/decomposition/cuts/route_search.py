"""The steps of a depth-first search over one trip's routes, shared by pricing and the search for preferences.

A path starts with a forward label, then a free leg, and becomes a route by adding a backward label. A route
is dominated, and left out, if one on a subset of its free legs ranks no later: that one is open whenever it is.
The labels are those of one family of routes, in which a path that ends where it began loses to the fallback route.
"""

from typing import NamedTuple

import numpy as np

from odmts.model.tolerance import TIE
from odmts.optimise.decomposition.cuts.arcs import NEARLY_SHUT, Arcs
from odmts.optimise.decomposition.cuts.labels import Label, is_before, join, read, write
from odmts.optimise.decomposition.region import LEAST_WEIGHT, MINUTES, WEIGHT
from odmts.support.compiled import compiled_step, signed

# Past this many paths, a search prices out whole families of routes unseen, which weakens the cut.
_MOST_STEPS = 600
# A path whose bound is this close to a threshold counts as meeting it.
PRICE_TOLERANCE = 1e-9


class SearchStack(NamedTuple):
    """The current path. `path[:depth]` lists its arcs, and entry `depth` of the rest describes its end.

    `path_price` sums the arcs' prices. `best_route` is the best of the fallback route and those that leave
    the path by then. `nearly_shut` counts its nearly shut arcs. `steps` counts the paths tried for this trip.
    """

    path: np.ndarray
    node: np.ndarray
    next_arc: np.ndarray
    label: np.ndarray
    best_route: np.ndarray
    path_price: np.ndarray
    nearly_shut: np.ndarray
    steps: np.ndarray
    most_steps: int


def empty_stack(nodes: int) -> SearchStack:
    path, node, next_arc, nearly_shut = np.empty((4, nodes + 2), np.int64)
    label, best_route = np.empty((2, nodes + 2, 3))
    path_price, steps = np.empty(nodes + 2), np.zeros(1, np.int64)
    return SearchStack(path, node, next_arc, label, best_route, path_price, nearly_shut, steps, _MOST_STEPS)


@compiled_step
def start_path(
    stack: SearchStack, arcs: Arcs, forward: np.ndarray, backward: np.ndarray, fallback: np.ndarray, node: int
) -> bool:
    """Starts an empty path at a node. False if no route through it can match the fallback route."""
    if forward[node, WEIGHT] + backward[node, LEAST_WEIGHT] > fallback[WEIGHT] + TIE:
        return False
    write(stack.label[0], read(forward[node]))
    write(stack.best_route[0], read(fallback))
    stack.node[0], stack.next_arc[0] = node, arcs.first[node]
    stack.path_price[0], stack.nearly_shut[0] = 0.0, 0
    return True


@compiled_step
def next_path(
    stack: SearchStack, arcs: Arcs, backward: np.ndarray, price: np.ndarray, depth: int, most_nearly_shut: int
) -> int:
    """Extends the path of this depth by an arc, backtracking as needed. Returns the new depth, or 0 at the end.

    To skip all extensions of the path found, call again with one less than its depth.
    """
    while depth >= 0:
        arc = stack.next_arc[depth]
        is_last = arc == arcs.first[stack.node[depth] + 1]
        nearly_shut = stack.nearly_shut[depth] + (not is_last and arcs.open_share[arc] <= NEARLY_SHUT)
        # A node's arcs are sorted from the most open, so the rest are nearly shut too.
        if is_last or nearly_shut > most_nearly_shut:
            depth -= 1
            continue
        stack.next_arc[depth] += 1
        # Open legs before the first free one are part of the forward label.
        if depth == 0 and arcs.column[arc] < 0:
            continue
        head = signed(arcs.head[arc])
        label = join(read(stack.label[depth]), (arcs.weight[arc], arcs.minutes[arc], 1.0))
        if label[WEIGHT] + backward[head, LEAST_WEIGHT] > stack.best_route[depth, WEIGHT] + TIE:
            continue
        stack.path[depth], stack.path_price[depth + 1] = arc, stack.path_price[depth] + price[arc]
        depth += 1
        stack.node[depth], stack.next_arc[depth] = head, arcs.first[head]
        stack.nearly_shut[depth] = nearly_shut
        write(stack.label[depth], label)
        stack.steps[0] += 1
        return depth
    return 0


@compiled_step
def is_dominated(stack: SearchStack, depth: int, forward: np.ndarray, open_ride_minutes: np.ndarray) -> bool:
    """True if open legs reach the path's end as well from the origin, or sooner from a node on the path."""
    node = stack.node[depth]
    if not is_before(read(stack.label[depth]), read(forward[node])):
        return True
    for earlier in range(depth):
        riding = stack.label[depth, MINUTES] - stack.label[earlier, MINUTES]
        if riding > open_ride_minutes[stack.node[earlier], node] + TIE:
            return True
    return False


@compiled_step
def complete_route(stack: SearchStack, depth: int, backward: np.ndarray) -> tuple[Label, bool]:
    """The route that leaves the path at its end, and whether it could be offered. Call before extending a path."""
    route = join(read(stack.label[depth]), read(backward[stack.node[depth]]))
    best = read(stack.best_route[depth - 1])
    could_be_offered = is_before(route, best)
    write(stack.best_route[depth], route if could_be_offered else best)
    return route, could_be_offered
