"""What stands in for ``mp`` in a twin's routines."""

from __future__ import annotations

from .bases import base
from .number import Dual, by_sign, dual
from .rules import smooth, stepwise

_mp = base("library")

exp = smooth(_mp.exp, lambda x, y: y)
expm1 = smooth(_mp.expm1, lambda x, y: _mp.exp(x))
log = smooth(_mp.log, lambda x, y: 1 / x)
log1p = smooth(_mp.log1p, lambda x, y: 1 / (1 + x))
sqrt = smooth(_mp.sqrt, lambda x, y: 1 / (2 * y))
sin = smooth(_mp.sin, lambda x, y: _mp.cos(x))
cos = smooth(_mp.cos, lambda x, y: -_mp.sin(x))
tan = smooth(_mp.tan, lambda x, y: 1 + y**2)
asin = smooth(_mp.asin, lambda x, y: 1 / _mp.sqrt((1 - x) * (1 + x)))
acos = smooth(_mp.acos, lambda x, y: -1 / _mp.sqrt((1 - x) * (1 + x)))
atan = smooth(_mp.atan, lambda x, y: 1 / (1 + x**2))
sinh = smooth(_mp.sinh, lambda x, y: _mp.cosh(x))
cosh = smooth(_mp.cosh, lambda x, y: _mp.sinh(x))
tanh = smooth(_mp.tanh, lambda x, y: 1 / _mp.cosh(x) ** 2)
asinh = smooth(_mp.asinh, lambda x, y: 1 / _mp.sqrt(1 + x**2))
acosh = smooth(_mp.acosh, lambda x, y: 1 / _mp.sqrt((x - 1) * (x + 1)))
atanh = smooth(_mp.atanh, lambda x, y: 1 / ((1 - x) * (1 + x)))
hypot = smooth(_mp.hypot, lambda a, b, y: a / y, lambda a, b, y: b / y)
power = smooth(_mp.power, lambda x, n, y: n * _mp.power(x, n - 1), lambda x, n, y: y * _mp.log(x))
pi, e, inf = smooth(_mp.pi), smooth(_mp.e), smooth(_mp.inf)
euler, catalan = smooth(_mp.euler), smooth(_mp.catalan)

_angle = smooth(_mp.atan2, lambda y, x, _: x / (x**2 + y**2), lambda y, x, _: -y / (x**2 + y**2))


def exact(top: int, bottom: int = 1) -> Dual:
    return dual(_mp.exact(top, bottom))


def sign(x: Dual) -> Dual:
    return stepwise(_mp.sign(x.value), x)


def maximum(a: Dual, b: Dual) -> Dual:
    return Dual(_mp.maximum(a.value, b.value), by_sign(dual(a.value - b.value), a, b))


def minimum(a: Dual, b: Dual) -> Dual:
    return Dual(_mp.minimum(a.value, b.value), by_sign(dual(b.value - a.value), a, b))


def atan2(y: Dual, x: Dual) -> Dual:
    """It jumps as ``y`` crosses the negative axis."""
    zero = _mp.exact(0)
    cut = Dual(_mp.maximum(x.value, zero) + abs(y.value), y.slopes)
    angle: Dual = _angle(y, x)
    return angle + stepwise(zero, cut)
