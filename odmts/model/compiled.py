"""The one way that inner loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Weights and minutes this close are equal, so that rounding never picks a route or a choice.
TIE = 1e-9


def compiled(function: Function) -> Function:
    """Cached on disk, and free of the interpreter lock so that the dashboard answers during a solve."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def compiled_in_place(function: Function) -> Function:
    """For functions that neither make nor return arrays. Skipping reference counts makes calls far cheaper."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy", _nrt=False)(function))
