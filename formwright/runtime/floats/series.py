"""Infinite series in floats, where a few dozen terms are enough. The rest are left to the arrays."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

from ..summation import FIRST_RUN, LAST_TERMS, LIMITS

_MOST_TERMS = 256
_ROUNDING = 2.0**-53


def smooth(term: Callable[..., Any], *arguments: Any) -> float:
    given = (*arguments[:LIMITS], 0.0, 0.0, *arguments[LIMITS:])
    return guarded_smooth(lambda *x: (*term(*x), 0.0), *given)[0]


def guarded_smooth(term: Callable[..., Any], *arguments: Any) -> tuple[float, float]:
    """The sum and its error in roundings, by the rule of ``Summation.one_by_one``."""
    first, onset, horizon, _, trend, *wave = arguments[: LIMITS + 2]
    captured, still = arguments[LIMITS + 2 :], None if wave[0] else _wave(0.0, wave)
    if trend >= 0 or first % 1 or max(abs(first), onset, horizon) > _MOST_TERMS:
        raise FloatingPointError
    values, error, peak, highest, gain, small = [], 0.0, 0.0, 0.0, 1.0, 0
    for done in range(_MOST_TERMS):
        n = first + done
        amplitude, envelope, noise = term(n, *captured)
        factor, blur = still or _wave(n, wave)
        values.append(amplitude * factor)
        error += noise * abs(factor) + abs(amplitude) * blur
        size, reach = abs(envelope), 2 * max(abs(n), done, FIRST_RUN)
        peak, gain = max(peak, size), max(gain, abs(amplitude) / (size or math.inf))
        highest = max(highest, abs(amplitude))
        is_small = max(size / (peak or 1), abs(amplitude) / (highest or 1)) * reach <= _ROUNDING / 2
        small = small + 1 if n >= onset and is_small else 0
        if small >= LAST_TERMS and n >= horizon:
            total = math.fsum(values)
            return total, error + abs(total) + (size * gain / _ROUNDING + noise) * reach
    raise FloatingPointError


def _wave(n: float, wave: Sequence[float]) -> tuple[float, float]:
    """Its value, and the error of that and of a product with it."""
    turns, phase, turns_error, phase_error = wave
    angle = turns * n + phase
    rounding = 0 if not (2 * turns % 1 or 2 * phase % 1) else abs(turns * n) + abs(angle)
    count = round(angle)
    value = math.sin(math.pi * (angle - count))
    blur = math.pi * (rounding + turns_error * abs(n) + phase_error)
    return -value if count % 2 else value, blur + (5 * abs(value) if rounding else 0)


stepwise, guarded_stepwise = smooth, guarded_smooth
