"""The master's Benders cuts: a group of trips costs at least intercept − coefficients·z, over the free legs z."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from odmts.optimise.decomposition.region import FREE, OPEN
from odmts.optimise.decomposition.sparse_rows import Rows

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Cuts(NamedTuple):
    """A row per cut, sorted by group. In a subtree's pool every group has at least one."""

    group: np.ndarray
    intercept: np.ndarray
    coefficients: Rows

    @property
    def first_cut(self) -> np.ndarray:
        return np.searchsorted(self.group, np.arange(self.group[-1] + 2))

    @property
    def matrix(self) -> "csr_array":
        from scipy.sparse import csr_array

        first, column, value, width = self.coefficients
        return csr_array((value, column.astype(np.int64), first), shape=(len(self.group), width), copy=True)

    def each_at(self, point: np.ndarray) -> np.ndarray:
        return self.intercept - self.coefficients.times(point)

    def at(self, point: np.ndarray) -> np.ndarray:
        """Each group's highest cut at a fractional design."""
        return np.maximum.reduceat(self.each_at(point), self.first_cut[:-1])

    def aggregated(self, multipliers: np.ndarray) -> tuple[float, np.ndarray]:
        """One cut on the total of all groups, from any positive multipliers. Each group's are scaled to sum to 1."""
        shares = multipliers / np.bincount(self.group, multipliers)[self.group]
        return float((shares * self.intercept).sum()), self.coefficients.weighted_sum(shares)

    def binding(self, multipliers: np.ndarray, least_share: float) -> np.ndarray:
        """Flags the cuts with at least this share of their group's greatest multiplier."""
        return multipliers >= least_share * np.maximum.reduceat(multipliers, self.first_cut[:-1])[self.group]

    def only(self, is_kept: np.ndarray) -> "Cuts":
        return self._of_rows(np.flatnonzero(is_kept))

    def joined(self, others: "Cuts") -> "Cuts":
        group, intercept = np.append(self.group, others.group), np.append(self.intercept, others.intercept)
        both = Cuts(group, intercept, self.coefficients.above(others.coefficients))
        return both._of_rows(np.argsort(group, kind="stable"))

    def finite(self) -> "Cuts":
        """Without the cuts that hold NaN or an infinity, which bound nothing."""
        is_finite = np.isfinite(self.each_at(np.ones(self.coefficients.width)))
        return self if is_finite.all() else self.only(is_finite)

    def merged(self, multipliers: np.ndarray, most: int) -> "Cuts":
        """At most `most` cuts, or one a group, which give the same bound under these multipliers.

        The cuts of greatest share stay, and the rest of each group become their weighted mean.
        """
        from scipy.sparse import csr_array

        count, groups = len(self.group), self.group[-1] + 1
        shares = multipliers / np.bincount(self.group, multipliers)[self.group]
        rank = np.argsort(np.argsort(-shares, kind="stable"))
        place = np.where(rank < most - groups, np.arange(count), count)
        keys, row = np.unique(self.group * (count + 1) + place, return_inverse=True)
        mean = csr_array((shares / np.bincount(row, shares)[row], (row, np.arange(count))))
        means = mean @ self.matrix
        rows = Rows(
            means.indptr.astype(np.int64), means.indices.astype(np.uint32), means.data, means.shape[1]
        )
        return Cuts(keys // (count + 1), mean @ self.intercept, rows)

    def restricted(self, state: np.ndarray, later_state: np.ndarray) -> "Cuts":
        """The same cuts after more legs are fixed."""
        now = later_state[state == FREE]
        return Cuts(self.group, self.each_at(now == OPEN), self.coefficients.of_columns(now == FREE))

    def _of_rows(self, rows: np.ndarray) -> "Cuts":
        return Cuts(self.group[rows], self.intercept[rows], self.coefficients.of_rows(rows))
