"""Minima in several unknowns: a survey of the box, and a descent from each low point of it.

The descent is Newton's method, shortened as by Levenberg and Marquardt. An unknown that its slope
presses against a side of the box is held there.
"""

from __future__ import annotations

from functools import cache
from itertools import product
from typing import Any

import numpy as np

from ..linear import symmetric
from .box import EPS, Box, Look, scattered
from .outcomes import FREE, HIGH, LOW, UNSETTLED, Stops
from .zeros import ENOUGH, SMALL, applied, is_steady

_POINTS_PER_UNKNOWN, _DESCENTS, _LOWEST = 96, 12, 4
_MOST_CORNERS = 256
# The survey is stretched by this, and what then lies outside is moved onto the sides.
_STRETCH = 1.15
_DECADES = 4.0
# After so many steps, a descent goes on only if it is below the minima that its case has.
_STEPS, _PATIENCE = 400, 60
# A scaled curvature below this is no curvature.
_FLAT = 1e-13


@cache
def _survey(count: int) -> tuple[Any, Any]:
    """Shares of the box, and the nearest neighbours of each."""
    shares = np.clip(0.5 + _STRETCH * (scattered(_POINTS_PER_UNKNOWN * count, count) - 0.5), 0, 1)
    if 2**count <= _MOST_CORNERS:
        shares = np.unique(np.vstack([shares, list(product((0, 1), repeat=count))]), axis=0)
    distances = ((shares[:, None] - shares) ** 2).sum(axis=-1).round(9)
    return shares, np.argsort(distances, axis=1, kind="stable")[:, 1 : count + 2]


def descents(look: Look, box: Box) -> Stops:
    case = np.flatnonzero((box.low <= box.high).all(axis=1))
    shares, neighbours = _survey(box.unknowns)
    low, high = box.are("()")
    shares = np.clip(shares, low / 256, 1 - high / 256)
    points = np.hstack([box.part(case).at(shares, _DECADES), box.start[case, None]])
    parts = look(points.reshape(-1, box.unknowns), np.repeat(case, len(shares) + 1))
    parts = parts.reshape(*points.shape[:2], parts.shape[-1])
    values = np.where(_has_value(parts, box.unknowns), parts[..., 0], np.inf)

    # The author's start comes first, then the lowest points and those below their neighbours.
    is_low = values[:, :-1] <= values[:, neighbours].min(axis=-1)
    np.put_along_axis(is_low, np.argsort(values[:, :-1], kind="stable")[:, :_LOWEST], True, axis=1)
    rank = np.hstack([np.where(is_low, values[:, :-1], np.inf), values[:, -1:] - np.inf])
    best = np.argsort(rank, axis=1, kind="stable")[:, :_DESCENTS]
    row, place = np.nonzero(np.take_along_axis(rank, best, axis=1) < np.inf)
    start = row, best[row, place]
    return _descend(look, box.part(case[row]), case[row], points[start], parts[start])


def _has_value(parts: Any, count: int) -> Any:
    """A curvature may be infinite on a side."""
    return np.isfinite(parts[..., : count + 1]).all(axis=-1)


