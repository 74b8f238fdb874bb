"""Follow an integrand towards infinity, or into an end, until what is left is negligible or plain."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .panels import EXTREME, FAR, OUT, STRAIGHT, Panels, Pieces, joined

# Each step doubles or halves the distance so many times. The probes go far beyond the place where
# the integrand has died away, so that a part of it on quite another scale shows.
_STEPS = np.array([0, 1, 2, 3, 4, 5, 6, 7, 9, 12, 16, 22, 30, 40, 52, 66, 82, 100, 120, 144])
_GAPS = np.log2(np.diff(_STEPS, append=2 * _STEPS[-1] - _STEPS[-2]))[:, None]
_FARTHEST = 2**20
# A probe counts if so many of its bits are right.
_CLEAR_BITS = 8
# In bits for each doubling of the distance. A power of -1.001 is just faster.
_SLOWEST_FALL = 2.0**-10
_FAR_BELOW = 1000
# A straight panel on an end is at least 2 to the minus this wide.
_DEEPEST_STRAIGHT = 40
_FIRST_WIDTH = 3


class Survey(NamedTuple):
    """For each tail."""

    stop: Any
    """Where its panels may end."""
    rest: Any
    """The size of what is left out. It is NaN if that is not small."""
    is_level: Any
    """Whether the integrand levels off there, so that a straight panel can take the remainder."""


def survey(pieces: Pieces, piece: Any, chart: Any, start: Any, faint: Any) -> Survey:
    """``faint`` is a size that is already known to be negligible."""
    stop, stretch, faint = start.copy(), np.ones_like(start), np.maximum(faint, pieces.least)
    rest, is_level = np.full(len(start), np.nan), np.zeros(len(start), bool)
    going, may_level = np.arange(len(start)), chart != OUT
    while going.size:
        t = stop[going] + _STEPS[:, None] * stretch[going]
        size, noise = pieces.probe(piece[going], chart[going], t)
        is_clear = size >= noise + _CLEAR_BITS
        highest = np.where(is_clear, size, -np.inf).max(0)
        faint[going] = np.maximum(faint[going], highest - pieces.aim - 4)
        stop[going], rest[going], goes_on, looks_closer = _judged(
            t, size, noise, faint[going], pieces.aim
        )
        is_open = (goes_on | looks_closer) & (stop[going] < _FARTHEST) & (highest <= EXTREME)
        rest[going[highest > EXTREME]] = np.nan
        stretch[going] = np.where(goes_on, stop[going] // 64, 1)
        if may_level.any():  # which is only asked of the first probes
            flat = _levels_off(t, np.where(is_clear, size + t, np.nan))
            is_level = may_level & (flat > start) & (flat <= np.minimum(stop, _DEEPEST_STRAIGHT))
            stop[is_level], rest[is_level] = flat[is_level], -np.inf
            is_open, may_level = is_open & ~is_level, may_level & False
        going = going[is_open]
    return Survey(stop, rest, is_level)


def _judged(t: Any, size: Any, noise: Any, faint: Any, aim: int) -> tuple[Any, Any, Any, Any]:
    """Where to stop and what is left; or whether to probe on from there, further or more closely."""
    bound, is_clear = np.maximum(size, noise), size >= noise + _CLEAR_BITS
    mass = bound + _GAPS + np.log2(t[1] - t[0])
    is_faint = mass <= faint
    # What is faint but does not fall may yet add up.
    level = np.maximum(size[-2] - _SLOWEST_FALL * (t[-1] - t[-2]), faint - _FAR_BELOW)
    is_faint[-1] &= ~(is_clear[-1] & (size[-1] > level))
    is_clear[:-1] |= noise[1:] < noise[:-1] - 0.25  # noise counts too, as long as it falls
    last, columns = _last(is_clear & ~is_faint), np.arange(len(faint))
    following = np.minimum(last + 1, len(t) - 1)

    has_died, goes_on = is_faint[following, columns], last == len(t) - 1
    looks_closer = ~has_died & ~goes_on & ((last > 3) | (t[1] - t[0] > 1))
    place = np.maximum(np.where(has_died, following, last - 2 * looks_closer), 0)
    stop = t[place, columns]
    rest = np.where(is_faint & (t >= stop), mass, -np.inf).max(0)
    if not has_died.all():
        guess = _extrapolated(bound[0], bound[place, columns], stop - t[0])
        rest = np.where(has_died, rest, np.where((guess < faint + aim) & ~goes_on, guess, np.nan))
    return stop, rest, goes_on, looks_closer


def _last(marks: Any) -> Any:
    """The last row that is marked in each column, or -1."""
    return (marks * np.arange(1, len(marks) + 1, dtype=np.int8)[:, None]).max(0).astype(int) - 1


def _extrapolated(first: Any, last: Any, distance: Any) -> Any:
    """Where the arithmetic can see no further: three times what the same fall would leave."""
    fall = (first - last) / distance
    return np.where(fall > _SLOWEST_FALL, last - np.log2(fall) + 2, np.nan)


def _levels_off(t: Any, heights: Any) -> Any:
    """From where the integrand stays within a factor of two, over several probes. Else infinity."""
    last, columns = _last(np.isfinite(heights)), np.arange(t.shape[1])
    first = _last(abs(heights - heights[last, columns]) > 1) + 1
    is_seen = t[last, columns] - t[np.minimum(first, last), columns] > _DEEPEST_STRAIGHT // 2
    return np.where(is_seen, t[np.minimum(first, last), columns], np.inf)


def cover(pieces: Pieces, piece: Any, chart: Any, start: Any, found: Survey) -> Panels:
    """Panels from start to stop. A power of the distance is an exponential in t, so they can widen.

    They do that away from the start, or else from where the integrand levels off.
    """
    stop, one = np.where(np.isnan(found.rest), start, found.stop), pieces.one
    rows = np.flatnonzero(found.is_level)
    width = one / 2 ** stop[rows]
    straight = np.full(rows.size, STRAIGHT, np.int8)
    parts, done = [Panels(piece[rows], straight, (chart[rows] == FAR) * (1 - width), width)], 0
    while (rows := np.flatnonzero(start + done < stop)).size:
        step = max(_FIRST_WIDTH, done)
        width = np.minimum(stop[rows] - start[rows] - done, step)
        first = np.where(found.is_level[rows], stop[rows] - done - width, start[rows] + done)
        parts.append(Panels(piece[rows], chart[rows], first * one, width * one))
        done += step
    return joined(parts)
