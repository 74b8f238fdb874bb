"""Functions that jump, or that have no value at some points, in floats."""

from __future__ import annotations

import math

from ..errors import NoValue

NO_BRANCH = "no branch of a Piecewise gives a number there"
ON_IMPULSE = "an impulse, such as the derivative of a jump, has no value at its own point"


def floor(x: float) -> float:
    return float(math.floor(x))


def mod(x: float, y: float) -> float:
    return x % y


def impulse(x: float) -> float:
    if x:
        return 0.0
    raise NoValue(ON_IMPULSE)


def no_branch(*_: object) -> float:
    raise NoValue(NO_BRANCH)
