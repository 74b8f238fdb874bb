"""Sums, roots and checks that ``math`` lacks, and the types that take the quick path."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import NoValue, Refusal

PLAIN = frozenset({float, int, np.float64})
FAILURES = (ArithmeticError, ValueError, Refusal)
NOT_WHOLE = "the limits of a sum must be whole numbers"
NOT_ALLOWED = "a kernel that it calls refuses its arguments"

# Floats underflow and overflow without a word. The generator counts on inputs and on checked
# values lying within so many powers of ten of 1, and leaves anything else to the array path.
INPUT_DECADES = 30
MODERATE_DECADES = 100
_LEAST_INPUT, _MOST_INPUT = 10.0**-INPUT_DECADES, 10.0**INPUT_DECADES
_LEAST, _MOST = 10.0**-MODERATE_DECADES, 10.0**MODERATE_DECADES


def either(condition: Any, then: Any, otherwise: Any) -> Any:
    return then if condition else otherwise


def defined(x: float) -> float:
    return x  # `math` raises where NumPy would give NaN


def beyond_floats(_: float) -> float:
    raise FloatingPointError


def provided(x: float, is_allowed: bool) -> float:
    if is_allowed:
        return x
    raise NoValue(NOT_ALLOWED)


def like_input(x: float) -> float:
    if _LEAST_INPUT <= abs(x) <= _MOST_INPUT or x == 0:
        return x
    raise FloatingPointError


def moderate(x: float) -> float:
    if _LEAST < x < _MOST or _LEAST < -x < _MOST or x == 0:
        return x
    raise FloatingPointError


def exp(x: float) -> float:
    if _LEAST < (result := math.exp(x)) < _MOST:
        return result
    raise FloatingPointError


def power(base: float, exponent: float) -> float:
    if _LEAST < abs(result := math.pow(base, exponent)) < _MOST or base == 0:
        return result
    raise FloatingPointError


def is_countable(limit: Any) -> Any:
    """Whether it is a whole number, and small enough for floats to count up to."""
    return (limit % 1 == 0) & (abs(limit) < 2**53)


def indices(first: float, last: float) -> range:
    """As in SymPy, limits in reverse give minus the sum of the terms strictly between them."""
    if not (is_countable(first) and is_countable(last)):
        raise NoValue(NOT_WHOLE)
    return range(*sorted((int(first), int(last) + 1)))


def series(term: Callable[..., float], first: float, last: float, *arguments: Any) -> float:
    total = math.fsum(term(float(n), *arguments) for n in indices(first, last))
    return total if first <= last else -total


def odd_root(x: float, degree: float) -> float:
    return math.copysign(math.pow(abs(x), 1 / degree), x)


def sign(x: float) -> float:
    return math.copysign(1.0, x) if x else 0.0
