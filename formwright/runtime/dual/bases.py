"""The two kinds of number that a dual may be made of, and the little in which they differ.

A slope that does not exist, or that no rule gives, is a ``Void`` among balls and unknown among wide
numbers. So it spoils only the derivatives that need it.
"""

from __future__ import annotations

import threading
from collections.abc import Collection, Hashable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .. import rebinding
from ..errors import Refusal
from ..exact import ball, bounds
from ..exact.number import Real, Void
from ..exact.work import Undecided, decided, work
from ..rebinding import File, Routine
from ..wide import number as wide
from ..wide.conditions import Condition, Unknown
from ..wide.rows import UNKNOWN
from ..wide.twin import widened
from .borders import Tie, Ties


class NoSlope(ValueError):
    """The rules give no slope here. Points nearby may show one."""


class Balls:
    """One case in the twin's own numbers."""

    zero, one, no_slope = ball.ZERO, ball.ONE, Void(NoSlope())
    kind = Real
    decided = staticmethod(decided)

    def __init__(self) -> None:
        self.tied: set[Hashable] = set()
        """The inputs that move a condition which is on its border."""

    @property
    def bits(self) -> int:
        return work.bits

    def helper(self, file: str, name: str) -> Any:
        return rebinding.helper("exact", file, name)

    def routine(self, original: Routine) -> Routine:
        return original

    def refusal(self, *details: Any) -> Exception:
        return Refusal(*details)

    def is_zero(self, x: Any) -> bool:
        return type(x) is ball.Ball and x.is_zero

    def has_value(self, x: Any) -> bool:
        return not isinstance(x, Void)

    def where_known(self, slope: Any, value: Any) -> Any:
        return value if isinstance(value, Void) else slope

    def size(self, x: Any) -> float:
        """No less than ``abs(x)``."""
        return 0.0 if bounds.finite(x).is_zero else 2.0 ** max(x.top, -1000)

    def within(self, x: Any) -> Any:
        return bounds.within(x) if type(x) is ball.Ball else self.where_known(self.no_slope, x)

    def step_clear_of(self, x: Any) -> Any:
        """Far shorter than ``x``, and far longer than its radius."""
        x = bounds.finite(x)
        place = (0 if x.is_zero else x.top) - 2 * work.bits // 3
        place = max(place, x.exp + x.rad.bit_length() + 3) if x.rad else place
        return ball.Ball(1, 0, place, 1, 0)

    def whole(self, x: Any) -> int:
        return bounds.nearest_whole(x)

    def attempt(self, slope: Routine, *arguments: Any) -> Any:
        try:
            return slope(*arguments)
        except (Undecided, ArithmeticError, ValueError) as error:
            return Void(error)

    def by_sign(self, x: Any, positive: Any, negative: Any) -> Any:
        """One or the other, where None is no slope at all. At zero the slope does not exist."""
        side = self.attempt(x.sign)
        if isinstance(side, Void):
            return side
        return positive if side > 0 else negative if side else self.no_slope

    def order(self, a: Any, b: Any) -> int:
        side: int = a._order(b)
        return side

    def condition(self, outcome: bool, side: int, keys: Collection[Hashable]) -> Any:
        """From the ``order`` of two numbers, which move with the inputs ``keys``."""
        return Tie(outcome, lambda: self.tied.update(keys)) if keys and not side else outcome


class Rows:
    """Many cases in wide numbers."""

    zero, one, no_slope = wide.wide(np.float64(0)), wide.wide(np.float64(1)), UNKNOWN
    kind = wide.Wide
    within = staticmethod(wide.within)
    order = staticmethod(wide.order)
    bits = 110

    def decided(self, outcome: Any) -> Any:
        return outcome

    def helper(self, file: str, name: str) -> Any:
        return widened.helper(file, name)

    def routine(self, original: Routine) -> Routine:
        return widened(original)

    def refusal(self, *_: Any) -> Exception:
        return Unknown()

    def is_zero(self, x: wide.Wide) -> bool:
        return not (np.count_nonzero(x.high) or np.count_nonzero(x.radius))

    def has_value(self, x: wide.Wide) -> bool:
        return not np.isnan(x.high).any()

    def where_known(self, slope: wide.Wide, value: wide.Wide) -> wide.Wide:
        return slope if self.has_value(value) else wide.provided(slope, ~np.isnan(value.high))

    def size(self, x: wide.Wide) -> float:
        """No less than ``abs(x)``, in the rows where that is known."""
        sizes = wide.nearest_float(wide.farthest(x))
        return float(np.max(sizes, where=~np.isnan(sizes), initial=0))

    def step_clear_of(self, x: wide.Wide) -> wide.Wide:
        step = wide.wide(abs(x.high) * 2.0**-60 + 8 * x.radius).shifted(x.exponent)
        return wide.choose(step.high == 0, self.one.shifted(-60), step)

    def whole(self, x: wide.Wide) -> int:
        return int(wide.whole(x))

    def attempt(self, slope: Routine, *arguments: Any) -> Any:
        try:
            return slope(*arguments)
        except Unknown:
            return UNKNOWN

    def by_sign(self, x: wide.Wide, positive: Any, negative: Any) -> Any:
        side = x.sign()
        if np.all(side > 0) or np.all(side < 0):
            return positive if np.all(side > 0) else negative
        if positive is None and negative is None and np.all(abs(side) > 0):
            return None
        either = (self.zero if each is None else each for each in (positive, negative))
        return wide.provided(wide.choose(side > 0, *either), abs(side) > 0)

    def condition(self, outcome: Any, side: Any, keys: Collection[Hashable]) -> Condition:
        is_known = ~np.isnan(side)
        holds, fails = is_known & outcome, is_known & ~outcome
        return Ties(holds, fails, side == 0) if keys and not side.all() else Condition(holds, fails)


class _Current(threading.local):
    numbers: Any = None


current = _Current()


@contextmanager
def computing_in(numbers: Balls | Rows) -> Iterator[None]:
    before, current.numbers = current.numbers, numbers
    try:
        yield
    finally:
        current.numbers = before


def base(file: str) -> Any:
    """The helpers of ``exact/FILE.py`` or of ``wide/FILE.py``, whichever is in use at each call."""
    return File(lambda file, name: lambda *given: current.numbers.helper(file, name)(*given), file)
