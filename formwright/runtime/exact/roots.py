"""The root solver at mpmath's working precision."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..scalar_roots import find_root
from .context import mp


def solve(residual: Callable[..., Any], low: Any, high: Any, start: Any, *rest: Any) -> Any:
    def value_and_slope(x: Any) -> Any:
        try:
            return residual(x, *rest)
        except ZeroDivisionError:  # mpmath has no infinite slope, so look just beside it
            return residual(x + mp.eps * (abs(x) or mp.eps * (high - low)), *rest)

    return find_root(value_and_slope, low, high, start, +mp.eps, mp.prec)
