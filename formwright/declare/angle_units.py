"""What the terms of a value say about its being in degrees or in radians.

An angle is a pure number to the check of dimensions, and SymPy folds ``rad`` and ``deg`` into the
other constants. What is left to go by is each term's power of pi, and its size.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction
from typing import Any

# Beyond this, a multiple of radians may be an empirical number of degrees.
_LARGEST_MULTIPLE = 5
_EVERYDAY_MULTIPLES = (1 / 4, 1 / 3, 1 / 2, 2 / 3, 3 / 4, 1, 3 / 2, 2, 3, 4)


class Unit(Enum):
    DEGREES = "is in degrees"
    RADIANS = "is in radians"
    TWICE = "has been converted twice"
    WITHOUT_PI = "lacks the pi or the 180 of a conversion"


@dataclass(frozen=True)
class Part:
    """One term: ``size`` times powers of angles, and perhaps times other inputs."""

    size: float = 1.0
    pi: Fraction = Fraction(0)
    """The power of pi in ``size``."""
    degrees: Fraction = Fraction(0)
    radians: Fraction = Fraction(0)
    inputs: bool = False
    unknown: Any = None
    """A solver's unknown that is a factor, if its unit has yet to be learnt."""

    def __mul__(self, other: Part) -> Part:
        return Part(
            self.size * other.size,
            self.pi + other.pi,
            self.degrees + other.degrees,
            self.radians + other.radians,
            self.inputs or other.inputs or None not in (self.unknown, other.unknown),
            other.unknown if self.unknown is None else self.unknown,
        )

    def __pow__(self, power: Fraction) -> Part:
        size = math.exp(max(-700, min(700, power * math.log(self.size or 1))))
        inputs = self.inputs or self.unknown is not None
        return Part(size, self.pi * power, self.degrees * power, self.radians * power, inputs)

    @property
    def is_angle(self) -> bool:
        return bool(self.degrees or self.radians)

    @property
    def is_constant(self) -> bool:
        return not (self.is_angle or self.inputs or self.unknown is not None)

    @property
    def unit(self) -> Unit | None:
        """None if nothing speaks for either."""
        if self.degrees == 1 and not self.radians:
            unit = _unit_at(self * _PER_RADIAN)
            # Degrees stay degrees under any multiple but 1 / 57.3, a conversion in decimals.
            is_converted = _is_near(self.size, 1 / _PER_RADIAN.size, within=0.005)
            is_doubtful = self.inputs and self.size < 1 / 10  # a pi of its own may have cancelled
            return unit or (None if self.pi or is_converted or is_doubtful else Unit.DEGREES)
        if self.radians == 1 and not self.degrees:
            return _unit_at(self)
        if self.is_angle:
            return None
        if self.is_constant:
            return Unit.RADIANS if self.pi == 1 and self.size < 7 else None
        if self.pi and _is_near(self.size, _PER_RADIAN.size**-self.pi):
            return {1: Unit.RADIANS, -1: Unit.DEGREES}.get(int(self.pi))
        return None


Parts = tuple[Part, ...]

PLAIN = Part(inputs=True)
DEGREE = Part(degrees=Fraction(1))
RADIAN = Part(radians=Fraction(1))
_PER_RADIAN = Part(180 / math.pi, Fraction(-1))


def _is_near(size: float, base: float, within: float = 1e-9) -> bool:
    """Whether it is a multiple of ``base`` such as formulas take of an angle."""
    return any(abs(size / (base * each) - 1) < within for each in _EVERYDAY_MULTIPLES)


def _unit_at(part: Part) -> Unit | None:
    """From how much the term grows for each radian of its angle."""
    if part.pi == 0 and not part.inputs:
        if math.isclose(part.size, 180):
            return Unit.WITHOUT_PI
        return Unit.RADIANS if part.size < _LARGEST_MULTIPLE else None
    if not _is_near(part.size, _PER_RADIAN.size**-part.pi):
        return None
    return {0: Unit.RADIANS, -1: Unit.DEGREES}.get(round(part.pi), Unit.TWICE)


def distinct(parts: Iterable[Part]) -> Parts:
    """The largest term of each kind, which keeps a long sum short."""
    largest: dict[Part, Part] = {}
    for part in parts:
        kind = replace(part, size=1.0)
        if kind not in largest or part.size > largest[kind].size:
            largest[kind] = part
    return tuple(largest.values())


def side_by_side(parts: Iterable[Part]) -> Parts:
    """The terms of a sum, or the values that a result can take."""
    parts = distinct(parts)
    has_number = any(not part.is_angle and not part.pi for part in parts)

    def in_company(part: Part) -> Part:
        if part.is_constant and part.pi == 1:  # so that deg() of the sum is seen to convert it
            return Part(part.size / math.pi) * RADIAN
        is_empirical = has_number and part.degrees == 1 and not part.pi and part.size < 1 / 10
        return PLAIN if is_empirical else part  # as in 1 - phi_deg / 100

    return distinct(map(in_company, parts))
