"""The root solver for a block of equations at once. It returns a confirmed root or raises.

Newton's method settles most cases, and a search of the bracket most of the others. What is left
is scanned one case at a time.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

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
from .control import NO_VALUE, on_trial, or_nan, subset
from .root_scan import scan

Residual = Callable[..., tuple[Any, Any]]

_NOWHERE = "the equation has no value in the bracket given for its root"


def _solve(tiny: float, residual: Residual, *arguments: Any) -> Any:
    """The root of ``residual(x, *rest)``, which returns a value and a slope.

    The arguments are the bracket's two ends, a first guess, and then the rest.
    """
    size = max(map(np.size, arguments))
    trial = on_trial(residual)
    with np.errstate(all="ignore"):
        try:
            roots = solved_quickly(trial, tiny, np.full(size, np.nan), *arguments)
        except NO_VALUE:
            roots = np.full(size, np.nan)
        for row in np.flatnonzero(np.isnan(roots)):
            roots[row] = solved_alone(trial, tiny, *subset(arguments, row))
    return roots if any(map(np.ndim, arguments)) else roots[0]


solve = partial(_solve, TINY_STEP)
solve_smooth = partial(_solve, SMALL_STEP)


def solved_quickly(
    residual: Residual, tiny: float, roots: Any, low: Any, high: Any, start: Any, *rest: Any
) -> Any:
    """Fill ``roots`` with what Newton's method or a change of sign confirms."""
    last_try = _newton(residual, tiny, roots, low, high, start, rest)
    if last_try.size:
        rows = np.flatnonzero(np.isnan(roots))
        low, high, start, *others = subset([low, high, start, *rest], rows)
        search = _search(residual, low, high, others)
        roots[rows] = root_in_bracket(search, start, last_try)
    return roots


def _newton(
    residual: Residual, tiny: float, roots: Any, low: Any, high: Any, x: Any, rest: Sequence[Any]
) -> Any:
    """Fill in the roots that settle, and return where it got to in each of the other cases."""
    rows: Any = slice(None)
    x, last_x, last_slope = np.broadcast_to(x * OFF_THE_GUESS, roots.shape), None, None
    closing: Any = np.False_
    for _ in range(NEWTON_STEPS):
        x = np.fmin(np.fmax(x, low), high)  # these two also drop a NaN
        value, slope = residual(x, *rest)
        step = np.divide(value, slope)
        target = x - step
        if last_x is None or not (small := (size := abs(step / x)) <= SMALL_STEP).any():
            closing = np.False_
        else:
            is_shorter = abs(step) < SHORTER * abs(x - last_x)
            closing = small & (
                closing | (is_shorter & (abs(slope - last_slope) < SAME_SLOPE * abs(slope)))
            )
            settled = closing & (size <= tiny) & (low <= target) & (target <= high)
            if settled.any():
                # A settled case leaves the search, so its digits do not depend on its neighbours.
                roots[rows] = target
                going = np.flatnonzero(~settled)
                if not going.size:
                    return going
                rows = going if isinstance(rows, slice) else rows[going]
                kept = subset([x, slope, target, closing, low, high, *rest], going)
                x, slope, target, closing, low, high, *rest = kept
        x, last_x, last_slope = target, x, slope
    roots[rows] = np.nan
    return last_x


def _search(residual: Residual, low: Any, high: Any, rest: Sequence[Any]) -> Search:
    def look(x: Any) -> Sample:
        x = np.asarray(x, np.float64)[()]
        x, value, slope = np.broadcast_arrays(x, *residual(x, *rest))
        has_step = np.isfinite(slope) & (slope != 0)
        return Sample(x, value, slope, np.where(has_step, np.divide(value, slope), np.nan))

    low, high = np.minimum(low, high), np.maximum(low, high)
    return Search(look, low, high, np.finfo(np.float64).tiny, np.where, np.any)


def solved_alone(
    residual: Residual, tiny: float, low: Any, high: Any, start: Any, *rest: Any
) -> Any:
    """One case, in which a point where a called kernel or an inner solver fails has no value."""
    lenient = partial(or_nan, residual, 2)
    (root,) = solved_quickly(lenient, tiny, np.full(1, np.nan), low, high, start, *rest)
    if np.isnan(root):
        root = scan(_search(lenient, low, high, rest))
    if np.isnan(root):
        residual(np.float64(start), *rest)  # its own error, if it has one, says more
        raise ConvergenceError(_NOWHERE)
    return root
