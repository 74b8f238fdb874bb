"""Infinity, which a formula may give as a result or use as a bound."""

from __future__ import annotations

from typing import Any

from .ball import ONE, ZERO
from .number import Real, Void


def _indeterminate(form: str) -> Void:
    return Void(FloatingPointError(f"{form} is undefined"))


class Infinite(Real):
    __slots__ = ("_sign",)

    def __init__(self, sign: int) -> None:
        self._sign = sign

    def sign(self) -> int:
        return self._sign

    def _order(self, other: Any) -> int:
        is_same = isinstance(other, Infinite) and other._sign == self._sign
        return 0 if is_same else super()._order(other)

    def __neg__(self) -> Infinite:
        return Infinite(-self._sign)

    def __abs__(self) -> Infinite:
        return Infinite(1)

    def __pow__(self, exponent: int) -> Infinite:
        return Infinite(self._sign**exponent)

    def __add__(self, other: Any) -> Any:
        if isinstance(other, Infinite) and other._sign != self._sign:
            return _indeterminate("infinity less infinity")
        return other if isinstance(other, Void) else self

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Void):
            return other
        sign = (other > 0) - (other < 0)
        return Infinite(sign * self._sign) if sign else _indeterminate("zero times infinity")

    def __truediv__(self, other: Any) -> Any:
        return self * (ONE / other)

    def __rtruediv__(self, other: Any) -> Any:
        return ZERO * other

    __radd__ = __add__
    __rmul__ = __mul__
