"""The identities by which formulas are rewritten. The tests prove each one.

A condition that the declared ranges do not settle becomes a branch, with the author's form on
its other side. A named step, like a function's argument, is simplified before it is computed.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy import Abs, Rational, cos, cosh, cot, exp, log, pi, sin, sinh, sqrt, tan, tanh
from sympy.functions import acos, asin, asinh, atan, atanh

from ...blocks import expm1_ratio
from ...expressions.nodes import named
from .quotients import even_tail, faint_exp, log_ratio, sin_ratio

a, b, p, q = sp.symbols("a b p q", real=True)


@dataclass(frozen=True)
class Rule:
    """Where ``given`` holds, the two sides have a value at the same points, and the same one."""

    name: str
    pattern: sp.Expr
    replacement: sp.Expr
    given: tuple[Any, ...] = ()
    beside: sp.Expr | None = None
    """Another part of the same expression, which the rule needs and which must have a value."""


def _step(value: sp.Expr) -> sp.Expr:
    return named("step", value)


def _grown(y: sp.Expr) -> sp.Expr:
    return 1 + y * expm1_ratio(y)


def _logarithm(u: sp.Expr) -> sp.Expr:
    return _step(u - 1) * log_ratio(u)


def _positive(*values: sp.Expr) -> tuple[Any, ...]:
    return tuple(sp.Lt(0, value, evaluate=False) for value in values)


def _from_zero(value: sp.Expr) -> Any:
    return sp.Le(0, value, evaluate=False)


def _within(value: sp.Expr, reach: Any) -> tuple[Any, ...]:
    return (sp.Le(Abs(value, evaluate=False), reach, evaluate=False),)


def _series(first: int, n: int, z: sp.Expr) -> sp.Expr:
    """A sine's (from 1) or a cosine's (from 0), with its tail from ``a**n`` on."""
    terms = [z**k / sp.factorial(2 * k + first) for k in range(n // 2)]
    return a**first * (sum(terms) + z ** (n // 2) * even_tail(z, n))


def _waves(n: int) -> tuple[Rule, ...]:
    sine, cosine = _series(1, n + 1, -(a**2)), _series(0, n, -(a**2))
    odd, even = _series(1, n + 1, a**2), _series(0, n, a**2)
    sides = {sin: sine, cos: cosine, tan: sine / cosine, cot: cosine / sine}
    sides |= {sinh: odd, cosh: even, tanh: odd / even, exp: even + odd}
    return tuple(Rule(_SERIES, f(a), side, _within(a, Rational(3, 2))) for f, side in sides.items())


def _second_order(y: sp.Expr) -> sp.Expr:
    """``exp(y) - 1 - y``."""
    return y**2 * (even_tail(y**2, 2) + y * even_tail(y**2, 3))


def _gap(z: sp.Expr) -> sp.Expr:
    """``(cosh(x) - sinh(x) / x) / z`` for ``z = x**2``, and its circular like."""
    return even_tail(z, 2) - even_tail(z, 3)


_EXPM1, _LOG1P, _SINE, _HALF = "expm1 ratio", "log1p ratio", "sine ratio", "half angle"
_SERIES, _SCALING = "series near a removable point", "scaling against overflow"
_L, _d = _step(_logarithm(a)), _step(a - b)
_log_base = _step(_logarithm(_step(a)))
_y, _h = _step(p * _log_base), _L / 2
_small, _near_one = _within(a, Rational(1, 2)), _positive(a) + _within(a - 1, Rational(1, 2))
_second_order_log = _step(a - 1) - _second_order(_L)
_third_order = _gap(_h**2) * 2 * _h**3 / cosh(_h)

LOGARITHM = Rule(_LOG1P, log(a), _L)
POWER = Rule("power as an exponential", a**p, exp(_y), _positive(a))
VERSINE = Rule(_HALF, cos(a), 1 - 2 * sin(a / 2) ** 2)

EXPANSIONS: tuple[tuple[Rule, ...], ...] = (
    (
        Rule(_EXPM1, exp(a), _grown(a)),
        LOGARITHM,
        Rule(_EXPM1, a**p, _grown(_y), _positive(a)),
        Rule(_SINE, sin(a), a * sin_ratio(a)),
        Rule(_SINE, cos(a), 1 - a**2 * sin_ratio(a / 2) ** 2 / 2),
        Rule(_SINE, tan(a), a * sin_ratio(a) / cos(a)),
        Rule(_SINE, cot(a), cos(a) / (a * sin_ratio(a))),
        Rule(_EXPM1, sinh(a), a * (expm1_ratio(a) + expm1_ratio(-a)) / 2),
        Rule(_EXPM1, cosh(a), 1 + a**2 * (expm1_ratio(a / 2) + expm1_ratio(-a / 2)) ** 2 / 8),
        Rule(_EXPM1, tanh(a), 2 * a * expm1_ratio(-2 * a) / (1 + exp(-2 * a))),
        Rule(_SINE, asin(a), a / sin_ratio(asin(a))),
        Rule(_SINE, atan(a), a / sqrt(1 + a**2) / sin_ratio(atan(a))),
        Rule(_EXPM1, asinh(a), 2 * a / (expm1_ratio(asinh(a)) + expm1_ratio(-asinh(a)))),
        Rule(_EXPM1, atanh(a), a / (1 + a) / expm1_ratio(-2 * atanh(a))),
    ),
    (
        *_waves(2),
        Rule(_SERIES, log(a), _second_order_log, _near_one),
        Rule(_SERIES, a**p, 1 + p * _second_order_log + _second_order(_y), _near_one + _within(_y, 1)),
        Rule(_SERIES, asin(a), a + asin(a) ** 3 * even_tail(-(asin(a) ** 2), 3)),
        Rule(_SERIES, atan(a), a - atan(a) ** 3 * sqrt(1 + a**2) * _gap(-(atan(a) ** 2)), _within(a, 1)),
        Rule(_SERIES, asinh(a), a - asinh(a) ** 3 * even_tail(asinh(a) ** 2, 3), _within(a, 1)),
        Rule(_SERIES, atanh(a), a + atanh(a) ** 3 * sqrt(1 - a**2) * _gap(atanh(a) ** 2), _small),
    ),
    (
        *_waves(4),
        Rule(_SERIES, log(a), 2 * _step(a - 1) / (a + 1) + _third_order, _near_one),
    ),
)  # fmt: skip
"""A function as its first terms and a remainder that keeps its digits, to ever higher orders."""

OTHER_FORMS = (
    Rule(_EXPM1, exp(a), 1 / _grown(-a)),
    Rule(_EXPM1, a**p, a * _grown(_step(_step(p - 1) * _log_base)), _positive(a)),
    Rule(_EXPM1, a**p, _grown(_step(_step(p + 1) * _log_base)) / a, _positive(a)),
    POWER,
    VERSINE,
    Rule(_HALF, cos(a), 2 * cos(a / 2) ** 2 - 1),
    Rule(_HALF, sin(a), 2 * sin(a / 2) * cos(a / 2)),
    Rule(_HALF, cosh(a), 1 + 2 * sinh(a / 2) ** 2),
)

_CIRCULAR, _HYPERBOLIC = "difference of circular functions", "difference of hyperbolic functions"
_POWERS = "difference of powers"
_sine, _cosine, _ratio = sin(_d / 2), cos(_d / 2), _step(a / b)
_shifted_cosine = cos(b) * cos(_d) - sin(b) * sin(_d)

DIFFERENCES = (
    Rule("difference of exponentials", exp(a), exp(b) * _grown(_d), (), exp(b)),
    Rule("difference of exponentials", exp(a), exp(b) * _grown(_d), (_from_zero(_step(b - a)),), exp(b)),
    Rule("difference of logarithms", log(a), log(b) + _logarithm(_ratio), _positive(a, b), log(b)),
    Rule(_POWERS, a**p, b**p * _grown(_step(p * _logarithm(_ratio))), _positive(a, b), b**p),
    Rule(_POWERS, a**p, a**q * _grown(_step(_step(p - q) * _log_base)), _positive(a), a**q),
    Rule(_CIRCULAR, sin(a), sin(b) + 2 * _sine * (cos(b) * _cosine - sin(b) * _sine), (), sin(b)),
    Rule(_CIRCULAR, cos(a), cos(b) - 2 * _sine * (sin(b) * _cosine + cos(b) * _sine), (), cos(b)),
    Rule(_CIRCULAR, sin(a), sin(b) + 2 * _sine * cos((a + b) / 2), (), sin(b)),
    Rule(_CIRCULAR, cos(a), cos(b) - 2 * _sine * sin((a + b) / 2), (), cos(b)),
    Rule(_CIRCULAR, tan(a), tan(b) + sin(_d) / cos(b) / _shifted_cosine, (), tan(b)),
    Rule(_CIRCULAR, tan(a), tan(b) + sin(_d) / cos(b) / cos(a), (), tan(b)),
    Rule(_CIRCULAR, atan(a), atan(b) + atan(_d / _step(1 + a * b)), _positive(_step(1 + a * b)), atan(b)),
    Rule(_HYPERBOLIC, sinh(a), sinh(b) + 2 * sinh(_d / 2) * cosh((a + b) / 2), (), sinh(b)),
    Rule(_HYPERBOLIC, cosh(a), cosh(b) + 2 * sinh(_d / 2) * sinh((a + b) / 2), (), cosh(b)),
    Rule(_HYPERBOLIC, tanh(a), tanh(b) + sinh(_d) / cosh(a) / cosh(b), (), tanh(b)),
)  # fmt: skip

PRODUCTS = (
    Rule(_HALF, sin(a) * sin(b), 1 - 2 * _sine**2 - cos(a) * cos(b)),
    Rule(_HALF, cos(a) * cos(b), 1 - 2 * _sine**2 - sin(a) * sin(b)),
)
ARC_COSINE = Rule(_HALF, acos(a), 2 * asin(sqrt(_step((1 - a) / 2))))

_apart = (_from_zero(a), *_positive(b))
CONJUGATES = {
    2: Rule("conjugate", a - b, _step(a**2 - b**2) / (a + b), _apart),
    3: Rule("conjugate", a - b, _step(a**3 - b**3) / (a**2 + a * b + b**2), _apart),
}
"""By the degree of the root that they clear."""

_WHOLE, TWICE = "sine and cosine of the whole angle", _step(2 * a - pi / 2)
QUARTER_TURNS = (
    Rule(_WHOLE, tan(a), 1 / cot(a), (), cot(a)),
    Rule(_WHOLE, tan(a), cos(TWICE) / (1 - sin(TWICE)), _positive(1 + sin(TWICE))),
    Rule(_WHOLE, cot(a), cos(TWICE) / (1 + sin(TWICE))),
)
"""For ``a = pi/4 + phi/2``. SymPy writes ``tan(pi/4 - phi/2)`` as its cotangent."""
TURNED_SQUARES = (
    Rule(_WHOLE, cos(a) ** 2, (1 - sin(TWICE)) / 2),
    Rule(_WHOLE, sin(a) ** 2, (1 + sin(TWICE)) / 2),
)
HALF_TANGENTS = tuple(
    Rule("tangent of half the angle", f(TWICE), top / bottom, (), t)
    for t, sine in ((cot(a), 1 - cot(a) ** 2), (tan(a), tan(a) ** 2 - 1))
    for f, top, bottom in (
        (sin, sine, 1 + t**2), (cos, 2 * t, 1 + t**2), (tan, sine, 2 * t), (cot, 2 * t, sine)
    )
)  # fmt: skip
QUOTIENTS = (Rule(_WHOLE, tan(a), sin(a) / cos(a)), Rule(_WHOLE, cot(a), cos(a) / sin(a)))

EXPONENTIALS = (
    Rule(_SCALING, sinh(a), (exp(a) - exp(-a)) / 2),
    Rule(_SCALING, cosh(a), (exp(a) + exp(-a)) / 2),
    Rule(_SCALING, tanh(a), (1 - exp(-2 * a)) / (1 + exp(-2 * a))),
)
LEADING_EXPONENTIALS = tuple(
    (
        Rule(_SCALING, sinh(a), sign * exp(x) * _step(1 - exp(-2 * x)) / 2, (_from_zero(x),)),
        Rule(_SCALING, cosh(a), exp(x) * _step(1 + exp(-2 * x)) / 2, (_from_zero(x),)),
    )
    for sign, x in ((1, a), (-1, -a))
)
PRODUCT_OF_EXPONENTIALS = Rule(_SCALING, exp(a) ** p * exp(b) ** q, exp(p * a + q * b))
LOGARITHM_OF_SUM = Rule(_SCALING, log(a), b + log(a * exp(-b)))
FAINT = Rule("no underflow in a negligible term", exp(a), faint_exp(a))

SQUARES = (
    Rule("squares", cos(a) ** 2, 1 - sin(a) ** 2),
    Rule("squares", cosh(a) ** 2, 1 + sinh(a) ** 2),
)
"""Factoring knows these, and that a root to the power of its degree is its radicand."""
