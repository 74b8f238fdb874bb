"""Interval arithmetic with exact ends, which may be open or infinite."""

from __future__ import annotations

import random
from collections.abc import Callable
from typing import NamedTuple

from flint import arb, fmpq

from ..expressions.balls import NoValueError, UnsureError, Value, midpoint, real_root, whole_power
from ..expressions.terms import Signs

BITS = 128
_NIL = fmpq()
_HUGE = fmpq(2) ** 1200


class Interval(NamedTuple):
    """An end that is None is infinite."""

    low: fmpq | None = None
    high: fmpq | None = None
    low_open: bool = False
    high_open: bool = False

    @property
    def is_empty(self) -> bool:
        if self.low is None or self.high is None:
            return False
        return self.low > self.high or (self.low == self.high and (self.low_open or self.high_open))

    @property
    def is_point(self) -> bool:
        return self.low is not None and self.low == self.high

    @property
    def is_bounded(self) -> bool:
        return self.low is not None and self.high is not None

    @property
    def signs(self) -> Signs:
        low, high = self.low, self.high
        below, above = low is None or low < 0, high is None or high > 0
        zero = (below or (low == 0 and not self.low_open)) and (
            above or (high == 0 and not self.high_open)
        )
        return frozenset(s for s, has in ((-1, below), (0, zero), (1, above)) if has)


LINE = Interval()
FROM_ZERO, TO_ZERO, ABOVE_ZERO = Interval(_NIL), Interval(None, _NIL), Interval(_NIL, None, True)


def point(value: fmpq | int) -> Interval:
    return Interval(fmpq(value), fmpq(value))


def with_signs(signs: Signs) -> Interval:
    is_open = 0 not in signs
    low, high = None if -1 in signs else _NIL, None if 1 in signs else _NIL
    return Interval(low, high, is_open and low is not None, is_open and high is not None)


def negative(x: Interval) -> Interval:
    low, high = (None if end is None else -end for end in (x.high, x.low))
    return Interval(low, high, x.high_open, x.low_open)


def meet(x: Interval, y: Interval) -> Interval:
    low, low_open, high, high_open = x.low, x.low_open, x.high, x.high_open
    if y.low is not None and (low is None or (y.low, y.low_open) > (low, low_open)):
        low, low_open = y.low, y.low_open
    if y.high is not None and (high is None or (y.high, not y.high_open) < (high, not high_open)):
        high, high_open = y.high, y.high_open
    return Interval(low, high, low_open, high_open)


def hull(x: Interval, y: Interval) -> Interval:
    low, low_open, high, high_open = None, False, None, False
    if x.low is not None and y.low is not None:
        low, low_open = min((x.low, x.low_open), (y.low, y.low_open))
    if x.high is not None and y.high is not None:
        high, is_closed = max((x.high, not x.high_open), (y.high, not y.high_open))
        high_open = not is_closed
    return Interval(low, high, low_open, high_open)


def whole_numbers(x: Interval) -> Interval:
    low = None if x.low is None else fmpq(x.low.floor() + 1 if x.low_open else x.low.ceil())
    high = None if x.high is None else fmpq(x.high.ceil() - 1 if x.high_open else x.high.floor())
    return Interval(low, high)


def plus(x: Interval, y: Interval) -> Interval:
    low = None if x.low is None or y.low is None else x.low + y.low
    high = None if x.high is None or y.high is None else x.high + y.high
    return Interval(low, high, x.low_open or y.low_open, x.high_open or y.high_open)


def times(x: Interval, y: Interval) -> Interval:
    if x.low is None or x.low < 0:
        if x.high is not None and x.high <= 0:
            return negative(times(negative(x), y))
        return hull(times(meet(x, TO_ZERO), y), times(meet(x, FROM_ZERO), y))
    if y.low is None or y.low < 0:
        return times(y, x)
    if x.high == 0 or y.high == 0:
        return point(0)
    low_open = (x.low_open and (y.low_open or y.low != 0)) or (y.low_open and x.low != 0)
    high = None if x.high is None or y.high is None else x.high * y.high
    return Interval(x.low * y.low, high, low_open, x.high_open or y.high_open)


def inverse(x: Interval) -> Interval:
    if x.low is not None and x.low >= 0 and x.high != 0:
        low, low_open = (_NIL, True) if x.high is None else (1 / x.high, x.high_open)
        return Interval(low, 1 / x.low if x.low else None, low_open, x.low_open)
    if x.high is not None and x.high <= 0 and x.low != 0:
        return negative(inverse(negative(x)))
    return LINE


def around(value: Value) -> Interval:
    """An interval that holds a ball, with ends of modest length."""
    if isinstance(value, fmpq):
        if value.height_bits() <= 4 * BITS:
            return point(value)
        value = arb(value)
    if not value.is_finite():
        return LINE
    return Interval(_rounded_down(value.lower()), _minus(_rounded_down(-value.upper())))


def _minus(end: fmpq | None) -> fmpq | None:
    return None if end is None else -end


def _rounded_down(end: arb) -> fmpq | None:
    end = end.lower()
    if abs(end) > _HUGE:
        return _HUGE if end > 0 else None
    if abs(end) * _HUGE < 1:
        return _NIL if end >= 0 else -1 / _HUGE
    return midpoint(end)


def shortened(x: Interval) -> Interval:
    if all(end is None or end.height_bits() <= 4 * BITS for end in x[:2]):
        return x
    return rising(lambda end: end, x)


def rising(function: Callable[[fmpq], Value], x: Interval, image: Interval = LINE) -> Interval:
    """The values of a strictly increasing function, all of which lie in ``image``."""

    def at(end: fmpq | None) -> Interval:
        try:
            value = None if end is None else function(end)
        except (NoValueError, UnsureError):
            return LINE
        if value is None:
            return LINE
        # Rounding a tiny value to zero must not lose its sign.
        return meet(around(value), ABOVE_ZERO) if value > 0 else around(value)

    low, high = at(x.low), at(x.high)
    return meet(Interval(low.low, high.high, x.low_open or low.low_open, x.high_open), image)


def power(x: Interval, exponent: int) -> Interval:
    if exponent <= 0:
        return inverse(power(x, -exponent)) if exponent else point(1)
    if exponent % 2:
        return rising(lambda end: whole_power(end, exponent), x)
    halves = [half for each in (x, negative(x)) if not (half := meet(each, FROM_ZERO)).is_empty]
    return rising(lambda end: whole_power(end, exponent), hull(halves[0], halves[-1]))


def radical(x: Interval, degree: int) -> Interval:
    if degree % 2 == 0:
        x = meet(x, FROM_ZERO)
    return FROM_ZERO if x.is_empty else rising(lambda end: real_root(end, degree), x)


def coarse(x: Interval, bits: int) -> Interval:
    """A wider interval with short ends."""

    def down(end: fmpq | None) -> fmpq | None:
        if end is None or end.height_bits() <= bits:
            return end
        unit = fmpq(2) ** (end.p.bit_length() - end.q.bit_length() - bits)
        return (end / unit).floor() * unit

    return x._replace(low=down(x.low), high=_minus(down(_minus(x.high))))


def inside(side: Interval, is_whole: bool, generator: random.Random) -> fmpq:
    """A number with no special property."""
    share = fmpq(1 + int(generator.random() * 996), 997)
    odds = (share / (1 - share)) ** 2
    if side.low is not None:
        value = side.low + (odds if side.high is None else (side.high - side.low) * share)
    else:
        value = odds - 1 / odds if side.high is None else side.high - odds
    return fmpq((value + fmpq(1, 2)).floor()) if is_whole else value
