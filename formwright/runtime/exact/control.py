"""Sums, and the real-valued forms of functions for which mpmath would go complex."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .context import mp


def series(term: Callable[..., Any], first: Any, last: Any, *arguments: Any) -> Any:
    """As in SymPy, limits in reverse give minus the sum of the terms strictly between them."""
    if first % 1 or last % 1:
        raise ValueError("the limits of a sum must be whole numbers")
    start, stop = sorted((int(first), int(last) + 1))
    total = mp.fsum(term(mp.mpf(n), *arguments) for n in range(start, stop))
    return total if first <= last else -total


def odd_root(x: Any, degree: Any) -> Any:
    return mp.sign(x) * mp.root(abs(x), int(degree))


def cbrt(x: Any) -> Any:
    return odd_root(x, 3)
