"""Constants, and functions at the multiples of a small step, worked out in integers when needed."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import accumulate

import numpy as np

from ..exact import fixed_point
from .number import Wide, leading_floats, normal

STEP_BITS = 10
STEPS = 2**STEP_BITS
"""How many entries a table has for each unit of its argument."""

_BITS = 220
_ONE = 1 << _BITS
# Each entry adds a few dozen truncations to the one before it.
_ERROR = 2.0**24


def _arctangent(top: int, bottom: int, square_sign: int = -1) -> int:
    """Of a small fraction. With the other sign it is the hyperbolic one."""
    total, power, place = 0, _ONE * top // bottom, 0
    while power:
        total += square_sign**place * (power // (2 * place + 1))
        power, place = power * top**2 // bottom**2, place + 1
    return total


def _terms_of_a_step() -> list[int]:
    """Those of the series for ``exp(1 / STEPS)``."""
    return list(accumulate(range(1, 24), lambda term, n: term // (n * STEPS), initial=_ONE))


def _table(entries: Sequence[int]) -> Wide:
    """Entries of 0, 1 and -1 are exact."""
    high, low, lost = np.array([leading_floats(entry, 3) for entry in entries]).T
    is_rounded = np.array([abs(entry) not in (0, _ONE) for entry in entries])
    return normal(high, low, abs(lost) + _ERROR * is_rounded, -_BITS)


def _constant(digits: int) -> tuple[Wide, list[float]]:
    return _table([digits])[0], [part / _ONE for part in leading_floats(digits, 3)]


@cache
def half_pi() -> tuple[Wide, list[float]]:
    """As a wide number, and as a sum of three floats."""
    return _constant(fixed_point.pi(_BITS - 1))


@cache
def log_two() -> tuple[Wide, list[float]]:
    return _constant(fixed_point.log_two(_BITS))


@cache
def exponentials() -> tuple[Wide, Wide]:
    """``exp`` and ``expm1``, from -1/2 to 1/2."""
    factor, rising = sum(_terms_of_a_step()), [_ONE]
    for _ in range(STEPS // 2):
        rising.append(rising[-1] * factor >> _BITS)
    entries = [_ONE**2 // entry for entry in rising[:0:-1]] + rising
    return _table(entries), _table([entry - _ONE for entry in entries])


@cache
def sines() -> Wide:
    """From -1 to 1 about 0, then about each of the next three multiples of pi/2."""
    terms = _terms_of_a_step()
    across, up = sum(terms[::4]) - sum(terms[2::4]), sum(terms[1::4]) - sum(terms[3::4])
    sine, cosine = [0], [_ONE]
    for _ in range(STEPS):
        y, x = sine[-1], cosine[-1]
        sine.append(y * across + x * up >> _BITS)
        cosine.append(x * across - y * up >> _BITS)
    half = [-entry for entry in sine[:0:-1]] + sine + cosine[:0:-1] + cosine
    return _table(half + [-entry for entry in half])


@cache
def logarithms() -> Wide:
    """From 1/2 to 3/2."""
    places = range(STEPS // 2, 3 * STEPS // 2)
    entries = list(accumulate((2 * _arctangent(1, 2 * n + 1, 1) for n in places), initial=0))
    return _table([entry - entries[STEPS // 2] for entry in entries])


@cache
def arctangents() -> Wide:
    """From 0 to 1."""
    rises = (_arctangent(STEPS, STEPS**2 + n * (n + 1)) for n in range(STEPS))
    return _table(list(accumulate(rises, initial=0)))
