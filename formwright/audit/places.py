"""Find where a margin vanishes along a line: it crosses zero, touches it, or is tiny already."""

from __future__ import annotations

import math
import struct
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from .watched import Margins, sign

# A margin below this has cost two digits.
SLIGHT = 1e-2
# A dip is followed down only from below this. The terms of a sum with a margin of 1 do not oppose.
_DIP = 0.9
_GOLDEN = 0.381966
# Rounding hides where a margin touches zero, to this many digits of the place.
_TOUCH_DIGITS = 6

Look = Callable[[float], Margins]


def _rank(x: float) -> int:
    """Floats in order, as consecutive integers."""
    bits: int = struct.unpack("<q", struct.pack("<d", abs(x)))[0]
    return -bits if x < 0 else bits


def stepped(x: float, ulps: int) -> float:
    rank = _rank(x) + ulps
    return math.copysign(struct.unpack("<d", struct.pack("<q", abs(rank)))[0], rank)


@dataclass(frozen=True)
class Lead:
    """A reason to think that a site's margin vanishes at or between some stations of a line."""

    site: Any
    stations: tuple[float, ...]
    """One at which it is slight, two with opposite signs, or three with a dip in the middle."""

    def follow(self, look: Look) -> tuple[float, ...]:
        """The float at the place, or the two that it lies between. None if a dip is shallow."""

        def margin(x: float) -> float:
            return look(x).get(self.site, math.nan)

        if len(self.stations) == 2:
            return _crossing(margin, *self.stations)
        return _touch(margin, *self.stations) if len(self.stations) == 3 else self.stations


def leads(stations: Sequence[float], seen: Sequence[Margins]) -> Iterator[Lead]:
    """From the margins at some stations in ascending order."""
    for place, (x, margins) in enumerate(zip(stations, seen, strict=True)):
        before = seen[place - 1] if place else {}
        after = seen[place + 1] if place + 1 < len(seen) else {}
        for site, margin in margins.items():
            left, right = before.get(site, 0), after.get(site, 0)
            if margin * right < 0:
                yield Lead(site, (x, stations[place + 1]))
            if abs(margin) < SLIGHT:
                yield Lead(site, (x,))
            elif abs(margin) < _DIP and min(left / margin, right / margin) > 1:
                yield Lead(site, (stations[place - 1], x, stations[place + 1]))


def _crossing(margin: Callable[[float], float], start: float, end: float) -> tuple[float, ...]:
    way = sign(margin(start))
    while abs(span := _rank(end) - _rank(start)) > 1:
        middle = stepped(start, span // 2)
        start, end = (middle, end) if margin(middle) * way > 0 else (start, middle)
    return end, start


def _touch(
    margin: Callable[[float], float], low: float, best: float, high: float
) -> tuple[float, ...]:
    """By golden sections."""
    least = abs(margin(best))
    while least and (span := max(_rank(high) - _rank(best), _rank(low) - _rank(best), key=abs)):
        if not (step := int(span * _GOLDEN)):
            break
        trial = stepped(best, step)
        if (size := abs(margin(trial))) < least:
            low, high = (best, high) if step > 0 else (low, best)
            best, least = trial, size
        else:
            low, high = (low, trial) if step > 0 else (trial, high)
    if not least < SLIGHT:
        return ()
    rounded = float(f"{best:.{_TOUCH_DIGITS}g}")
    return (rounded if abs(margin(rounded)) <= least else best,)
