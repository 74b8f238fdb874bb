"""Finite products, in floats."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .control import indices, moderate

ROUNDING = 2.0**-53


def product(factor: Callable[..., float], first: float, last: float, *arguments: Any) -> float:
    return guarded_product(lambda *given: (factor(*given), 0.0), first, last, *arguments)[0]


def guarded_product(
    factor: Callable[..., Any], first: float, last: float, *arguments: Any
) -> tuple[float, float]:
    """As in SymPy, limits in reverse give one over the factors strictly between them."""
    value, error = 1.0, 0.0
    for n in indices(first, last):
        more, blur = factor(float(n), *arguments)
        value, error = times(value, error, moderate(more), blur)
        moderate(value)
    return (value, error) if first <= last else inverse(value, error)


def times(a: Any, a_error: Any, b: Any, b_error: Any) -> tuple[Any, Any]:
    """Errors are in roundings."""
    value = a * b
    return value, a_error * (abs(b) + b_error * ROUNDING) + abs(a) * b_error + abs(value)


def inverse(value: Any, error: Any) -> tuple[Any, Any]:
    share = error / abs(value)
    return 1 / value, (share * (1 + share * 2 * ROUNDING) + 1) / abs(value)
