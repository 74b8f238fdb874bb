"""How a search in floats calls a twin's routine, and how Newton's method encloses what it finds."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf, ldexp, nan
from typing import Any

import numpy as np

from ..errors import ConvergenceError, Refusal
from ..search.box import box_of
from .ball import ZERO, ZERO_BITS, Ball
from .bounds import finite, is_round_zero, with_depth, within
from .infinite import Infinite
from .number import Void
from .plain import Plain, plain
from .work import Undecided, extra_bits, spend, work

Linearised = tuple[Sequence[Ball], Sequence[Sequence[Ball]]]
"""Residuals and their Jacobian."""
Solve = Callable[[Sequence[Sequence[Ball]], Sequence[Ball]], Sequence[Any]]

NO_VALUE = (Undecided, Refusal, ValueError, ArithmeticError)
_STEPS_PER_TRIAL = 2
# A search that failed among blurred values is tried again, up to this precision.
_SECOND_LOOK = 300
# Beyond this precision, a search needs only a part of what its result does.
_SEARCH_BITS = 256
_FLOAT_RANGE = 1020


def rough(x: Any) -> float:
    """The midpoint as a float. What is too small for one still keeps its sign."""
    if not isinstance(x, Ball):
        return x.sign() * inf if isinstance(x, Infinite) else nan
    if x.holds_zero or abs(x.top) > _FLOAT_RANGE:
        return x.known_sign * (inf if x.top > 0 and not x.holds_zero else 2.0**-_FLOAT_RANGE)
    shift = x.man.bit_length() - x.den.bit_length()
    return ldexp((x.man << max(-shift, 0)) / (x.den << max(shift, 0)), x.exp + shift)


def point_at(x: float) -> Ball:
    top, bottom = x.as_integer_ratio()
    return Plain(top, 1 - bottom.bit_length()).ball


class Probe:
    """A routine in its box. It remembers why points had no value."""

    def __init__(
        self, routine: Callable[..., Any], width: int, ends: str, arguments: Sequence[Any]
    ) -> None:
        count = len(ends) // 2 * 3
        self._routine, self._width, self._rest = routine, width, arguments[count:]
        self.ranges = [arguments[place : place + 2] for place in range(0, count, 3)]
        for end in (end for pair in self.ranges for end in pair if isinstance(end, Void)):
            raise end.error
        self.box = box_of(ends, list(map(rough, arguments[:count])), 1)
        self._ends = [{rough(end): end for end in pair} for pair in self.ranges]
        self._errors: list[Exception] = []
        self._has_value = self._is_blurred = False

    def __call__(self, point: Sequence[Ball]) -> Sequence[Any]:
        """The routine's results, with a ``Void`` for each that has no value."""
        spend(_STEPS_PER_TRIAL)
        try:
            parts: Sequence[Any] = self._routine(*point, *self._rest)
        except NO_VALUE as error:
            spend(0)  # an inner solver may fail at one point, but the work must not have run out
            parts = [Void(error)] * self._width
        self._errors += [part.error for part in parts if isinstance(part, Void)][:1]
        self._has_value |= isinstance(parts[0], Ball)
        self._is_blurred |= is_round_zero(parts[0]) and not parts[0].is_zero
        return parts

    def look(self, points: Any, _: Any) -> Any:
        table, steepest = [], work.steepest
        for row in points.tolist():
            if not np.isfinite(row).all():
                table.append([nan] * self._width)
                continue
            pairs = zip(row, self._ends, strict=True)
            with extra_bits(min(0, max(_SEARCH_BITS, work.bits // 4) - work.bits)):
                parts = self([ends[x] if x in ends else point_at(x) for x, ends in pairs])
            table.append(list(map(rough, parts)))
        work.steepest = steepest  # a steep exponential at a point on the way says nothing of a zero
        return np.array(table).reshape(-1, self._width)

    def failure(self, reason: str) -> Exception:
        """A routine that has no value anywhere lacks it by its arguments, and may have a limit."""
        if self._errors and not self._has_value:
            return self._errors[len(self._errors) // 2]
        is_doubtful = any(isinstance(error, Undecided) for error in self._errors)
        if (is_doubtful or self._is_blurred) and work.level < _SECOND_LOOK:
            return Undecided(reason)
        return ConvergenceError(reason)


def unconfirmed(reason: str) -> Exception:
    return Undecided(reason) if work.level < ZERO_BITS else ConvergenceError(reason)


def enclosed(
    linearised: Callable[[Sequence[Ball]], Linearised], point: Sequence[Ball], solve: Solve
) -> list[Ball] | None:
    """Balls around the solution near a point, if there is certainly one.

    If Newton's step, taken with every Jacobian in a box, stays in that box, then the box holds just
    one solution. A pole, a jump or a kink in the box leaves the Jacobian with no value. The last
    call is over that box.
    """
    steepest = work.steepest
    for left in reversed(range(work.bits.bit_length() + 4)):
        work.steepest = steepest
        residuals, slopes = linearised(point)
        steps = solve(slopes, residuals)
        if not all(isinstance(step, Ball) for step in steps):
            return None
        if not left or all(map(_is_lost, steps, point)):
            break
        point = [_centre(x - step) for x, step in zip(point, steps, strict=True)]
    for _ in range(len(point) + 3):
        reaches = [4 * within(step) for step in steps]
        box = [with_depth(x + reach, 0) for x, reach in zip(point, reaches, strict=True)]
        over_box, slopes = linearised(box)
        steps = solve(slopes, residuals)
        if not all(isinstance(step, Ball) for step in steps):
            return None
        if all(map(_fits, steps, reaches)):
            depth = max(part.depth for part in over_box)
            return [with_depth(x - step, depth) for x, step in zip(point, steps, strict=True)]
    return None


def all_finite(parts: Sequence[Any]) -> list[Ball]:
    return list(map(finite, parts))


def _centre(x: Ball) -> Ball:
    return ZERO if x.holds_zero else plain(x).ball


def _is_lost(step: Ball, x: Ball) -> bool:
    return step.holds_zero or (not x.is_zero and step.top < x.top - work.bits + 8)


def _fits(step: Ball, reach: Ball) -> bool:
    return step.is_zero or (not reach.is_zero and step.top < reach.top)
