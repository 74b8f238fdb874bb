"""The root solver in floats. What it cannot confirm, it leaves to the array path."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial
from math import inf, nan
from typing import Any

from ..bracketing import (
    NEWTON_STEPS,
    OFF_THE_GUESS,
    SAME_SLOPE,
    SHORTER,
    SMALL_STEP,
    TINY_STEP,
    Sample,
    Search,
    root_in_bracket,
)
from ..errors import ConvergenceError
from .control import FAILURES, either


def _solve(
    tiny: float, residual: Callable[..., Any], low: float, high: float, start: float, *rest: Any
) -> float:
    x, last_x, last_slope, is_closing = start * OFF_THE_GUESS, nan, nan, False
    try:
        for _ in range(NEWTON_STEPS):
            x = low if x < low else high if x > high else x
            if x == last_x and not is_closing:
                break
            value, slope = residual(x, *rest)
            step: float = value / slope
            is_closing = abs(step) <= SMALL_STEP * abs(x) and (
                is_closing
                or (
                    abs(step) < SHORTER * abs(x - last_x)
                    and abs(slope - last_slope) < SAME_SLOPE * abs(last_slope)
                )
            )
            if is_closing and abs(step) <= tiny * abs(x):
                if low <= x - step <= high:
                    return x - step
                break
            x, last_x, last_slope = x - step, x, slope
    except FAILURES:
        pass

    def look(x: float) -> Sample:
        try:
            value, slope = residual(x, *rest)
        except FAILURES:
            return Sample(x, nan, nan, nan)
        return Sample(x, value, slope, value / slope if 0 < abs(slope) < inf else nan)

    search = Search(look, low, high, sys.float_info.min, either, bool)
    root: float = root_in_bracket(search, start, x)
    if not low <= root <= high:
        raise ConvergenceError
    return root


solve = partial(_solve, TINY_STEP)
solve_smooth = partial(_solve, SMALL_STEP)
