"""A value with its slopes by the inputs, and their arithmetic."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

from ..wide.number import Wide
from ..wide.rows import Compound, gathered
from .bases import base, current

Slopes = dict[Hashable, Any]
Test = Callable[[Any, Any], Any]

_mp = base("library")


def _comparison(test: Test) -> Callable[[Dual, Any], Any]:
    def compare(self: Dual, other: Any) -> Any:
        other, numbers = dual(other), current.numbers
        side = numbers.order(self.value, other.value)
        # The twin notes its branches by the frame that asks, which must be just outside this one.
        outcome = numbers.decided(test(side, 0))
        return numbers.condition(outcome, side, self.slopes | other.slopes)

    return compare


class Dual(Compound):
    """``slopes`` lacks every input that can move a little without changing the value at all."""

    __slots__ = ("slopes", "value")
    __array_ufunc__ = None

    def __init__(self, value: Any, slopes: Slopes) -> None:
        self.value, self.slopes = value, slopes

    def slope(self, key: Hashable) -> Any:
        """By one input. Where the value has none, nor has the slope."""
        numbers = current.numbers
        return numbers.where_known(self.slopes.get(key, numbers.zero), self.value)

    def moves_with(self, key: Hashable) -> bool:
        return key in self.slopes or not current.numbers.has_value(self.value)

    def __neg__(self) -> Dual:
        return Dual(-self.value, {key: -slope for key, slope in self.slopes.items()})

    def __abs__(self) -> Dual:
        return Dual(abs(self.value), by_sign(self, self, -self))

    def __add__(self, other: Any) -> Dual:
        other = dual(other)
        return Dual(self.value + other.value, added(self.slopes, other.slopes))

    def __sub__(self, other: Any) -> Dual:
        return self + -dual(other)

    def __rsub__(self, other: Any) -> Dual:
        return -self + dual(other)

    def __mul__(self, other: Any) -> Dual:
        other = dual(other)
        return Dual(self.value * other.value, added(self._times(other), other._times(self)))

    def _times(self, factor: Dual) -> Slopes:
        """A factor that is zero, and stays so as an input moves, leaves no slope by that input."""
        if self.slopes and current.numbers.is_zero(factor.value):
            return {k: x * factor.value for k, x in self.slopes.items() if k in factor.slopes}
        return scaled(self.slopes, factor.value)

    def __truediv__(self, other: Any) -> Dual:
        other = dual(other)
        value = self.value / other.value
        slopes = self.slopes
        if other.slopes:
            slopes = added(slopes, other._times(Dual(-value, slopes)))
        return Dual(value, {key: slope / other.value for key, slope in slopes.items()})

    def __rtruediv__(self, other: Any) -> Dual:
        return dual(other) / self

    def __pow__(self, count: int) -> Dual:
        if count == 1:
            return self
        lower = self.value ** (count - 1)
        return Dual(self.value**count, scaled(self.slopes, lower * count) if self.slopes else {})

    __radd__ = __add__
    __rmul__ = __mul__
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)

    def members(self) -> Iterator[Wide]:
        yield self.value
        yield from self.slopes.values()

    def __getitem__(self, rows: Any) -> Dual:
        return Dual(self.value[rows], {key: slope[rows] for key, slope in self.slopes.items()})

    @classmethod
    def gathered(cls, size: int, places: Sequence[Any], pieces: Sequence[Dual]) -> Dual:
        zero = current.numbers.zero
        keys = dict.fromkeys(key for piece in pieces for key in piece.slopes)
        return Dual(
            gathered(size, places, [piece.value for piece in pieces]),
            {k: gathered(size, places, [p.slopes.get(k, zero) for p in pieces]) for k in keys},
        )


def dual(x: Any) -> Dual:
    """A whole number or a base number is a constant."""
    return x if type(x) is Dual else Dual(_mp.exact(x) if type(x) is int else x, {})


def scaled(slopes: Slopes, factor: Any) -> Slopes:
    one = current.numbers.one
    return {key: factor if slope is one else slope * factor for key, slope in slopes.items()}


def added(first: Slopes, second: Slopes) -> Slopes:
    if not (first and second):
        return first or second
    return first | {k: first[k] + slope if k in first else slope for k, slope in second.items()}


def by_sign(gap: Dual, positive: Dual, negative: Dual) -> Slopes:
    """The slopes of one or the other, which meet in a kink or a jump where ``gap`` is zero."""
    slopes = {}
    for key in gap.slopes | positive.slopes | negative.slopes:
        either = positive.slopes.get(key), negative.slopes.get(key)
        if (slope := current.numbers.by_sign(gap.value, *either)) is not None:
            slopes[key] = slope
    return slopes
