"""Infinite series over blocks of values. ``summation.py`` says what the limits mean."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ..errors import ConvergenceError, NoValue
from ..exact.spreading import spread_node, table, wave_node
from ..floats.control import NOT_WHOLE, is_countable
from ..summation import (
    FIRST_RUN,
    LIMITS,
    TOO_SLOW,
    Batch,
    Outline,
    Piece,
    Summation,
    piece_of,
)
from ..wide.pairs import two_product
from .control import subset

_BITS = 54
_ROUNDING_BITS = 53
# The roundings of a node that is not whole, and of its weight.
_PLACING = 8
_UNBOUNDED = 1e200
_AT_ONCE = 2**14
# With no guard, underflow is ignored. A sum whose terms are all below 2 to this may have felt it.
_FAINT = -600


def smooth(term: Callable[..., Any], *arguments: Any) -> Any:
    return _unguarded(term, arguments, is_smooth=True)


def stepwise(term: Callable[..., Any], *arguments: Any) -> Any:
    """For an amplitude that has a meaning only at whole numbers."""
    return _unguarded(term, arguments, is_smooth=False)


def guarded_smooth(term: Callable[..., Any], *arguments: Any) -> tuple[Any, Any]:
    """The sum, and a bound on its error in roundings.

    ``term`` also gives the error of the amplitude. Those of the turns and the phase follow them.
    """
    return _guarded(term, arguments, is_smooth=True)


def guarded_stepwise(term: Callable[..., Any], *arguments: Any) -> tuple[Any, Any]:
    return _guarded(term, arguments, is_smooth=False)


def _unguarded(term: Callable[..., Any], arguments: Sequence[Any], *, is_smooth: bool) -> Any:
    given = (*arguments[:LIMITS], 0.0, 0.0, *arguments[LIMITS:])
    with np.errstate(under="ignore"):
        summation, is_nil, total = _summed(lambda *x: (*term(*x), 0.0), given, is_smooth)
    # On a solver's trial, one row with no value must not stop the others, nor a slope its residual.
    if not summation.is_found.all() and np.geterr()["invalid"] != "ignore":
        raise ConvergenceError(TOO_SLOW)
    is_faint = (summation.peak < _FAINT) & summation.is_found & ~is_nil
    if is_faint.any() and np.geterr()["under"] == "raise":
        raise FloatingPointError
    return _shaped(np.where(summation.is_found, total, np.nan), arguments)


def _guarded(
    term: Callable[..., Any], arguments: Sequence[Any], *, is_smooth: bool
) -> tuple[Any, Any]:
    summation, is_nil, total = _summed(term, arguments, is_smooth)
    is_sure = summation.is_found & ~(is_nil & (sum(arguments[LIMITS : LIMITS + 2]) > 0))
    error = np.where(is_sure, summation.totals[:, 1], _UNBOUNDED)
    return _shaped(total, arguments), _shaped(error, arguments)


def _shaped(values: Any, arguments: Sequence[Any]) -> Any:
    return values if any(map(np.ndim, arguments)) else values[0]


def _summed(
    term: Callable[..., Any], arguments: Sequence[Any], is_smooth: bool
) -> tuple[Summation, Any, Any]:
    """Also the rows in which the wave is zero at every whole number, and the signed sums."""
    count = max(map(np.size, arguments))
    first, onset, horizon, knee, trend = (np.full(count, x, float) for x in arguments[:5])
    if not np.all(is_countable(2 * first) & is_countable(first)):
        raise NoValue(NOT_WHOLE)
    turns, phase = map(_reduced, arguments[5:LIMITS])
    is_nil = np.full(count, (turns % 1 == 0) & (phase % 1 == 0))
    way = np.where(turns < 0, -1.0, 1.0)[()]
    terms = _Terms(
        term, arguments[LIMITS + 2 :], (way * turns, way * phase, *arguments[LIMITS : LIMITS + 2])
    )
    wavelength = np.full(count, -_size(turns))
    summation = Summation(
        terms, Outline(first, onset, _size(horizon), _size(knee), trend < 0, wavelength)
    )
    summation.is_found |= is_nil
    rows = np.flatnonzero(~is_nil & (trend <= 0))
    if (rows := summation.one_by_one(rows, _BITS, is_smooth=is_smooth)).size:
        summation.spread(rows, _BITS)
    return summation, is_nil, way * summation.totals[:, 0]


def _size(x: Any) -> Any:
    with np.errstate(divide="ignore"):
        return np.log2(abs(x))


def _reduced(turns: Any) -> Any:
    """From -1 to 1. There is no rounding."""
    return turns - 2 * np.rint(turns / 2)


def _times(turns: Any, index: Any) -> Any:
    """The reduced product, with a single rounding however large the index is."""
    high, low = two_product(turns, index)
    return _reduced(high) + low


def _half_turns(x: Any) -> Any:
    """``sin(pi*x)``, which is exact at each quarter turn."""
    count = np.rint(x)
    return np.sin(np.pi * (x - count)) * (1 - 2 * abs(_reduced(count)))


@lru_cache(maxsize=256)
def _table(batch: Batch) -> Any:
    """By function, grid and node."""
    rows = [[math.ldexp(x.man, x.exp) for x in row] for row in table(batch, 64)]
    return np.array(rows).T.reshape(-1, len(batch.shifts), batch.end - batch.begin)


class _Terms:
    """A sum is a row of two: its value, and its error in roundings. Axes are row, grid, node."""

    # As near to thirds as floats can multiply exactly.
    shifts: tuple[float, ...] = (43 / 256, 128 / 256, 213 / 256)
    farthest = 200.0

    def __init__(
        self, term: Callable[..., Any], captured: Sequence[Any], wave: Sequence[Any]
    ) -> None:
        self.term, self.captured, self.wave = term, captured, wave

    def add_up(self, rows: Any, starts: Any, batch: Batch) -> Piece:
        step = max(_AT_ONCE // (len(batch.shifts) * (batch.end - batch.begin)), 1)
        pieces = [
            self._some(rows[at : at + step], starts[at : at + step], batch)
            for at in range(0, rows.size, step)
        ]
        total, *sizes = map(np.concatenate, zip(*pieces, strict=True))
        piece = Piece(total, *map(_size, sizes))
        return piece._replace(noise=piece.noise - _ROUNDING_BITS)

    def _some(self, rows: Any, starts: Any, batch: Batch) -> Piece:
        count = batch.end - batch.begin
        shape = rows.size, len(batch.shifts), count
        wave = [x[:, None, None] if np.ndim(x) else x for x in subset(self.wave, rows)]
        middle = starts[:1] if starts.min() == starts.max() else starts
        x, weight, angle = _nodes(middle[:, None, None] + batch.lead, batch, *wave[:2])
        owners = np.repeat(rows, shape[1] * count)
        given = self.term(np.broadcast_to(x, shape).ravel(), *subset(self.captured, owners))
        amplitude, envelope, noise = (np.full(owners.size, each).reshape(shape) for each in given)
        with np.errstate(under="ignore"):
            sizes = weight * abs(amplitude)
            envelope = sizes if given[1] is given[0] else weight * abs(envelope)
            noise = weight * np.minimum(noise, _UNBOUNDED)
            factor = _half_turns(angle)
            values = amplitude * (weight * factor)
            sums, own = _added(values)
            own += 1 if batch.rule == "whole" else _PLACING
            errors = (noise + own * sizes) * abs(factor)
            error = errors.sum(axis=2) + _wave_error(x, abs(amplitude), sizes, angle, factor, *wave)
            total = np.stack([sums.ravel(), error.ravel()], axis=1)
        return piece_of(batch, total, sizes, envelope, noise)

    def zeros(self, count: int) -> Any:
        return np.zeros((count, 2))

    def added(self, totals: Any, rows: Any, more: Any) -> Any:
        new = totals[rows] + more
        new[:, 1] += np.minimum(abs(new[:, 0]), abs(more[:, 0]) * 2.0**_ROUNDING_BITS)
        totals[rows] = new
        return totals

    def within(self, sizes: Any) -> Any:
        with np.errstate(under="ignore"):
            return np.stack([np.zeros(sizes.size), np.exp2(sizes + _ROUNDING_BITS)], axis=1)

    def size(self, totals: Any) -> Any:
        return _size(totals[:, 0])

    def noise(self, totals: Any) -> Any:
        return _size(totals[:, 1]) - _ROUNDING_BITS


def _added(values: Any) -> tuple[Any, int]:
    """The sums over the nodes, and the roundings that this adds to each term."""
    if values.shape[2] == FIRST_RUN:
        pairs = values[..., :4] + values[..., 4:]
        return (pairs[..., 0] + pairs[..., 1]) + (pairs[..., 2] + pairs[..., 3]), 3
    # The leading parts lie on one grid, so that they add up with no rounding.
    anchor = 4 * abs(values).sum(axis=2, keepdims=True)
    leading = (values + anchor) - anchor
    return leading.sum(axis=2) + (values - leading).sum(axis=2), 1


def _nodes(middle: Any, batch: Batch, turns: Any, phase: Any) -> tuple[Any, Any, Any]:
    """The nodes, their weights, and the angle of the wave at each in half turns."""
    k = np.arange(batch.begin, batch.end, dtype=float)
    whole = middle + k
    if batch.rule == "whole":
        return whole, 1.0, _times(turns, whole) + phase if np.any(turns) else phase
    if batch.rule != "waves":
        x, weight = spread_node(whole, middle, *_table(batch))
        return x, 1.0 if batch.rule == "probe" else weight, phase
    shift = np.array(batch.shifts)[:, None]
    lag = -(_times(turns, middle) + phase + (1 - turns) * shift)
    passed = np.floor(lag)
    ramp, _, step, _ = rows = _table(batch)
    x, weight = wave_node(whole, (1 - turns) / turns, (lag - passed) / turns, *rows)
    # Late nodes are near zeros, so there the angle is counted from those. The ramp less k, and
    # 1 less the step, are their mirror images.
    back, _, rest, _ = _table(batch._replace(shifts=tuple(1 - s for s in batch.shifts)))[..., ::-1]
    early = _times(turns, whole) + phase + (1 - turns) * ramp + (lag - passed) * step
    late = (1 - turns) * back - (lag - passed) * rest
    return x, weight, np.where(k < 0, early, late * (1 - 2 * ((k - passed) % 2)))


def _wave_error(x: Any, amplitude: Any, sizes: Any, angle: Any, factor: Any, *wave: Any) -> Any:
    """From the rounding of its angle, and from the errors of its turns and its phase."""
    turns, phase, turns_error, phase_error = wave
    is_plain = (2 * turns % 1 == 0) & (2 * phase % 1 == 0) & (abs(factor) % 1 == 0)
    blur = np.where(is_plain, 0, 4 * abs(factor) + 2 * np.pi * (abs(angle) + abs(phase)))
    error = (sizes * blur).sum(axis=2)
    if not (np.any(turns_error) or np.any(phase_error)):
        return error
    moved = np.minimum(np.pi * (turns_error * abs(x) + phase_error), 2.0**54)
    # Such an error is a wave itself, so it adds up over one wavelength at most.
    largest = (amplitude * moved).max(axis=2, keepdims=True)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return error + np.fmin((sizes * moved).sum(axis=2), (2 * largest / turns)[:, :, 0])
