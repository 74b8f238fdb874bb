"""Run a twin's routine on a block of floats, and bound the error of each result."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .conditions import Words
from .number import DOWN, UP, Wide, float_exponent, wide
from .rows import Routine, or_unknown
from .twin import widened

Array = NDArray[np.float64]

_LEAST_EXPONENT = -1074


def enclose(routine: Routine, values: Sequence[Any], count: int) -> tuple[list[Array], list[Array]]:
    """The ``count`` results as floats, and bounds on their absolute errors.

    An unknown result is NaN, and its bound is infinite. One that is certainly beyond the range of
    floats is infinite or zero, and its bound is zero.
    """
    size = max(map(np.size, values), default=1)
    with np.errstate(all="ignore"):
        results = or_unknown(widened(routine), count, *map(read, values))
        pairs = [rounded(result) for result in results]
    return [np.full(size, x) for x, _ in pairs], [np.full(size, bound) for _, bound in pairs]


def read(value: Any) -> Any:
    if value is None or isinstance(value, str):
        return value
    array = np.asarray(value)
    if array.dtype.kind in "OUT":
        return Words(array) if array.size > 1 else str(array.item())
    return wide(array.astype(np.float64, copy=False).squeeze())


def rounded(x: Wide) -> tuple[Any, Any]:
    """The nearest float, and a bound on its error."""
    exponent = float_exponent(x)
    value = np.ldexp(x.high, exponent)
    error = (abs(x.high - np.ldexp(value, -exponent)) + abs(x.low) + x.radius) * UP
    bound = np.ldexp(error, exponent) + np.sign(error) * 2.0**_LEAST_EXPONENT
    is_huge = np.ldexp(abs(x.high) * DOWN - x.radius, exponent) == np.inf
    is_faint = (exponent <= _LEAST_EXPONENT) & np.isfinite(x.high)
    bound = np.where(is_huge | is_faint, 0.0, np.where(bound < np.inf, bound, np.inf))
    return np.where(bound < np.inf, np.where(is_faint, 0.0, value), np.nan), bound
