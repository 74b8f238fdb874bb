"""A solution of a system: found by the search for floats, then enclosed by Newton's method on balls."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..linear import solve_with, square
from ..search.box import Box, box_of
from ..search.driver import solutions
from ..search.zeros import inverse
from .number import Wide, fits, nearest_float, provided, wide, within
from .rows import Routine, compact, or_unknown, or_unknown_at, row_count, subset

Linearised = tuple[Sequence[Wide], Sequence[Sequence[Wide]]]
"""Residuals and their Jacobian."""


class Posed(NamedTuple):
    routine: Routine
    width: int
    """How many results the routine has."""
    box: Box
    ranges: list[Sequence[Wide]]
    rest: Sequence[Any]

    def look(self, points: Any, cases: Any) -> Any:
        """The midpoints. One that cannot be told from zero is zero."""
        table = np.empty((self.width, cases.size))
        if cases.size:
            given = *(compact(wide(x)) for x in points.T), *subset(self.rest, cases)
            for row, part in zip(table, or_unknown(self.routine, self.width, *given), strict=True):
                x, sign = nearest_float(part), part.sign()
                row[:] = np.where(np.isnan(sign), 0 * x, np.where(x == 0, sign * 2.0**-1020, x))
        return table.T

    def at(self, is_wanted: Any, point: Sequence[Wide]) -> Sequence[Wide]:
        return or_unknown_at(is_wanted, self.routine, self.width, *point, *self.rest)

    def holds(self, point: Sequence[Wide]) -> list[Any]:
        """Whether each unknown is certainly in its range."""
        pairs = zip(point, self.ranges, strict=True)
        return [(low <= x).holds & (x <= high).holds for x, (low, high) in pairs]


def posed(routine: Routine, width: int, ends: str, arguments: Sequence[Any]) -> Posed:
    count = len(ends) // 2 * 3
    box = box_of(ends, list(map(nearest_float, arguments[:count])), row_count(arguments))
    ranges = [arguments[place : place + 2] for place in range(0, count, 3)]
    return Posed(routine, width, box, ranges, arguments[count:])


def newton_steps(
    at_point: Linearised,
    over_box: Callable[[Sequence[Wide]], Linearised],
    solve: Callable[..., Sequence[Wide]],
    sizes: Sequence[Any],
) -> list[Wide]:
    """What to take from a point to reach the solution, as the twin argues. Unknown if it fails.

    ``over_box`` is given how far each unknown is to range about the point.
    """
    residuals, slopes = at_point
    # A step may be exactly zero at the point, and not at the other points of the box.
    reaches = [
        within(step).shifted(2) + within(wide(size)).shifted(-80)
        for step, size in zip(solve(slopes, residuals), sizes, strict=True)
    ]
    values, slopes = over_box(reaches)
    steps, is_sure = solve(slopes, residuals), np.True_
    for step, reach, value in zip(steps, reaches, values, strict=True):
        is_sure = is_sure & fits(step, reach) & np.isfinite(value.high)
    return [provided(step, is_sure) for step in steps]


def solve_system(equations: Routine, ends: str, *arguments: Any) -> tuple[Wide, ...]:
    count = len(ends) // 2
    problem = posed(equations, count * (count + 1), ends, arguments)
    near = solutions(problem.look, problem.box)
    point, is_found = list(map(wide, near.T)), ~np.isnan(near[:, 0])

    def linearised(point: Sequence[Wide]) -> Linearised:
        parts = problem.at(is_found, point)
        return parts[:count], square(parts[count:], count)

    at_point = linearised(point)
    slopes = [[np.full(len(near), nearest_float(x)) for x in row] for row in at_point[1]]
    inverses = np.moveaxis(inverse(np.moveaxis(np.array(slopes), -1, 0)), 0, -1)
    steps = newton_steps(
        at_point,
        lambda reaches: linearised([x + reach for x, reach in zip(point, reaches, strict=True)]),
        partial(solve_with, [list(map(wide, row)) for row in inverses]),
        problem.box.size(near).T,
    )
    found = [x - step for x, step in zip(point, steps, strict=True)]
    is_inside = np.all(problem.holds(found), axis=0)
    return tuple(compact(provided(x, is_inside)) for x in found)
