"""The cosine of an angle in degrees whose sine is already known."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..floats.angles import STEEP


def cos_deg(angle: Any, sine: Any) -> Any:
    """A square root costs a tenth of a sine, and loses nothing until the angle is steep."""
    if not np.ndim(angle):
        return np.sqrt(1 - sine**2) if angle <= STEEP else _from_complement(angle)
    cosine = np.sqrt(1 - sine**2)
    if angle.max() > STEEP:
        rows = np.flatnonzero(angle > STEEP)
        cosine[rows] = _from_complement(angle[rows])
    return cosine


def _from_complement(angle: Any) -> Any:
    return np.sin(np.pi / 180 * (90 - angle))
