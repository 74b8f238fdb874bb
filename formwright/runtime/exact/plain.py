"""Floating-point numbers of the working precision, with no bound. Searches run on these."""

from __future__ import annotations

import operator
from collections.abc import Callable
from math import isfinite, isqrt
from typing import Any

from .ball import ZERO, Ball
from .work import work


class Plain:
    """``man * 2**exp``. It mixes with integers and floats, and leaves infinity and NaN to floats."""

    __slots__ = ("exp", "man")

    def __init__(self, man: int, exp: int = 0) -> None:
        self.man = man
        self.exp = exp

    @property
    def sign(self) -> int:
        return (self.man > 0) - (self.man < 0)

    @property
    def ball(self) -> Ball:
        twos = (self.man & -self.man).bit_length() - 1
        return Ball(self.man >> twos, 0, self.exp + twos, 1, 0) if self.man else ZERO

    def scaled(self, twos: int) -> Plain:
        return Plain(self.man, self.exp + twos)

    def __bool__(self) -> bool:
        return bool(self.man)

    def __neg__(self) -> Plain:
        return Plain(-self.man, self.exp)

    def __abs__(self) -> Plain:
        return Plain(abs(self.man), self.exp)

    def __add__(self, other: Any) -> Any:
        return _apply(_sum, operator.add, self, other)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __mul__(self, other: Any) -> Any:
        return _apply(_product, operator.mul, self, other)

    def __truediv__(self, other: Any) -> Any:
        return _apply(_quotient, operator.truediv, self, other)

    def __rtruediv__(self, other: Any) -> Any:
        return Plain(1) / self * other

    def __pow__(self, exponent: float) -> Plain:
        """For a few positive halves or quarters."""
        top, bottom = exponent.as_integer_ratio()
        power = _nearest(self.man**top, self.exp * top)
        for _ in range(bottom.bit_length() - 1):
            shift = 2 * work.bits + power.exp % 2
            power = _nearest(isqrt(power.man << shift), (power.exp - shift) // 2)
        return power

    def _lead(self, other: Any) -> float:
        """A number with the sign of the difference, which rounding never changes."""
        gap = self - other
        lead: float = gap.man if type(gap) is Plain else gap
        return lead

    def __lt__(self, other: Any) -> bool:
        return self._lead(other) < 0

    def __le__(self, other: Any) -> bool:
        return self._lead(other) <= 0

    def __gt__(self, other: Any) -> bool:
        return self._lead(other) > 0

    def __ge__(self, other: Any) -> bool:
        return self._lead(other) >= 0

    def __eq__(self, other: object) -> bool:
        return self._lead(other) == 0

    __radd__ = __add__
    __rmul__ = __mul__


def plain(x: Ball) -> Plain:
    """The midpoint."""
    return _nearest(x.man, x.exp) if x.den == 1 else _quotient(Plain(x.man, x.exp), Plain(x.den))


def _apply(
    on_plain: Callable[[Plain, Plain], Plain],
    on_floats: Callable[[float, float], float],
    x: Plain,
    other: Any,
) -> Any:
    if type(other) is Plain:
        return on_plain(x, other)
    if isinstance(other, float) and not isfinite(other):
        return on_floats(x.sign, other)
    top, bottom = other.as_integer_ratio()
    return on_plain(x, Plain(top, 1 - bottom.bit_length()))


def _nearest(man: int, exp: int) -> Plain:
    if (excess := man.bit_length() - work.bits) > 0:
        return Plain((man >> excess - 1) + 1 >> 1, exp + excess)
    return Plain(man, exp)


def _sum(a: Plain, b: Plain) -> Plain:
    if not (a.man and b.man):
        return a if a.man else b
    if a.exp < b.exp:
        a, b = b, a
    shift = a.exp - b.exp
    if shift > work.bits + b.man.bit_length() + 1:
        return a
    return _nearest((a.man << shift) + b.man, b.exp)


def _product(a: Plain, b: Plain) -> Plain:
    return _nearest(a.man * b.man, a.exp + b.exp)


def _quotient(a: Plain, b: Plain) -> Plain:
    shift = max(0, work.bits + 8 + b.man.bit_length() - a.man.bit_length())
    return _nearest((a.man << shift) // b.man, a.exp - b.exp - shift)
