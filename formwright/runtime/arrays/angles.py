"""The sine and cosine of an input angle, which lies between 0 and 180 degrees."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..floats.angles import STEEP

_STEEP_RADIANS = math.radians(STEEP)
# Taylor's coefficients of x**17 down to x**3. Up to a steep angle, the next term is under 1e-18.
_SINE_SERIES = [(-1) ** n / math.factorial(2 * n + 1) for n in range(8, 0, -1)]


def sin_of_angle(radians: Any) -> Any:
    """NumPy takes a float64 sine one element at a time. The series is several times faster."""
    if not np.ndim(radians):
        return _sine_series(radians) if radians <= _STEEP_RADIANS else np.sin(radians)
    sine = _sine_series(radians)
    if radians.max() > _STEEP_RADIANS:
        rows = np.flatnonzero(radians > _STEEP_RADIANS)
        sine[rows] = np.sin(radians[rows])
    return sine


def _sine_series(x: Any) -> Any:
    square = x * x
    total = _SINE_SERIES[0] * square
    for coefficient in _SINE_SERIES[1:]:
        total += coefficient
        total *= square
    # The leading term comes last and unrounded, which keeps the error within one ulp.
    total *= x
    total += x
    return total


def cos_deg(angle: Any, sine: Any) -> Any:
    """A square root costs a tenth of a sine, and loses nothing until the angle is steep."""
    if not np.ndim(angle):
        return np.sqrt(1 - sine**2) if angle <= STEEP else _from_complement(angle)
    cosine = sine**2
    np.sqrt(np.subtract(1, cosine, out=cosine), out=cosine)
    if angle.max() > STEEP:
        rows = np.flatnonzero(angle > STEEP)
        cosine[rows] = _from_complement(angle[rows])
    return cosine


def _from_complement(angle: Any) -> Any:
    return np.sin(np.pi / 180 * (90 - angle))
