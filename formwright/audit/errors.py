"""What a result's error is measured against: its scale, its neighbours and its conditioning."""

from __future__ import annotations

import contextlib
import math
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import mpmath
import numpy as np

from .places import stepped
from .subject import REFUSALS, Point, Subject, as_tuple

# Two floats this close may fall on different sides of a border that is itself computed.
_BORDER_ULPS = 32
_NUDGE_DIGITS = 25
_BISECTIONS = 64


def relative_error(value: float, exact: Any, scale: Any) -> float:
    if value == exact:
        return 0.0
    if not math.isfinite(value) or mpmath.isinf(exact):
        return math.inf
    return float(abs(value - exact) / max(scale, sys.float_info.min))


def error_on_border(value: float, sides: Sequence[Any], scale: Any) -> float:
    """Against the nearest side of a jump. Next to a pole, anything beyond the finite side is right."""
    if any(map(mpmath.isinf, sides)) and min(sides) <= value <= max(sides):
        return 0.0
    own_size = not scale or mpmath.isinf(scale)
    return min(relative_error(value, side, abs(side) if own_size else scale) for side in sides)


def error_scales(subject: Subject, point: Point, exact: Sequence[Any]) -> list[Any]:
    """What each output's error is measured against: itself, its peak or its declared scale."""
    scales = [abs(value) for value in exact]
    if along := subject.record["peak_over"]:
        low, high = subject.range_of(along, point)
        shares = np.r_[
            np.linspace(0, 1, 65), np.geomspace(1e-9, 0.1, 33), 1 - np.geomspace(1e-9, 0.1, 33)
        ]
        with contextlib.suppress(*REFUSALS):
            places = np.clip(low + (high - low) * shares, low, high)
            fields = as_tuple(subject.kernel.function(**subject.arguments(point | {along: places})))
            scales = [
                max(scale, float(abs(each).max()))
                for scale, each in zip(scales, fields, strict=True)
            ]
    for name, probe in subject.record["scales"].items():
        place = subject.outputs.index(name)
        with contextlib.suppress(*REFUSALS):
            declared = subject.probe(probe, subject.with_defaults(point))[0]
            scales[place] = max(scales[place], abs(declared))
    return scales


def peak_at_ends(subject: Subject, point: Point, place: int, digits: int) -> Any:
    """A field can peak in a layer so thin that few floats lie in it, or none. The twin gets in."""
    along = subject.record["peak_over"]
    low, high = map(mpmath.mpf, subject.range_of(along, point))
    peak = mpmath.mpf(0)
    for halvings in range(30, 120, 2):  # from 1e-9 of the range to 1e-36
        gap = mpmath.ldexp(high - low, -halvings)
        for position in (low + gap, high - gap):
            with contextlib.suppress(*REFUSALS):
                value = abs(subject.recalled(point | {along: position}, digits)[place])
                peak = max(peak, value) if mpmath.isfinite(value) else peak
    return peak


def neighbours(subject: Subject, point: Point) -> Iterator[tuple[str, float]]:
    """Each input, moved either way by as many floats as a border is allowed."""
    for name, value in subject.continuous(point).items():
        for way in (1, -1) if value else ():
            yield name, stepped(value, way * _BORDER_ULPS)


def is_on_border(subject: Subject, point: Point) -> bool:
    """Whether the formula takes another branch within a few floats."""
    decisions = subject.trace(point).decisions
    beside = (subject.trace(point | {name: x}) for name, x in neighbours(subject, point))
    # A trace that ends early has met a point with no value, which is no border.
    return any(a != b for each in beside for a, b in zip(decisions, each.decisions, strict=False))


def twin_beside(subject: Subject, point: Point, digits: int) -> Iterator[tuple[Any, ...]]:
    """The twin just to either side. At a jump, a float within rounding may land on either."""
    for name, moved in neighbours(subject, point):
        with contextlib.suppress(*REFUSALS):
            yield subject.recalled(point | {name: moved}, digits)


def twin_between(
    subject: Subject, point: Point, place: int, value: float, digits: int
) -> Iterator[Any]:
    """The twin where it comes closest to a value, on the way to either side.

    Where a result leaves zero at a kink, one rounding is an error without limit, and the flat side
    has no condition number to excuse it. A value inside a jump is never reached, and stays wrong.
    """

    def twin(name: str, position: Any) -> Any:
        return subject.recalled(point | {name: position}, digits)[place]

    for name, moved in neighbours(subject, point):
        near, far = mpmath.mpf(point[name]), mpmath.mpf(moved)
        with contextlib.suppress(*REFUSALS):
            starts_below = twin(name, near) < value
            if (twin(name, far) < value) == starts_below:
                continue
            for _ in range(_BISECTIONS):
                middle = (near + far) / 2
                same = (twin(name, middle) < value) == starts_below
                near, far = (middle, far) if same else (near, middle)
            yield twin(name, far)


def condition_number(subject: Subject, point: Point, place: int, scale: Any) -> float:
    """By how much an output magnifies small relative changes in all the inputs together."""
    digits, nudge = _NUDGE_DIGITS + 10, mpmath.mpf(10) ** -_NUDGE_DIGITS
    total = 0.0
    for name, value in subject.continuous(point).items():
        for way in (-1, 1):
            with contextlib.suppress(*REFUSALS):
                middle = subject.recalled(point, digits)[place]
                moved = subject.recalled(point | {name: value * (1 + way * nudge)}, digits)[place]
                if mpmath.isfinite(moved - middle):
                    total += float(abs(moved - middle) / (nudge * max(scale, sys.float_info.min)))
                    break
    return total
