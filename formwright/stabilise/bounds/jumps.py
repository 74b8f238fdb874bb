"""Bounds for the functions that jump. A case is sure only if no error could carry it over a jump."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ..graph import Term
from .amounts import Amount, Sizes
from .rounding import ROUNDING, Bounded, as_absolute, clear_of_zero


def _between_jumps(sizes: Sizes, past: Term, period: Term, error: Amount) -> list[Term]:
    """The tests that a value, which is so far past one jump, is clear of it and of the next."""
    if not error:
        return []
    blur = sizes.term(error * (2 * ROUNDING))
    return [sizes.apply(">=", past, blur), sizes.apply(">", sizes.apply("-", period, past), blur)]


def _floor(sizes: Sizes, value: Term, x: Bounded) -> Bounded:
    x, one = as_absolute(sizes, x), sizes.graph.number(1.0)
    tests = _between_jumps(sizes, sizes.apply("-", x.value, value), one, x.absolute)
    return Bounded(value, is_whole=True).after(x).provided(*tests)


def _mod(sizes: Sizes, value: Term, x: Bounded, y: Bounded) -> Bounded:
    """A remainder is exact, until the divisor is added to one of the wrong sign."""
    x, y = as_absolute(sizes, x), as_absolute(sizes, y)
    periods = sizes.over(sizes.of(x.value), y.value, is_divisor=True) + 2
    error = x.absolute + sizes.times(y.absolute, periods)
    tests = _between_jumps(sizes, sizes.magnitude(value), sizes.magnitude(y.value), error)
    is_whole = x.is_whole and y.is_whole and sizes.range(y.value).most <= 2**53
    is_rounded = not is_whole and sizes.range(x.value).side * sizes.range(y.value).side < 1
    found = Bounded(value, Amount(float(is_rounded)), error, is_whole=is_whole)
    return found.after(x, y).provided(*tests)


def _impulse(sizes: Sizes, value: Term, x: Bounded) -> Bounded:
    return replace(clear_of_zero(sizes, x), value=value, is_whole=True)


JUMPS: dict[str, Callable[..., Bounded]] = {
    "jumps.floor": _floor,
    "jumps.mod": _mod,
    "jumps.impulse": _impulse,
    "jumps.no_branch": lambda sizes, value, *_: Bounded(value, is_whole=True),
}
