"""The wide number and its arithmetic."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from .conditions import Condition
from .pairs import UNIT, ordered_sum, two_product, two_sum

# These two factors outweigh a low part, and the roundings in the formula for a bound.
UP, DOWN = 1 + 2.0**-48, 1 - 2.0**-48
# The least radius but zero. It covers whatever underflows in a step, and a shift that was cut short.
_FLOOR = 2.0**-400
_LONGEST_SHIFT = 600
_POWERS_OF_TWO = np.ldexp(1.0, np.arange(-_LONGEST_SHIFT, 61, dtype=np.intc))
_LARGEST_EXPONENT = 2**52
_EXPONENT_OF_ZERO = -(2**60)
_CONSTANT_BITS = 200


class Wide:
    """``(high + low ± radius) * 2**exponent``. Each part is an array, or one value for all rows.

    ``high`` is ``high + low`` rounded, and ``|high| + radius`` is from 1/2 to 1, or zero. It is NaN
    where the number is unknown. An infinite one can be compared, but arithmetic makes it unknown.
    """

    __slots__ = ("exponent", "high", "low", "radius")
    __array_ufunc__ = None

    def __init__(self, high: Any, low: Any, radius: Any, exponent: Any) -> None:
        self.high, self.low, self.radius, self.exponent = high, low, radius, exponent

    @property
    def parts(self) -> tuple[Any, Any, Any, Any]:
        return self.high, self.low, self.radius, self.exponent

    def __getitem__(self, rows: Any) -> Wide:
        return Wide(*(part[rows] if part.ndim else part for part in self.parts))

    def unscaled(self) -> tuple[Any, Any, Any]:
        """High, low and radius as plain floats, with the exponent held from -600 to 60."""
        scale = _power_of_two(self.exponent)
        return self.high * scale, self.low * scale, self.radius * scale

    def shifted(self, places: Any) -> Wide:
        return Wide(self.high, self.low, self.radius, self.exponent + places)

    def signed(self, way: Any) -> Wide:
        """Times 1, -1 or NaN."""
        return Wide(self.high * way, self.low * way, self.radius, self.exponent)

    def sign(self) -> Any:
        """1, 0 or -1 where that is certain, and otherwise NaN."""
        return np.where(abs(self.high) * DOWN >= self.radius, np.sign(self.high), np.nan)

    def __neg__(self) -> Wide:
        return Wide(-self.high, -self.low, self.radius, self.exponent)

    def __abs__(self) -> Wide:
        return self.signed(leaning(self))

    def __add__(self, other: Any) -> Wide:
        other = wide(other)
        exponent = np.maximum(self.exponent, other.exponent)
        mine = _power_of_two(self.exponent - exponent)
        theirs = _power_of_two(other.exponent - exponent)
        high, carry = two_sum(self.high * mine, other.high * theirs)
        low, lost = two_sum(self.low * mine, other.low * theirs)
        low, also_lost = two_sum(carry, low)
        high, low = two_sum(high, low)
        radius = self.radius * mine + other.radius * theirs + abs(lost) + abs(also_lost)
        # A low part under the floor may come of a shift that was cut short, so it is not exact.
        faint = abs(low)
        return normal(high, low, radius + faint * (faint < _FLOOR), exponent)

    def __sub__(self, other: Any) -> Wide:
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> Wide:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> Wide:
        other = wide(other)
        high, low = two_product(self.high, other.high)
        first, second = self.high * other.low, self.low * other.high
        low = low + (first + second)
        crossed = abs(first) + abs(second)
        rounding = 3 * UNIT * crossed + np.minimum(UNIT * abs(low), crossed)
        spread = self.radius * (abs(other.high) + other.radius) + other.radius * abs(self.high)
        return normal(*ordered_sum(high, low), spread + rounding, self.exponent + other.exponent)

    def __truediv__(self, other: Any) -> Wide:
        other = wide(other)
        high = self.high / other.high
        product, lost = two_product(high, other.high)
        crossed = high * other.low
        lows = self.low - crossed
        low = (self.high - product - lost + lows) / other.high
        least = np.maximum(abs(other.high) * DOWN - other.radius, 0.0)
        spread = self.radius + abs(high) * other.radius + UNIT * (abs(crossed) + abs(lows))
        radius = spread / least + 3 * UNIT * abs(low)
        return normal(*ordered_sum(high, low), radius, self.exponent - other.exponent)

    def __rtruediv__(self, other: Any) -> Wide:
        return wide(other) / self

    def __pow__(self, count: int) -> Wide:
        if count < 2:
            return self if count else self * 0 + 1
        root = self ** (count // 2)
        return root * root * self if count % 2 else root * root

    __radd__ = __add__
    __rmul__ = __mul__

    def __lt__(self, other: Any) -> Condition:
        side = order(self, other)
        return Condition(side < 0, side >= 0)

    def __le__(self, other: Any) -> Condition:
        side = order(self, other)
        return Condition(side <= 0, side > 0)

    def __gt__(self, other: Any) -> Condition:
        return wide(other) < self

    def __ge__(self, other: Any) -> Condition:
        return wide(other) <= self

    def __eq__(self, other: object) -> Any:
        side = order(self, other)
        return Condition(side == 0, abs(side) > 0)

    def __ne__(self, other: object) -> Any:
        side = order(self, other)
        return Condition(abs(side) > 0, side == 0)


def _power_of_two(exponent: Any) -> Any:
    return _POWERS_OF_TWO.take(exponent + _LONGEST_SHIFT, mode="clip")


def normal(high: Any, low: Any, radius: Any, exponent: Any) -> Wide:
    """The number with these parts, which are of moderate size. An infinite radius is unknown."""
    radius = radius * UP + np.sign(radius) * _FLOOR
    size = abs(high) + radius
    fraction, shift = np.frexp(size)
    exponent, scale = np.add(exponent, shift, dtype=np.int64), fraction / size
    is_odd = (size == 0) | (abs(exponent) > _LARGEST_EXPONENT)
    if np.count_nonzero(is_odd):
        scale = np.where(is_odd, np.where(size == 0, 1.0, np.nan), scale)
        exponent = np.where(is_odd, _EXPONENT_OF_ZERO, exponent)
    return Wide(high * scale, low * scale, radius * scale, exponent)


def wide(value: Any) -> Wide:
    """Integers and floats are taken as exact."""
    if isinstance(value, Wide):
        return value
    if isinstance(value, int):
        return exact(value)
    high, exponent = np.frexp(value)
    zero = np.float64(0)
    return Wide(high, zero, zero, np.where(high == 0, np.int64(_EXPONENT_OF_ZERO), exponent))


@lru_cache(maxsize=4096)
def exact(top: int, bottom: int = 1) -> Wide:
    shift = _CONSTANT_BITS + bottom.bit_length() - top.bit_length()
    digits, rest = divmod(top << max(shift, 0), bottom << max(-shift, 0))
    high, low, lost = map(np.float64, leading_floats(digits, 3))
    return normal(high, low, abs(lost) + bool(rest), -shift)


def leading_floats(digits: int, count: int) -> list[float]:
    """Each is what the ones before it have left of ``digits``, rounded."""
    floats = []
    for _ in range(count):
        floats.append(float(digits))
        digits -= int(floats[-1])
    return floats


def choose(mask: Any, a: Wide, b: Wide) -> Wide:
    return Wide(*(np.where(mask, *pair) for pair in zip(a.parts, b.parts, strict=True)))


def order(a: Wide, other: Any) -> Any:
    """The sign of the difference where that is certain, and otherwise NaN."""
    b = wide(other)
    rough = a.high - b.high
    return np.where(np.isinf(rough), np.sign(rough), (a - b).sign())


def leaning(x: Wide) -> Any:
    """The sign of the midpoint, and never zero: it picks the better of two true formulas."""
    return np.copysign(1.0, x.high)


def provided(x: Wide, mask: Any) -> Wide:
    """Unknown outside the mask."""
    return x.signed(np.where(mask, 1.0, np.nan))


def farthest(x: Wide) -> Wide:
    """An exact number that is no smaller in size than anything in ``x``."""
    zero = np.float64(0)
    return normal((abs(x.high) + x.radius) * UP, zero, zero, x.exponent)


def fits(step: Wide, reach: Wide) -> Any:
    """Whether all of ``step`` is inside a ball about zero."""
    zero = np.float64(0)
    return (farthest(step) <= Wide(reach.radius, zero, zero, reach.exponent)).holds


def within(x: Wide) -> Wide:
    """Anything that is no larger in size than ``x``."""
    zero = np.float64(0)
    return normal(zero, zero, abs(x.high) + x.radius, x.exponent)


def whole(x: Wide) -> Any:
    """As a float where it is certainly a whole number of at most 53 bits, and otherwise NaN."""
    high, low, radius = x.unscaled()
    is_whole = (high == np.rint(high)) & (abs(low) + radius == 0) & (x.exponent <= 53)
    return np.where(is_whole & np.isfinite(high), high, np.nan)


def nearest_float(x: Wide) -> Any:
    return np.ldexp(x.high, float_exponent(x))


def float_exponent(x: Wide) -> Any:
    """The exponent, held to what ``ldexp`` takes and far outside the range of floats."""
    return np.minimum(np.maximum(x.exponent, -4000), 4000).astype(np.intc)
