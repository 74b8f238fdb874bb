"""Infinite series in wide numbers. ``summation.py`` says what the limits mean."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ..exact.spreading import spread_node, table, wave_node
from ..summation import LIMITS, Batch, Outline, Piece, Summation, piece_of
from .conditions import insist
from .number import Wide, choose, exact, nearest_float, normal, provided, whole, wide
from .primitives import pi, sin
from .rows import Routine, compact, gathered, or_unknown, row_count, subset

# Enough for a sum that loses 13 digits. More would send no fewer cases to the twin.
_BITS = 96
_AT_ONCE = 2**13
_ZERO = np.float64(0)


def smooth(term: Routine, *arguments: Any) -> Wide:
    return _summed(term, arguments, is_smooth=True)


def stepwise(term: Routine, *arguments: Any) -> Wide:
    return _summed(term, arguments, is_smooth=False)


def _summed(term: Routine, arguments: Sequence[Any], *, is_smooth: bool) -> Wide:
    count = row_count(arguments)
    first, trend = (np.full(count, whole(x)) for x in (arguments[0], arguments[4]))
    onset, horizon = (np.full(count, nearest_float(x)) for x in arguments[1:3])
    knee = np.full(count, _size(arguments[3]))
    turns, phase = map(_reduced, arguments[5:LIMITS])
    is_nil = np.full(count, np.isfinite(whole(turns) + whole(phase)))
    way = turns.sign()
    is_known = (abs(first) < 2**52) & (trend <= 0) & ~np.isnan(onset + horizon + way + phase.high)
    way = np.where(way < 0, -1.0, 1.0)
    terms = _Terms(term, arguments[LIMITS:], turns.signed(way), phase.signed(way))
    wavelength = np.full(count, np.maximum(-_size(turns), 0))
    summation = Summation(
        terms, Outline(first, onset, np.log2(horizon), knee, trend < 0, wavelength)
    )
    rows = np.flatnonzero(is_known & ~is_nil)
    if (rows := summation.one_by_one(rows, _BITS, is_smooth=is_smooth)).size:
        summation.spread(rows, _BITS)
    result = compact(provided(summation.totals.signed(way), summation.is_found | is_nil))
    insist(~np.isnan(result.high))
    return result


def _size(x: Wide) -> Any:
    return np.log2(abs(x.high)) + x.exponent


def _noise(x: Wide) -> Any:
    return np.log2(x.radius) + x.exponent


def _reduced(turns: Wide) -> Wide:
    return turns - wide(2 * np.rint(nearest_float(turns) / 2))


def _half_turns(x: Wide) -> Wide:
    """``sin(pi*x)``, which is exact at each quarter turn."""
    count = np.rint(nearest_float(x))
    rest = x - wide(count)
    quarters = whole(rest.shifted(1))
    is_plain = np.isfinite(quarters)
    value = wide(quarters) if is_plain.all() else choose(is_plain, wide(quarters), sin(pi() * rest))
    return value.signed(1 - 2 * (count % 2))


def _point(x: Wide) -> Wide:
    return Wide(x.high, x.low, _ZERO, x.exponent)


@lru_cache(maxsize=256)
def _table(batch: Batch) -> list[Wide]:
    columns = []
    for column in zip(*table(batch, 112), strict=True):
        numbers = [exact(x.man).shifted(x.exp).parts for x in column]
        columns.append(_point(Wide(*map(np.array, zip(*numbers, strict=True)))))
    return columns


class _Terms:
    """The nodes of a batch lie in one flat array, by row, grid and node."""

    shifts: tuple[float, ...] = (0.25, 0.75)
    farthest = 2.0**20

    def __init__(self, term: Routine, captured: Sequence[Any], turns: Wide, phase: Wide) -> None:
        self.term, self.captured, self.wave = term, captured, (turns, phase)

    def add_up(self, rows: Any, starts: Any, batch: Batch) -> Piece:
        grids = len(batch.shifts)
        step = max(_AT_ONCE // (grids * (batch.end - batch.begin)), 1)
        cuts = range(0, rows.size, step)
        totals, *sizes = zip(
            *(self._some(rows[at : at + step], starts[at : at + step], batch) for at in cuts),
            strict=True,
        )
        places = [slice(at * grids, (at + step) * grids) for at in cuts]
        return Piece(gathered(rows.size * grids, places, totals), *map(np.concatenate, sizes))

    def _some(self, rows: Any, starts: Any, batch: Batch) -> Piece:
        shape = rows.size, len(batch.shifts), batch.end - batch.begin
        own, places = np.divmod(np.arange(np.prod(shape)), shape[1] * shape[2])
        turns, phase = subset(self.wave, rows[own])
        x, weight = _nodes(starts[own] + batch.lead, batch, places, turns, phase)
        amplitude, envelope = or_unknown(self.term, 2, x, *subset(self.captured, rows[own]))
        is_wave = batch.rule in ("whole", "waves") and np.any(turns.high)
        values = amplitude * (weight * _half_turns(turns * x + phase if is_wave else phase))
        sizes = [
            each + _size(weight) for each in (*map(_size, (amplitude, envelope)), _noise(amplitude))
        ]
        # Padded to a power of two, and added in pairs.
        width = 1 << (shape[2] - 1).bit_length()
        lanes, nodes = np.divmod(np.arange(own.size), shape[2])
        total = gathered(shape[0] * shape[1] * width, [lanes * width + nodes], [values], exact(0))
        while total.high.size > shape[0] * shape[1]:
            total = total[::2] + total[1::2]
        return piece_of(batch, total, *(np.full(own.size, each).reshape(shape) for each in sizes))

    def zeros(self, count: int) -> Wide:
        return gathered(count, [], [], exact(0))

    def added(self, totals: Wide, rows: Any, more: Wide) -> Wide:
        return gathered(totals.high.size, [rows], [totals[rows] + more], totals)

    def within(self, sizes: Any) -> Wide:
        # Two grids can agree by chance more easily than three.
        exponent = np.ceil(np.maximum(sizes, -(2.0**50))).astype(np.int64) + 6
        return normal(_ZERO, _ZERO, 1.0 * (sizes > -np.inf), exponent)

    size, noise = staticmethod(_size), staticmethod(_noise)


def _nodes(middle: Any, batch: Batch, places: Any, turns: Wide, phase: Wide) -> tuple[Wide, Wide]:
    grids, k = np.divmod(places, batch.end - batch.begin)
    index = wide(middle + batch.begin + k)
    if batch.rule == "whole":
        return index, exact(1)
    row = [column[places] for column in _table(batch)]
    if batch.rule != "waves":
        x, weight = spread_node(index, wide(middle), *row)
        return _point(x), exact(1) if batch.rule == "probe" else weight
    turns, phase = _point(turns), _point(phase)
    lag = -(turns * wide(middle) + phase + (1 - turns) * wide(np.array(batch.shifts)[grids]))
    offset = (lag - wide(np.floor(nearest_float(lag)))) / turns
    x, weight = wave_node(index, 1 / turns - 1, offset, *row)
    return _point(x), weight
