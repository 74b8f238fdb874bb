"""What vouches for a root: a certain change of sign, over which the residual is continuous."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ..errors import NO_ROOT, ConvergenceError
from .ball import ZERO_BITS, Ball
from .bounds import with_depth, within
from .infinite import Infinite
from .number import Void
from .plain import Plain, plain
from .work import Undecided, work

Equation = Callable[[Ball], tuple[Any, Any]]

BLURRED = "the sign of an equation is lost in rounding near its root"
# A root is told from a pole, a jump or an end of its bracket at up to this precision.
_MOST_PARTING_BITS = 4096


class Trial(NamedTuple):
    """The residual at a point ``x``."""

    x: Plain
    value: Any
    sign: int
    """0 unless it is certain."""
    step: Any
    """Newton's. It is None without a slope, and the largest that it could be without a sign."""

    @property
    def is_root(self) -> bool:
        return isinstance(self.value, Ball) and self.value.is_zero


def attempt(equation: Equation, x: Plain) -> Trial:
    value, slope = equation(x.ball)
    if not isinstance(value, Ball):
        return Trial(x, value, value.sign() if isinstance(value, Infinite) else 0, None)
    sign = value.known_sign
    if not isinstance(slope, Ball) or slope.holds_zero:
        return Trial(x, value, sign, None)
    return Trial(x, value, sign, plain(value if sign else 2 * abs(value)) / plain(slope))


def between(below: Trial, above: Trial) -> Ball:
    first, last = below.x.ball, above.x.ball
    return with_depth((first + last) / 2 + within((last - first) / 2), 0)


def enclose(equation: Equation, below: Trial, above: Trial) -> Ball:
    """The ball between two trials of opposite signs, if the residual is continuous over it.

    It is, if it has a bound there: a pole leaves it none, and a condition that changes stops it.
    """
    ball = between(below, above)
    value, _ = equation(ball)
    if isinstance(value, Ball) and value.holds_zero and value.rad:
        # A condition may have counted as a tie. Then its branches must meet, as at a kink.
        limit = value.top + work.level // 4
        if all(isinstance(end.value, Ball) and end.value.top < limit for end in (below, above)):
            return with_depth(ball, value.depth)
    doubt = value.error if isinstance(value, Void) else None
    if not isinstance(doubt, Undecided):
        raise failure(NO_ROOT, 0)
    near = (above.x - below.x).scaled(work.level // 4)
    if all(end.step and abs(end.step) < near for end in (below, above)):  # it may be a kink
        raise Undecided(NO_ROOT, doubt.bits, doubt.depth)
    raise failure(NO_ROOT, doubt.depth)


def failure(reason: str, depth: int) -> Exception:
    """A root may still lie too near to the trouble to be parted from it at this precision."""
    bits = min(ZERO_BITS + depth // 8, _MOST_PARTING_BITS)
    return Undecided(reason, bits) if work.level < bits else ConvergenceError(reason)
