"""A solver whose proofs last until the test lets them end, so that no test depends on timing."""

import dataclasses
import threading
import time

from odmts.model.instance import build_instance
from odmts.model.solution import Solution
from odmts.optimise.exhaustive import best_by_exhaustion
from odmts.optimise.feasibility import cheapest_feasible_design


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.005)


class FakeSolver:
    """The first design is the cheapest feasible one; a proof ends with the true optimum."""

    def __init__(self):
        self.released = threading.Event()
        self.failure = None
        self.proofs, self.starts, self.running = [], [], []

    def __call__(self, study, scenario, *, start, cancel, method="heuristic", on_progress=None, **_):
        first = Solution(cheapest_feasible_design(build_instance(study, scenario)), method=method)
        self.starts.append(start)
        if method == "heuristic":
            return first
        self.proofs.append(scenario)
        self.running.append(scenario)
        try:
            if self.failure:
                raise self.failure
            best = best_by_exhaustion(first.design.instance)
            bounded = dataclasses.replace(first, bound=best.objective - 1)
            on_progress(bounded)
            eventually(lambda: cancel.is_set() or self.released.is_set(), seconds=600)
            if cancel.is_set():
                return dataclasses.replace(bounded, status="cancelled")
            return Solution(best, "optimal", best.objective, method=method)
        finally:
            self.running.remove(scenario)
