"""What vouches for a minimum that a search has found: its slopes and curvatures, on balls."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..errors import ConvergenceError
from ..linear import eliminate, symmetric
from ..search.hollows import aside
from ..search.outcomes import FREE, HIGH, KINK, LOW, NOT_REACHED, Stops
from . import roots
from .ball import Ball
from .bounds import finite, with_depth, within
from .number import Void
from .plain import plain
from .probing import Linearised, Probe, all_finite, enclosed, point_at, unconfirmed
from .work import Undecided, work

Objective = Callable[[Sequence[Ball]], Sequence[Any]]

_NO_CURVATURE = "the minimum could not be confirmed: the objective is too flat or too rough there"


class Hollow(NamedTuple):
    point: Sequence[Ball]
    value: Ball
    sides: Sequence[int]


def confirmed(probe: Probe, stop: Stops) -> Hollow:
    """In one unknown, floats may have mistaken the kind of minimum, so each kind is tried."""
    if probe.box.unknowns > 1:
        return _level(probe, stop)
    ways = {KINK: (_at_kink, _level), FREE: (_level, _flat, _at_kink)}.get(stop.sides[0], (_level,))
    failures: list[Exception] = []
    for way in ways:
        try:
            return way(probe, stop)
        except (Undecided, ArithmeticError, ValueError) as failure:
            failures.append(failure)
    doubts = [failure for failure in failures if isinstance(failure, Undecided)]
    raise doubts[0] if doubts else ConvergenceError(NOT_REACHED)


def bottom(
    objective: Objective, point: Sequence[Ball], free: Sequence[int]
) -> tuple[list[Ball], Sequence[Any]] | None:
    """The minimum near a point over the ``free`` unknowns, and the objective's results over it.

    The gradient has just one zero there, and every Hessian is positive definite.
    """

    if not free:
        return list(point), objective(point)
    last: list[Any] = []

    def filled(moved: Sequence[Ball]) -> list[Ball]:
        new = dict(zip(free, moved, strict=True))
        return [new.get(place, x) for place, x in enumerate(point)]

    def linearised(moved: Sequence[Ball]) -> Linearised:
        value, *parts = last[:] = objective(filled(moved))
        finite(value)
        curvatures = symmetric(parts[len(point) :], len(point))
        return all_finite([parts[i] for i in free]), [
            all_finite([curvatures[i][j] for j in free]) for i in free
        ]

    found = enclosed(linearised, [point[i] for i in free], _if_convex)
    return None if found is None else (filled(found), last)


def _if_convex(curvatures: Sequence[Sequence[Ball]], slopes: Sequence[Ball]) -> Sequence[Any]:
    steps, pivots = eliminate(curvatures, slopes)
    return steps if all(type(x) is Ball and x.known_sign > 0 for x in pivots) else [None]


def _level(probe: Probe, stop: Stops) -> Hollow:
    """Each unknown has no slope, or is pressed against its end. Floats may have mistaken which."""
    point, sides = list(map(point_at, stop.x.tolist())), stop.sides.tolist()
    sides = [FREE if side == KINK else side for side in sides]
    for _ in range(2 * len(sides) + 1):
        point = [
            x if side == FREE else ends[side == HIGH]
            for x, side, ends in zip(point, sides, probe.ranges, strict=True)
        ]
        start = [plain(x).ball if side == FREE else x for x, side in zip(point, sides, strict=True)]
        found = bottom(probe, start, [i for i, side in enumerate(sides) if side == FREE])
        if found is None:
            break
        point, (value, *parts) = found
        rows = symmetric(parts[len(sides) :], len(sides))
        before, sides = sides, list(map(_side, sides, point, probe.ranges, parts, rows))
        if sides == before:
            return Hollow(point, finite(value), sides)
    raise unconfirmed(_NO_CURVATURE)


def _side(side: int, x: Ball, ends: Sequence[Any], slope: Any, curvatures: Sequence[Any]) -> int:
    if side == FREE:
        return LOW if x < ends[0] else HIGH if x > ends[1] else FREE
    if isinstance(slope, Void) and not isinstance(slope.error, Undecided):
        return side  # it is infinite, as that of a square root is, and the search saw it rise
    if pull := slope.sign():
        return side if side * pull < 0 else FREE if ends[0] < ends[1] else -side
    is_bent = all(isinstance(x, Ball) for x in curvatures) and any(x.sign() for x in curvatures)
    return FREE if is_bent else side


def _flat(probe: Probe, stop: Stops) -> Hollow:
    """A slope that crosses zero with no curvature, or an infinite one."""
    (x,), (low, high) = map(point_at, stop.x.tolist()), probe.ranges[0]
    reach = point_at(float(probe.box.size(stop.x)[0, 0]) / 2**20)
    ends = max(x - reach, low), min(x + reach, high)
    if not probe([ends[0]])[1] < 0 < probe([ends[1]])[1]:
        raise ConvergenceError(_NO_CURVATURE)
    x = roots.solve(lambda x: probe([x])[1:], *ends, x)
    return Hollow([x], finite(probe([x])[0]), [FREE])


def _at_kink(probe: Probe, stop: Stops) -> Hollow:
    """Two places between which the slope turns, each time closer to where their tangents meet."""
    x, reach = point_at(float(stop.x[0])), point_at(float(aside(stop.x, probe.box.scale[0])[0]))
    found, depth, first = None, 0, plain(reach)
    for _ in range(work.bits.bit_length() + 2):
        left, right = (probe([place]) for place in (x - reach, x + reach))
        if not all(type(part) is Ball for part in (*left, *right)):
            break
        (fa, sa, ca), (fb, sb, cb) = left, right
        if not (sa.known_sign < 0 and (sb.known_sign > 0 or sb.is_zero)):
            break
        value = fa + within(4 * reach * (sb - sa))
        if not (value - fb).holds_zero:
            raise ConvergenceError(NOT_REACHED)
        depth = depth if found else max(fa.depth, fb.depth)
        found = Hollow([with_depth(x + within(reach), depth)], with_depth(value, depth), [KINK])
        meeting = x + (fb - fa - reach * (sa + sb)) / (sa - sb)
        x, before = plain(meeting).ball, plain(reach)
        doubt = within(meeting - x) + within(4 * reach * reach * (abs(ca) + abs(cb)) / (sb - sa))
        least = (abs(plain(x)) + first).scaled(8 - work.bits)
        reach = (plain(abs(doubt)).scaled(6) + least).ball
        if 4 * plain(reach) > before:
            break
    if found is None:
        raise unconfirmed(NOT_REACHED)
    return found
