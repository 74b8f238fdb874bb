"""What stands in for ``mp`` in a twin's routines. Each function is a wide one and its slope."""

from __future__ import annotations

from collections.abc import Callable

from ..wide import library as w
from ..wide.conditions import Unknown
from ..wide.number import Wide
from .number import Near, near


def _with_slope(
    function: Callable[[Wide], Wide], slope: Callable[[Wide], Wide]
) -> Callable[[Near], Near]:
    return lambda x: x.through(function, slope)


exp = _with_slope(w.exp, w.exp)
expm1 = _with_slope(w.expm1, w.exp)
log = _with_slope(w.log, lambda x: 1 / x)
log1p = _with_slope(w.log1p, lambda x: 1 / (1 + x))
sqrt = _with_slope(w.sqrt, lambda x: 1 / (2 * w.sqrt(x)))
sin = _with_slope(w.sin, w.cos)
cos = _with_slope(w.cos, lambda x: -w.sin(x))
tan = _with_slope(w.tan, lambda x: 1 + w.tan(x) ** 2)
asin = _with_slope(w.asin, lambda x: 1 / w.sqrt((1 - x) * (1 + x)))
acos = _with_slope(w.acos, lambda x: -1 / w.sqrt((1 - x) * (1 + x)))
atan = _with_slope(w.atan, lambda x: 1 / (1 + x * x))
sinh = _with_slope(w.sinh, w.cosh)
cosh = _with_slope(w.cosh, w.sinh)
tanh = _with_slope(w.tanh, lambda x: 1 / w.cosh(x) ** 2)
asinh = _with_slope(w.asinh, lambda x: 1 / w.sqrt(1 + x * x))
acosh = _with_slope(w.acosh, lambda x: 1 / w.sqrt((x - 1) * (x + 1)))
atanh = _with_slope(w.atanh, lambda x: 1 / ((1 - x) * (1 + x)))


def exact(top: int, bottom: int = 1) -> Near:
    return near(w.exact(top, bottom))


def pi() -> Near:
    return near(w.pi())


def e() -> Near:
    return near(w.e())


def euler() -> Near:
    return near(w.euler())


def catalan() -> Near:
    return near(w.catalan())


def power(x: Near, y: Near) -> Near:
    return exp(y * log(x))


def hypot(x: Near, y: Near) -> Near:
    return sqrt(x * x + y * y)


def _picked(x: Near, *by: Near) -> Near:
    return Near(x.base, x.change, *by)


def maximum(a: Near, b: Near) -> Near:
    return _picked(a if a >= b else b, a, b)


def minimum(a: Near, b: Near) -> Near:
    return _picked(a if a <= b else b, a, b)


def sign(x: Near) -> Near:
    return _picked(exact(bool(x >= 0) - bool(x <= 0)), x)


def atan2(y: Near, x: Near) -> Near:
    if x > 0:
        return atan(y / x)
    raise Unknown


def inf() -> Near:
    raise Unknown
