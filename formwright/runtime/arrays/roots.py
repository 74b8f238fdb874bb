"""The root solver for a block of equations at once. It follows ``scalar_roots`` step for step."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import ConvergenceError
from ..scalar_roots import (
    BRACKET_STEPS,
    JUMP,
    NEWTON_STEPS,
    NO_CONVERGENCE,
    NO_ROOT,
    NO_SIGN_CHANGE,
    SHARP_DROP,
)
from .control import subset

Residual = Callable[..., tuple[Any, Any]]

_EPS = float(np.finfo(np.float64).eps)
_NEAR = _EPS**0.5 / 16


def solve(residual: Residual, low: Any, high: Any, start: Any, *rest: Any) -> Any:
    """The root of ``residual(x, *rest)``, which returns a value and a slope, in [low, high]."""
    x: Any = np.asarray(start)[()]
    previous: Any = np.inf
    settled: Any = np.False_
    for _ in range(NEWTON_STEPS):
        value, slope = residual(x, *rest)
        with np.errstate(all="ignore"):
            step = np.divide(value, slope)
            target = x - step
            inside = np.fmin(np.fmax(target, low), high)  # these two also drop a NaN
            size, scale = np.abs(step), np.abs(inside)
            enough = np.minimum(_NEAR * scale, SHARP_DROP * previous) + 2 * _EPS * scale
        # A settled element is left alone, so that its digits do not depend on its neighbours.
        x = np.where(settled, x, inside)[()] if settled.any() else inside
        settled = settled | ((size <= enough) & (inside == target) & np.isfinite(slope))
        if settled.all():
            return x
        previous = size
    if not np.ndim(x):
        return _bracketed(residual, low, high, rest)
    rows = np.flatnonzero(~settled)
    low, high, *others = subset([low, high, *rest], rows)
    x[rows] = _bracketed(residual, low, high, others)
    return x


def _bracketed(residual: Residual, low: Any, high: Any, rest: Any) -> Any:
    with np.errstate(all="ignore"):
        low, high = np.asarray(low)[()], np.asarray(high)[()]
        x = np.where((low < 0) & (high > 0), 0.0, low / 2 + high / 2)[()]
        settled: Any = np.False_
        at_ends = []
        for end in (low, high):
            value, slope = residual(end, *rest)
            rounding = 8 * _EPS * np.abs(end * slope)
            hit = (value == 0) | ((np.abs(value) <= rounding) & np.isfinite(rounding))
            x, settled = np.where(hit, end, x)[()], settled | hit
            at_ends.append(value)
        at_low, at_high = at_ends
        if not np.all(settled | (np.sign(at_low) * np.sign(at_high) < 0)):
            raise ConvergenceError(NO_SIGN_CHANGE)
        small = JUMP * np.maximum(np.abs(at_low), np.abs(at_high))
        previous = high - low
        for _ in range(BRACKET_STEPS):
            value, slope = residual(x, *rest)
            below = (value < 0) == (at_low < 0)
            low, high = np.where(below, x, low), np.where(below, high, x)
            step = np.where(np.isfinite(slope), np.divide(value, slope), np.inf)
            done = (value == 0) | (np.fmin(np.abs(step), high - low) <= 2 * _EPS * np.abs(x))
            if np.any(done & ~settled & ~(np.abs(value) <= small)):
                raise ConvergenceError(NO_ROOT)
            settled = settled | done
            if settled.all():
                return x
            newton = (low < x - step) & (x - step < high) & (2 * np.abs(step) <= previous)
            target = np.where(newton, x - step, low / 2 + high / 2)
            x, previous = np.where(settled, x, target)[()], np.abs(target - x)
    raise ConvergenceError(NO_CONVERGENCE)
