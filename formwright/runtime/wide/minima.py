"""A minimum: found by the search for floats, then enclosed by Newton's method on balls."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import minima
from ..errors import ConvergenceError
from ..linear import dot, eliminate, symmetric
from ..search.driver import lowest
from ..search.hollows import aside
from ..search.outcomes import FREE, HIGH, KINK, LOW, TIE, is_fit, parts_of_objective
from .conditions import Unknown
from .number import Wide, choose, exact, farthest, nearest_float, provided, wide, within
from .rows import Routine, compact
from .systems import Linearised, Posed, newton_steps, posed


def minimise(objective: Routine, *arguments: Any) -> tuple[Wide, ...]:
    """If the search fails in any row, all are unknown: such a row most likely ends the call."""
    problem = posed(objective, 6, "||||", arguments)

    def midpoints(x: Any, y: Any, rows: Any) -> tuple[Any, ...]:
        return tuple(problem.look(np.array([x, y]).T, rows).T)

    rows = np.arange(len(problem.box.low))
    try:
        *near, _ = minima.minimise(midpoints, *map(nearest_float, arguments[:6]), rows)
    except ConvergenceError:
        raise Unknown from None
    sides = np.full((2, rows.size), FREE)
    return tuple(map(compact, _level(problem, rows >= 0, np.array(near), sides)))


def find_least(objective: Routine, ends: str, *arguments: Any) -> tuple[Wide, ...]:
    problem = posed(objective, parts_of_objective(len(ends) // 2), ends, arguments)
    best, lead = lowest(problem.look, problem.box)
    is_found, is_kink = is_fit(problem.box, best), best.sides[:, 0] == KINK
    found = _level(problem, is_found & ~is_kink, best.x.T, best.sides.T)
    if is_kink.any():
        pairs = zip(_at_kink(problem, is_found & is_kink, best.x[:, 0]), found, strict=True)
        found = [choose(is_kink, *pair) for pair in pairs]
    *point, value = found
    value = value + within(wide(np.minimum(lead, 0)))
    is_ahead = (lead > TIE * abs(best.value)) & ~np.isnan(value.high)
    places = [provided(x, is_ahead) for x in (*point, *map(wide, best.sides.T))]
    return tuple(map(compact, (*places[: len(point)], value, *places[len(point) :], wide(lead))))


def _level(problem: Posed, is_wanted: Any, near: Any, sides: Any) -> list[Wide]:
    """The unknowns, and the value: that at the point, less each slope times its step."""
    count, is_free = len(sides), sides == FREE
    point = [
        choose(side == LOW, low, choose(side == HIGH, high, wide(x)))
        for x, side, (low, high) in zip(near, sides, problem.ranges, strict=True)
    ]
    seen: list[Sequence[Wide]] = []

    def if_free(parts: Sequence[Wide]) -> list[Wide]:
        return [choose(free, x, exact(0)) for free, x in zip(is_free, parts, strict=False)]

    def linearised(point: Sequence[Wide]) -> Linearised:
        seen.append(parts := problem.at(is_wanted, point))
        return if_free(parts[1:]), [
            [choose(is_free[i] & is_free[j], x, exact(int(i == j))) for j, x in enumerate(row)]
            for i, row in enumerate(symmetric(parts[count + 1 :], count))
        ]

    steps = newton_steps(
        linearised(point),
        lambda reaches: linearised([x + by for x, by in zip(point, if_free(reaches), strict=True)]),
        _if_convex,
        problem.box.size(near.T).T,
    )
    (value, *_), (values, *slopes) = seen
    found = [x - step for x, step in zip(point, steps, strict=True)]
    is_sure = np.isfinite(values.high)
    for side, slope, holds in zip(sides, slopes, problem.holds(found), strict=False):
        is_sure = is_sure & np.where(side == FREE, holds, side * slope.sign() < 0)
    return [provided(x, is_sure) for x in (*found, value - dot(if_free(slopes), steps))]


def _if_convex(curvatures: Sequence[Sequence[Wide]], slopes: Sequence[Wide]) -> list[Wide]:
    steps, pivots = eliminate(curvatures, slopes)
    is_convex = np.all([pivot.sign() > 0 for pivot in pivots], axis=0)
    return [provided(step, is_convex) for step in steps]


def _at_kink(problem: Posed, is_wanted: Any, near: Any) -> list[Wide]:
    """The place and the value. The slope must turn just about where two tangents meet."""
    x, reach = wide(near), wide(aside(near, problem.box.scale[:, 0]))
    (fa, sa, ca), (fb, sb, cb) = (problem.at(is_wanted, [at]) for at in (x - reach, x + reach))
    meeting = x + (fb - fa - reach * (sa + sb)) / (sa - sb)
    x = Wide(meeting.high, meeting.low, np.float64(0), meeting.exponent)
    doubt = within(meeting - x) + within(4 * reach * reach * (abs(ca) + abs(cb)) / (sb - sa))
    reach = farthest(doubt.shifted(4) + within(reach).shifted(-48))
    (fa, sa, _), (fb, sb, _) = (problem.at(is_wanted, [at]) for at in (x - reach, x + reach))
    value = fa + within(4 * reach * (sb - sa))
    is_sure = (sa.sign() < 0) & (sb.sign() >= 0) & ~(abs((value - fb).sign()) > 0)
    return [provided(each, is_sure) for each in (x + within(reach), value)]
