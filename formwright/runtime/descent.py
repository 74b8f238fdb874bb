"""The search for a minimum in two unknowns: Newton's method within a radius of trust.

The same steps serve floats, twins and arrays. They branch only through ``pick``, which is
``np.where`` for arrays, and divide by nothing that can be zero. Lengths are in box widths.
"""

from __future__ import annotations

from collections.abc import Callable
from math import inf, nan
from typing import Any, NamedTuple

from .errors import ConvergenceError
from .floats.control import either

Objective = Callable[..., tuple[Any, ...]]
Pick = Callable[[Any, Any, Any], Any]

BAD_BOX = "the box given for the minimum is empty"
BAD_START = "the objective or its derivatives have no finite value at the start of the search"
NO_MINIMUM = (
    "the search found no point inside its box that it could confirm as a minimum. "
    "If that may lie on an edge, pass edges=True to minimum()"
)

STEPS = 400
# A step this much smaller than the last shows quadratic convergence.
_SHARP_DROP = 1e-4


class Box(NamedTuple):
    x_low: Any
    x_high: Any
    y_low: Any
    y_high: Any


class Spot(NamedTuple):
    """A point, with the value, gradient and Hessian there."""

    x: Any
    y: Any
    value: Any
    fx: Any
    fy: Any
    fxx: Any
    fxy: Any
    fyy: Any


class Pace(NamedTuple):
    """What the steps so far have shown."""

    radius: Any = 0.25
    previous: Any = nan
    """The length of the last step if it was Newton's."""
    feature: Any = 0
    """Over what length the curvature changes."""


class Move(NamedTuple):
    """Where to go next. ``settled`` says that the steps have ended, to working precision."""

    x: Any
    y: Any
    length: Any
    is_newton: Any
    is_tiny: Any
    settled: Any


def clip(x: Any, low: Any, high: Any, pick: Pick) -> Any:
    return pick(x < low, low, pick(x > high, high, x))


def look(objective: Objective, x: Any, y: Any, box: Box) -> Spot:
    value, fx, fy, fxx, fxy, fyy = objective(x, y)
    wide, tall = box.x_high - box.x_low, box.y_high - box.y_low
    curvatures = fxx * wide * wide, fxy * wide * tall, fyy * tall * tall
    return Spot(x, y, value, fx * wide, fy * tall, *curvatures)


def is_finite(spot: Spot) -> Any:
    return sum(map(abs, spot[2:])) < inf


def propose(spot: Spot, box: Box, pace: Pace, eps: Any, pick: Pick) -> Move:
    """The next step."""
    radius, previous, _ = pace
    fx, fy, fxx, fxy, fyy = _scaled(spot, pick)
    dx, dy, convex = _to_bottom(fx, fy, fxx, fxy, fyy, pick)
    is_newton = convex & (abs(dx) + abs(dy) <= radius)
    if is_newton is not True and not (hasattr(is_newton, "all") and is_newton.all()):
        short_x, short_y = _cautious(fx, fy, fxx, fxy, fyy, radius, pick)
        dx, dy = pick(is_newton, dx, short_x), pick(is_newton, dy, short_y)
    length = abs(dx) + abs(dy)

    wide, tall = box.x_high - box.x_low, box.y_high - box.y_low
    to_x, to_y = spot.x + dx * wide, spot.y + dy * tall
    x, y = clip(to_x, box.x_low, box.x_high, pick), clip(to_y, box.y_low, box.y_high, pick)
    is_newton = is_newton & (x == to_x) & (y == to_y)
    tiny_x, tiny_y = _tiny(x, y, box, pace, eps)
    is_tiny = is_newton & (abs(dx) <= tiny_x) & (abs(dy) <= tiny_y)
    # Tiny steps that drop sharply converge quadratically; those that stop falling may be rounding.
    ended = (length <= _SHARP_DROP * previous) | (length >= previous) | (length <= eps**3)
    return Move(x, y, length, is_newton, is_tiny, is_tiny & ended)


def _scaled(spot: Spot, pick: Pick) -> list[Any]:
    """The derivatives at order 1, so that the determinant neither overflows nor underflows."""
    scale = sum(map(abs, spot[3:]))
    scale = pick(scale > 0, scale, 1)
    return [part / scale for part in spot[3:]]


def _tiny(x: Any, y: Any, box: Box, pace: Pace, eps: Any) -> tuple[Any, Any]:
    """How short a last step must be in each unknown. The floor is for one that ends at zero."""
    near, floor = eps**0.5 / 16, eps**0.75 * pace.feature + eps**3
    wide, tall = box.x_high - box.x_low, box.y_high - box.y_low
    return near * abs(x / wide) + floor, near * abs(y / tall) + floor


def is_sure(move: Move, pace: Pace) -> Any:
    """Whether the steps ended as they do at a minimum: sharply, and on an even curvature."""
    return (move.length <= _SHARP_DROP * pace.previous) & (8 * pace.previous < pace.feature)


