"""The master's relaxation, by Mehrotra's interior-point method.

    minimise cost·z + Σ η_g   where   η_g ≥ intercept_k − coefficients_k·z for each cut k of group g,
                                      legs out − legs in = surplus at each node,   0 ≤ z ≤ 1

Eliminating η leaves one equation per leg, however many cuts there are. No bound is taken from here:
`lagrangian.py` derives one from the multipliers, and it holds even if they are inexact.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from odmts.optimise.decomposition.cut_pool import Cuts
from odmts.optimise.decomposition.master.algebra import (
    Blocks,
    add_covariances,
    covariance_scratch,
    factorise,
    substitute,
    to_blocks,
)
from odmts.optimise.decomposition.sparse_rows import Rows, add_weighted, multiply
from odmts.support.compiled import compiled_in_place, compiled_step
from odmts.support.turns import out_of_turn

_MOST_ITERATIONS = 60
# In entries of the cuts' blocks and of the matrix.
_WORK_BETWEEN_CHECKS = 2_000_000
_TO_BOUNDARY = 0.995
# The start keeps this far inside the legs' limits, and its duals this share above the least that they could be.
_START_INSIDE, _START_DUAL_EXCESS = 0.05, 0.1
# The duality gap grows without end when the legs given cannot balance.
_DIVERGED = 1e9
# Multipliers must be positive and finite to be scaled.
_MULTIPLIER_RANGE = 1e-100, 1e100


class Network(NamedTuple):
    """The free legs, and the buses that open legs leave over at each node."""

    cost: np.ndarray
    tail: np.ndarray
    head: np.ndarray
    surplus: np.ndarray


class _Program(NamedTuple):
    """The cuts' coefficients are held in both forms."""

    coefficients: Rows
    blocks: Blocks
    network: Network


class _Iterate(NamedTuple):
    """The first six list the cuts, then z ≥ 0, then z ≤ 1. `step` lists the legs, then the nodes."""

    slack: np.ndarray
    dual: np.ndarray
    scaling: np.ndarray
    target: np.ndarray
    slack_step: np.ndarray
    dual_step: np.ndarray
    potential: np.ndarray
    step: np.ndarray
    matrix: np.ndarray


