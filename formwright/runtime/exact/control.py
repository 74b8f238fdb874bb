"""Sums, and odd roots, which are real for a negative number too."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..floats.control import NOT_WHOLE
from .ball import ORDER, ZERO, Ball, exact
from .bounds import finite, is_round_zero, sign_of, total, whole, with_depth
from .infinite import Infinite
from .primitives import exp, log
from .work import spend


def series(term: Callable[..., Any], first: Any, last: Any, *arguments: Any) -> Any:
    """As in SymPy, limits in reverse give minus the sum of the terms strictly between them."""
    start, end = whole(finite(first)), whole(finite(last))
    if start is None or end is None:
        raise ValueError(NOT_WHOLE)
    spend(min(abs(end + 1 - start), 2**64))
    result, count = ZERO, 0
    for n in range(*sorted((start, end + 1))):
        value = term(exact(n), *arguments)
        result, count = result + value, count + (not is_round_zero(value))
    if isinstance(result, Ball):  # a sum can near its limit by several bits with each term
        result = with_depth(result, max(result.depth, ORDER * count))
    return result if start <= end else -result


@total
def odd_root(x: Any, degree: Any) -> Any:
    if isinstance(x, Infinite):
        return x
    if x.holds_zero and not x.vanishes:
        return Ball(0, 1, -(-x.top // (whole(degree) or 1)), 1, x.depth)
    way = sign_of(x, "the argument of a root")
    return way * exp(log(way * x) / degree) if way else ZERO


def cbrt(x: Any) -> Any:
    return odd_root(x, exact(3))
