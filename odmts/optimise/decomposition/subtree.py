"""A node of the search tree: a region of designs, with its bound and its cuts."""

import math
from dataclasses import dataclass

import numpy as np

from odmts.optimise.decomposition.agenda import Agenda
from odmts.optimise.decomposition.cut_pool import Cuts
from odmts.optimise.decomposition.region import FREE, OPEN, SHUT


@dataclass
class Subtree:
    """Its arrays are replaced, never changed, so that a copy can share them.

    `state` is SHUT, OPEN or FREE for every leg, and `point` the relaxation's solution. `reduced_cost` is the
    last one seen for opening each leg, and only steers which legs enter the relaxation. `cuts` span the free
    legs. `pruned_bound` is a lower bound on the designs pruned or fixed away on the way here. `agenda` comes
    with the first cuts, and outlives them.
    """

    state: np.ndarray
    point: np.ndarray
    reduced_cost: np.ndarray
    bound: float = -math.inf
    pruned_bound: float = math.inf
    cuts: Cuts | None = None
    agenda: Agenda | None = None

    @property
    def free(self) -> np.ndarray:
        return np.flatnonzero(self.state == FREE)

    @property
    def is_open(self) -> np.ndarray:
        return self.state == OPEN

    def fix(self, legs: np.ndarray, opens: np.ndarray) -> None:
        """Fixes free legs open or shut, and restricts the cuts to the rest."""
        state = self.state.copy()
        state[legs] = np.where(opens, OPEN, SHUT)
        if self.cuts is not None:
            self.cuts = self.cuts.restricted(self.state, state)
        self.state, self.point = state, np.where(state == FREE, self.point, state)
