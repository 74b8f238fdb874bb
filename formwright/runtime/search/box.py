"""The ranges of the unknowns in a block of cases, and the points in them that searches try."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

Look = Callable[[Any, Any], Any]
"""A routine's results, one row of them for each point. Its arguments are the points, one row of
unknowns each, and the case that each belongs to. What has no value is NaN."""

EPS = float(np.finfo(np.float64).eps)
# Nearer than this to an end that is left out, floats cannot say that a solution is not on it.
CLEAR = 2.0**-40

# A step that would leave the box goes this share of the way to its side.
_APPROACH = 0.9


class Box(NamedTuple):
    """Each array has a row for each case and a column for each unknown.

    ``ends`` has two characters for each unknown. ``(`` and ``)`` are ends that are left out, and
    ``[`` and ``]`` ends that are included. So is ``|``, but a minimum must not be held by it.
    """

    ends: str
    low: Any
    high: Any
    start: Any
    scale: Any
    """The width of a finite range, or else a guess at the unknown's size."""

    @property
    def unknowns(self) -> int:
        return len(self.ends) // 2

    def are(self, kinds: str) -> tuple[Any, Any]:
        """Whether the low end of each unknown is of one of these kinds, and the same of the high."""
        found = np.array([end in kinds for end in self.ends])
        return found[::2], found[1::2]

    def part(self, rows: Any) -> Box:
        return Box(self.ends, *(each[rows] for each in self[1:]))

    def at(self, shares: Any, decades: float) -> Any:
        """For each case, a point for each row of shares. An endless range spans so many decades."""
        low, high, start, scale = (each[:, None] for each in self[1:])
        lean = 2 * shares - 1
        growth = 10 ** (decades * lean)
        endless = start + scale * np.sinh(decades * np.log(10) * lean)
        from_low = np.where(high < np.inf, low * (1 - shares) + high * shares, low + scale * growth)
        return np.where(
            low > -np.inf, from_low, np.where(high < np.inf, high - scale / growth, endless)
        )

    def size(self, x: Any) -> Any:
        """What a change in each unknown is measured against."""
        return abs(x) + self.scale / 1024

    def toward(self, x: Any, target: Any) -> Any:
        """The target, held in the box. Only a step from close by, or just over, lands on a side."""
        for end, is_open, way in zip((self.low, self.high), self.are("()"), (-1, 1), strict=True):
            over, room = way * (target - end), way * (end - x)
            lands = ~is_open & ((16 * over <= room) | (256 * room <= self.scale))
            target = np.where(over >= 0, np.where(lands, end, x + _APPROACH * (end - x)), target)
        return target

    def is_clear(self, x: Any) -> Any:
        """Whether each case is away from the ends that are left out."""
        gaps = zip(self.are("()"), (x - self.low, self.high - x), strict=True)
        return np.all([~is_open | (gap > CLEAR * abs(x)) for is_open, gap in gaps], axis=(0, 2))


def box_of(ends: str, limits: Sequence[Any], size: int) -> Box:
    """From the low end, the high end and the start of each unknown in turn."""
    table = np.empty((size, len(limits)))
    for place, limit in enumerate(limits):
        table[:, place] = limit
    with np.errstate(all="ignore"):
        return _with_start(ends, table[:, ::3], table[:, 1::3], table[:, 2::3])


def _with_start(ends: str, low: Any, high: Any, start: Any) -> Box:
    """A start that is not in the range gives way to its middle, or to 1 or so from its end."""
    is_finite, has_low, has_high = high - low < np.inf, low > -np.inf, high < np.inf
    end = np.where(has_low, low, np.where(has_high, high, 0))
    beyond = end + np.maximum(abs(end), 1) * (1.0 * has_low - has_high)
    is_inside = (low < start) & (start < high)
    if len(ends) > 2:  # a system may well start from rest, where a ladder would have no room
        is_closed = np.array([kind not in "()" for kind in ends])
        is_inside |= (start == low) & is_closed[::2] | (start == high) & is_closed[1::2]
    start = np.where(is_inside, start, np.where(is_finite, low / 2 + high / 2, beyond))
    scale = np.where(is_finite, high - low, abs(start - end))
    return Box(ends, low, high, start, np.where(scale > 0, scale, 1))


@cache
def scattered(points: int, count: int) -> Any:
    """Shares that fill a cube evenly and share no symmetry with it: Roberts' additive sequence."""
    ratio = 2.0
    for _ in range(64):
        ratio = (1 + ratio) ** (1 / (count + 1))
    return (0.5 + np.arange(1, points + 1)[:, None] / ratio ** np.arange(1, count + 1)) % 1


def firsts(rows: Any) -> Any:
    """The places at which each value of a sorted array first occurs."""
    return np.flatnonzero(np.diff(rows, prepend=-1))
