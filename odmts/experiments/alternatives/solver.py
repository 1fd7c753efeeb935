"""The short solves that alternatives are found by."""

import functools
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any

from odmts.model.solution import Solution
from odmts.optimise.api import solve

Solver = Callable[..., Solution]
"""`solve`, with its options already given."""

# There are two dozen solves, and one hard proof must not hold up the rest.
_MOST_SECONDS_A_SOLVE = 10.0


def brief_solver(cancel: threading.Event | None = None, **options: Any) -> Solver:
    """`solve` with the user's options, but a short time limit. It raises CancelledError once `cancel` is set.

    The paper's method would prove little in that time, so the default one stands in for it.
    """
    limit = options.get("time_limit")
    options["time_limit"] = _MOST_SECONDS_A_SOLVE if limit is None else min(limit, _MOST_SECONDS_A_SOLVE)
    if options.get("method") == "paper":
        del options["method"]
    run = functools.partial(solve, cancel=cancel, **options)

    def solver(*arguments: Any, **keywords: Any) -> Solution:
        solution = run(*arguments, **keywords)
        if cancel and cancel.is_set():
            raise CancelledError
        return solution

    return solver
