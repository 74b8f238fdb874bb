"""Constants with which generated code would be wrong at every input."""

from __future__ import annotations

import sys

import sympy as sp

from ..errors import DerivationError
from ..expressions.loops import Loop, Series
from .constants import to_float


def refuse_fractional_limits(loop: Loop) -> None:
    for limit in loop.limits if isinstance(loop, Series) else ():
        if not limit.free_symbols and to_float(limit) % 1:
            raise DerivationError(f"the limits of a Sum must be whole numbers, and {limit} is not")


def refuse_vanishing_factor(factor: sp.Expr) -> None:
    if abs(to_float(factor)) < sys.float_info.min:
        raise DerivationError(f"the constant {sp.N(factor, 3)} is too small for a float")
