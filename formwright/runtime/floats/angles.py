"""The cosine of an angle in degrees whose sine is already known."""

from __future__ import annotations

from math import pi, sin, sqrt

STEEP = 50.0


def cos_deg(angle: float, sine: float) -> float:
    """Subtracting in degrees is exact, so the cosine keeps its digits right up to 90."""
    return sqrt(1 - sine * sine) if angle <= STEEP else sin(pi / 180 * (90 - angle))
