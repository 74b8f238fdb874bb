"""An equal amplitude in which no late term overflows, as cosh(n*y)/cosh(n*b) would."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

import sympy as sp

from ..nodes import Cases, walk
from .growth import growth, rate
from .parts import largest, varies

Exponent = frozenset[tuple[sp.Expr, sp.Expr]]
"""A sum of functions of the index, each with its coefficient."""
Parts = dict[Exponent, sp.Expr]
"""A sum of exponentials, each with a factor that stays moderate."""

_HYPERBOLIC = (sp.cosh, sp.sinh, sp.sech, sp.csch)
_NONE: Exponent = frozenset()


def balanced(amplitude: sp.Expr, n: sp.Symbol) -> sp.Expr:
    def may_overflow(node: sp.Basic) -> bool:
        is_divisor = node.is_Pow and node.exp.is_negative and node.base.has(sp.exp)
        return bool(isinstance(node, _HYPERBOLIC) or is_divisor) and varies(node, n)

    return _joined(_parts(amplitude, n)) if any(map(may_overflow, walk(amplitude))) else amplitude


def _joined(parts: Parts) -> sp.Expr:
    return sp.Add(*(sp.exp(_value(exponent)) * factor for exponent, factor in parts.items()))


def _value(exponent: Exponent) -> sp.Expr:
    return sp.Add(*(sp.Mul(rate(c), x) for x, c in exponent))


def _exponent(pairs: Iterable[tuple[sp.Expr, sp.Expr]]) -> Exponent:
    found: dict[sp.Expr, sp.Expr] = {}
    for x, coefficient in pairs:
        found[x] = found.get(x, sp.S.Zero) + coefficient
    return frozenset((x, c) for x, c in found.items() if c != 0)


def _gathered(pairs: Iterable[tuple[Exponent, sp.Expr]]) -> Parts:
    found: Parts = {}
    for exponent, factor in pairs:
        found[exponent] = found.get(exponent, sp.S.Zero) + factor
    return found


def _product(a: Parts, b: Parts) -> Parts:
    return _gathered((_exponent([*e, *f]), x * y) for e, x in a.items() for f, y in b.items())


def _apart(value: sp.Expr, n: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """A function of the index, and its coefficient."""
    coefficient, x = sp.factor_terms(value).as_independent(n, as_Add=False)
    return x, coefficient


def _parts(value: sp.Expr, n: sp.Symbol) -> Parts:
    if not varies(value, n):
        return {_NONE: value}
    if value.is_Add:
        return _gathered(pair for part in value.args for pair in _parts(part, n).items())
    if value.is_Mul:
        return reduce(_product, (_parts(part, n) for part in value.args))
    if isinstance(value, Cases):
        return {_NONE: Cases.of((name, when, balanced(x, n)) for name, when, x in value.branches)}
    if value.is_Pow and value.exp.is_Rational:
        return _power(_parts(value.base, n), value.exp)
    if not (isinstance(value, (sp.exp, *_HYPERBOLIC)) and growth(value, n).is_steep):
        return {_NONE: value}
    if isinstance(value, sp.exp):
        return {_exponent(_apart(x, n) for x in sp.Add.make_args(value.exp)): sp.S.One}
    x, coefficient = map(abs, _apart(value.args[0], n))
    factor = (1 + sp.exp(-2 * coefficient * x)) / 2
    if isinstance(value, sp.sinh | sp.csch):
        factor *= sp.tanh(value.args[0])
    parts = {_exponent([(x, coefficient)]): factor}
    return parts if isinstance(value, sp.cosh | sp.sinh) else _power(parts, -sp.S.One)


def _power(base: Parts, power: sp.Rational) -> Parts:
    """The largest exponential is taken out first."""
    rates = [dict(exponent) for exponent in base]
    functions = {x for each in rates for x in each}
    top = _exponent((x, _top([each.get(x, sp.S.Zero) for each in rates])) for x in functions)
    rest = _joined(_product(base, {_exponent((x, -c) for x, c in top): sp.S.One}))
    return {_exponent((x, c * power) for x, c in top): rest**power}


def _top(rates: list[sp.Expr]) -> sp.Expr:
    known = (x for x in rates if all((x - other).is_nonnegative for other in rates))
    return next(known, None) or largest(rates)
