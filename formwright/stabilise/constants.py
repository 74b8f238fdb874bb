"""Exact constants as floats, and algebraic numbers as roots that a twin can refine."""

from __future__ import annotations

import math
import sys
from functools import lru_cache
from typing import Any

import sympy as sp

from ..errors import DerivationError
from ..expressions.balls import UnsureError
from ..expressions.evaluation import NotNumericError
from ..expressions.quantities import Quantity
from ..expressions.roots import root
from ..expressions.values import evaluate

# With a limit, since a notebook may make new formulas without end.
_remembered = lru_cache(maxsize=8192)


@_remembered
def _value(number: sp.Expr) -> Any:
    try:
        return evaluate(number, {}, 120)
    except (NotNumericError, UnsureError):
        raise DerivationError(
            f"the digits of the constant {number} cannot be worked out: give it as a decimal"
        ) from None
    except (ArithmeticError, ValueError):
        raise DerivationError(
            f"the constant {number} is not a real number, so the formula has no real value"
        ) from None


def fits_a_float(number: sp.Expr) -> bool:
    """Whether a float holds it to full precision."""
    value = _value(number)
    return not value or sys.float_info.min <= abs(float(value)) < math.inf


@_remembered
def to_float(number: sp.Expr, direction: int = 0) -> float:
    """The nearest float; or with a direction of -1 or 1, the nearest on that side."""
    value = _value(number)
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


@_remembered
def roundings_in(number: sp.Expr, nearest: float) -> float:
    """How far a float is from the constant that it stands for, in units of 2**-53 of its size."""
    value = _value(number)
    gap = abs(value - sp.Rational(nearest))
    if gap <= abs(value) / 10**100:
        return 0.0
    return float(min(gap / abs(sp.Rational(nearest)), 1) * 2**53) if nearest else 2.0**53


def constant_bounds(quantity: Quantity) -> dict[str, float]:
    """A closed end is rounded outwards and an open one inwards, so the float nearest to it
    is treated as the end itself."""
    return {
        bound.keyword: to_float(bound.value, -1 if bound.is_lower == bound.is_closed else 1)
        for bound in quantity.bounds
        if bound.value.is_number and not bound.value.is_infinite
    }


@_remembered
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
