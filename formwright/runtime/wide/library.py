"""What stands in for ``mp`` in a twin's routines."""

from __future__ import annotations

import numpy as np

from .conditions import rows_where
from .number import Wide, choose, exact, leaning, order, whole, wide, within
from .primitives import atan, cos, exp, expm1, log, log1p, pi, sin, sqrt, tan
from .rows import branching

__all__ = [
    "acos", "acosh", "asin", "asinh", "atan", "atan2", "atanh", "catalan", "cos", "cosh", "e",
    "euler", "exact", "exp", "expm1", "hypot", "inf", "log", "log1p", "maximum", "minimum", "pi",
    "power", "sign", "sin", "sinh", "sqrt", "tan", "tanh",
]  # fmt: skip

# A whole power up to this is taken by squaring, which keeps a short number exact.
_MOST_SQUARED = 1024


def e() -> Wide:
    return exp(exact(1))


def euler() -> Wide:
    return exact(5772156649015328606065120900824024310422, 10**40)


def catalan() -> Wide:
    return exact(9159655941772190150546035149323841107741, 10**40)


def inf() -> Wide:
    return wide(np.inf)


def sign(x: Wide) -> Wide:
    return wide(x.sign())


def maximum(a: Wide, b: Wide) -> Wide:
    side = order(a, b)
    larger, is_open = choose(side < 0, b, a), np.isnan(side)
    # Where either may be the larger, there is no need to know which.
    return choose(is_open, a + within(a - b), larger) if np.count_nonzero(is_open) else larger


def minimum(a: Wide, b: Wide) -> Wide:
    return -maximum(-a, -b)


def hypot(x: Wide, y: Wide) -> Wide:
    return sqrt(x * x + y * y)


@branching
def power(x: Wide, y: Wide) -> Wide:
    count = whole(y)
    if rows_where(abs(count) <= _MOST_SQUARED):
        result = _by_squaring(x, abs(count).astype(np.int64))
        return choose(count < 0, 1 / result, result) if np.count_nonzero(count < 0) else result
    side = x.sign()
    way = np.where(side < 0, 1 - 2 * (count % 2), 1.0)
    return choose((side == 0) & (y.sign() > 0), x, exp(y * log(abs(x))).signed(way))


def _by_squaring(x: Wide, count: np.ndarray) -> Wide:
    result = choose(count & 1, x, exact(1).signed(1 + 0 * x.high))
    while np.count_nonzero(count := count >> 1):
        x = x * x
        result = choose(count & 1, result * x, result)
    return result


def sinh(x: Wide) -> Wide:
    rise = expm1(abs(x))
    return (rise + rise / (rise + 1)).shifted(-1).signed(leaning(x))


def cosh(x: Wide) -> Wide:
    rise = expm1(abs(x))
    return 1 + (rise * rise / (rise + 1)).shifted(-1)


def tanh(x: Wide) -> Wide:
    fall = expm1(-abs(x).shifted(1))
    return (fall / (fall + 2)).signed(-leaning(x))


def asinh(x: Wide) -> Wide:
    square = x * x
    return log1p(abs(x) + square / (1 + sqrt(1 + square))).signed(leaning(x))


def acosh(x: Wide) -> Wide:
    excess = x - 1
    return log1p(excess + sqrt(excess) * sqrt(x + 1))


def atanh(x: Wide) -> Wide:
    size = abs(x)
    return log1p(size.shifted(1) / (1 - size)).shifted(-1).signed(leaning(x))


def asin(x: Wide) -> Wide:
    return atan(x / (1 + sqrt((1 - x) * (1 + x)))).shifted(1)


def acos(x: Wide) -> Wide:
    return atan2(sqrt(1 - x), sqrt(1 + x)).shifted(1)


def atan2(y: Wide, x: Wide) -> Wide:
    across, up = x.sign(), y.sign()
    is_flat = (across > 0) | (up == 0)
    angle = atan(choose(is_flat, y, -x) / choose(is_flat, x, y))
    # On the cut, a height of unknown sign leaves the number of quarter turns unknown.
    quarters = np.where(across > 0, 0.0, np.where(up == 0, 2.0, up))
    return choose((across == 0) & (up == 0), y, pi() * (quarters / 2) + angle)
