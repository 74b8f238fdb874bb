"""How a value changes with the size of the base units, which is what a dimension says.

Let each base unit shrink, so that a number of that dimension grows at the relative rate of its
symbol below. A force per length then grows at ``force - length``, and ``r**k`` at ``k*length``.
"""

from __future__ import annotations

import zlib
from dataclasses import dataclass
from fractions import Fraction

import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import (
    InverseTrigonometricFunction,
    TrigonometricFunction,
)

from ..expressions.dimensions import Dimension
from ..expressions.nodes import Named
from ..expressions.wording import text

_RATES = {base: sp.Dummy(base) for base in ("force", "length", "temperature", "time")}
_ANALYTIC = (
    sp.Mul, sp.Pow, sp.exp, sp.log,
    TrigonometricFunction, InverseTrigonometricFunction, HyperbolicFunction,
)  # fmt: skip
_DIGITS = 30
_CANCELLED = 1e-14  # a typed decimal may still be a float
_LARGEST = 1e6


@dataclass(frozen=True)
class Scaling:
    """A value v changes by ``rate * v + drift``. Only the logarithm of a dimension brings a drift."""

    rate: sp.Expr = sp.S.Zero
    drift: sp.Expr = sp.S.Zero


def rate_of(dimension: Dimension) -> sp.Expr:
    return sp.Add(*(sp.Rational(power) * _RATES[base] for base, power in dimension.powers))


def as_dimension(rate: sp.Expr) -> Dimension | None:
    """None if a power is no constant."""
    powers = {base: constant(rate.diff(symbol)) for base, symbol in _RATES.items()}
    known = tuple((base, power) for base, power in powers.items() if power)
    return None if None in powers.values() else Dimension(known)


def in_words(rate: sp.Expr) -> str:
    if (dimension := as_dimension(rate)) is not None:
        return str(dimension)
    powers = {base: rate.diff(symbol) for base, symbol in _RATES.items()}
    return "*".join(
        base if p == 1 else f"{base}^({text(p)})" for base, p in powers.items() if not vanishes(p)
    )


def is_multiple(rate: sp.Expr, factor: sp.Expr) -> bool:
    """Whether each power is a constant times the factor, and so vanishes with it."""
    return as_dimension(rate / factor) is not None


def vanishes(expression: sp.Expr) -> bool:
    """By its value at an arbitrary point, since SymPy's simplifying is slow and unsure."""
    return bool(expression == 0 or _sample(expression, {}, 0) == 0)


def constant(expression: sp.Expr) -> Fraction | None:
    """The simple fraction that it equals everywhere, if there is one."""
    if expression.is_Rational:
        return Fraction(expression.p, expression.q)
    value = _sample(expression, {}, 1)
    real = sp.re(value)
    if not real.is_Number or not real.is_finite:
        return None
    guess = Fraction(float(real)).limit_denominator(10**6)
    return guess if vanishes(sp.Add(expression, -sp.Rational(guess), evaluate=False)) else None


def _sample(node: sp.Basic, known: dict[sp.Basic, sp.Expr], seed: int) -> sp.Expr:
    """Whatever is not analytic counts as one more variable."""
    if node not in known:
        value = None
        if isinstance(node, Named):
            value = _sample(node.value, known, seed)
        elif node.is_Atom and node.is_number:
            value = node if node.is_Rational else node.evalf(_DIGITS)
        elif node.is_Add:
            terms = [_sample(each, known, seed) for each in node.args]
            value = sp.Add(*terms).evalf(_DIGITS)
            if value.is_finite and abs(value) <= _CANCELLED * max(map(abs, terms)):
                value = sp.S.Zero
        elif isinstance(node, _ANALYTIC):
            parts = [_sample(each, known, seed) for each in node.args]
            if node.is_Mul or (parts[-1].is_finite and abs(parts[-1]) < _LARGEST):
                value = node.func(*parts).evalf(_DIGITS)
        if value is None:
            is_input = node.is_Symbol and not node.is_Dummy  # which kernels match by name
            label = f"{node.name if is_input else len(known)} {seed}"
            value = sp.sqrt(sp.Float(1 + zlib.crc32(label.encode()) / 2**32, _DIGITS)) - sp.S.Half
        known[node] = value
    return known[node]
