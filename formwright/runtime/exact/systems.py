"""A solution of a system: found as for floats, then enclosed by Newton's method on balls."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..errors import ConvergenceError
from ..linear import solve_with, square
from ..search.driver import solutions
from ..search.zeros import NO_SOLUTION, inverse
from .ball import Ball
from .probing import Linearised, Probe, all_finite, enclosed, point_at, rough, unconfirmed


def solve_system(equations: Callable[..., Any], ends: str, *arguments: Any) -> tuple[Ball, ...]:
    count = len(ends) // 2
    probe = Probe(equations, count * (count + 1), ends, arguments)
    (near,) = solutions(probe.look, probe.box)
    if np.isnan(near).any():
        raise probe.failure(NO_SOLUTION)
    point = list(map(point_at, near.tolist()))
    parts = probe(point)
    if all(isinstance(each, Ball) and each.is_zero for each in parts[:count]):
        return tuple(point)

    def linearised(point: Sequence[Ball]) -> Linearised:
        parts = all_finite(probe(point))
        return parts[:count], square(parts[count:], count)

    with np.errstate(all="ignore"):
        rough_inverse = inverse(np.array(square(list(map(rough, parts[count:])), count)))
    if not np.isfinite(rough_inverse).all():
        raise unconfirmed(NO_SOLUTION)
    rows = [list(map(point_at, row)) for row in rough_inverse.tolist()]
    if (found := enclosed(linearised, point, partial(solve_with, rows))) is None:
        raise unconfirmed(NO_SOLUTION)
    if not all(low <= x <= high for x, (low, high) in zip(found, probe.ranges, strict=True)):
        raise ConvergenceError(NO_SOLUTION)
    return tuple(found)
