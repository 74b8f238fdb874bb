"""A local minimum: found by the search for floats, then enclosed by Newton's method on balls."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import minima
from ..errors import ConvergenceError
from .conditions import Unknown
from .number import Wide, fits, nearest_float, provided, wide, within
from .rows import Routine, compact, or_unknown, row_count, subset


def minimise(objective: Routine, *arguments: Any) -> tuple[Wide, ...]:
    """If the search fails in any row, all are unknown: such a row most likely ends the call."""
    box, rest, rows = arguments[:6], arguments[6:], np.arange(row_count(arguments))

    def midpoints(x: Any, y: Any, rows: Any) -> tuple[Any, ...]:
        parts = or_unknown(objective, 6, wide(x), wide(y), *subset(rest, rows))
        return tuple(np.full(rows.size, nearest_float(part)) for part in parts)

    try:
        x, y, _ = map(wide, minima.minimise(midpoints, *map(nearest_float, box), rows))
    except ConvergenceError:
        raise Unknown from None
    x, y, least = _enclosed(lambda *at: or_unknown(objective, 6, *at, *rest), x, y)
    is_inside = (box[0] <= x).holds & (x <= box[1]).holds & (box[3] <= y).holds
    is_inside = is_inside & (y <= box[4]).holds & ~np.isnan(least.high)
    return tuple(compact(provided(each, is_inside)) for each in (x, y, least))


def _enclosed(objective: Routine, x: Wide, y: Wide) -> tuple[Wide, Wide, Wide]:
    """As the twin argues. The value is that at the point, plus each slope times its step."""
    value, fx, fy, *hessian = objective(x, y)
    across, up = _newton_step(fx, fy, *hessian)
    # A step may be exactly zero at the point, and not at the other points of the box.
    reaches = [
        within(step).shifted(2) + within(other).shifted(-36)
        for step, other in ((across, up), (up, across))
    ]
    values, gx, gy, *hessian = objective(x + reaches[0], y + reaches[1])
    across, up = _newton_step(fx, fy, *hessian)
    is_sure = fits(across, reaches[0]) & fits(up, reaches[1]) & np.isfinite(values.high)
    return x + across, y + up, provided(value + gx * across + gy * up, is_sure)


def _newton_step(fx: Wide, fy: Wide, fxx: Wide, fxy: Wide, fyy: Wide) -> tuple[Wide, Wide]:
    """Unknown unless the Hessian is positive definite."""
    determinant = fxx * fyy - fxy * fxy
    determinant = provided(determinant, (fxx.sign() > 0) & (determinant.sign() > 0))
    return (fxy * fy - fyy * fx) / determinant, (fxy * fx - fxx * fy) / determinant
