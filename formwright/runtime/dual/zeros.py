"""Derivatives that vanish by an identity, which no bound can show.

They are common, as where a ratio does not depend on a scale. The twin's own rule for a zero takes
thousands of bits, so the gradient of floats follows a cheaper one.
"""

from __future__ import annotations

from typing import Any

from ..exact.ball import ORDER, ZERO, ZERO_BITS, Ball
from ..exact.number import Void
from ..exact.work import Undecided, work

_NOISE_BITS = 200
# Terms may cancel to this order in a small quantity, beside those bits.
_ORDER = 2


def without_noise(slope: Any, result: Any, x: Any) -> Any:
    """Zero for a slope that cannot be told from it, and is a minute share of ``result / x``."""
    if type(slope) is not Ball or not slope.holds_zero or slope.vanishes:
        return slope
    bits = _NOISE_BITS + slope.depth * _ORDER // ORDER
    if type(result) is Ball and not result.holds_zero:
        scale = result.top - (x.top if type(x) is Ball and not x.is_zero else 0)
        bits = max(bits, work.level + slope.top - scale + _NOISE_BITS)
    bits = min(bits, work.level + slope.top + ZERO_BITS)  # by which it is below every float
    if work.level >= bits:
        return ZERO
    return Void(Undecided("a derivative cannot be told from zero", bits))
