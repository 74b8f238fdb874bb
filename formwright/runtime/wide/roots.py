"""A root: sought in floats by the twin's own steps, then enclosed by Newton's method on balls.

The search is trusted with nothing. It follows the twin's so as to pick the same one of several
roots. A row that has no point to try holds NaN, and costs no evaluation.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..search.ladder import first_brackets
from .library import maximum, minimum
from .number import Wide, choose, fits, nearest_float, order, provided, wide, within
from .rows import Routine, compact, or_unknown_at, row_count
from .systems import posed

Equation = Callable[[Wide], Sequence[Wide]]

# The twin gives Newton's method up between these two, at a step that depends on its precision.
_SURE_STEPS, _NEWTON_STEPS = 16, 22
_BRACKET_STEPS = 100
_CLOSE = 2.0**-45


class _Trial(NamedTuple):
    x: Any
    sign: Any
    """0 where the residual may be zero, and NaN where it has no value."""
    step: Any

    @property
    def has_arrived(self) -> Any:
        return (self.sign == 0) | _is_close(self.x, self.x - self.step)


def solve(residual: Routine, low: Wide, high: Wide, start: Wide, *rest: Any) -> Wide:
    size = row_count([low, high, start, *rest])
    low, high = provided(minimum(low, high), np.isfinite(start.high)), maximum(low, high)
    first, last = (np.full(size, _inside(*end)) for end in ((low, 1), (high, -1)))

    def equation(x: Wide) -> Sequence[Wide]:
        return or_unknown_at(~np.isnan(x.high), residual, 2, x, *rest)

    look = partial(_look, equation)
    near, is_soon = _by_newton(look, first, last, nearest_float(start))
    root = _enclosed(equation, near)
    if not (is_done := is_soon & ~np.isnan(root.high)).all():
        other = _by_bracket(look, *np.where(is_done, np.nan, [first, last]))
        # A pole at an end looks like an arrival. Any other may be the twin's, so it must agree.
        agrees = np.isnan(near) | _is_close(near, np.array([first, last, other])).any(axis=0)
        root = choose(is_done, root, _enclosed(equation, np.where(agrees, other, np.nan)))
    return compact(provided(root, (low <= root).holds & (root <= high).holds))


def _enclosed(equation: Equation, x: Any) -> Wide:
    """If Newton's step, taken with every slope in a ball, stays in it, the ball holds one root.

    A pole, a jump or a kink in the ball leaves the residual or its slope unknown there.
    """
    centre = wide(x)
    value, slope = equation(centre)
    reach = within(value / slope).shifted(1)
    values, slopes = equation(centre + reach)
    step = value / slopes
    return provided(centre - step, fits(step, reach) & np.isfinite(values.high))


def _is_close(x: Any, other: Any) -> Any:
    return abs(x - other) <= _CLOSE * abs(x)


def _inside(end: Wide, way: int) -> Any:
    x = nearest_float(end)
    return np.where(way * order(wide(x), end) >= 0, x, np.nextafter(x, way * np.inf))


def _look(equation: Equation, x: Any) -> _Trial:
    value, slope = equation(wide(x))
    sign = np.sign(value.high) * ~np.isnan(value.sign())
    return _Trial(x, sign, nearest_float(value / slope))


def _by_newton(look: Callable[[Any], _Trial], low: Any, high: Any, x: Any) -> tuple[Any, Any]:
    """Where it arrives, and whether so soon that the twin's does too."""
    near, is_soon, may_be_zero = np.full(low.size, np.nan), np.False_, (low <= 0) & (high >= 0)
    for count in range(_NEWTON_STEPS):
        trial = look(x := np.clip(x, low, high))
        target, has_arrived = x - trial.step, trial.has_arrived
        near = np.where(has_arrived, np.where(np.isnan(target), x, target), near)
        is_soon = is_soon | (has_arrived & (count < _SURE_STEPS))
        to_zero = may_be_zero & (abs(target) < 2.0**-16 * abs(x))  # no step would ever reach it
        may_be_zero = may_be_zero & ~to_zero
        has_stopped = has_arrived | (np.clip(target, low, high) == x)
        x = np.where(has_stopped, np.nan, np.where(to_zero, 0.0, target))
        if np.isnan(x).all():
            break
    return near, is_soon


def _beside(look: Callable[[Any], _Trial], end: Any, other: Any) -> _Trial:
    """The trial nearest to an end that has a sign. The end itself may be a pole, or 0/0."""
    width, trial = abs(other - end), look(end)
    inward = np.copysign(np.where(end == 0, width, np.minimum(abs(end), width)), other - end)
    for share in (2.0**-50, 2.0**-30):
        if (is_open := ~(abs(trial.sign) > 0) & ~np.isnan(end)).any():
            again = look(np.where(is_open, end + share * inward, np.nan))
            trial = _Trial(*np.where(is_open, again, trial))
    return trial


def _by_bracket(look: Callable[[Any], _Trial], low: Any, high: Any) -> Any:
    """Halve the range of exponents, then take quick steps while they shrink, or else halve."""
    older, trial = _beside(look, low, high), _beside(look, high, low)
    low, high, low_sign, going = older.x, trial.x, older.sign, older.sign * trial.sign < 0
    found, moved, leap = (np.full(low.size, each) for each in (np.nan, np.inf, 0.5))
    for _ in range(_BRACKET_STEPS):
        if not going.any():
            break
        x = trial.x - trial.step * (trial.x - older.x) / (trial.step - older.step)
        is_quick = (low < x) & (x < high) & (2 * abs(x - trial.x) <= moved)
        near, far = np.minimum(abs(low), abs(high)), np.maximum(abs(low), abs(high))
        by_size = np.where(near == 0, far * leap, np.sqrt(near) * np.sqrt(far))
        x = np.where(is_quick, x, (low + high) / 2)
        x = np.where(far > 4 * near, np.copysign(by_size, low + high), x)
        x = np.where((low < 0) & (high > 0), 0.0, x)
        leap = np.where(near == 0, leap * leap, leap)
        moved, older, trial = abs(x - trial.x), trial, look(np.where(going, x, np.nan))
        low, high = np.where(trial.sign == low_sign, [x, high], [low, x])
        # Beside a pole the steps are small too, but they grow.
        is_closing = (trial.sign == 0) | ~(2 * abs(trial.step) > abs(older.step))
        is_over = going & ((trial.has_arrived & is_closing) | _is_close(low, high))
        found = np.where(is_over, x - trial.step, found)
        going = going & ~is_over & ~np.isnan(trial.sign)
    return found


def solve_open(residual: Routine, ends: str, *arguments: Any) -> Wide:
    """In the first bracket that the ladder gives. Any other is left to the twin."""
    problem = posed(residual, 2, ends, arguments)
    low, high = first_brackets(problem.look, problem.box)
    return solve(residual, wide(low), wide(high), wide(low / 2 + high / 2), *problem.rest)
