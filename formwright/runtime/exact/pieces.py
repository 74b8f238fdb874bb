"""Sample an integrand in balls, for one case."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from operator import mul
from typing import Any, NamedTuple

import numpy as np

from ..errors import Refusal
from ..quadrature.gauges import NOTHING, sightings
from ..quadrature.panels import ASIDE, EXTREME, FAR, OUT, STRAIGHT, Measures, Panels
from ..quadrature.rules import Method, Rule, lobatto
from .ball import ZERO, Ball, cut, exact
from .bounds import finite, within
from .fixed_point import shifted
from .number import Void
from .primitives import exp, log
from .work import Undecided, extra_bits, spend, work

Routine = Callable[..., Any]

SPARE_BITS = 50
"""The rule aims at so many bits less than the working precision, which has more to spare."""
# The precision of a node beside an end may be so many times the working one.
_MOST_EXTRA = 12
_MOST_NODES = 160
_NO_VALUE = (Undecided, ValueError, ArithmeticError, Refusal)


class Piece(NamedTuple):
    near: Ball
    far: Ball | None
    length: Ball


def _size(whole: int, exponent: int, divisor: int = 1) -> float:
    if not whole:
        return -math.inf
    return max(min(exponent, 2 * EXTREME), -2 * EXTREME) + math.log2(whole) - math.log2(divisor)


def _roughly(results: Sequence[Any], place: int) -> float:
    if place >= len(results) or not isinstance(x := results[place], Ball):
        return math.nan
    return x.known_sign * math.exp2(max(min(_size(abs(x.man), x.exp, x.den), 500), -500))


def _ball(share: Fraction) -> Ball:
    return exact(*share.as_integer_ratio())


@lru_cache(maxsize=32)
def _nodes(method: Method, count: int, bits: int) -> list[Ball]:
    return [Ball(node, 1, -bits, 1, 0) for node in method(count, bits).nodes]


@lru_cache(maxsize=256)
def _ratios(method: Method, count: int, bits: int, growth: Fraction) -> list[Ball]:
    """2 to the power ``growth`` times each node."""
    allowance, work.allowance = work.allowance, math.inf  # or a limit would hang on what is kept
    with extra_bits(bits - work.bits):
        rate = log(exact(2)) * _ball(growth)
        ratios = [exp(rate * node) for node in _nodes(method, count, bits)]
    work.allowance = allowance
    return ratios


def _sums(rule: Rule, values: Sequence[Ball], span: Ball) -> tuple[Any, ...]:
    """The integral and its moment, and the sizes of its absolute value, its roughness and its noise."""
    bits, _, weights, tilted, checks = rule
    tops = [-math.inf if x.is_zero else x.top for x in values]
    if max(tops) == -math.inf:
        return ZERO, ZERO, -math.inf, -math.inf, -math.inf
    unit = int(max(tops)) - bits
    seen = [x if top > unit else ZERO for x, top in zip(values, tops, strict=True)]
    heights = [x.man and shifted(x.man, x.exp - unit) // x.den for x in seen]
    radii = [(x.rad and shifted(x.rad, x.exp - unit)) + 3 for x in seen]
    size = sum(map(mul, weights, map(abs, heights)))
    noise = sum(map(mul, weights, radii)) + (2 * len(values) << bits) + (size >> work.bits)
    rough = sum(abs(sum(map(mul, each, heights))) for each in checks)
    total, moment = (
        cut(sum(map(mul, each, heights)), noise, unit - bits, 1, 0, work.bits) * span
        for each in (weights, tilted)
    )
    scale = _size(span.man + span.rad, span.exp, span.den)
    return total, moment, *(_size(x, unit - bits) + scale for x in (size, rough, noise))


class Pieces:
    one, least, most_panels = Fraction(1), -EXTREME, 1000

    def __init__(self, integrand: Routine, pieces: Sequence[Piece], rest: Sequence[Any]) -> None:
        self.integrand, self.pieces, self.rest = integrand, pieces, rest
        self.case = np.zeros(len(pieces), int)
        self.is_endless = np.array([each.far is None for each in pieces])
        self.bits = min(work.bits, work.level)
        self.aim = max(self.bits - SPARE_BITS, 32)
        self.finest = Fraction(1, 2 ** (self.aim + 16))
        self.order = min(4 * (self.aim // 11 + 1), _MOST_NODES), 32 * (self.bits // 32 + 2)
        """The number of a rule's nodes, and their precision."""
        self.edges = ZERO
        """What the errors in the ends of the pieces can add."""
        self.depth = 0
        self.error: Exception | None = None
        """Why the integrand has no value, if that is so on most of a panel."""

    def _at(self, x: Ball) -> Sequence[Any]:
        spend(0.5)
        try:
            results = self.integrand(x, *self.rest)
        except _NO_VALUE as error:
            spend(0)  # which raises again if it was the limit of work
            return [Void(error)]
        return results if isinstance(results, tuple) else [results]

    def _beside(self, end: Ball, distance: Ball) -> Sequence[Any]:
        """Next to an exact end, the distance keeps all its digits."""
        if end.rad or end.is_zero or (lost := end.top - distance.top) < SPARE_BITS // 4:
            return self._at(end + distance)
        with extra_bits(min(lost, _MOST_EXTRA * self.bits)):
            return self._at(end + distance)

    def _inset(self, end: Ball, length: Ball) -> Ball:
        """The node on an end lies inside it: clear of a jump there, and of a zero over zero."""
        size = length.top - self.aim - 32
        if not end.is_zero:
            size = max(size, end.top - work.bits + 8)
        if end.rad:
            size = max(size, end.exp + end.rad.bit_length() + 2)
        return finite(end + Ball(length.known_sign, 0, min(size, length.top - 16), 1, 0))

    def _chart(self, piece: Piece, chart: int, t: Fraction) -> tuple[Ball, Ball]:
        """The origin of a chart that is not straight, and the signed distance from it."""
        whole, part = divmod(t if chart == OUT else -t, 1)
        distance = piece.length * Ball(1, 0, int(whole), 1, 0)
        if part:
            distance *= exp(log(exact(2)) * _ball(part))
        return (finite(piece.far), -distance) if chart == FAR else (piece.near, distance)

    def gap(self, first: Any, second: Any) -> Any:
        return np.array([_size(abs(x.man), x.exp, x.den) for x in first - second])

    def measure(self, panels: Panels, method: Method) -> Measures:
        rows = [self._measure(method, *panel) for panel in zip(*panels, strict=True)]
        return Measures(*map(np.array, zip(*rows, strict=True)))

    def _measure(self, method: Method, *panel: Any) -> tuple[Any, ...]:
        place, chart, start, width = panel
        rule, piece = method(*self.order), self.pieces[place]
        if chart == STRAIGHT:
            samples, span = self._straight(method, piece, start, width), piece.length
            values = [each[0] for each in samples]
        else:
            origin, distance = self._chart(piece, chart, start)
            ratios = _ratios(method, *self.order, width if chart == OUT else -width)
            samples = [self._beside(origin, distance * ratio) for ratio in ratios]
            values = [each[0] * ratio for each, ratio in zip(samples, ratios, strict=True)]
            span = distance * log(exact(2))
        sighting = NOTHING
        if places := range(1, max(map(len, samples))):
            gauges = [np.array([[_roughly(each, at)] for each in samples]) for at in places]
            nodes = np.array([node / 2**rule.bits for node in rule.nodes])
            (sighting,) = sightings(gauges, nodes, Panels(*(np.array([x]) for x in panel)))
        known = [x if type(x) is Ball else ZERO for x in values]
        sums = _sums(rule, known, span * span.known_sign * _ball(width))
        return *sums, self._missing(values), sighting

    def _straight(
        self, method: Method, piece: Piece, start: Fraction, width: Fraction
    ) -> list[Sequence[Any]]:
        near, far, length = piece
        left, step = near + length * _ball(start), length * _ball(width)
        points = [left + step * node for node in _nodes(method, *self.order)]
        if method is lobatto and start == 0:
            points[0] = self._inset(near, length)
        if method is lobatto and start + width == 1 and far is not None:
            points[-1] = self._inset(far, -length)
        samples = list(map(self._at, points))
        if method is lobatto and width == 1:
            for end, beside in ((near, samples[:2]), (far, samples[-2:])):
                for value, *_ in beside:
                    if end is not None and end.rad and isinstance(value, Ball):
                        self.edges += within(value * Ball(end.rad, 0, end.exp, 1, 0))
            if isinstance(middle := samples[len(samples) // 2][0], Ball):
                self.depth = max(self.depth, middle.depth)
        return samples

    def _missing(self, values: Sequence[Any]) -> float:
        if not (lost := [x for x in values if type(x) is not Ball]):
            return 0.0
        causes = [
            x.error if isinstance(x, Void) else ValueError("an integrand is infinite") for x in lost
        ]
        # A vast exponent may be too blurred to be used, beside others that give as good as nothing.
        if len(lost) < len(values) and all(x.top < -EXTREME for x in values if type(x) is Ball):
            causes = [each for each in causes if not isinstance(each, Undecided)]
        if 2 * len(causes) > len(values) and self.error is None:
            self.error = causes[len(causes) // 2]
        return len(causes) / len(values)

    def probe(self, piece: Any, chart: Any, t: Any) -> tuple[Any, Any]:
        size, noise = np.full((2, *t.shape), np.nan)
        for (row, column), step in np.ndenumerate(t):
            kind = chart[column]
            origin, distance = self._chart(self.pieces[piece[column]], kind, Fraction(int(step)))
            aside = 1 + exact(*ASIDE) * (-1 if kind == OUT else 1)
            value = self._beside(origin, distance * aside)[0] * distance
            if isinstance(value, Ball):
                size[row, column] = _size(abs(value.man), value.exp, value.den)
                noise[row, column] = _size(value.rad, value.exp)
        return size, noise
