"""Constants that generated code cannot hold, or with which it would be wrong at every input."""

from __future__ import annotations

import sympy as sp

from ..errors import DerivationError
from ..expressions.loops import Loop, Series
from .constants import to_float

# Python neither prints nor compiles a whole number of over 4,300 digits.
_MOST_DIGITS = 4000
_TOO_LONG = 10**_MOST_DIGITS


def refuse_long_number(number: sp.Expr) -> None:
    if number.is_Rational and max(abs(number.p), number.q) >= _TOO_LONG:
        raise DerivationError(
            f"an exact constant, of about {sp.N(number, 3)}, has more than {_MOST_DIGITS} digits"
        )


def refuse_fractional_limits(loop: Loop) -> None:
    for limit in loop.limits if isinstance(loop, Series) else ():
        if not limit.free_symbols and to_float(limit) % 1:
            raise DerivationError(f"the limits of a Sum must be whole numbers, and {limit} is not")
