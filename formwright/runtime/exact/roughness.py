"""Finding what straight paths miss: a ridge or a surface of poles that runs into the point.

Near a point at which a function is analytic, it is a polynomial to many digits, so its high
differences all but vanish. Where they do not, they are largest next to the trouble.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import inf
from typing import Any

from .ball import ZERO, Ball
from .trends import distance
from .work import extra_bits

Line = Callable[[Fraction], Any]
"""A function's value, or None, at each point of a segment from 0 to 1."""

_ORDER = 6
_SPACING_BITS = 12
# Next to a pole, each halving doubles the roughness. After so many, chance cannot hide that.
_LEAST_HALVINGS = 5


def bits_needed(depth: int) -> int:
    """To see terms up to the fourth power of a step of this depth, in the differences."""
    return (_ORDER - 1) * depth


def is_smooth(line: Line, depth: int) -> bool:
    """Whether the start of a segment, whose points are steps of this depth, looks analytic."""
    values = [line(Fraction(place, 1 << _SPACING_BITS)) for place in range(_ORDER + 1)]
    if not _are_finite(values):
        return False
    *_, lower, low, highest = (distance(row[0], ZERO) for row in _differences(values, depth))
    return highest <= max(lower - 2 * _SPACING_BITS, low - _SPACING_BITS) - depth // 2


def stays_bounded(line: Line, depth: int) -> bool:
    """Close in on the roughest place of a segment, until it grows no rougher.

    It is for ``line`` to object to a value on the way.
    """
    start, spacing = Fraction(0), Fraction(1, 2 * _ORDER)
    history: list[float] = []
    for _ in range(_ORDER * depth):
        values = [line(start + place * spacing) for place in range(2 * _ORDER + 1)]
        # Only the new points count, since an old one may happen to lie very near a pole.
        if _are_finite(fresh := values[1::2]):
            history.append(distance(_differences(fresh, depth)[-1][0], ZERO))
        if len(history) > _LEAST_HALVINGS and history[-1] <= min(history[:2]) + len(history) // 4:
            return True
        start, spacing = start + _roughest(values, depth) * spacing, spacing / 2
    return False


def _are_finite(values: Sequence[Any]) -> bool:
    return all(isinstance(value, Ball) for value in values)


def _roughest(values: Sequence[Any], depth: int) -> int:
    """Where the half of a window begins in which to go on."""
    known = [isinstance(value, Ball) for value in values]
    whole = [at for at in range(_ORDER + 1) if all(known[at : at + _ORDER + 1])]
    if not whole:
        return min(known.index(True), _ORDER) if any(known) else 0
    highest = _differences([ZERO if x is None else x for x in values], depth)[_ORDER]
    at = max(whole, key=lambda at: _size(highest[at]))
    # The trouble may lie between the last point that has a value and the first that has none.
    if at < _ORDER and not known[at + _ORDER + 1]:
        return at + 1
    return at - (at > 0 and not known[at - 1])


def _size(x: Ball) -> tuple[float, float]:
    """A key that orders balls by size, more finely than their exponents do."""
    if x.holds_zero:
        return -inf, 0
    length = x.man.bit_length() - x.den.bit_length()
    leading = (abs(x.man) << max(0, -length)) / (x.den << max(0, length))
    return (x.exp + length, leading) if leading >= 1 else (x.exp + length - 1, 2 * leading)


def _differences(values: Sequence[Ball], depth: int) -> list[Sequence[Ball]]:
    rows = [values]
    with extra_bits(bits_needed(depth)):
        while len(rows[-1]) > 1:
            rows.append([after - before for before, after in pairwise(rows[-1])])
    return rows
