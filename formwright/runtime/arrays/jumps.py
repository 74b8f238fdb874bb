"""Functions that jump, or that have no value at some points, over blocks of values."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..errors import NoValue
from ..floats.jumps import NO_BRANCH, ON_IMPULSE


def floor(x: Any) -> Any:
    return np.floor(x)


def mod(x: Any, y: Any) -> Any:
    return np.mod(x, y)


def impulse(x: Any) -> Any:
    if not np.all(x):
        raise NoValue(ON_IMPULSE)
    return 0.0 * np.abs(np.sign(x))


def no_branch(*_: Any) -> Any:
    raise NoValue(NO_BRANCH)
