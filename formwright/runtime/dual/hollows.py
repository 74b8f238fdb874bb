"""How a minimum moves with the inputs: in a hollow, against a limit, or at a kink."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from ..rebinding import Routine
from ..search.outcomes import FREE, KINK, LOW
from ..wide.rows import branching
from .bases import base, current
from .loops import implicit, unknowns
from .number import Dual, Slopes, added, dual, scaled
from .rules import keys_of, stepwise

_mp = base("library")


class _Unknown(NamedTuple):
    low: Dual
    high: Dual
    side: Dual
    x: Dual


@branching
def moving(objective: Routine, count: int, least: Any, *arguments: Any) -> tuple[Dual, ...]:
    """The place and the value. Each unknown brings its limits, its side and its place, as duals."""
    box = [_Unknown(*arguments[at : at + 4]) for at in range(0, 4 * count, 4)]
    captured, keys = arguments[4 * count :], keys_of(arguments)
    if box[0].side == KINK:
        x, slopes = _at_kink(objective, box[0].x.value, captured, keys)
        return x, Dual(least, slopes)
    at = unknowns([each.x.value for each in box])
    value, *gradient = objective(*at, *captured)
    # To first order, the value does not feel that a free unknown has moved.
    slopes, residuals = {key: value.slope(key) for key in keys if value.moves_with(key)}, []
    margin = current.numbers.one
    for each, x, slope in zip(box, at, gradient, strict=False):
        if each.side == FREE:
            residuals.append(slope)
            margin = margin * _room(each)
        else:
            limit = each.low if each.side == LOW else each.high
            residuals.append(x - limit)
            margin = margin * slope.value
            slopes = added(slopes, scaled(limit.slopes, slope.value))
    # Where an unknown just reaches its limit, or is about to leave it, the place has a kink.
    kink = unless_zero(margin, keys)
    return *(x + kink for x in implicit(at, residuals, keys)), Dual(least, slopes)


def unless_zero(gap: Any, keys: Sequence[Hashable]) -> Dual:
    """Zero, which has no slope by these inputs where the gap is zero."""
    zero = current.numbers.zero
    return stepwise(zero, Dual(gap, dict.fromkeys(keys, zero)))


def _room(unknown: _Unknown) -> Any:
    """Zero just where it is at a limit, which may be infinite."""
    x = unknown.x.value
    far = 1 + abs(x)
    low, high = _mp.maximum(unknown.low.value, x - far), _mp.minimum(unknown.high.value, x + far)
    return (x - low) * (high - x)


def _at_kink(
    objective: Routine, x: Any, captured: Sequence[Any], keys: Sequence[Hashable]
) -> tuple[Dual, Slopes]:
    """It stays where the two sides meet. They are seen a step away, and two steps show the error."""
    numbers = current.numbers

    def seen_from(step: Any) -> list[Slopes]:
        (at,) = unknowns([x])
        left, right = (objective(at + dual(way), *captured)[0] for way in (-step, step))
        (place,) = implicit([at], [left - right], keys)
        direct = {key: left.slope(key) for key in keys if left.moves_with(key)}
        return [place.slopes, added(direct, scaled(place.slopes, left.slope(*at.slopes)))]

    step = numbers.step_clear_of(x)
    place, value = (
        {k: slope + 4 * numbers.within(slope - far.get(k, 0)) for k, slope in near.items()}
        for near, far in zip(seen_from(step), seen_from(2 * step), strict=True)
    )
    return Dual(x, place), value
