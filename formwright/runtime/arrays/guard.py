"""What a running error bound needs beyond plain arithmetic, for blocks of values."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..floats.guard import LEAST, OUT_OF_BOUNDS
from .control import sums


def share(error: Any, size: Any) -> Any:
    with np.errstate(all="ignore"):
        return np.minimum(error / np.add(size, LEAST), OUT_OF_BOUNDS)


def highest(values: Any) -> Any:
    return np.maximum.reduce(values, None)


def lowest(values: Any) -> Any:
    return np.minimum.reduce(values, None)


def largest(values: Any) -> Any:
    return max(highest(values), -lowest(values))


def series(term: Callable[..., Any], first: Any, last: Any, *arguments: Any) -> tuple[Any, Any]:
    """The sum of the values that ``term`` gives, and the sum of their error bounds."""
    total, error = sums(term, 2, first, last, *arguments)
    return total, error
