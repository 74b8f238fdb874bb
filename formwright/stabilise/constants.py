"""Exact constants as floats, and algebraic numbers as roots that a twin can refine."""

from __future__ import annotations

import math
from functools import cache

import sympy as sp

from ..errors import DerivationError
from ..expressions.evaluation import NotNumericError
from ..expressions.loops import root
from ..expressions.values import evaluate


@cache
def to_float(number: sp.Expr, direction: int = 0) -> float:
    """The nearest float; or with a direction of -1 or 1, the nearest on that side."""
    try:
        value = evaluate(number, {}, 120)
    except (ArithmeticError, ValueError, NotNumericError):
        raise DerivationError(f"the constant {number} has no real value") from None
    nearest = float(value)
    if math.isinf(nearest) and not number.is_infinite:
        raise DerivationError(f"the constant {sp.N(number, 3)} is too large for a float")
    # A gap far below a float's spacing is the evaluation's own rounding, around an exact float.
    if (
        direction
        and math.isfinite(nearest)
        and direction * (value - sp.Rational(nearest)) > abs(value) / 10**100
    ):
        return math.nextafter(nearest, direction * math.inf)
    return nearest


@cache
def as_root(number: sp.CRootOf) -> sp.Expr:
    """A bracket of short decimals, shown by root counting to hold this root and no other."""
    if not number.is_real:
        raise DerivationError(f"the constant {number} is not real")
    x, digits = sp.Symbol("x"), 6
    while True:
        middle = (
            sp.Rational(f"{to_float(number):.{digits}g}")
            if digits < 15
            else sp.Rational(str(number.evalf(digits)))
        )
        width = abs(middle) / 10 ** (digits - 2)
        if number.poly.count_roots(middle - width, middle + width) == 1:
            return root(sp.horner(number.poly.as_expr(x)), x, (middle - width, middle + width))
        digits *= 2
