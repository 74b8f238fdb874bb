"""Functions that jump, or that have no value at some points. The side of a jump is decided exactly."""

from __future__ import annotations

from typing import Any

from ..errors import Refusal
from ..floats.jumps import BY_ZERO, IN_A_BRANCH, NO_BRANCH, ON_IMPULSE
from .ball import ZERO, exact
from .bounds import finite, nearest_whole, sign_of, total
from .number import Void
from .work import Undecided, decided, work


@total
def floor(x: Any) -> Any:
    x = finite(x)
    if not x.rad and x.den == 1 and x.exp >= 0:
        return x
    # Otherwise its rounding could span several whole numbers, and count as a tie with the nearest.
    if x.top > work.bits - 2 or (x.rad and x.rad.bit_length() + x.exp > -2):
        raise Undecided("the whole part of a number cannot be told", x.top + 64, x.depth)
    nearest = nearest_whole(x)
    return exact(decided(nearest - (sign_of(x - nearest, "the fractional part of a number") < 0)))


@total
def mod(x: Any, y: Any) -> Any:
    if not sign_of(y, "the divisor of a remainder"):
        raise ValueError(BY_ZERO)
    return x - y * floor(x / y)


@total
def impulse(x: Any) -> Any:
    if sign_of(x, "the distance from an impulse"):
        return ZERO
    raise ValueError(ON_IMPULSE)


def no_branch(x: Any, name: str = "") -> Any:
    if name:
        raise Refusal(name, x, IN_A_BRANCH)
    return Void(ValueError(NO_BRANCH))
