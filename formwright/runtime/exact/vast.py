"""A number too large for its exponent to be held. Only its reciprocal has a bound."""

from __future__ import annotations

from typing import Any

from .ball import ORDER, Ball, exact
from .number import Void
from .work import Undecided

# The exponent of a number has at most about this many bits.
EXPONENT_BITS = 4096
# Numbers with exponents below this cannot bring a vast one down, however many steps are taken.
_MODEST = 1 << EXPONENT_BITS - 64
_LEAST_EXPONENT = 1 << EXPONENT_BITS - 3


class Vast(Void):
    """At least 2 to the power ``2 * _LEAST_EXPONENT`` in size, when it is made."""

    __slots__ = ()

    def __init__(self) -> None:
        reason = "an exponential is too large for its exponent to be held"
        super().__init__(Undecided(reason, 0, 1 << 64))

    def _sum(self, other: Any) -> Void:
        return self if _modest(other) else Void(self.error)

    def _product(self, other: Any) -> Void:
        x = _modest(other)
        return self if x and not x.holds_zero and x.top > -_MODEST else Void(self.error)

    def __rtruediv__(self, other: Any) -> Any:
        tiny = Ball(0, 1, -_LEAST_EXPONENT, 1, ORDER * _LEAST_EXPONENT)
        return x * tiny if (x := _modest(other)) else Void(self.error)

    __add__ = __radd__ = __sub__ = __rsub__ = _sum
    __mul__ = __rmul__ = __truediv__ = _product


def _modest(value: Any) -> Ball | None:
    x = exact(value) if type(value) is int else value
    return x if type(x) is Ball and x.top < _MODEST else None
