"""Quotients that are 0/0 at zero, in floats."""

from __future__ import annotations

import math
from functools import cache
from typing import Any

FAINTEST = -230.0


def expm1_ratio(x: float) -> float:
    return math.expm1(x) / x if x else 1.0


def expm1_ratio_given(x: float, growth: float) -> float:
    return math.expm1(x) / x if x else 1.0


def log1p_ratio(x: float) -> float:
    return math.log1p(x) / x if x else 1.0


def exp_tail(x: float, n: float) -> float:
    return float(tail_by_series(x, n) if abs(x) <= n else tail_by_recurrence(math.expm1(x), x, n))


def tail_by_series(x: Any, n: float) -> Any:
    """For ``|x| <= n``, where each term is smaller than the last."""
    total = 1.0
    for j in range(18 + 4 * int(n), int(n), -1):
        total = 1.0 + total * x / j
    return total / math.factorial(int(n))


def tail_by_recurrence(growth: Any, x: Any, n: float) -> Any:
    """From ``growth = exp(x) - 1``. For ``|x| > n`` the subtractions lose little."""
    tail = growth / x
    for j in range(1, int(n)):
        tail = (tail - 1 / math.factorial(j)) / x
    return tail


def log_ratio(u: float) -> float:
    return math.log(u) / (u - 1) if u != 1 else 1.0


def sin_ratio(x: float) -> float:
    return math.sin(x) / x if x else 1.0


def faint_exp(x: float) -> float:
    return math.exp(max(x, FAINTEST))


def even_tail(z: Any, n: float) -> Any:
    """The sum of ``z**k / (2 k + n)!`` for ``|z| <= 4``, of floats or of arrays."""
    first, second, *others = _even_coefficients(int(n))
    total = first * z + second
    for coefficient in others:
        total *= z
        total += coefficient
    return total


@cache
def _even_coefficients(n: int) -> tuple[float, ...]:
    """The last first. The next term is under 1e-19 of the sum."""
    return tuple(1 / math.factorial(2 * k + n) for k in range(11, -1, -1))
