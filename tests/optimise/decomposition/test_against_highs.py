"""The interior-point and simplex routines against HiGHS, on seeded random programs."""

import numpy as np
import pytest
from scipy.optimize import linprog

from odmts.optimise.decomposition.cut_pool import Cuts
from odmts.optimise.decomposition.cuts import route_lp
from odmts.optimise.decomposition.master.interior_point import Network, minimise
from odmts.optimise.decomposition.sparse_rows import Rows


@pytest.mark.parametrize("seed", range(40))
def test_the_interior_point_method_finds_the_optimum_and_its_multipliers(seed):
    random = np.random.default_rng(seed)
    nodes, groups, scale = random.integers(3, 7), random.integers(1, 12), 10.0 ** random.integers(-2, 5)
    tail, head = np.nonzero(~np.eye(nodes, dtype=bool))
    legs = len(tail)
    outflow = (tail == np.arange(nodes)[:, None]).astype(float) - (head == np.arange(nodes)[:, None])
    surplus = outflow @ (random.random(legs) < 0.2 * (seed % 2))
    group = np.repeat(np.arange(groups), random.integers(1, 7, groups))
    coefficients = random.normal(1, 2, (len(group), legs)) * (random.random((len(group), legs)) < 0.4)
    cuts = Cuts(group, scale * random.uniform(0, 5, len(group)), Rows.of(scale * coefficients))
    cost = scale * random.random(legs)

    best = linprog(
        np.append(cost, np.ones(groups)),
        A_ub=-np.hstack([scale * coefficients, np.eye(groups)[group]]),
        b_ub=-cuts.intercept,
        A_eq=np.hstack([outflow, np.zeros((nodes, groups))]),
        b_eq=surplus,
        bounds=[(0, 1)] * legs + [(None, None)] * groups,
        method="highs",
    )
    z, multipliers = minimise(
        cuts, Network(cost, tail, head, surplus), random.random(legs), scale, 1e-8 * scale, lambda: None
    )

    assert outflow @ z == pytest.approx(surplus, abs=1e-5)
    assert cost @ z + cuts.at(z).sum() == pytest.approx(best.fun, abs=1e-5 * scale)
    intercept, slope = cuts.aggregated(multipliers)
    bound = intercept + linprog(cost - slope, A_eq=outflow, b_eq=surplus, bounds=(0, 1), method="highs").fun
    assert bound == pytest.approx(best.fun, abs=1e-5 * scale)


@pytest.mark.parametrize("seed", range(60))
def test_the_simplex_method_finds_optimal_prices(seed):
    random = np.random.default_rng(seed)
    arcs, preferences, most_cost = random.integers(4, 25), random.integers(0, 6), 50.0
    # Shares in quarters make ties and degenerate pivots.
    share = random.integers(0, 5, arcs) / 4 if seed % 2 else random.random(arcs)
    room = random.random(preferences)
    lp = route_lp.empty_route_lp(arcs, nodes=4)
    route_lp.reset(lp, arcs, most_cost)
    for limit in room:
        route_lp.add_row(lp, limit)
    costs, columns = [most_cost], [np.zeros(preferences + arcs)]

    # Routes arrive in rounds, as from pricing, so that later solves start from the last basis.
    for _ in range(3):
        for _ in range(random.integers(1, 12)):
            path, rank = random.permutation(arcs)[: random.integers(1, 5)], random.integers(preferences + 1)
            costs.append(float(random.integers(-10, 10) if seed % 2 else random.normal(0, 10)))
            columns.append(np.append(np.arange(preferences) < rank, np.isin(np.arange(arcs), path)))
            route_lp.add_route(lp, costs[-1], rank, path, np.arange(arcs))
        route_lp.run_simplex(lp, share)

        matrix, limits = np.array(columns, float).T, np.append(room, share)
        best = linprog(costs, matrix, limits, np.ones((1, len(costs))), [1], method="highs")
        prices = np.append(lp.dual[1 : preferences + 1], np.where(lp.row_of_arc, lp.dual[lp.row_of_arc], 0))
        assert prices.max() <= 1e-8
        assert (costs - lp.dual[0] - prices @ matrix).min() >= -1e-8
        assert lp.dual[0] + prices @ limits == pytest.approx(best.fun, abs=1e-7)
