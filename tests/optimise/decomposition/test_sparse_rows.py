"""Sparse rows against the same matrix in NumPy."""

import numpy as np
import pytest

from odmts.optimise.decomposition.sparse_rows import Rows


def dense(rows):
    matrix = np.zeros((rows.height, rows.width))
    matrix[np.repeat(np.arange(rows.height), np.diff(rows.first)), rows.column] = rows.value
    return matrix


@pytest.mark.parametrize("width", [0, 1, 7])
@pytest.mark.parametrize("density", [0, 0.3, 1])
def test_each_operation_matches_the_dense_one(width, density):
    random = np.random.default_rng(width)
    matrix = random.normal(size=(9, width)) * (random.random((9, width)) < density)
    rows, z, weight = Rows.of(matrix), random.random(width), random.random(9)
    chosen, is_kept, first_row = np.array([8, 0, 3, 3]), z < 0.5, np.array([0, 1, 3, 9])

    assert rows.times(z) == pytest.approx(matrix @ z)
    assert rows.weighted_sum(weight) == pytest.approx(weight @ matrix)
    assert np.array_equal(dense(rows.of_rows(chosen)), matrix[chosen])
    assert np.array_equal(dense(rows.of_columns(is_kept)), matrix[:, is_kept])
    assert np.array_equal(dense(rows.above(Rows.of(-matrix[:2]))), np.vstack([matrix, -matrix[:2]]))
    for found, extreme in zip(rows.ranges(first_row), (np.minimum, np.maximum), strict=True):
        assert np.array_equal(found, extreme.reduceat(matrix, first_row[:-1]))
