"""Which groups are due for a new cut. After a small move, a third of the work finds most of the violation.

A group's *drift* is how far the separation point has moved since its last cut, on the legs that its cuts depend on.
Its violation is expected to be in the same proportion to that as before. No bound depends on the guess.
"""

from typing import NamedTuple

import numpy as np

from odmts.optimise.decomposition.cut_pool import Cuts
from odmts.optimise.decomposition.sparse_rows import Rows

# What is left of a group's past at each new cut.
_MEMORY = 0.8
# So that every group gets its turn, each is credited with these shares of: its coefficients, even where its cuts
# agree on them; the mean drift; and the usual violation for its drift.
_SHARE_OF_COEFFICIENTS, _SHARE_OF_MEAN_DRIFT, _SHARE_OF_USUAL_RATE = 0.1, 0.02, 0.1
_NO_DRIFT = 1e-12


class Agenda(NamedTuple):
    """`point` is the last separation point, and `sensitivity` has a row per group; both span every leg.

    The rest have an entry per group. `work` is what its last cut took.
    """

    point: np.ndarray
    sensitivity: Rows
    work: np.ndarray
    drift: np.ndarray
    past_drift: np.ndarray
    past_violation: np.ndarray

    @staticmethod
    def first(point: np.ndarray, work: np.ndarray) -> "Agenda":
        return Agenda(point, Rows.of(np.zeros((len(work), 0))), work, *np.zeros((3, len(work))))

    def sensing(self, cuts: Cuts, free: np.ndarray) -> "Agenda":
        """With each group's sensitivity to a leg taken from how far its cuts disagree on it."""
        least, most = cuts.coefficients.ranges(cuts.first_cut)
        rows = Rows.of(most - least + _SHARE_OF_COEFFICIENTS * (np.abs(most) + np.abs(least)))
        return self._replace(
            sensitivity=rows._replace(column=free[rows.column].astype(np.uint32), width=len(self.point))
        )

    def moved_to(self, point: np.ndarray) -> "Agenda":
        step = self.sensitivity.times(np.abs(point - self.point))
        return self._replace(point=point, drift=self.drift + step + _SHARE_OF_MEAN_DRIFT * step.mean())

    def due(self, work: float) -> np.ndarray:
        """A flag for the groups that promise most for their work, until that reaches `work`."""
        usual = (self.past_violation.sum() + _NO_DRIFT) / (self.past_drift.sum() + _NO_DRIFT)
        rate = self.past_violation / (self.past_drift + _NO_DRIFT) + _SHARE_OF_USUAL_RATE * usual
        order = np.argsort(-rate * self.drift / (1 + self.work), kind="stable")
        is_due = np.empty(len(order), bool)
        is_due[order] = np.cumsum(self.work[order]) - self.work[order] <= work
        return is_due

    def done(self, groups: np.ndarray, violation: np.ndarray, work: np.ndarray) -> "Agenda":
        """After new cuts of these groups, which were so much violated and took so much work."""
        table = np.array([self.work, self.drift, self.past_drift, self.past_violation])
        table[:, groups] = (
            work,
            np.zeros(len(groups)),
            _MEMORY * self.past_drift[groups] + self.drift[groups],
            _MEMORY * self.past_violation[groups] + violation,
        )
        return Agenda(self.point, self.sensitivity, *table)
