"""What a running error bound needs beyond plain arithmetic, in floats."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from .control import indices

LEAST = math.ulp(0)
OUT_OF_BOUNDS = 1e40


def share(error: float, size: float) -> float:
    """An error over a size that may be zero. No error is no share."""
    return error / size if size else OUT_OF_BOUNDS if error else 0.0


def series(term: Callable[..., Any], first: float, last: float, *rest: Any) -> tuple[float, float]:
    """The sum of the values that ``term`` gives, and the sum of their error bounds."""
    pairs = [term(float(n), *rest) for n in indices(first, last)]
    total = math.fsum(value for value, _ in pairs)
    return total if first <= last else -total, sum(error for _, error in pairs)
