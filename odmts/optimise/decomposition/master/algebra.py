"""The linear algebra of the interior-point method, on cuts stored by group."""

from typing import NamedTuple

import numpy as np

from odmts.optimise.decomposition.sparse_rows import Rows
from odmts.support.compiled import compiled_in_place, compiled_step

# A pivot under this share of the terms that formed it has vanished, and is replaced by a huge one.
_LEAST_PIVOT, _HUGE_PIVOT = 1e-13, 1e100


class Blocks(NamedTuple):
    """The cuts, a dense block for each group over the legs that its cuts mention."""

    first_cut: np.ndarray
    first_column: np.ndarray
    columns: np.ndarray
    first_entry: np.ndarray
    entries: np.ndarray


def to_blocks(first_cut: np.ndarray, coefficients: Rows) -> Blocks:
    first_column, first_entry = np.zeros((2, len(first_cut)), np.int64)
    columns, place_of = np.empty(len(coefficients.value), np.uint32), np.full(coefficients.width, -1)
    _list_columns(coefficients, Blocks(first_cut, first_column, columns, first_entry, np.empty(0)), place_of)
    blocks = Blocks(first_cut, first_column, columns, first_entry, np.zeros(first_entry[-1]))
    _fill_entries(coefficients, blocks, place_of)
    return blocks


@compiled_in_place
def _list_columns(coefficients: Rows, blocks: Blocks, last_group: np.ndarray) -> None:
    first_cut, first_column, columns, first_entry, _ = blocks
    used = 0
    for group in range(len(first_cut) - 1):
        for entry in range(coefficients.first[first_cut[group]], coefficients.first[first_cut[group + 1]]):
            last_group[coefficients.column[entry]] = group
        for leg in range(len(last_group)):
            if last_group[leg] == group:
                columns[used] = leg
                used += 1
        cuts, width = first_cut[group + 1] - first_cut[group], used - first_column[group]
        first_column[group + 1], first_entry[group + 1] = used, first_entry[group] + cuts * width


@compiled_in_place
def _fill_entries(coefficients: Rows, blocks: Blocks, place_of: np.ndarray) -> None:
    first_cut, first_column, columns, first_entry, entries = blocks
    for group in range(len(first_cut) - 1):
        width = first_column[group + 1] - first_column[group]
        for place in range(width):
            place_of[columns[first_column[group] + place]] = place
        for cut in range(first_cut[group], first_cut[group + 1]):
            start = first_entry[group] + (cut - first_cut[group]) * width
            for entry in range(coefficients.first[cut], coefficients.first[cut + 1]):
                entries[start + place_of[coefficients.column[entry]]] = coefficients.value[entry]


def covariance_scratch(blocks: Blocks) -> np.ndarray:
    most_cuts, most_legs = np.diff(blocks.first_cut).max(), np.diff(blocks.first_column).max()
    return np.empty((3 + most_cuts, max(most_cuts, most_legs)))


@compiled_step
def add_covariances(blocks: Blocks, weight: np.ndarray, matrix: np.ndarray, scratch: np.ndarray) -> None:
    """Adds each group's weighted covariance of cuts to the lower triangle, one cut at a time for accuracy."""
    first_cut, first_column, columns, first_entry, entries = blocks
    mean, row, scale, spread = scratch[0], scratch[1], scratch[2], scratch[3:]
    for group in range(len(first_cut) - 1):
        own = columns[first_column[group] : first_column[group + 1]]
        width, cuts, total = len(own), first_cut[group + 1] - first_cut[group], 0.0
        for place in range(width):
            mean[place] = 0.0
        for cut in range(cuts):
            coefficients = entries[first_entry[group] + cut * width :]
            share = weight[first_cut[group] + cut] / (total + weight[first_cut[group] + cut])
            scale[cut] = total * share
            total += weight[first_cut[group] + cut]
            for place in range(width):
                spread[cut, place] = coefficients[place] - mean[place]
                mean[place] += share * spread[cut, place]
        for place in range(width if cuts > 1 else 0):
            for other in range(place + 1):
                row[other] = 0.0
            for cut in range(1, cuts):
                factor = scale[cut] * spread[cut, place]
                for other in range(place + 1):
                    row[other] += factor * spread[cut, other]
            target = matrix[own[place]]
            for other in range(place + 1):
                target[own[other]] += row[other]


@compiled_step
def factorise(matrix: np.ndarray, positive: int) -> None:
    """LDLᵀ in place, with Lᵀ scaled by D above the diagonal. A vanishing pivot drops its row.

    The first `positive` pivots are positive and the rest, of the balance rows, negative.
    """
    size = len(matrix)
    for row in range(size):
        target = matrix[row, row:]
        for other in range(1, size - row):
            target[other] = matrix[row + other, row]
        magnitude = abs(target[0])
        for earlier in range(row):
            source = matrix[earlier, row:]
            if source[0] != 0:
                factor = source[0] / matrix[earlier, earlier]
                magnitude += abs(factor * source[0])
                for other in range(size - row):
                    target[other] -= factor * source[other]
        sign = 1.0 if row < positive else -1.0
        if not sign * target[0] > _LEAST_PIVOT * magnitude:
            target[0] = sign * _HUGE_PIVOT


@compiled_step
def substitute(matrix: np.ndarray, x: np.ndarray) -> None:
    """Solves the factorised system in place, with `x` as its right-hand side."""
    size = len(matrix)
    for row in range(size):
        factor, source, target = x[row] / matrix[row, row], matrix[row, row + 1 :], x[row + 1 :]
        for other in range(len(source)):
            target[other] -= factor * source[other]
    for row in range(size - 1, -1, -1):
        total, source, target = x[row], matrix[row, row + 1 :], x[row + 1 :]
        for other in range(len(source)):
            total -= source[other] * target[other]
        x[row] = total / matrix[row, row]
