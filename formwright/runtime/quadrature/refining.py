"""Cut the panels of each case until its integrand is resolved on all that matter.

What is done for a case depends on that case alone.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import IntEnum
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from .gauges import MAY_HIDE, NOTHING
from .panels import FAR, NEAR, OUT, STRAIGHT, Measures, Panels, Pieces, ends_touched, joined, taken
from .rules import gauss, lobatto
from .tails import cover, survey

# More panels than this are worked in two lots, which bounds the memory.
_MOST_AT_ONCE = 60_000
# A panel this narrow, on the end of a piece, is taken as a tail if it is still not resolved.
_END_WIDTH = 2.0**-5
# The narrowest panel that is cut only because of a gauge.
_FINEST_SEARCH = 2.0**-40
# A panel narrower than this may have a node or two with no value, as on a jump.
_NARROW, _FEW = 2.0**-30, 0.1
# Half the least width of the part that is cut round a jump, in those of the narrowest panel.
_BRACKET = 4
# The rule's error is about the square of its roughness, and often so many bits less.
_HOPE_BITS = 5
# A case with so many panels is tried on slivers, which are narrower by so many bits.
_MANY, _SLIVER_BITS = 24, 11
RESOLVED_BITS = 10


class Trouble(IntEnum):
    NONE = 0
    NO_VALUE = 1
    SLOW_TAIL = 2
    STEEP_END = 3
    POLE = 4
    TOO_MANY_PANELS = 5


class Finished(NamedTuple):
    """All the panels of some cases."""

    panels: Panels
    measures: Measures
    case: Any


def summed(sizes: Any, case: Any, count: int) -> Any:
    """For each case, the size of the sum."""
    top = np.full(count, -(2.0**60))
    np.maximum.at(top, case, sizes)
    # Single precision is enough, and much quicker.
    shares = np.exp(np.maximum(sizes - top[case], -99).astype(np.float32) * np.float32(np.log(2)))
    return top + _log2(np.bincount(case, shares, count))


def _log2(values: Any) -> Any:
    return np.log(values.astype(np.float32)) * np.float32(1 / np.log(2))


def _cut_at(panels: Panels, offsets: Any) -> list[Panels]:
    """Adding the end and taking it off again rounds a cut so that the widths are exact."""
    piece, chart, start, width = panels
    end = start + width
    edges = [
        start,
        *(np.minimum(np.maximum(start + each + end - end, start), end) for each in offsets),
        end,
    ]
    return [Panels(piece, chart, a, b - a) for a, b in pairwise(edges)]


class Refinement:
    """Iterate over it, with NumPy's flags ignored. ``rest`` is the size of what the tails leave out."""

    def __init__(self, pieces: Pieces, count: int) -> None:
        self.pieces, self.count = pieces, count
        self.trouble = np.zeros(count, np.int8)
        self.rest = np.full(count, -np.inf)
        self._is_tried = np.zeros(count, bool)
        self._allowed = np.full(count, -np.inf)
        """The error that one panel may have, as it was last reckoned."""

    def __iter__(self) -> Iterator[Finished]:
        pieces = self.pieces
        piece = np.arange(len(pieces.case))
        whole = np.ones_like(piece) * pieces.one
        panels = Panels(piece, np.full(piece.size, STRAIGHT, np.int8), 0 * whole, whole)
        if not piece.size:
            return
        measures = self._measured(panels)
        endless = np.flatnonzero(pieces.is_endless)
        fresh = self._tails(panels, measures, endless, np.full(endless.size, OUT), 0 * endless)
        waiting = [(panels, measures, fresh)]
        while waiting:
            panels, measures, fresh = waiting.pop()
            if lots := self._in_lots(panels, measures, fresh):
                waiting += lots
                continue
            if self.trouble.any():
                fresh = taken(fresh, self.trouble[pieces.case[fresh.piece]] == 0)
            if fresh.piece.size:
                measures = joined([measures, self._measured(fresh)])
                panels = joined([panels, fresh])
            if not (case := pieces.case[panels.piece]).size:
                continue
            is_cut = self._to_cut(panels, measures, case)
            is_going = np.zeros(self.count, bool)
            is_going[case[is_cut]] = True
            is_sound, is_going = self.trouble[case] == 0, is_going[case]
            if (done := np.flatnonzero(is_sound & ~is_going)).size:
                yield Finished(taken(panels, done), taken(measures, done), case[done])
            if (cut := np.flatnonzero(is_sound & is_cut)).size:
                kept = np.flatnonzero(is_sound & is_going & ~is_cut)
                fresh = self._parts(panels, measures, cut)
                waiting.append((taken(panels, kept), taken(measures, kept), fresh))

    def _measured(self, panels: Panels) -> Measures:
        """The rule is far better than its coefficients show. Where that would do, another confirms it."""
        pieces = self.pieces
        value, moment, size, rough, noise, missing, sighting = found = pieces.measure(
            panels, lobatto
        )
        enough = np.maximum(size - pieces.aim - 1, self._allowed[pieces.case[panels.piece]])
        is_hopeful = (rough > np.maximum(enough, noise)) & (2 * rough - size < enough + _HOPE_BITS)
        is_smooth = (rough < size - RESOLVED_BITS) & (missing == 0) & (sighting == NOTHING)
        if (rows := np.flatnonzero(is_hopeful & is_smooth)).size:
            other = pieces.measure(taken(panels, rows), gauss)
            # Two rules may agree on one number by chance.
            gaps = pieces.gap(value[rows], other.value), pieces.gap(moment[rows], other.moment)
            rough[rows] = np.minimum(rough[rows], np.maximum(*gaps))
        return found

    def _in_lots(
        self, panels: Panels, measures: Measures, fresh: Panels
    ) -> list[tuple[Panels, Measures, Panels]]:
        if len(panels.piece) + len(fresh.piece) <= _MOST_AT_ONCE or not fresh.piece.size:
            return []
        old, new = (self.pieces.case[each.piece] for each in (panels, fresh))
        if (middle := (new.min() + new.max()) // 2) == new.max():
            return []
        sides = [(old > middle, new > middle), (old <= middle, new <= middle)]
        return [(taken(panels, a), taken(measures, a), taken(fresh, b)) for a, b in sides]

    def _to_cut(self, panels: Panels, measures: Measures, case: Any) -> Any:
        pieces, (_, _, size, rough, noise, missing, sighting) = self.pieces, measures
        counts = np.bincount(case, minlength=self.count)
        total = summed(size, case, self.count)
        allowed = np.maximum(total - pieces.aim - _log2(counts) / 2, self.rest - 4)
        allowed = np.maximum(allowed, pieces.least)[case]
        self._allowed[case] = allowed
        is_cut = rough > np.maximum(allowed, noise)
        if (is_noisy := noise > allowed + 6).any():  # it may all come from the node on an end
            is_cut |= is_noisy & np.logical_or(*ends_touched(pieces, panels))
        if (may_hide := sighting == MAY_HIDE).any():
            is_cut |= may_hide & (panels.width > _FINEST_SEARCH)
        if missing.any():
            is_cut |= missing > np.where(panels.width < _NARROW, _FEW, 0)
            self.trouble[case[missing > 0.5]] = Trouble.NO_VALUE
        is_stuck = is_cut & (panels.width < pieces.finest * np.maximum(panels.start, 1))
        if is_stuck.any():
            self.trouble[case[is_stuck & (size > total[case] - RESOLVED_BITS)]] = Trouble.POLE
            # Beside a singularity, most of what the panel holds may lie between its nodes.
            is_steep = size - np.log2(panels.width.astype(float)) > total[case] + 6
            rough[is_stuck] = (size + 5 * is_steep)[is_stuck]
        self.trouble[counts > pieces.most_panels] = Trouble.TOO_MANY_PANELS
        if (is_due := (counts > _MANY) & ~self._is_tried).any():
            self._is_tried |= is_due
            self._try_slivers(taken(panels, is_cut & is_due[case] & (panels.width > _NARROW)))
        return is_cut & ~is_stuck

    def _try_slivers(self, panels: Panels) -> None:
        """Give up at once on a case that is not resolved even on slivers of its panels."""
        pieces, (piece, chart, start, width) = self.pieces, panels
        if not piece.size:
            return
        slivers = Panels(piece, chart, start + width * 3 / 8, width / 2**_SLIVER_BITS)
        slivers = taken(slivers, np.argsort(chart != STRAIGHT, kind="stable"))
        case, (_, _, size, rough, noise, _, _) = (
            pieces.case[slivers.piece],
            pieces.measure(slivers, lobatto),
        )
        least = np.maximum(
            np.maximum(size - RESOLVED_BITS, noise), self._allowed[case] - _SLIVER_BITS
        )
        self.trouble[np.bincount(case, rough > least, self.count) > 2] = Trouble.TOO_MANY_PANELS

    def _parts(self, panels: Panels, measures: Measures, cut: Any) -> Panels:
        """Halves, but a quarter on an end, and a tail where the end itself is the trouble."""
        piece, _, start, width = old = taken(panels, cut)
        is_near, is_far = ends_touched(self.pieces, old)
        is_spike = (measures.rough[cut] > measures.size[cut] - 4) | (measures.missing[cut] > 0)
        is_tail = (is_near != is_far) & (is_spike | (width <= _END_WIDTH))
        halves = _cut_at(old, [width * (2 - is_near + is_far) / 4])
        if (is_crossed := (measures.sighting[cut] > 0) & ~is_near & ~is_far).any():
            is_crossed &= width > 4 * _BRACKET * self.pieces.finest * np.maximum(start, 1)
        if (is_tail | is_crossed).any():
            halves = [taken(each, ~(is_tail | is_crossed)) for each in halves]
            halves += self._round(taken(old, is_crossed), measures.sighting[cut][is_crossed])
        if (rows := np.flatnonzero(is_tail)).size:
            depth = 1 - np.frexp(width[rows].astype(float))[1].astype(int)
            tails = self._tails(
                panels, measures, piece[rows], np.where(is_near[rows], NEAR, FAR), depth
            )
            halves.append(tails)
        parts = joined(halves)
        if (parts.chart == STRAIGHT).all():
            return parts
        return taken(parts, np.argsort(parts.chart != STRAIGHT, kind="stable"))

    def _round(self, panels: Panels, crossing: Any) -> list[Panels]:
        """A narrow part round the place where a gauge is zero, and those on either side."""
        start, width, one = panels.start, panels.width, self.pieces.one
        least = _BRACKET * self.pieces.finest * np.maximum(start, 1) / width
        # The narrower the panel, the straighter the gauge, and the better the place is known.
        reach = np.maximum(np.clip(4 * width.astype(float), 2.0**-30, 2.0**-7), least.astype(float))
        shares = np.rint(np.clip([crossing - reach, crossing + reach], 0, 1) * 2**40).astype(int)
        parts = _cut_at(panels, width * (shares * one / 2**40))
        return [taken(part, part.width > 0) for part in parts]

    def _tails(self, panels: Panels, known: Measures, piece: Any, chart: Any, start: Any) -> Panels:
        pieces, chart = self.pieces, chart.astype(np.int8)
        if not piece.size:
            return taken(panels, piece)
        case = pieces.case[piece]
        sure = np.where(known.rough < known.size - RESOLVED_BITS, known.size, -np.inf)
        faint = summed(sure, pieces.case[panels.piece], self.count)[case] - pieces.aim - 4
        _, rest, _ = found = survey(pieces, piece, chart, start, faint)
        is_lost = np.isnan(rest)
        kinds = np.where(chart[is_lost] == OUT, Trouble.SLOW_TAIL, Trouble.STEEP_END)
        earlier = self.trouble[case[is_lost]]
        self.trouble[case[is_lost]] = np.where(earlier, earlier, kinds)
        np.logaddexp2.at(self.rest, case[~is_lost], rest[~is_lost])
        return cover(pieces, piece, chart, start, found)
