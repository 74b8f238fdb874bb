"""A minimum: found as for floats, then enclosed on balls."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..descent import BAD_BOX, NO_MINIMUM, Box, Objective, find_minimum
from ..errors import ConvergenceError
from ..search.driver import all_stops
from ..search.outcomes import (
    KINK,
    NOT_REACHED,
    ON_EDGE,
    complaint,
    contenders,
    is_barred,
    parts_of_objective,
    winners,
)
from .ball import Ball, exact
from .bounds import finite, somewhere
from .hollows import bottom, confirmed
from .infinite import Infinite
from .library import minimum
from .number import Void, is_singular
from .plain import Plain, plain
from .probing import Probe, rough, unconfirmed
from .work import TOO_MUCH_WORK, Undecided, spend, work

_STEPS_PER_TRIAL = 8
_BLURRED = "the objective of a minimum is lost in rounding"


def find_least(objective: Objective, ends: str, *arguments: Any) -> tuple[Any, ...]:
    """Of minima that tie, the first. Their value does not have to wait until that is known."""
    probe = Probe(objective, parts_of_objective(len(ends) // 2), ends, arguments)
    stops = all_stops(probe.look, box := probe.box)
    rivals = [confirmed(probe, stop) for stop in contenders(stops, box)]
    if not rivals:
        raise probe.failure(complaint(box, winners(stops, box)[0], 0))
    best, *others = sorted(rivals, key=lambda rival: bool(is_barred(box, rival.sides)))
    value, doubt, lead = best.value, None, Infinite(1)
    for other in others:
        lead, value = minimum(lead, abs(other.value - value)), minimum(value, other.value)
        try:
            best = other if other.value < best.value else best
        except Undecided as error:
            doubt = Void(error)
    if is_barred(box, best.sides):
        raise ConvergenceError(ON_EDGE)
    if not box.is_clear(np.array([list(map(rough, best.point))])):
        raise ConvergenceError(NOT_REACHED)
    if others and best.sides[0] != KINK:
        probe(best.point)  # a calculation sheet shows the last call
    point, sides = ([doubt or x for x in xs] for xs in (best.point, map(exact, best.sides)))
    return *point, value, *sides, lead


def minimise(objective: Objective, *arguments: Any) -> tuple[Any, Any, Any]:
    x_low, x_high, x, y_low, y_high, y = map(finite, arguments[:6])
    if not (x_low < x_high and y_low < y_high):
        raise ConvergenceError(BAD_BOX)

    def bounded(x: Ball, y: Ball) -> list[Ball]:
        spend(_STEPS_PER_TRIAL)
        return list(map(finite, objective(x, y, *arguments[6:])))

    near = _search(bounded, (x_low, x_high, y_low, y_high, x, y))
    if (found := bottom(lambda point: bounded(*point), near, [0, 1])) is None:
        raise unconfirmed(NO_MINIMUM)
    (x, y), (least, *_) = found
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
