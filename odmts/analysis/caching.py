"""Work that many reports share is done once per design, and forgotten with the design."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar, cast
from weakref import WeakKeyDictionary

import pandas as pd

from odmts.model.design import Design
from odmts.model.solution import Solution

Result = TypeVar("Result")


def once_per_design(function: Callable[[Solution], Result]) -> Callable[[Solution], Result]:
    """The result must not refer to the design, or the design would never be freed."""
    results: WeakKeyDictionary[Design, Result] = WeakKeyDictionary()

    @wraps(function)
    def remembered(solution: Solution) -> Result:
        if solution.design not in results:
            results[solution.design] = function(solution)
        result = results[solution.design]
        # A lazy copy, so that a caller's edits stay the caller's.
        return cast(Result, result.copy(deep=False)) if isinstance(result, pd.DataFrame) else result

    return remembered
