"""The functions and constants that a twin's routines know as ``mp``."""

from __future__ import annotations

from typing import Any

from .ball import ONE, ZERO, Ball, exact
from .bounds import sign_of, total, whole
from .infinite import Infinite
from .mpf import constant
from .number import Void
from .primitives import atan, cos, exp, expm1, log, log1p, pi, sin, sqrt, tan
from .work import work

__all__ = [
    "acos", "acosh", "asin", "asinh", "atan", "atan2", "atanh", "catalan", "cos", "cosh", "e",
    "euler", "exact", "exp", "expm1", "hypot", "inf", "log", "log1p", "maximum", "minimum", "pi",
    "power", "sign", "sin", "sinh", "sqrt", "tan", "tanh",
]  # fmt: skip

# A whole power up to this is taken by squaring, which keeps a fraction exact.
_MOST_SQUARED = 2**32


def e() -> Any:
    return exp(ONE)


def euler() -> Ball:
    return constant("euler", work.bits)


def catalan() -> Ball:
    return constant("catalan", work.bits)


def inf() -> Infinite:
    return Infinite(1)


@total
def sign(x: Any) -> Any:
    return exact(sign_of(x, "the argument of a sign"))


@total
def maximum(a: Any, b: Any) -> Any:
    if isinstance(a, Ball) and isinstance(b, Ball) and (lead := a - b).holds_zero:
        # Either may be the larger, and there is no need to know which.
        return (b if a.rad else a) + abs(lead)
    return a if a > b else b


def minimum(a: Any, b: Any) -> Any:
    return -maximum(-a, -b)


def hypot(x: Any, y: Any) -> Any:
    return sqrt(x**2 + y**2)


@total
def power(x: Any, y: Any) -> Any:
    if work.has_met_infinity and not sign_of(y, "an exponent"):  # as in x**(1/log(x))
        if isinstance(x, Infinite) or not sign_of(x, "the base of a power"):
            return Void(FloatingPointError("zero or infinity to the power zero is undefined"))
    if isinstance(y, Ball) and not y.rad and abs(y) <= _MOST_SQUARED:
        if (count := whole(y)) is not None:
            return x**count if count > 0 else ONE / x**-count if count else ONE
    side = sign_of(x, "the base of a power")
    if side > 0:
        return exp(y * log(x))
    if not side:
        way = sign_of(y, "the exponent of a power of zero")
        return ZERO if way > 0 else ONE / ZERO if way else ONE
    if isinstance(y, Infinite) or (count := whole(y)) is None:
        raise ValueError("a negative number to a power that is not whole")
    return (-1 if count % 2 else 1) * exp(count * log(-x))


def _leaning(x: Any) -> int:
    """The sign of the midpoint, to choose the better of two formulas that both hold."""
    return -1 if (x.man if isinstance(x, Ball) else x.sign()) < 0 else 1


@total
def sinh(x: Any) -> Any:
    return (expm1(x) - expm1(-x)) / 2


@total
def cosh(x: Any) -> Any:
    growth = exp(_leaning(x) * x)
    return (growth + ONE / growth) / 2


@total
def tanh(x: Any) -> Any:
    way = _leaning(x)
    fall = expm1(-2 * way * x)
    return -way * fall / (fall + 2)


@total
def asinh(x: Any) -> Any:
    if isinstance(x, Infinite):
        return x
    way, square = _leaning(x), x**2
    return way * log1p(way * x + square / (1 + sqrt(1 + square)))


@total
def acosh(x: Any) -> Any:
    if x < 1:
        raise ValueError("acosh of a number below 1")
    return log1p(x - 1 + sqrt(x - 1) * sqrt(x + 1))


@total
def atanh(x: Any) -> Any:
    _check_within_one(x, "atanh")
    return (log1p(x) - log1p(-x)) / 2


@total
def asin(x: Any) -> Any:
    _check_within_one(x, "asin")
    return 2 * atan(x / (1 + sqrt(1 - x) * sqrt(1 + x)))


@total
def acos(x: Any) -> Any:
    _check_within_one(x, "acos")
    return 2 * atan2(sqrt(1 - x), sqrt(1 + x))


def _check_within_one(x: Any, name: str) -> None:
    if sign_of(1 - abs(x), f"the distance of the argument of {name} from 1") < 0:
        raise ValueError(f"{name} of a number beyond 1 in size")


def _is_clear_of_zero(x: Any) -> bool:
    return isinstance(x, Infinite) or not x.holds_zero


@total
def atan2(y: Any, x: Any) -> Any:
    if _is_clear_of_zero(x) and x > 0:
        return atan(y / x)
    if way := sign_of(y, "the first argument of atan2"):
        return way * pi() / 2 - atan(x / y)
    return pi() if sign_of(x, "the second argument of atan2") < 0 else ZERO
