"""The places at which the search for a minimum stopped, and which of them wins."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .box import Box, firsts

# What holds an unknown. UNSETTLED marks a place that is low, but is no minimum.
LOW, FREE, HIGH, KINK, UNSETTLED = -1, 0, 1, 2, 3

EMPTY = "the box given for the minimum is empty"
NO_VALUE = "the objective of the minimum has no value in its box, or only falls to a pole"
ON_EDGE = "the least value lies on an edge of the box: pass edges=True to minimum() to allow that"
NOT_REACHED = (
    "the objective is least where no minimum can be confirmed: towards an end that is infinite, "
    "is left out or has no value, at a cusp, or at a jump, whose sides each need their own minimum"
)
NOT_SETTLED = (
    "the objective is least where no minimum can be confirmed: towards a pole or an end that is "
    "infinite or left out, or where it has a kink or no curvature. For those two, nest minima in "
    "one unknown"
)

# Values that agree to this may be in either order, and places that do are one.
TIE, _SAME = 1e-12, 1e-7
_NO_RIVAL = 1e300


class Stops(NamedTuple):
    """A row for each place. ``x`` and ``sides`` have a column for each unknown."""

    case: Any
    x: Any
    value: Any
    sides: Any
    slack: Any
    """How much lower the value may be, between floats. It is infinite at a fall into a gap."""

    def part(self, rows: Any) -> Stops:
        return Stops(*(each[rows] for each in self))


def parts_of_objective(count: int) -> int:
    """Its value, its slopes and the lower triangle of its Hessian."""
    return (count + 1) * (count + 2) // 2


def joined(batches: Sequence[Stops]) -> Stops:
    return Stops(*map(np.concatenate, zip(*batches, strict=True)))


def _ranked(stops: Stops) -> Stops:
    """By case, and then by value. A minimum goes before an unsettled place that ties with it."""
    stops = stops.part(np.isfinite(stops.value))
    rank = stops.value + TIE * abs(stops.value) * (stops.sides[:, 0] == UNSETTLED)
    return stops.part(np.lexsort((stops.sides[:, 0] == UNSETTLED, rank, stops.case)))


def _is_apart(box: Box, x: Any, other: Any) -> Any:
    return (abs(x - other) > _SAME * (abs(x) + _SAME * box.scale)).any(axis=-1)


def winners(stops: Stops, box: Box) -> tuple[Stops, Any]:
    """The lowest place of each case, and its lead over any other minimum. NaN stands for none.

    Its slack is infinite if the case has a gap, which may be one only in these numbers.
    """
    stops, size = _ranked(stops), len(box.low)
    x, sides = np.full((2, *box.low.shape), np.nan)
    best = Stops(np.arange(size), x, np.full(size, np.nan), sides, np.zeros(size))
    for column, found in zip(best, top := stops.part(firsts(stops.case)), strict=True):
        column[top.case] = found
    best.slack[stops.case[stops.slack == np.inf]] = np.inf
    is_rival = _is_apart(box.part(stops.case), stops.x, best.x[stops.case])
    rivals, lead = stops.part(is_rival & (stops.sides[:, 0] != UNSETTLED)), np.full(size, _NO_RIVAL)
    np.minimum.at(lead, rivals.case, rivals.value - rivals.slack - best.value[rivals.case])
    return best, lead


def contenders(stops: Stops, box: Box) -> list[Stops]:
    """For a single case, each minimum that floats cannot tell from the least, in order of place."""
    stops = _ranked(stops)
    if not stops.case.size or stops.sides[0, 0] == UNSETTLED:
        return []
    is_close = stops.value - stops.slack <= stops.value[0] + TIE * abs(stops.value[0])
    kept: list[Stops] = []
    for stop in map(stops.part, np.flatnonzero(is_close & (stops.sides[:, 0] != UNSETTLED))):
        if all(_is_apart(box, stop.x, other.x) for other in kept):
            kept.append(stop)
    return sorted(kept, key=lambda stop: tuple(stop.x))


def is_barred(box: Box, sides: Any) -> Any:
    """Whether a side that the author has not allowed holds the minimum."""
    (low, high), sides = box.are("|"), np.asarray(sides)
    return ((sides == LOW) & low | (sides == HIGH) & high).any(axis=-1)


def is_fit(box: Box, best: Stops) -> Any:
    is_settled = (best.sides[:, 0] < UNSETTLED) & (best.slack < np.inf)
    return is_settled & ~is_barred(box, best.sides) & box.is_clear(best.x)


def complaint(box: Box, best: Stops, case: int) -> str:
    """Why a case has no result."""
    if not np.all(box.low[case] <= box.high[case]):
        return EMPTY
    if np.isnan(best.value[case]):
        return NO_VALUE
    if is_barred(box, best.sides[case]):
        return ON_EDGE
    return NOT_REACHED if box.unknowns == 1 else NOT_SETTLED
