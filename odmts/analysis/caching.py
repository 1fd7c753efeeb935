"""Work that many reports share is done once per design, and forgotten with the design."""

import threading
from collections.abc import Callable
from functools import wraps
from typing import TypeVar, cast
from weakref import WeakKeyDictionary

import pandas as pd

from odmts.model.design import Design
from odmts.model.solution import Solution

Result = TypeVar("Result")

# The dashboard holds on to dozens of earlier designs, and a large study's tables are tens of MB each.
MOST_DESIGNS = 8


def once_per_design(function: Callable[[Solution], Result]) -> Callable[[Solution], Result]:
    """The result must not refer to the design, or the design would never be freed."""
    results: WeakKeyDictionary[Design, Result] = WeakKeyDictionary()
    lock = threading.Lock()

    @wraps(function)
    def remembered(solution: Solution) -> Result:
        result = results.get(solution.design)
        if result is None:
            result = function(solution)
            with lock:
                results[solution.design] = result
                for older in list(results)[:-MOST_DESIGNS]:
                    del results[older]
        # A lazy copy, so that a caller's edits stay the caller's.
        return cast(Result, result.copy(deep=False)) if isinstance(result, pd.DataFrame) else result

    return remembered
