"""Infinite series in a twin's numbers. ``summation.py`` says what the limits mean."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..errors import ConvergenceError
from ..floats.control import NOT_WHOLE
from ..summation import DIVERGES, LIMITS, TOO_SLOW, Batch, Outline, Piece, Summation, piece_of
from .ball import ONE, ORDER, ZERO, ZERO_BITS, Ball, exact
from .bounds import finite, nearest_whole, sign_of, split, up_to, whole, with_depth
from .infinite import Infinite
from .number import Void
from .primitives import pi, sin
from .spreading import rational, spread_node, table, wave_node
from .work import extra_bits, spend, work

# A sum is cut short this far above the working precision, which has more than that to spare.
_SLACK_BITS = 44
# The rules are costly, and this is enough to show that a value is zero.
_MOST_SPREAD_BITS = ZERO_BITS + 100
# Precisions differ by multiples of this, so that inner sums can share their nodes.
_BITS_STEP = 24
_HALF = exact(1, 2)


class _Node(NamedTuple):
    x: Ball
    weight_size: float
    factor: Ball
    """The weight times the wave."""
    factor_size: float


class _NotFinite(Exception):
    """A term is infinite or has no value, and the sum is the same."""


def smooth(term: Callable[..., Any], *arguments: Any) -> Any:
    return _summed(term, arguments, is_smooth=True)


def stepwise(term: Callable[..., Any], *arguments: Any) -> Any:
    """For an amplitude that has a meaning only at whole numbers."""
    return _summed(term, arguments, is_smooth=False)


def _summed(term: Callable[..., Any], arguments: tuple[Any, ...], *, is_smooth: bool) -> Any:
    for limit in arguments[:LIMITS]:
        if isinstance(limit, Void):
            return Void(limit.error)
    first, onset, horizon, knee, trend, turns, phase = map(finite, arguments[:LIMITS])
    if (start := whole(first)) is None or abs(start) >= 2**52:
        raise ValueError(NOT_WHOLE)
    turns = turns - 2 * nearest_whole(turns / 2)
    if whole(phase) is not None and whole(turns) is not None:
        return ZERO
    if trend.known_sign > 0:
        raise ValueError(DIVERGES)
    way = sign_of(turns, "the frequency of a series") or 1
    turns = way * turns if turns.known_sign else ZERO
    terms = _Terms(term, arguments[LIMITS:], turns, way * phase)
    begun = onset.known_sign * 2 ** min(_size(onset), 99)
    facts = (
        float(start),
        begun,
        _size(horizon),
        _size(knee),
        trend.known_sign < 0,
        max(-_size(turns), 0.0),
    )
    summation = Summation(terms, Outline(*(np.array([each]) for each in facts)))
    bits = max(work.bits - _SLACK_BITS, work.bits // 2)
    balls = [x for x in arguments if isinstance(x, Ball)]
    span = min(max((abs(x.top) for x in balls if not x.holds_zero), default=0), 2**16)
    # Milder exponentials would not converge, so they have no part in a series.
    steepness, work.mildness = (work.steepest, work.mildness), None
    try:
        if (rows := summation.one_by_one(np.arange(1), bits, is_smooth=is_smooth)).size:
            most = _MOST_SPREAD_BITS + int(max(summation.peak[0], 0)) + 2 * span
            spread_bits = min(bits, max(most, 2 * work.meter - 1000))
            with extra_bits(spread_bits - bits):
                summation.spread(rows, spread_bits)
    except _NotFinite as stop:
        return way * stop.args[0]
    finally:
        work.steepest, work.mildness = steepness
    if not summation.is_found[0]:
        raise ConvergenceError(TOO_SLOW)
    # Late terms are absorbed at any precision, so they say nothing of how deep to look.
    depth = max(ORDER * span, *(x.depth for x in balls))
    return with_depth(way * summation.totals[0], depth)


def _size(x: Ball) -> float:
    return math.log2(abs(x.man)) - math.log2(x.den) + _held(x.exp) if x.man else -math.inf


def _noise(x: Ball) -> float:
    return math.log2(x.rad) + _held(x.exp) if x.rad else -math.inf


def _held(exponent: int) -> int:
    return min(max(exponent, -(2**200)), 2**200)


def half_turns(x: Ball) -> Ball:
    """``sin(pi*x)``, which is exact at each quarter turn."""
    count = nearest_whole(x)
    rest = x - count
    if not rest.rad and (abs(rest.man), rest.exp, rest.den) == (1, -1, 1):
        value = exact(rest.man)
    else:
        value = finite(sin(pi() * rest))
    return -value if count % 2 else value


class _Terms:
    shifts: tuple[float, ...] = (0.25, 0.75)
    farthest = 2.0**44  # beyond which the logarithms of sizes would lose their units

    def __init__(
        self, term: Callable[..., Any], captured: tuple[Any, ...], turns: Ball, phase: Ball
    ) -> None:
        self.term, self.captured, self.turns, self.phase = term, captured, turns, phase
        self.peak, self.cancels, self.has_digits = -math.inf, False, False

    def add_up(self, _: Any, starts: Any, batch: Batch) -> Piece:
        count, bits = batch.end - batch.begin, work.bits
        spend(count * len(batch.shifts) / 2)
        totals, sizes, size = [ZERO] * len(batch.shifts), [], math.inf
        for place, (x, weight, factor, share) in enumerate(self._nodes(int(starts[0]), batch)):
            expected = size + share if place % count else math.inf
            work.bits = used = bits if batch.rule == "whole" else self._bits_for(x, expected, batch)
            try:
                amplitude, envelope = self.term(x, *self.captured)
            finally:
                work.bits = bits
            if isinstance(amplitude, Void | Infinite):
                raise _NotFinite(amplitude * factor)
            totals[place // count] += amplitude * factor
            size, noise = _size(amplitude), _noise(amplitude)
            bound = size
            if envelope is not amplitude:
                bound, noise = _size(finite(envelope)), max(noise, _noise(envelope))
            self.cancels |= max(size, bound) - noise < used - _SLACK_BITS - 12
            self.has_digits |= max(size, bound) > noise + 4
            self.peak = max(self.peak, size + weight)
            sizes.append((size + weight, bound + weight, noise + weight))
        return piece_of(batch, np.array(totals), *np.array(sizes).T.reshape(3, 1, -1, count))

    def _bits_for(self, x: Ball, size: float, batch: Batch) -> int:
        """Fewer for a term that will be small, and more far out, where its parts may cancel."""
        spare = min(self.peak - size - 8, work.bits - 88) if math.isfinite(size) else 0
        may_cancel = self.cancels or (batch.rule == "probe" and x.top > _SLACK_BITS)
        far = min(2 * max(x.top, 0), 4 * work.bits) if may_cancel and self.has_digits else 0
        return work.bits + far - int(max(spare, 0)) // _BITS_STEP * _BITS_STEP

    def _nodes(self, start: int, batch: Batch) -> list[_Node]:
        """The inner sums of a double series ask for the same ones again and again."""
        wave = [(x.man, x.rad, x.exp, x.den) for x in (self.turns, self.phase)]
        key = (batch, start, work.bits, *wave)
        if key not in work.known:
            still = self._wave(ZERO) if self.turns.is_zero else ONE
            is_wave = batch.rule != "probe" and not self.turns.is_zero
            found = []
            for x, weight in self._placed(start, batch):
                factor = weight * (self._wave(x) if is_wave else still)
                found.append(_Node(x, _size(weight), factor, _size(factor)))
            work.known[key] = found
        nodes: list[_Node] = work.known[key]
        return nodes

    def _wave(self, x: Ball) -> Ball:
        return half_turns(self.turns * x + self.phase)

    def _placed(self, start: int, batch: Batch) -> Iterator[tuple[Ball, Ball]]:
        middle = start + batch.lead
        wholes = [exact(middle + k) for k in range(batch.begin, batch.end)]
        if batch.rule == "whole":
            yield from ((n, ONE) for n in wholes)
            return
        rows = iter(table(batch, work.bits))
        for shift in batch.shifts:
            if batch.rule == "waves":
                turns, phase = split(self.turns)[0], split(self.phase)[0]
                lag = -(turns * middle + phase + (1 - turns) * rational(shift))
                shape = 1 / turns - 1, (lag - nearest_whole(lag - _HALF)) / turns
            for n in wholes:
                if batch.rule == "waves":
                    x, weight = wave_node(n, *shape, *next(rows))
                else:
                    x, weight = spread_node(n, middle, *next(rows))
                yield split(x)[0], ONE if batch.rule == "probe" else weight

    def zeros(self, count: int) -> Any:
        return np.full(count, ZERO, object)

    def added(self, totals: Any, rows: Any, more: Any) -> Any:
        totals[rows] += more
        return totals

    def within(self, sizes: Any) -> Any:
        # Two grids can agree by chance more easily than three.
        return np.array([up_to(math.ceil(x) + 2) if x > -math.inf else ZERO for x in sizes])

    def size(self, totals: Any) -> Any:
        return np.array(list(map(_size, totals)))

    def noise(self, totals: Any) -> Any:
        return np.array(list(map(_noise, totals)))
