"""Quotients that are 0/0 at zero, for blocks of values.

They work in place on their own temporaries, since a new array costs more than a pass over one.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..floats.ratios import FAINTEST, tail_by_recurrence, tail_by_series
from ..floats.ratios import even_tail as even_tail
from .control import at_least, select

# Far below the spacing of floats near 1, so that it changes no quotient but makes 0/0 into 1.
_NUDGE = 2.0**-200
_NEAR_ZERO = 0.25


def expm1_ratio(x: Any) -> Any:
    if np.equal(x, 0).any():
        x = x + np.copysign(_NUDGE, x)
    ratio = np.expm1(x)
    ratio /= x
    return ratio


def expm1_ratio_given(x: Any, growth: Any) -> Any:
    """Only the elements near zero need ``expm1``. The others lose two bits at most to ``- 1``."""
    if not np.ndim(x):
        return expm1_ratio(x) if abs(x) < _NEAR_ZERO else (growth - 1) / x
    rows = np.flatnonzero(np.abs(x) < _NEAR_ZERO)
    ratio = growth - 1
    with np.errstate(invalid="ignore"):
        ratio /= x
    ratio[rows] = expm1_ratio(x[rows])
    return ratio


def log1p_ratio(x: Any) -> Any:
    # The quotient varies so slowly that the rounding of 1 + x does no harm, as long as the
    # same rounded sum is used above and below. And `log` takes half the time of `log1p`.
    return log_ratio(1 + x)


def log_ratio(u: Any) -> Any:
    ratio = np.log(u)
    ratio += _NUDGE
    step = u - 1
    step += _NUDGE
    ratio /= step
    return ratio


def sin_ratio(x: Any) -> Any:
    size = np.maximum(np.abs(x), _NUDGE)
    ratio = np.sin(size)
    ratio /= size
    return ratio


def faint_exp(x: Any) -> Any:
    return np.exp(at_least(FAINTEST, x))


def exp_tail(x: Any, n: Any) -> Any:
    return select(
        (np.abs(x) <= n, tail_by_series, x, n),
        (True, lambda far: tail_by_recurrence(np.expm1(far), far, n), x),
    )
