"""A matrix stored by its nonzero entries, row by row. A cut mentions from 3% to 10% of the free legs.

SciPy's costs more to call than these products take, cannot enter compiled code, and holds the interpreter lock.
"""

from typing import NamedTuple

import numpy as np

from odmts.support.compiled import compiled_in_place


class Rows(NamedTuple):
    """Row r has the entries from `first[r]` up to `first[r + 1]`."""

    first: np.ndarray
    column: np.ndarray
    value: np.ndarray
    width: int

    @staticmethod
    def of(matrix: np.ndarray) -> "Rows":
        place = np.flatnonzero(matrix != 0)
        height, width = matrix.shape
        first = np.searchsorted(place, width * np.arange(height + 1))
        return Rows(first, (place % max(width, 1)).astype(np.uint32), matrix.ravel()[place], width)

    @property
    def height(self) -> int:
        return len(self.first) - 1

    @property
    def nbytes(self) -> int:
        return self.first.nbytes + self.column.nbytes + self.value.nbytes

    def times(self, vector: np.ndarray) -> np.ndarray:
        result = np.empty(self.height)
        multiply(self, np.ascontiguousarray(vector, float), result)
        return result

    def weighted_sum(self, weight: np.ndarray) -> np.ndarray:
        result = np.zeros(self.width)
        add_weighted(self, np.ascontiguousarray(weight, float), result)
        return result

    def above(self, others: "Rows") -> "Rows":
        return Rows(
            np.append(self.first, self.first[-1] + others.first[1:]),
            np.append(self.column, others.column),
            np.append(self.value, others.value),
            self.width,
        )

    def of_rows(self, rows: np.ndarray) -> "Rows":
        return self._part(rows, np.ones(self.width, bool), np.diff(self.first)[rows].sum())

    def of_columns(self, is_kept: np.ndarray) -> "Rows":
        return self._part(np.arange(self.height), is_kept, int(np.count_nonzero(is_kept.take(self.column))))

    def ranges(self, first_row: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The least and the most of each column, in each run of rows."""
        least, most = np.zeros((2, len(first_row) - 1, self.width))
        _fill_ranges(self, first_row, least, most, np.zeros(self.width, np.int64))
        return least, most

    def _part(self, rows: np.ndarray, is_kept: np.ndarray, size: int) -> "Rows":
        first, width = np.zeros(len(rows) + 1, np.int64), int(np.count_nonzero(is_kept))
        part = Rows(first, np.empty(size, np.uint32), np.empty(size), width)
        _copy(self, rows, np.where(is_kept, np.cumsum(is_kept) - 1, -1), part)
        return part


@compiled_in_place
def multiply(rows: Rows, vector: np.ndarray, result: np.ndarray) -> None:
    """result = rows·vector"""
    first, column, value, _ = rows
    for row in range(len(first) - 1):
        total = 0.0
        for entry in range(np.uint64(first[row]), np.uint64(first[row + 1])):
            total += value[entry] * vector[column[entry]]
        result[row] = total


@compiled_in_place
def add_weighted(rows: Rows, weight: np.ndarray, result: np.ndarray) -> None:
    """result += weight·rows"""
    first, column, value, _ = rows
    for row in range(len(first) - 1):
        factor = weight[row]
        for entry in range(np.uint64(first[row]), np.uint64(first[row + 1])):
            result[column[entry]] += factor * value[entry]


@compiled_in_place
def _copy(source: Rows, rows: np.ndarray, new_column: np.ndarray, target: Rows) -> None:
    written = 0
    for place in range(len(rows)):
        for entry in range(np.uint64(source.first[rows[place]]), np.uint64(source.first[rows[place] + 1])):
            column = new_column[source.column[entry]]
            if column >= 0:
                target.column[written], target.value[written] = column, source.value[entry]
                written += 1
        target.first[place + 1] = written


@compiled_in_place
def _fill_ranges(
    rows: Rows, first_row: np.ndarray, least: np.ndarray, most: np.ndarray, mentions: np.ndarray
) -> None:
    for run in range(len(first_row) - 1):
        for entry in range(rows.first[first_row[run]], rows.first[first_row[run + 1]]):
            column, value = rows.column[entry], rows.value[entry]
            least[run, column] = min(least[run, column], value) if mentions[column] else value
            most[run, column] = max(most[run, column], value) if mentions[column] else value
            mentions[column] += 1
        for column in range(rows.width):
            if mentions[column] < first_row[run + 1] - first_row[run]:
                least[run, column], most[run, column] = min(least[run, column], 0), max(most[run, column], 0)
            mentions[column] = 0
