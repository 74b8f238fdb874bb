"""Quotients that are 0/0 at zero."""

from __future__ import annotations

from math import factorial
from typing import Any

from .ball import Ball, exact
from .bounds import finite, series_depth, split, total, whole, with_depth, within
from .primitives import expm1, log1p
from .work import extra_bits, work


def _is_negligible(x: Ball) -> bool:
    """Whether a function with a slope below 1 is as good as its value at zero."""
    return x.is_zero or x.top < (0 if x.holds_zero else -work.bits)


def _about_one(x: Ball) -> Ball:
    return with_depth(1 + within(x), series_depth(x))


@total
def expm1_ratio(x: Any) -> Any:
    return _about_one(x) if _is_negligible(finite(x)) else expm1(x) / x


@total
def log1p_ratio(x: Any) -> Any:
    return _about_one(x) if _is_negligible(finite(x)) else log1p(x) / x


@total
def exp_tail(x: Any, n: Any) -> Any:
    count = whole(n) or 1
    if _is_negligible(finite(x)):
        return _about_one(x) / factorial(count)
    if x.top > 0:
        with extra_bits(3 * count):
            return _tail(x, count)
    # The slope is below the value, so the radius need not pass through the subtraction.
    point, rest = split(x)
    if -8 * x.top > work.bits:
        value = _series(point, count)
    else:
        with extra_bits(count * (3 - x.top)):
            value = _tail(point, count)
    return with_depth(finite(value * (1 + 2 * rest)), series_depth(x))


def _tail(x: Ball, count: int) -> Any:
    value = expm1(x) / x
    for dropped in range(1, count):
        value = (value - exact(1, factorial(dropped))) / x
    return value


def _series(x: Ball, count: int) -> Any:
    """Nested from the inside, where the terms that are left out lie within 1 ± x."""
    value = _about_one(x)
    for place in range(count + work.bits // -x.top, count, -1):
        value = 1 + value * x / place
    return value / factorial(count)
