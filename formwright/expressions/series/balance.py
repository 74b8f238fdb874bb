"""An equal amplitude in which no late term overflows, as cosh(n*y)/cosh(n*b) would."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

import sympy as sp

from ..nodes import Cases, rebuild, walk
from .growth import growth, rate
from .parts import largest, varies

Exponent = frozenset[tuple[sp.Expr, sp.Expr]]
"""A sum of functions of the index, each with its coefficient."""
Parts = dict[Exponent, sp.Expr]
"""A sum of exponentials, each with a factor that stays moderate."""

_HYPERBOLIC = (sp.cosh, sp.sinh, sp.sech, sp.csch)
_QUOTIENTS = {
    sp.cosh: sp.cosh,
    sp.sinh: sp.sinh,
    sp.tanh: lambda x: sp.sinh(x) / sp.cosh(x),
    sp.coth: lambda x: sp.cosh(x) / sp.sinh(x),
}
_NONE: Exponent = frozenset()


def balanced(amplitude: sp.Expr, n: sp.Symbol) -> sp.Expr:
    def may_overflow(node: sp.Basic) -> bool:
        is_divisor = node.is_Pow and node.exp.is_negative and node.base.has(sp.exp)
        return bool(isinstance(node, _HYPERBOLIC) or is_divisor) and varies(node, n)

    return _joined(_parts(amplitude, n)) if any(map(may_overflow, walk(amplitude))) else amplitude


def without_cancelling_growth(term: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """cosh(n*y) - tanh(n*b)*sinh(n*y) fades though its parts grow. Exponentials show that."""
    return rebuild(term, lambda x: _multiplied_out(x, n) if x.is_Add and varies(x, n) else x)


def _multiplied_out(total: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """The sum as it is, unless some exponential then drops out."""
    functions = [x for x in walk(total) if type(x) in _QUOTIENTS and varies(x, n)]
    if len(functions) < 2 or not any(isinstance(x, _HYPERBOLIC) for x in functions):
        return total
    top, bottom = total.xreplace(
        {x: _QUOTIENTS[type(x)](*x.args) for x in functions}
    ).as_numer_denom()
    rises: dict[sp.Expr, sp.Dummy] = {}

    def in_rises(node: sp.Basic) -> sp.Basic:
        if not (isinstance(node, sp.cosh | sp.sinh) and varies(node, n)):
            return node
        multiple, x = node.args[0].as_coeff_Mul()
        rise = rises.setdefault(x, sp.Dummy(positive=True)) ** multiple
        return (rise + (1 if isinstance(node, sp.cosh) else -1) / rise) / 2

    def gathered(value: sp.Expr) -> dict[sp.Expr, sp.Expr]:
        found: dict[sp.Expr, sp.Expr] = {}
        for part in sp.Add.make_args(sp.expand_mul(sp.expand_multinomial(value, deep=False))):
            factor, rise = part.as_independent(*rises.values(), as_Add=False)
            found[rise] = found.get(rise, sp.S.Zero) + factor
        return found

    parts = [rebuild(part, in_rises) for part in sp.Add.make_args(top)]
    each = [gathered(part) for part in parts]
    whole = {rise: sp.Add(*(x.get(rise, 0) for x in each)) for part in each for rise in part}
    is_plain = all(
        x.as_base_exp()[0] in (1, *rises.values()) for r in whole for x in sp.Mul.make_args(r)
    )
    if not is_plain or all(factor != 0 or rise == 1 for rise, factor in whole.items()):
        return total
    exponents = {
        rise: sp.factor_terms(
            sp.Add(*(x * rise.as_powers_dict().get(e, 0) for x, e in rises.items()))
        )
        for rise in whole
    }
    return sp.Add(*(factor * sp.exp(exponents[rise]) for rise, factor in whole.items())) / bottom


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
