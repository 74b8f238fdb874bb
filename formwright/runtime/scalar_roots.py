"""The root solver with which expressions are evaluated at generation."""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import Any

from .errors import NO_ROOT, NO_SIGN_CHANGE, ConvergenceError

Residual = Callable[[Any], tuple[Any, Any]]

NEWTON_STEPS = 12
# Halving takes a bracket across every exponent and digit of a float in this many steps.
BRACKET_STEPS = 2200
# A step this much smaller than the last shows quadratic convergence, as at a simple root.
SHARP_DROP = 1e-4
# A collapsed bracket whose residual is still this share of the first one holds no root.
JUMP = 1e-4


def find_root(residual: Residual, low: Any, high: Any, start: Any, eps: Any, bits: int) -> Any:
    """Newton's method kept inside the bracket; if it does not settle, a bracketing search."""
    x, previous, near = start, inf, eps**0.5 / 16
    for _ in range(NEWTON_STEPS + bits.bit_length()):
        value, slope = residual(x)
        if value == 0:
            return x
        if not 0 < abs(slope) < inf:
            break
        step = value / slope
        target = x - step
        x = min(max(low, target), high)
        size = abs(step)
        if x == target and size <= min(near * abs(x), SHARP_DROP * previous) + 2 * eps * abs(x):
            return x
        previous = size
    return _bracketed(residual, low, high, eps, BRACKET_STEPS + 2 * bits)


def _bracketed(residual: Residual, low: Any, high: Any, eps: Any, steps: int) -> Any:
    ends = [(x, *residual(x)) for x in (low, high)]
    for x, value, slope in ends:
        if value == 0 or abs(value) <= 8 * eps * abs(x * slope) < inf:
            return x
    at_low, at_high = ends[0][1], ends[1][1]
    if not (at_low < 0 < at_high or at_high < 0 < at_low):
        raise ConvergenceError(NO_SIGN_CHANGE)
    x = 0 * low if low < 0 < high else low / 2 + high / 2
    previous = high - low
    for _ in range(steps):
        value, slope = residual(x)
        if value == 0:
            return x
        low, high = (x, high) if (value < 0) == (at_low < 0) else (low, x)
        step = value / slope if 0 < abs(slope) < inf else inf
        if min(abs(step), high - low) <= 2 * eps * abs(x):
            if not abs(value) <= JUMP * max(abs(at_low), abs(at_high)):
                raise ConvergenceError(NO_ROOT)
            return x
        newton = low < x - step < high and 2 * abs(step) <= previous
        target = x - step if newton else low / 2 + high / 2
        x, previous = target, abs(target - x)
    raise ConvergenceError("the root solver ran out of steps")
