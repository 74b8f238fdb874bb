"""Exact decisions about real algebraic numbers: signs, zeros and the roots of equations."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import Any

import mpmath
import sympy as sp

from ..errors import DerivationError
from ..expressions.nodes import unfold, walk
from .algebra import Tower, UndecidedError, irreducible_factors

Box = tuple[sp.Rational, sp.Rational]

_BITS = 192


@cache
def _coarse_box(number: sp.CRootOf) -> Box:
    polynomial = sp.Poly(number.poly)
    box: Box = polynomial.refine_root(
        *polynomial.intervals(sqf=True)[number.index], eps=sp.Rational(1, 2**60)
    )
    return box


@cache
def isolate(number: sp.CRootOf, bits: int) -> Box:
    """Rationals that are about ``2**-bits`` apart and hold this root, by exact changes of sign."""
    polynomial = sp.Poly(number.poly)
    low, high = _coarse_box(number)
    with mpmath.workprec(2 * bits + 64):
        coefficients, x = [int(c) for c in polynomial.all_coeffs()], mpmath.mpf((low + high) / 2)
        for _ in range(bits.bit_length()):
            value, slope = mpmath.polyval(coefficients, x, derivative=True)
            x -= value / slope
        middle = sp.Rational(int(mpmath.ldexp(x, bits + 2)), 2 ** (bits + 2))
    width = sp.Rational(1, 2 ** (bits + 1))
    near = (middle - width, middle + width)
    if (
        low <= near[0]
        and near[1] <= high
        and polynomial.eval(near[0]) * polynomial.eval(near[1]) < 0
    ):
        return near
    refined: Box = polynomial.refine_root(low, high, eps=width)
    return refined


@cache
def _intervals(bits: int) -> Any:
    context = mpmath.ctx_iv.MPIntervalContext()
    context.prec = bits
    return context


def enclose(expression: sp.Expr, point: Mapping[sp.Symbol, Any], bits: int = _BITS) -> Any:
    """An interval that certainly holds the value. A symbol is a rational, or a pair of them.

    Raises ``ValueError`` at the radical of a negative number.
    """
    interval = _intervals(bits)
    known: dict[sp.Basic, Any] = {}

    def span(ends: Any) -> Any:
        boxes = [
            interval.mpf(end.p) / end.q for end in (ends if isinstance(ends, tuple) else [ends])
        ]
        return interval.mpf([boxes[0].a, boxes[-1].b])

    for node in walk(expression):
        if node.is_Symbol or node.is_Rational:
            value = span(point.get(node, node))
        elif isinstance(node, sp.CRootOf) and node.is_real:
            value = span(isolate(node, bits))
        elif node.is_Add or node.is_Mul:
            value = (interval.fsum if node.is_Add else interval.fprod)(
                [known[x] for x in node.args]
            )
        elif node.is_Pow and node.exp.is_Integer:
            value = known[node.base] ** int(node.exp)
        elif node.is_Pow and node.exp.is_Rational:
            value = interval.exp(interval.log(known[node.base]) * span(node.exp))
        elif node is sp.I:
            raise ValueError("not a real number")
        else:
            raise UndecidedError(f"{node} is not algebraic")
        known[node] = value
    return known[expression]


def sign_at(expression: sp.Expr, point: Mapping[sp.Symbol, sp.Rational]) -> int:
    """The exact sign of a value that is known not to be zero."""
    for bits in (_BITS, 4 * _BITS, 32 * _BITS):
        value = enclose(expression, point, bits)
        if value.a > 0 or value.b < 0:
            return 1 if value.a > 0 else -1
    raise UndecidedError(f"the sign of {expression} cannot be told")


def is_zero_number(number: sp.Expr) -> bool:
    """Decide whether an algebraic number is zero, by how near zero its conjugates can come."""
    if 0 not in enclose(number, {}):
        return False
    z = sp.Dummy()
    tower = Tower(number, z)
    numerator = tower.numerator(number)
    if not numerator:
        return True
    # The numerator's value is a root of this polynomial.
    coefficients = sp.Poly(tower.eliminate(tower.ring(z) - numerator).as_expr(), z).all_coeffs()
    if coefficients[-1] != 0:
        return False
    # Cauchy: none of its other roots is nearer to zero than this.
    lowest = abs(next(c for c in reversed(coefficients) if c != 0))
    gap = lowest / (lowest + max(map(abs, coefficients)))
    bits = _BITS + 2 * int(1 / gap).bit_length() + int(numerator.l1_norm()).bit_length()
    return bool(abs(enclose(tower.restore(numerator) / gap, {}, bits)).b < 1)


def algebraic_root(equation: Any, unknown: sp.Symbol, between: tuple[Any, Any]) -> sp.Expr:
    """The one solution strictly inside ``between``, as an exact algebraic number.

    The equation holds ``unknown`` alone, with exact coefficients and radicals. It is an error
    if there is no solution in the interval, or more than one.
    """
    residual = unfold(equation.lhs - equation.rhs if isinstance(equation, sp.Eq) else equation)
    if residual.free_symbols != {unknown}:
        raise DerivationError(f"the equation must hold {unknown} and no other symbol")
    low, high = map(unfold, between)
    tower = Tower(residual)
    if tower.opaque:
        raise DerivationError(f"the equation is not algebraic: it holds {tower.opaque[0]}")
    factors = irreducible_factors([tower.eliminate(tower.numerator(residual))])
    polynomials = [sp.Poly(factor.as_expr(), unknown) for factor in factors]
    solutions = [
        candidate
        for polynomial in polynomials
        for candidate in polynomial.real_roots()
        if _is_below(low, candidate)
        and _is_below(candidate, high)
        and _solves(residual, unknown, candidate, polynomials)
    ]
    if len(solutions) != 1:
        raise DerivationError(
            f"expected one solution for {unknown} between {low} and {high}, found {len(solutions)}"
        )
    return solutions[0]


def _is_below(one: sp.Expr, other: sp.Expr) -> bool:
    gap = other - one
    return bool(gap > 0) if gap.is_Number else not is_zero_number(gap) and sign_at(gap, {}) > 0


def _solves(
    residual: sp.Expr, x: sp.Symbol, candidate: sp.Expr, polynomials: list[sp.Poly]
) -> bool:
    """Eliminating radicals adds the solutions of conjugate equations. Is this one ours?"""
    middle = sp.Rational(*mpmath.libmp.to_rational(enclose(candidate, {})._mpi_[0]))
    box = tuple(sp.Rational(sp.floor(middle * 2**80) + step, 2**80) for step in (-1, 2))
    try:
        values = enclose(residual, {x: box})
        if 0 not in values:
            return False
        alone = sum(polynomial.count_roots(*box) for polynomial in polynomials) == 1
        if (
            alone
            and values.delta < 1
            and sign_at(residual, {x: box[0]}) != sign_at(residual, {x: box[1]})
        ):
            return True  # it is continuous and changes sign, and has nowhere else to vanish
        value = residual.xreplace({x: candidate})
        return not value.has(sp.zoo, sp.nan) and is_zero_number(value)
    except ValueError:
        return False
