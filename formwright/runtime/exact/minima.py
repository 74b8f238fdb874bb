"""A local minimum: found as for floats, then enclosed by Newton's method on balls."""

from __future__ import annotations

from typing import Any

from ..descent import BAD_BOX, NO_MINIMUM, Box, Objective, find_minimum
from ..errors import ConvergenceError
from .ball import ZERO_BITS, Ball
from .bounds import finite, somewhere, with_depth, within
from .number import is_singular
from .plain import Plain, plain
from .work import TOO_MUCH_WORK, Undecided, spend, work

_STEPS_PER_TRIAL = 8
_BLURRED = "the objective of a minimum is lost in rounding"


def minimise(objective: Objective, *arguments: Any) -> tuple[Any, Any, Any]:
    x_low, x_high, x, y_low, y_high, y = map(finite, arguments[:6])
    if not (x_low < x_high and y_low < y_high):
        raise ConvergenceError(BAD_BOX)

    def bounded(x: Ball, y: Ball) -> list[Ball]:
        spend(_STEPS_PER_TRIAL)
        return list(map(finite, objective(x, y, *arguments[6:])))

    x, y, least = _enclose(bounded, *_search(bounded, (x_low, x_high, y_low, y_high, x, y)))
    if not (x_low <= x <= x_high and y_low <= y <= y_high):
        raise ConvergenceError(NO_MINIMUM)
    return x, y, least


def _search(objective: Any, box_and_start: tuple[Ball, ...]) -> tuple[Ball, Ball]:
    """A point near the minimum, from the midpoints alone."""
    doubts: list[Undecided] = []

    def midpoints(x: Plain, y: Plain) -> tuple[Plain, ...]:
        try:
            parts = objective(x.ball, y.ball)
            if _is_blurred(parts):
                raise Undecided(_BLURRED)
        except Undecided as doubt:
            doubts.append(doubt)
            raise ValueError from None  # the search turns away from such a point
        return tuple(map(plain, parts))

    *box, x, y = map(plain, box_and_start)
    if not (box[0] < box[1] and box[2] < box[3]):
        raise Undecided("the sides of the box of a minimum cannot be told apart")
    try:
        x, y, _ = find_minimum(midpoints, Box(*box), x, y, Plain(1, 1 - work.bits), work.bits)
    except ConvergenceError:
        if work.allowance < 0:
            raise ConvergenceError(TOO_MUCH_WORK) from None
        if doubts:
            raise doubts[-1] from None
        _check_for_singularity(objective, box_and_start)
        raise
    return x.ball, y.ball


def _check_for_singularity(objective: Any, box: tuple[Ball, ...]) -> None:
    """An objective that is 0/0 at an arbitrary point is so by its arguments, and may have a limit."""
    x_low, x_high, y_low, y_high, *_ = box
    try:
        objective(somewhere(x_low, x_high), somewhere(y_high, y_low))
    except (Undecided, ValueError, ArithmeticError) as error:
        if is_singular(error):
            raise


def _is_blurred(parts: list[Ball]) -> bool:
    """Whether some error is not small against the derivatives that guide the search."""
    errors = [part.exp + part.rad.bit_length() for part in parts if part.rad]
    sizes = [part.top for part in parts[1:] if not part.holds_zero]
    return bool(errors) and (not sizes or max(errors) > max(sizes) - work.bits // 3)


def _enclose(objective: Any, x: Ball, y: Ball) -> tuple[Ball, Ball, Ball]:
    """The minimum near a point, and the value there.

    If Newton's step, taken with every Hessian in a box, stays in that box, then the gradient has
    just one zero there. If every such Hessian is positive definite, that zero is a minimum.
    """
    _, fx, fy, *hessian = objective(x, y)
    steps = _newton_step(fx, fy, *hessian)
    for _ in range(4):
        reaches = [4 * within(step) for step in steps]
        box = with_depth(x + reaches[0], 0), with_depth(y + reaches[1], 0)
        value, *gradient, fxx, fxy, fyy = objective(*box)
        steps = _newton_step(fx, fy, fxx, fxy, fyy)
        if all(map(_fits, steps, reaches)):
            depth = max(part.depth for part in gradient)
            return with_depth(x + steps[0], depth), with_depth(y + steps[1], depth), value
    raise _unconfirmed()


def _fits(step: Ball, reach: Ball) -> bool:
    return step.is_zero or (not reach.is_zero and step.top < reach.top)


def _newton_step(fx: Ball, fy: Ball, fxx: Ball, fxy: Ball, fyy: Ball) -> list[Ball]:
    determinant = fxx * fyy - fxy * fxy
    if not all(each.man > each.rad for each in (fxx, determinant)):
        raise _unconfirmed()
    return [(fxy * fy - fyy * fx) / determinant, (fxy * fx - fxx * fy) / determinant]


def _unconfirmed() -> Exception:
    return Undecided(NO_MINIMUM) if work.level < ZERO_BITS else ConvergenceError(NO_MINIMUM)
