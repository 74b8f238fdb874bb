"""A float that notes how near each operation on it comes to a place where digits can be lost."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..runtime.sequences import Entries

# By site: the routine, the line in it, and how many margins that line has given.
Margins = dict[Any, float]


@dataclass
class Trace:
    """What one run of a formula met. A margin lies in [-1, 1], and is zero at the place to test.

    One that follows an overflow may be NaN, which leads nowhere.
    """

    cancelling: Margins = field(default_factory=dict)
    border: Margins = field(default_factory=dict)
    decisions: list[float] = field(default_factory=list)
    """The outcome of every condition and ``sign``, in order."""
    is_out_of_range: bool = False
    _counts: dict[tuple[str, int], int] = field(default_factory=dict)

    def note(self, margins: Margins, *values: float) -> None:
        """For the line of the routine that called this method's caller."""
        frame = sys._getframe(2)
        line = routine, number = frame.f_code.co_name, frame.f_lineno
        count = self._counts.get(line, 0)
        for value in values:
            count += 1
            margins[routine, number, count] = value
        self._counts[line] = count


def sign(x: float) -> float:
    """The margin of a value that has no size to be small against."""
    return math.copysign(1.0, x) if x else 0.0


def gap(a: float, b: float) -> float:
    """The share of its terms that is left in ``a - b``."""
    return (a - b) / (abs(a) + abs(b)) if a != b else 0.0


def plain(x: Any) -> Any:
    if type(x) is Entries:
        return x.map(plain)
    return x.value if type(x) is Watched else x


def _sum(own_sign: int, other_sign: int) -> Callable[[Watched, Any], Watched]:
    def add(self: Watched, other: Any) -> Watched:
        a, b = own_sign * self.value, other_sign * plain(other)
        self.trace.note(self.trace.cancelling, gap(a, -b))
        return Watched(a + b, self.trace)

    return add


def _comparison(holds: Callable[[float, float], bool]) -> Callable[[Watched, Any], bool]:
    def compare(self: Watched, other: Any) -> bool:
        self.trace.note(self.trace.border, gap(self.value, plain(other)))
        self.trace.decisions.append(outcome := holds(self.value, plain(other)))
        return outcome

    return compare


class Watched:
    """A value that depends on an input. Constants stay plain floats."""

    __slots__ = ("trace", "value")

    def __init__(self, value: float, trace: Trace) -> None:
        self.value = value
        self.trace = trace

    def __neg__(self) -> Watched:
        return Watched(-self.value, self.trace)

    def __abs__(self) -> Watched:
        self.trace.note(self.trace.cancelling, sign(self.value))
        return Watched(abs(self.value), self.trace)

    def __mul__(self, other: Any) -> Watched:
        return Watched(self.value * plain(other), self.trace)

    def __pow__(self, exponent: int) -> Watched:
        return Watched(self.value**exponent, self.trace)

    def __truediv__(self, other: Any) -> Watched:
        if type(other) is Watched:
            self.trace.note(self.trace.cancelling, sign(other.value))
        return Watched(self.value / plain(other), self.trace)

    def __rtruediv__(self, other: float) -> Watched:
        self.trace.note(self.trace.cancelling, sign(self.value))
        return Watched(other / self.value, self.trace)

    __rmul__ = __mul__
    __add__ = __radd__ = _sum(1, 1)
    __sub__, __rsub__ = _sum(1, -1), _sum(-1, 1)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