def _descend(look: Look, box: Box, case: Any, x: Any, parts: Any) -> Stops:
    count = box.unknowns
    values, slack = np.zeros((2, case.size))
    stops = Stops(case, x.copy(), values, np.full(x.shape, UNSETTLED), slack)
    rows, caution, calm = np.arange(case.size), np.zeros(case.size), np.zeros(case.size, int)
    least = np.full(case.max(initial=0) + 1, np.inf)
    for done in range(_STEPS):
        sides = _sides(box, x, parts)
        slopes, curvatures = _reduced(parts, sides)
        step, inverses, is_convex = _step(box, x, slopes, curvatures, caution)
        is_small = is_convex & (abs(step) <= SMALL * box.size(x)).all(axis=1)
        is_still = ((abs(step) <= EPS * abs(x)).all(axis=1) & (calm > 0)) | (calm >= ENOUGH)
        is_done = (is_small & is_still & (caution == 0)) | (sides != FREE).all(axis=1)
        stops.x[rows], stops.value[rows] = x, parts[:, 0]
        stops.sides[rows[is_done]] = sides[is_done]
        stops.slack[rows[is_done]] = abs(slopes * step).sum(axis=1)[is_done]
        going = ~is_done & (caution < 1e14) & np.isfinite(step).all(axis=1)
        np.minimum.at(least, case[is_done], parts[is_done, 0])
        going &= (done < _PATIENCE) | (parts[:, 0] < least[case])
        if not going.any():
            break
        state = x, parts, sides, step, inverses, is_convex, is_small, caution, calm, rows, case
        x, parts, sides, step, inverses, is_convex, is_small, caution, calm, rows, case = (
            each[going] for each in state
        )
        box = box.part(going)

        trial = np.where(sides == FREE, box.toward(x, x + step), x)
        there = look(trial, case)
        # Close to the minimum, rounding hides the fall in value, but the quadratic is to be trusted.
        is_trusted = is_convex & is_steady(inverses, _reduced(there, sides)[1])
        is_calm = is_small & is_trusted & (caution == 0)
        is_trusted &= (abs(step) <= 1e3 * SMALL * box.size(x)).all(axis=1)
        falls = (there[:, 0] <= parts[:, 0]) & (trial != x).any(axis=1)
        taken = _has_value(there, count) & (falls | is_trusted)
        calm = (calm + 1) * is_calm
        bolder = np.where(caution < 1e-9, 0, caution * np.where(caution < 1e-2, 1 / 64, 1 / 4))
        caution = np.where(taken, bolder, np.maximum(8 * caution, 1e-4))
        caution[taken & is_small] = 0
        x, parts = (np.where(taken[:, None], *pair) for pair in ((trial, x), (there, parts)))
    return stops


def _hessians(parts: Any, count: int) -> Any:
    entries = parts[:, count + 1 + np.array(symmetric(range(parts.shape[1]), count))]
    return np.where(np.isfinite(entries), entries, 0)


def _sides(box: Box, x: Any, parts: Any) -> Any:
    """A slope that may be mere rounding holds nothing, unless there is no curvature either."""
    slopes = parts[:, 1 : box.unknowns + 1]
    least = 1e-14 * applied(abs(_hessians(parts, box.unknowns)), box.size(x))
    is_low = (x == box.low) & ((slopes >= least) | (x == box.high) & (slopes >= 0))
    is_high = (x == box.high) & ((slopes <= -least) | (x == box.low))
    return np.where(is_low, LOW, np.where(is_high, HIGH, FREE))


def _reduced(parts: Any, sides: Any) -> tuple[Any, Any]:
    """The gradient and the Hessian, in which a held unknown has no slope and stands alone."""
    count, is_free = sides.shape[1], sides == FREE
    curvatures = np.where(
        is_free[:, None] & is_free[..., None], _hessians(parts, count), np.eye(count)
    )
    return np.where(is_free, parts[:, 1 : count + 1], 0), curvatures


def _step(box: Box, x: Any, slopes: Any, curvatures: Any, caution: Any) -> tuple[Any, Any, Any]:
    """A step downhill; the inverse of the Hessian; and whether that is positive definite."""
    reach = np.where(box.high - box.low < np.inf, box.scale, abs(x) + box.scale)
    stiffness = abs(np.diagonal(curvatures, axis1=1, axis2=2)) + abs(slopes) / reach
    scale = np.where(stiffness > 0, stiffness, 1) ** -0.5
    scaled = curvatures * scale[:, None] * scale[..., None]
    bends, ways = np.linalg.eigh(np.where(np.isfinite(scaled), scaled, 0))
    ways = ways * scale[..., None]
    along = (ways * slopes[..., None]).sum(axis=1)
    # At a saddle or a peak the gradient is no guide, so follow the curvature down and inward.
    strides = (ways / reach[..., None]).swapaxes(1, 2)
    push = -1e-3 * bends / abs(strides).max(axis=2)
    inward = np.copysign(1, applied(strides, (box.start - x) / reach))
    along = np.where(abs(along) < push, -inward * push, along)
    step = -applied(ways, along / (np.maximum(abs(bends), _FLAT) + caution[:, None]))
    inverses = (ways / bends[:, None]) @ ways.swapaxes(1, 2)
    return step, inverses, bends[:, 0] > _FLAT
