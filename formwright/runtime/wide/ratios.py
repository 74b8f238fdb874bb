"""Quotients that are 0/0 at zero."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from math import factorial

from .conditions import rows_where
from .number import Wide, exact, whole
from .primitives import EXPM1_RATIO, expm1, log1p
from .rows import branching
from .taylor import Series

_LOG1P_RATIO = Series(lambda n: Fraction((-1) ** n, n + 1), EXPM1_RATIO.reach)


@branching
def expm1_ratio(x: Wide) -> Wide:
    return EXPM1_RATIO(x) if rows_where(EXPM1_RATIO.reaches(x)) else expm1(x) / x


@branching
def log1p_ratio(x: Wide) -> Wide:
    return _LOG1P_RATIO(x) if rows_where(_LOG1P_RATIO.reaches(x)) else log1p(x) / x


@branching
def exp_tail(x: Wide, n: Wide) -> Wide:
    count = int(whole(n))
    series = _tail_series(count)
    if rows_where(series.reaches(x)):
        return series(x) / factorial(count)
    value = expm1(x) / x
    for dropped in range(1, count):
        value = (value - exact(1, factorial(dropped))) / x
    return value


@cache
def _tail_series(count: int) -> Series:
    return Series(lambda n: Fraction(factorial(count), factorial(count + n)), (count + 2) / 4)
