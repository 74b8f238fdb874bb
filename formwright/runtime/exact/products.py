"""Finite products in a twin's numbers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..floats.control import NOT_WHOLE
from .ball import ONE, ORDER, Ball, exact
from .bounds import finite, whole, with_depth
from .work import spend


def product(factor: Callable[..., Any], first: Any, last: Any, *arguments: Any) -> Any:
    """As in SymPy, limits in reverse give one over the factors strictly between them."""
    start, end = whole(finite(first)), whole(finite(last))
    if start is None or end is None:
        raise ValueError(NOT_WHOLE)
    spend(min(count := abs(end + 1 - start), 2**64))
    result = ONE
    for n in range(*sorted((start, end + 1))):
        result = result * factor(exact(n), *arguments)
    if isinstance(result, Ball):  # it can near its limit by several bits with each factor
        result = with_depth(result, max(result.depth, ORDER * count))
    return result if start <= end else ONE / result
