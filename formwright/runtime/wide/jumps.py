"""Functions that jump. A number that may lie on either side of a jump becomes unknown."""

from __future__ import annotations

import numpy as np

from .number import Wide, nearest_float, provided, wide


def floor(x: Wide) -> Wide:
    nearest = wide(np.rint(nearest_float(x)))
    rest = x - nearest
    return provided(nearest + wide(np.minimum(rest.sign(), 0.0)), rest.exponent <= 0)


def mod(x: Wide, y: Wide) -> Wide:
    return x - y * floor(x / y)


def impulse(x: Wide) -> Wide:
    return wide(np.where(abs(x.sign()) > 0, 0.0, np.nan))
