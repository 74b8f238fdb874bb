"""A value at a displaced point, in two parts so that the first cannot absorb the second."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..wide.conditions import Condition
from ..wide.number import Wide, choose, exact, provided, wide, within

DEPTH = 2**40
"""How many bits below the arguments the shortest steps lie."""
# Orders of vanishing are told apart to this share of the step's.
_ORDER_UNIT = DEPTH // 64
# A change with a lower exponent is negligible beside any float.
_SMALL = -(2**24)
_SCRAMBLE = 0x5851_F42D_4C95_7F2D


class Near:
    """``base + change``. The base is the value at the point itself, or zero where there is none.

    ``kind`` is a hash of the order to which each step on the way here vanished or grew.
    """

    __slots__ = ("base", "change", "kind")
    __array_ufunc__ = None

    def __init__(self, base: Wide, change: Wide, *operands: Near) -> None:
        self.base, self.change = base, change
        side = base.sign()
        order = (change.exponent + _ORDER_UNIT // 2) // _ORDER_UNIT
        self.kind = mixed(3 * order + np.where(np.isnan(side), 2, side != 0), *operands)

    @property
    def total(self) -> Wide:
        return self.base + self.change

    def through(self, function: Callable[[Wide], Wide], slope: Callable[[Wide], Wide]) -> Near:
        """By the mean value theorem, where the change is small and the slope has a bound."""
        base = function(self.base)
        change = slope(self.base + within(self.change)) * self.change
        is_smooth = np.isfinite(base.high + change.high) & (self.change.exponent < _SMALL)
        if np.all(is_smooth):
            return Near(base, change, self)
        return _either(is_smooth, base, change, function(self.total), self)

    def __neg__(self) -> Near:
        return Near(-self.base, -self.change, self)

    def __abs__(self) -> Near:
        return self.through(abs, lambda x: wide(x.sign()))

    def __add__(self, other: Any) -> Near:
        other = near(other)
        return Near(self.base + other.base, self.change + other.change, self, other)

    def __sub__(self, other: Any) -> Near:
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> Near:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> Near:
        other = near(other)
        mine = self._base_where_open(other.change.exponent > _ORDER_UNIT)
        theirs = other._base_where_open(self.change.exponent > _ORDER_UNIT)
        change = self.change * (theirs + other.change) + mine * other.change
        return Near(mine * theirs, change, self, other)

    def __truediv__(self, other: Any) -> Near:
        other = near(other)
        side, divisor, base = other.base.sign(), other.total, self.base / other.base
        change = (self.change - base * other.change) / divisor
        if np.all(abs(side) > 0):
            return Near(base, change, self, other)
        whole = (self._base_where_open(side == 0) + self.change) / divisor
        return _either(abs(side) > 0, base, change, whole, self, other)

    def _base_where_open(self, is_open: Any) -> Wide:
        """Over a zero or times a pole, a base that may be zero is taken to be.

        No bound shows that exp(x) - exp(y) is zero at x = y. But the twin must find a limit in a
        case of this kind, and does so only if the base is zero all along the singular line.
        """
        if not np.any(is_open):
            return self.base
        may_be_zero = np.isnan(self.base.sign()) & np.isfinite(self.base.high)
        return choose(is_open & may_be_zero, exact(0), self.base)

    def __rtruediv__(self, other: Any) -> Near:
        return near(other) / self

    def __pow__(self, count: int) -> Near:
        if count == 1:
            return self
        root = self ** (count // 2)
        return root * root * self if count % 2 else root * root

    __radd__ = __add__
    __rmul__ = __mul__

    def _compare(self, other: Any, test: Callable[[Wide, int], Condition]) -> Condition:
        """It is unknown where the point has no branch of its own, or the step would leave that."""
        gap = self - other
        base = provided(gap.base, gap.change.exponent < _SMALL)
        at_point, beside = test(base, 0), test(base + gap.change, 0)
        return Condition(at_point.holds & beside.holds, at_point.fails & beside.fails)

    def __lt__(self, other: Any) -> Condition:
        return self._compare(other, Wide.__lt__)

    def __le__(self, other: Any) -> Condition:
        return self._compare(other, Wide.__le__)

    def __gt__(self, other: Any) -> Condition:
        return self._compare(other, Wide.__gt__)

    def __ge__(self, other: Any) -> Condition:
        return self._compare(other, Wide.__ge__)

    def __eq__(self, other: object) -> Any:
        return self._compare(other, Wide.__eq__)

    def __ne__(self, other: object) -> Any:
        return self._compare(other, Wide.__ne__)


def near(value: Any) -> Near:
    return value if isinstance(value, Near) else Near(wide(value), exact(0))


def mixed(kind: Any, *operands: Near) -> Any:
    for operand in operands:
        kind = (kind ^ kind >> 29) * _SCRAMBLE + operand.kind
    return kind


def _either(has_base: Any, base: Wide, change: Wide, whole: Wide, *operands: Near) -> Near:
    return Near(choose(has_base, base, exact(0)), choose(has_base, change, whole), *operands)
