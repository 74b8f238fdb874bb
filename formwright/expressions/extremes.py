"""Room for formulas that are far longer or deeper than SymPy is made for.

Two of SymPy's simplifications can take for ever, and any product or printer may set them off, in
a derivation's own code too. So while we work they give up early, which leaves every value as it is.
"""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import sympy as sp
from sympy.core import exprtools

_MORE_FRAMES = 12_000
_LARGEST_DEGREE = 100
_MOST_PARTS_IN_ONE_SYMBOL, _MOST_PARTS = 40, 200

_lock = threading.Lock()
_limits_before: list[int] = []
_sympys_power, _sympys_sign = sp.Integer._eval_power, exprtools._monotonic_sign


def _power(base: sp.Integer, exponent: sp.Expr) -> Any:
    """SymPy brings the whole powers out of ``12**(p/q)``, and leaves up to q digits under the root."""
    is_high = exponent.is_Rational and exponent.q > max(_LARGEST_DEGREE, base.p.bit_length())
    return None if is_high and base.p > 0 and exponent.p > 0 else _sympys_power(base, exponent)


def _sign(expression: sp.Expr) -> Any:
    """SymPy brings a sum to one denominator, and in one symbol seeks its derivatives' roots."""
    parts = list(islice(sp.preorder_traversal(expression), _MOST_PARTS + 1))
    is_long = len(parts) > _MOST_PARTS or (
        len(parts) > _MOST_PARTS_IN_ONE_SYMBOL and len(expression.free_symbols) == 1
    )
    return None if is_long else _sympys_sign(expression)


@contextmanager
def room_for_extremes() -> Iterator[None]:
    """It lasts until the last thread that asked for it has left."""
    with _lock:
        _limits_before.append(sys.getrecursionlimit())
        sys.setrecursionlimit(_limits_before[0] + _MORE_FRAMES)
        sp.Integer._eval_power, exprtools._monotonic_sign = _power, _sign
    try:
        yield
    finally:
        with _lock:
            limit = _limits_before.pop()
            if not _limits_before:
                sys.setrecursionlimit(limit)
                sp.Integer._eval_power, exprtools._monotonic_sign = _sympys_power, _sympys_sign
