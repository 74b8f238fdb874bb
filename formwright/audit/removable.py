"""Tell a removable point from a pole by the twin's values beside it, trusting no search for limits.

A kernel and its twin may agree in refusing 0/0, and both be wrong. This errs towards silence: it
looks only where one coincidence makes the formula fail, so that no other line of trouble crosses.
"""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import mpmath

from .subject import REFUSALS, Point, Subject, is_out_of_range

_NEAR, _NEARER = Fraction(1, 2**100), Fraction(1, 2**200)
_AGREEMENT = 1e-14
_DIGITS = 20


def missed_limit(subject: Subject, point: Point) -> list[Any] | None:
    """The finite values, not all zero, that the twin nears along every input that leads to any."""
    limits = []
    for name in subject.continuous(point) if _coincidences(subject, point) <= 1 else ():
        sides = [_limit(subject, point, name, way) for way in (1, -1)]
        in_range = [s for s in sides if not (isinstance(s, Exception) and is_out_of_range(s))]
        if not all(
            isinstance(side, ValueError) for side in in_range
        ):  # else it runs along the line
            limits += in_range
    found = [limit for limit in limits if isinstance(limit, list)]
    if not found or len(found) < len(limits) or not any(found[0]):
        return None
    return found[0] if all(all(map(_agree, found[0], other)) for other in found) else None


def _coincidences(subject: Subject, point: Point) -> int:
    """How many inputs are zero, at an end of their range, or tied with an earlier one."""
    count, sizes = 0, {0.0}
    for name, value in subject.continuous(point).items():
        ends: Sequence[float] = ()
        with contextlib.suppress(*REFUSALS):
            ends = subject.range_of(name, point)
        count += abs(value) in sizes or value in ends
        sizes.add(abs(value))
    return count


def _limit(subject: Subject, point: Point, name: str, way: int) -> list[Any] | Exception | None:
    """From one side, or why the twin refuses there. None if its values do not settle."""
    start = Fraction(point[name])
    try:
        near, nearer = (
            subject.exact(point | {name: start + way * (abs(start) or 1) * share}, _DIGITS)
            for share in (_NEAR, _NEARER)
        )
    except REFUSALS as refusal:
        return refusal
    pairs = list(zip(near, nearer, strict=True))
    if not all(_agree(a, b) or abs(b) < _AGREEMENT * abs(a) for a, b in pairs):
        return None
    return [b if _agree(a, b) else 0 for a, b in pairs]


def _agree(a: Any, b: Any) -> bool:
    return bool(mpmath.isfinite(float(a)) and abs(a - b) <= _AGREEMENT * abs(a))
