"""Where the values along one path are heading, as its steps shrink."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum, auto
from itertools import pairwise
from math import inf
from typing import Any

from ..errors import ConvergenceError
from .ball import ZERO, ZERO_BITS, Ball
from .infinite import Infinite

# From one depth to the next, a distance must change by this many bits to show a trend.
_CLEAR_BITS = 16
# Two values stand for the same limit if they agree to this many bits more than are asked for.
_SPARE_BITS = 8
# Beside any argument a step can be this small, which settles (1 - x)**(1/100)*log(1 - x).
DEEPEST_EXACT = 2**17
# Beside an argument of zero a step can be this small, which settles 1/log(x) and x**(1/1000).
_VAST_DEPTHS = (2**128, 2**512, 2**1280, 2**2560)


class Open(Enum):
    """How a path ends that shows no limit."""

    LEAVES = auto()
    GROWS = auto()
    SWINGS = auto()
    CREEPS = auto()


def ladder(first: int, deep: int) -> tuple[int, ...]:
    """The depths to try. No verdict comes before ``deep``, which is past any scale in sight."""
    beyond = (depth for depth in (DEEPEST_EXACT, *_VAST_DEPTHS) if depth > 24 * deep)
    return first, 2 * first, deep, deep + deep // 8, 3 * deep, 12 * deep, *beyond


def distance(a: Any, b: Any) -> float:
    """As a power of 2. It is minus infinity if the two cannot be told apart."""
    if isinstance(a, Infinite) or isinstance(b, Infinite):
        return -inf if type(a) is type(b) and a.sign() == b.sign() else inf
    gap: Ball = a - b
    return -inf if gap.holds_zero else gap.top


def agree(a: Any, b: Any, target: int) -> bool:
    has_size = isinstance(b, Ball) and not b.is_zero
    return distance(a, b) <= (b.top - target - _SPARE_BITS if has_size else -inf)


def follow(value_at: Callable[[int], Any], depths: Sequence[int], target: int) -> Any:
    """The limit along a path, finite or not, or else an ``Open``."""
    values: list[Ball] = []
    for depth in depths:
        try:
            value = value_at(depth)
        except (ConvergenceError, OverflowError):
            if len(values) < 3:
                raise
            break
        if value is None:
            return Open.LEAVES
        if isinstance(value, Infinite):
            return value
        values.append(value)
        if len(values) >= 3 and (limit := _limit_of(values[-3:], target)) is not None:
            return limit
    return _why_open(values)


def _limit_of(values: Sequence[Ball], target: int) -> Ball | Infinite | None:
    first, second, last = values
    sizes = [distance(value, ZERO) for value in values]
    if sizes[-1] < -ZERO_BITS and _falls(sizes):
        return ZERO
    if sizes[-1] > ZERO_BITS and _falls(sizes[::-1]):
        return Infinite(last.known_sign)
    # Close values are not enough: those of 1 + log(x)/10**30 are, but they come no closer.
    is_closing = _falls([distance(first, last), distance(second, last)])
    return last if is_closing and agree(second, last, target) else None


def _falls(sizes: Sequence[float]) -> bool:
    return all(after <= before - _CLEAR_BITS for before, after in pairwise(sizes))


def _why_open(values: Sequence[Ball]) -> Open:
    moves = [after - before for before, after in pairwise(values)]
    signs = [move.known_sign for move in moves if move.known_sign]
    turns = sum(before != after for before, after in pairwise(signs))
    if turns > 1 or (turns and not _falls([distance(move, ZERO) for move in moves[-2:]])):
        return Open.SWINGS
    # The last step of the ladder may be a short one, so it is given some room.
    return Open.GROWS if moves[-1].top >= moves[0].top - 1 else Open.CREEPS
