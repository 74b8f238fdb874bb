"""Finite brackets within a range whose ends are infinite or left out.

Rungs lead from the start towards both ends, by ever longer strides. The first change of sign is
the one nearest to the start.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise
from math import inf, nan
from typing import Any, NamedTuple

import numpy as np

from .box import CLEAR, Box, Look

NO_CROSSING = "the equation does not cross zero anywhere that was tried in the range of its root"

# Each rung is 2 to one of these powers times as near to a finite end, or as far towards infinity.
POWERS = (1, 2, 3, *range(4, 34, 2), 40, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1000)


class Rung(NamedTuple):
    x: Any
    sign: int
    """0 where the residual has no value, or may be zero."""
    trend: int
    """The sign of its slope."""


def brackets(
    look: Callable[[Any], Rung], start: Any, sides: list[Iterator[Any]]
) -> Iterator[tuple[Any, Any]]:
    """For one case: the cells over which the sign changes, and then those that may hide a root."""
    rungs = [look(start)]
    for points in zip(*sides, strict=True):
        for x, is_below in zip(points, (True, False), strict=True):
            if x is not None:
                inward = rungs if is_below else reversed(rungs)
                rung, last = look(x), next((each for each in inward if each.sign), None)
                rungs.insert(0 if is_below else len(rungs), rung)
                if last and last.sign * rung.sign < 0:
                    yield (x, last.x) if is_below else (last.x, x)
    cells = [(a.x, b.x) for a, b in pairwise(rungs) if _may_hide_a_root(a, b)]
    yield from sorted(cells, key=lambda cell: abs(cell[0] - start))[:8]


def _may_hide_a_root(left: Rung, right: Rung) -> bool:
    """The residual heads for zero from one side, and from the other it does so too or is gone."""
    onward, back = left.sign * left.trend < 0, right.sign * right.trend > 0
    return (onward and (back or not right.sign)) or (back and not left.sign)


def rung_at(start: Any, end: Any, way: int, scale: Any, power: int) -> Any:
    """In floats or arrays of them. It is NaN once it can no longer be told from the end."""
    if np.all(abs(end) == inf):
        x = start + way * scale * (2.0**power - 1)
        return np.where(abs(x) < inf, x, nan)
    x = end + (start - end) * 2.0**-power
    return np.where(abs(x - end) > CLEAR * abs(end), x, nan)


def float_brackets(look: Callable[[float], Any], box: Box) -> Iterator[tuple[float, float]]:
    """For a box of one case. ``look`` gives the residual and its slope, or NaN."""
    low, high, start, scale = (float(each[0, 0]) for each in box[1:])
    outermost = [start, start]

    def rung(x: float) -> Rung:
        value, slope = map(float, look(x))
        return Rung(x, (value > 0) - (value < 0), (slope > 0) - (slope < 0))

    def side(place: int, end: float, way: int) -> Iterator[float | None]:
        for power in POWERS:
            x = float(rung_at(start, end, way, scale, power))
            outermost[place] = x if x == x else outermost[place]
            yield x if x == x else None

    if low <= high:
        yield from brackets(rung, start, [side(0, low, -1), side(1, high, 1)])
        for kind, end, x in zip(box.ends, (low, high), outermost, strict=True):
            if kind not in "()":
                yield min(x, end), max(x, end)


def first_brackets(look: Look, box: Box) -> Any:
    """The two ends of the first change of sign in each case, or NaN."""
    low, high, start, scale = (each[:, 0] for each in box[1:])
    found = np.full((2, start.size), nan)
    case = np.flatnonzero(low < high)

    def signs(x: Any, case: Any) -> Any:
        sign, is_tried = np.zeros(x.size), ~np.isnan(x)
        if is_tried.any():
            values = look(x[is_tried, None], case[is_tried])[:, 0]
            sign[is_tried] = 1.0 * (values > 0) - (values < 0)
        return sign

    # The outermost rung that has a sign, on each side.
    outer, outer_signs = np.array([start, start]), np.zeros((2, start.size))
    outer_signs[:, case] = signs(start[case], case)
    for power in POWERS:
        for side, (end, way) in enumerate(((low, -1), (high, 1))):
            if not case.size:
                return np.sort(found, axis=0)
            x = rung_at(start[case], end[case], way, scale[case], power)
            sign = signs(x, case)
            crosses = sign * outer_signs[side, case] < 0
            found[:, case[crosses]] = x[crosses], outer[side, case[crosses]]
            for place in (side, 1 - side):
                moves = (sign != 0) & ((place == side) | (outer_signs[place, case] == 0))
                outer[place, case[moves]], outer_signs[place, case[moves]] = x[moves], sign[moves]
            case = case[~crosses]
    return np.sort(found, axis=0)
