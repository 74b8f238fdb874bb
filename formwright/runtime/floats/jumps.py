"""Functions that jump, or that have no value at some points, in floats."""

from __future__ import annotations

import math

from ..errors import NoValue

NO_BRANCH = "no branch of a Piecewise gives a number there"
ON_IMPULSE = "an impulse, such as the derivative of a jump, has no value at its own point"
BY_ZERO = "a remainder after division by zero"
IN_A_BRANCH = "where a branch of the Piecewise gives a number"
NOT_REMOVABLE = (NO_BRANCH, ON_IMPULSE, BY_ZERO, IN_A_BRANCH)
"""These points have no value, whatever the points around them have."""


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
