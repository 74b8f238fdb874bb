"""Follow an integrand towards infinity, or into a singular end, until what is left is negligible."""

from __future__ import annotations

from typing import Any

import numpy as np

from .panels import EXTREME, Panels, Pieces, joined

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
_FIRST_WIDTH = 3


def survey(pieces: Pieces, piece: Any, chart: Any, start: Any, faint: Any) -> tuple[Any, Any]:
    """For each tail, where its panels may stop, and the size of the rest: NaN if it is not small.

    ``faint`` is a size that is already known to be negligible.
    """
    stop, stretch, faint = start.copy(), np.ones_like(start), np.maximum(faint, pieces.least)
    rest, going = np.full(len(start), np.nan), np.arange(len(start))
    while going.size:
        t = stop[going] + _STEPS[:, None] * stretch[going]
        size, noise = pieces.probe(piece[going], chart[going], t)
        is_clear = size >= noise + _CLEAR_BITS
        highest = np.where(is_clear, size, -np.inf).max(0)
        faint[going] = limit = np.maximum(faint[going], highest - pieces.aim - 4)
        bound = np.maximum(size, noise)
        is_faint = bound + _GAPS <= limit
        # What is faint but does not fall may yet add up.
        level = np.maximum(size[-2] - _SLOWEST_FALL * (t[-1] - t[-2]), limit - _FAR_BELOW)
        is_faint[-1] &= ~(is_clear[-1] & (size[-1] > level))
        is_clear[:-1] |= noise[1:] < noise[:-1] - 0.25  # so is noise itself, as long as it falls
        last = _last(is_clear & ~is_faint)
        columns, following = np.arange(going.size), np.minimum(last + 1, len(_STEPS) - 1)

        has_died = is_faint[following, columns]
        goes_on = last == len(_STEPS) - 1
        looks_closer = ~has_died & ~goes_on & ((last > 3) | (stretch[going] > 1))
        place = np.select([has_died, looks_closer], [following, last - 2], last).clip(0)
        stop[going] = t[place, columns]
        beyond = np.where(is_faint & (t >= stop[going]), bound + _GAPS, -np.inf).max(0)
        extrapolated = _extrapolated(bound[0], bound[place, columns], stop[going] - t[0])
        is_small = extrapolated < limit + pieces.aim
        rest[going] = np.select(
            [has_died, is_small], [beyond + np.log2(stretch[going]), extrapolated], np.nan
        )
        rest[going[goes_on | (highest > EXTREME)]] = np.nan
        stretch[going] = np.where(goes_on, stop[going] // 64, 1)
        going = going[(goes_on | looks_closer) & (stop[going] < _FARTHEST) & (highest <= EXTREME)]
    return stop, rest


def _last(marks: Any) -> Any:
    """The last row that is marked in each column, or -1."""
    return (marks * np.arange(1, len(marks) + 1, dtype=np.int8)[:, None]).max(0).astype(int) - 1


def _extrapolated(first: Any, last: Any, distance: Any) -> Any:
    """Where the arithmetic can see no further: three times what the same fall would leave."""
    fall = (first - last) / distance
    return np.where(fall > _SLOWEST_FALL, last - np.log2(fall) + 2, np.nan)


def cover(pieces: Pieces, piece: Any, chart: Any, start: Any, stop: Any) -> Panels:
    """Panels from start to stop. They widen, since a power of the distance is an exponential in t."""
    parts, done = [], 0
    while True:
        rows = np.flatnonzero(start + done < stop)
        first, step = start[rows] + done, max(_FIRST_WIDTH, done)
        left = stop[rows] - first
        ends = (first * pieces.one, np.minimum(left, step) * pieces.one)
        parts.append(Panels(piece[rows], chart[rows], *ends))
        if not rows.size:
            return joined(parts)
        done += step