def holds_beyond(
    objective: Objective, spot: Spot, box: Box, pace: Pace, eps: Any, pick: Pick
) -> Any:
    """Whether, some way past the last step, the curvature is the same or the way leads uphill.

    Steps are tiny on the flank of a pole too, but there neither is so.
    """
    fx, fy, fxx, fxy, fyy = _scaled(spot, pick)
    dx, dy, _ = _to_bottom(fx, fy, fxx, fxy, fyy, pick)
    tiny_x, tiny_y = _tiny(spot.x, spot.y, box, pace, eps)
    share = abs(dx) / tiny_x + abs(dy) / tiny_y
    dx, dy = (32 * part / pick(share > 0, share, 1) for part in (dx, dy))
    x, y = spot.x + dx * (box.x_high - box.x_low), spot.y + dy * (box.y_high - box.y_low)
    beyond = look(objective, x, y, box)
    return (8 * _drift(spot, beyond, pick) < 1) | (beyond.fx * dx + beyond.fy * dy > 0)


def _drift(spot: Spot, other: Spot, pick: Pick) -> Any:
    """The relative change of the curvatures."""
    pairs = ((spot.fxx, other.fxx), (spot.fyy, other.fyy))
    return sum(abs(new - old) / pick(old == 0, 1, abs(old)) for old, new in pairs)


def _to_bottom(fx: Any, fy: Any, fxx: Any, fxy: Any, fyy: Any, pick: Pick) -> tuple[Any, Any, Any]:
    """The step to the bottom of a quadratic, and whether it has one."""
    determinant = fxx * fyy - fxy * fxy
    convex = (fxx > 0) & (determinant > 0)
    divisor = pick(convex, determinant, inf)
    return (fxy * fy - fyy * fx) / divisor, (fxy * fx - fxx * fy) / divisor, convex


def _cautious(
    fx: Any, fy: Any, fxx: Any, fxy: Any, fyy: Any, radius: Any, pick: Pick
) -> tuple[Any, Any]:
    """A step downhill of about the radius at most. It turns to the gradient as that shrinks."""
    least = (fxx + fyy) / 2 - (((fxx - fyy) / 2) ** 2 + fxy * fxy) ** 0.5
    downward = pick(least < 0, -least, 0)
    steepness = abs(fx) + abs(fy)
    shift = downward + steepness / radius
    dx, dy, _ = _to_bottom(fx, fy, fxx + shift, fxy, fyy + shift, pick)

    # At a saddle or a peak the gradient is no guide, so follow the curvature down.
    stuck = 1000 * steepness < downward * radius
    along_x, along_y = pick(fxx < fyy, least - fyy, fxy), pick(fxx < fyy, fxy, least - fxx)
    along_x = pick(abs(along_x) + abs(along_y) > 0, along_x, 1)
    reach = pick(fx * along_x + fy * along_y > 0, -radius, radius) / (abs(along_x) + abs(along_y))
    return pick(stuck, reach * along_x, dx), pick(stuck, reach * along_y, dy)


def judge(
    spot: Spot, move: Move, trial: Spot, pace: Pace, eps: Any, pick: Pick
) -> tuple[Any, Pace]:
    """Whether to take the step, and the pace for the next."""
    radius = pace.radius
    # Close to the minimum, rounding hides the fall in value but not that in the gradient.
    flatter = abs(trial.fx) + abs(trial.fy) < abs(spot.fx) + abs(spot.fy)
    closing = move.is_newton & (move.length <= eps**0.25) & flatter
    taken = is_finite(trial) & ((trial.value <= spot.value) | closing | move.is_tiny)
    shorter = pick((move.length > 0) & (move.length < radius), move.length, radius) / 4
    has_moved = taken & ((trial.x != spot.x) | (trial.y != spot.y))
    feature = move.length / (_drift(spot, trial, pick) + move.length + eps**3)
    return taken, Pace(
        clip(pick(taken, 2 * radius, shorter), eps * eps, 1, pick),
        pick(taken & move.is_newton, move.length, nan),
        pick(has_moved, feature, pace.feature),
    )


def find_minimum(
    objective: Objective, box: Box, x: Any, y: Any, eps: Any, bits: int
) -> tuple[Any, Any, Any]:
    """The search for one case at a time, in floats or for a twin."""

    def lenient(x: Any, y: Any) -> tuple[Any, ...]:
        try:
            return objective(x, y)
        except (ArithmeticError, ValueError):
            return (nan,) * 6

    if not (box.x_low < box.x_high and box.y_low < box.y_high):
        raise ConvergenceError(BAD_BOX)
    x, y = clip(x, box.x_low, box.x_high, either), clip(y, box.y_low, box.y_high, either)
    spot, pace = look(lenient, x, y, box), Pace()
    if not is_finite(spot):
        raise ConvergenceError(BAD_START)
    for _ in range(STEPS + bits):
        move = propose(spot, box, pace, eps, either)
        if move.settled and (
            is_sure(move, pace) or holds_beyond(lenient, spot, box, pace, eps, either)
        ):
            return move.x, move.y, value_after(spot, move, box)
        trial = look(lenient, move.x, move.y, box)
        taken, pace = judge(spot, move, trial, pace, eps, either)
        spot = trial if taken else spot
    raise ConvergenceError(NO_MINIMUM)


def value_after(spot: Spot, move: Move, box: Box) -> Any:
    """The value at the end of the last step, over which the objective is a quadratic."""
    dx = (move.x - spot.x) / (box.x_high - box.x_low)
    dy = (move.y - spot.y) / (box.y_high - box.y_low)
    return spot.value + (spot.fx * dx + spot.fy * dy) / 2
