"""Derivatives that vanish by an identity, which no bound can show.

They are common, as where a ratio does not depend on a scale. The twin's own rule for a zero takes
thousands of bits, which an integral cannot afford. A derivative has the size of its result to be
held against, and so can follow a cheaper one.
"""

from __future__ import annotations

from math import inf
from typing import Any

from ..exact.ball import ORDER, ZERO, ZERO_BITS, Ball
from ..exact.number import Void
from ..exact.work import Undecided, work
from .question import Question

# Beyond the bits that are asked for.
_NOISE_BITS = 150
# Terms may cancel to this order in a small quantity, beside those bits.
_ORDER = 2
_MOST_BITS = 2**13


def without_noise(question: Question, slope: Any, result: Any, x: Any) -> Any:
    """Zero for a slope that cannot be told from it, and is a minute share of ``result / x``."""
    if type(slope) is not Ball or not slope.holds_zero or slope.vanishes:
        return slope
    # Each is the precision at which to expect the slope to be small enough.
    needed = [work.level + slope.top + ZERO_BITS if question.for_floats else inf]
    if type(result) is Ball and not result.holds_zero:
        scale = result.top - (x.top if type(x) is Ball and not x.is_zero else 0)
        spans = max(slope.depth * _ORDER // ORDER, work.level + slope.top - scale)
        needed.append(question.target + _NOISE_BITS + spans)
    if work.level >= (bits := min(needed)):
        return ZERO
    if bits > _MOST_BITS:  # the twin's own rule may see past a steep exponential
        return slope
    return Void(Undecided("a derivative cannot be told from zero", int(bits)))