def minimise(
    cuts: Cuts, network: Network, start: np.ndarray, scale: float, tolerance: float, check: Callable[[], None]
) -> tuple[np.ndarray, np.ndarray]:
    """Solves the relaxation for z and the cuts' multipliers. `scale` guesses how far above the optimum `start` is."""
    program = _Program(cuts.coefficients, to_blocks(cuts.first_cut, cuts.coefficients), network)
    inside = np.clip(start, _START_INSIDE, 1 - _START_INSIDE)
    count = len(cuts.intercept)
    iterate, scratch = (
        _starting_point(cuts, network, inside, scale / count),
        covariance_scratch(program.blocks),
    )
    multipliers, error = iterate.dual[:count].copy(), np.inf
    steps = min(
        _MOST_ITERATIONS, 1 + _WORK_BETWEEN_CHECKS // (len(program.blocks.entries) + iterate.matrix.size)
    )
    for _ in range(_MOST_ITERATIONS // steps):
        check()
        with out_of_turn():
            error = _iterate(
                program, iterate, scratch, multipliers, error, steps, tolerance, _DIVERGED * scale
            )
        if np.isnan(error):
            break
    z = np.minimum(iterate.slack[count : count + len(start)], 1)
    return z, np.clip(multipliers, *_MULTIPLIER_RANGE)


@compiled_in_place
def _iterate(
    program: _Program,
    iterate: _Iterate,
    scratch: np.ndarray,
    multipliers: np.ndarray,
    error: float,
    steps: int,
    least_gap: float,
    most_gap: float,
) -> float:
    """Takes steps and updates `multipliers`. Takes and returns their error, which is NaN once the method has ended."""
    for _ in range(steps):
        for row in range(len(iterate.slack)):
            iterate.scaling[row] = iterate.dual[row] / iterate.slack[row]
        for row in range(len(iterate.matrix)):
            for column in range(row + 1):
                iterate.matrix[row, column] = 0.0
        add_covariances(program.blocks, iterate.scaling, iterate.matrix, scratch)
        gap, residual = _predictor_corrector(program, iterate), _dual_residual(program, iterate)
        # Very near the optimum, rounding can spoil the multipliers in one step. The last good ones then stand.
        if residual > error:
            return np.nan
        for cut in range(len(multipliers)):
            multipliers[cut] = iterate.dual[cut]
        error = gap + residual
        if not least_gap < gap < most_gap:
            return np.nan
    return error


@compiled_step
def _dual_residual(program: _Program, iterate: _Iterate) -> float:
    """How far the legs' reduced costs are from their duals. A bound can lose this much beyond the duality gap."""
    network, dual, potential, residual = program.network, iterate.dual, iterate.potential, iterate.step
    count, legs, total = program.blocks.first_cut[-1], len(network.cost), 0.0
    for leg in range(legs):
        residual[leg] = dual[count + leg] - dual[count + legs + leg] - network.cost[leg]
        residual[leg] -= potential[network.tail[leg]] - potential[network.head[leg]]
    add_weighted(program.coefficients, dual, residual)
    for leg in range(legs):
        total += abs(residual[leg])
    return total


def _starting_point(cuts: Cuts, network: Network, z: np.ndarray, margin: float) -> _Iterate:
    """A point that meets every condition but balance and complementarity."""
    above = cuts.at(z)[cuts.group] - cuts.each_at(z) + margin * np.bincount(cuts.group)[cuts.group]
    multipliers = 1 / above / np.bincount(cuts.group, 1 / above)[cuts.group]
    reduced_cost = network.cost - cuts.aggregated(multipliers)[1]
    at_zero = np.maximum(reduced_cost, 0) + margin / z + _START_DUAL_EXCESS * abs(reduced_cost)
    slack, dual = (
        np.concatenate([above, z, 1 - z]),
        np.concatenate([multipliers, at_zero, at_zero - reduced_cost]),
    )
    nodes = len(network.surplus)
    size = len(z) + nodes
    scaling, target, slack_step, dual_step = np.empty((4, len(slack)))
    return _Iterate(
        slack,
        dual,
        scaling,
        target,
        slack_step,
        dual_step,
        np.zeros(nodes),
        np.empty(size),
        np.empty((size, size)),
    )


@compiled_step
def _predictor_corrector(program: _Program, iterate: _Iterate) -> float:
    """A predictor and a corrector step. Returns the duality gap, or NaN, having not moved, on a breakdown."""
    slack, dual, scaling, target, slack_step, dual_step, potential, step, matrix = iterate
    network = program.network
    legs, size, gap = len(network.cost), len(slack), 0.0
    for leg in range(legs):
        matrix[leg, leg] += scaling[size - 2 * legs + leg] + scaling[size - legs + leg]
        matrix[legs + network.tail[leg], leg], matrix[legs + network.head[leg], leg] = 1.0, -1.0
    factorise(matrix, legs)
    for row in range(size):
        gap += slack[row] * dual[row]
        target[row] = 0.0

    for correcting in range(2):
        _find_direction(program, iterate)
        slack_rate = dual_rate = _TO_BOUNDARY
        for row in range(size):
            slack_rate = max(slack_rate, -slack_step[row] / slack[row])
            dual_rate = max(dual_rate, -dual_step[row] / dual[row])
        slack_length, dual_length, new_gap = _TO_BOUNDARY / slack_rate, _TO_BOUNDARY / dual_rate, 0.0
        for row in range(size):
            new_gap += (slack[row] + slack_length * slack_step[row]) * (
                dual[row] + dual_length * dual_step[row]
            )
        barrier = (new_gap / gap) ** 2 * gap / size
        for row in range(0 if correcting else size):
            second_order = slack_length * dual_length * slack_step[row] * dual_step[row]
            target[row] = (barrier - second_order) / slack[row]
    if not 0 < new_gap < np.inf:
        return np.nan
    for row in range(size):
        slack[row] += slack_length * slack_step[row]
        dual[row] += dual_length * dual_step[row]
    for node in range(len(potential)):
        potential[node] += dual_length * step[legs + node]
    return new_gap


@compiled_step
def _find_direction(program: _Program, iterate: _Iterate) -> None:
    """The Newton step toward `target`, which holds the multipliers wanted if no slack moved."""
    slack, dual, scaling, target, slack_step, dual_step, potential, step, matrix = iterate
    coefficients, blocks, network = program
    legs, cuts = len(network.cost), blocks.first_cut[-1]
    for cut in range(cuts):
        slack_step[cut] = 0.0
    _move_groups(blocks.first_cut, iterate)
    for cut in range(cuts):
        dual_step[cut] = target[cut] - scaling[cut] * slack_step[cut]
    for node in range(len(potential)):
        step[legs + node] = network.surplus[node]
    for leg in range(legs):
        tail, head = network.tail[leg], network.head[leg]
        step[leg] = target[cuts + leg] - target[cuts + legs + leg] - network.cost[leg]
        step[leg] -= potential[tail] - potential[head]
        step[legs + tail] -= slack[cuts + leg]
        step[legs + head] += slack[cuts + leg]
    add_weighted(coefficients, dual_step, step)
    substitute(matrix, step)

    multiply(coefficients, step, slack_step)
    _move_groups(blocks.first_cut, iterate)
    for leg in range(legs):
        slack_step[cuts + leg], slack_step[cuts + legs + leg] = step[leg], -step[leg]
    for row in range(len(slack)):
        dual_step[row] = target[row] - dual[row] - scaling[row] * slack_step[row]


@compiled_step
def _move_groups(first_cut: np.ndarray, iterate: _Iterate) -> None:
    """Adds to the cuts' slack steps the move of η that keeps each group's multipliers adding up to 1."""
    for group in range(len(first_cut) - 1):
        excess, total = -1.0, 0.0
        for cut in range(first_cut[group], first_cut[group + 1]):
            excess += iterate.target[cut] - iterate.scaling[cut] * iterate.slack_step[cut]
            total += iterate.scaling[cut]
        for cut in range(first_cut[group], first_cut[group + 1]):
            iterate.slack_step[cut] += excess / total
