"""The last resort for one equation: a grid over its bracket, refined where a root could hide.

It finds a root among poles, jumps and gaps in the residual, which the ends of the bracket miss.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..bracketing import Sample, Search, root_between
from ..errors import NO_ROOT, NO_SIGN_CHANGE, ConvergenceError

_UNCONFIRMED = f"{NO_ROOT}, or it is so flat that rounding hides the place"

_PARTS = np.linspace(0, 1, 17)
_ROUNDS = 16
_MOST_CELLS = 32


def scan(search: Search) -> Any:
    """A confirmed root, or NaN if the residual has no value anywhere. Otherwise it raises."""
    points, complaint = _grid(search)[None, :], None
    for _ in range(_ROUNDS):
        grid = [part.reshape(points.shape) for part in search.look(points.ravel())]
        left = Sample(*(part[:, :-1].ravel() for part in grid))
        right = Sample(*(part[:, 1:].ravel() for part in grid))
        if not np.isnan(grid[1]).all():
            complaint = complaint or NO_SIGN_CHANGE
        crosses = abs(np.sign(left.value) - np.sign(right.value)) > 0
        if crosses.any():
            complaint = _UNCONFIRMED
            first = Sample(*np.where(left.value == 0, right, left)[:, crosses])
            last = np.where(left.value == 0, left.x, right.x)[crosses]
            roots = root_between(search, first, last, np.ones(last.shape, bool))
            if not np.isnan(roots).all():
                return np.nanmin(roots)
        is_wide = right.x - left.x > search.rounding(left.x) / 2
        cells = np.flatnonzero(is_wide & ~crosses & _may_hide_a_root(left, right))[:_MOST_CELLS]
        if not cells.size:
            break
        points = left.x[cells, None] + (right.x - left.x)[cells, None] * _PARTS
        points[:, -1] = right.x[cells]
    for end, inward in ((search.low, 1), (search.high, -1)):
        if _is_within_rounding(search, end, inward):
            return end
    if complaint:
        raise ConvergenceError(complaint)
    return np.nan


def _grid(search: Search) -> Any:
    """Even steps, and steps that shrink towards each end and towards zero."""
    low, high = search.low, search.high
    shares = np.linspace(0, 1, 65)
    gaps = (high / 2 - low / 2) * 0.5 ** np.r_[6:60:3, 60:240:10, 240:1000:120]
    points = np.concatenate([low * (1 - shares) + high * shares, low + gaps, high - gaps])
    return np.unique(np.clip(np.r_[points, -gaps, 0, gaps], low, high))


def _may_hide_a_root(left: Sample, right: Sample) -> Any:
    """Whether a cell holds the edge of a gap, a dip towards zero, or a break in the trend."""
    reach = 2 * (right.x - left.x)
    has_edge = np.isfinite(left.value) != np.isfinite(right.value)
    dips = ((left.step < 0) & (-left.step < reach)) | ((right.step > 0) & (right.step < reach))
    rise = np.sign(right.value - left.value)
    return has_edge | dips | ((rise * left.slope < 0) & (rise * right.slope < 0))


def _is_within_rounding(search: Search, end: Any, inward: int) -> bool:
    """Whether a root lies closer to a singular end than any float with a value does.

    Either the residual heads for zero at a rate that knows no limit, as beside a pole, or it
    falls to zero like a square root whose last float has been rounded out of its domain.
    """
    gaps = search.rounding(end) * np.array([4, 64, 1024])
    _, value, slope, step = search.inside(end + inward * gaps)
    if not (np.all(inward * step > 0) and abs(np.sign(value).sum()) == 3):
        return False
    rate = abs(slope) * gaps
    is_unbounded = rate[0] > rate[1] / 2 and rate[1] > 0.98 * rate[2]
    is_cusp = 1.5 * gaps[1] < abs(step[1]) < 16 * gaps[1] and abs(value[0]) < abs(value[1]) / 2
    return bool(is_unbounded or (is_cusp and end != 0 and np.isnan(search.look(end).value)))
