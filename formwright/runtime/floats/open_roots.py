"""A root in a range with an end that is infinite or left out, in floats."""

from __future__ import annotations

from collections.abc import Callable
from math import nan
from typing import Any

from ..errors import ConvergenceError
from ..search.box import box_of
from ..search.ladder import float_brackets
from .control import FAILURES
from .roots import solve


def solve_open(residual: Callable[..., Any], ends: str, *arguments: Any) -> float:
    """Only the first bracket is tried. The array path can scan the others."""
    rest = arguments[3:]

    def look(x: float) -> Any:
        try:
            return residual(x, *rest)
        except FAILURES:
            return nan, nan

    for low, high in float_brackets(look, box_of(ends, arguments[:3], 1)):
        return solve(residual, low, high, low / 2 + high / 2, *rest)
    raise ConvergenceError
