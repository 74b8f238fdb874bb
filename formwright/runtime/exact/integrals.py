"""An integral as a ball. Its radius holds the rounding errors, and an estimate of the rule's own."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cmp_to_key, lru_cache
from itertools import pairwise
from operator import mul
from typing import Any, NamedTuple

import numpy as np

from ..errors import ConvergenceError, Refusal
from ..quadrature.gauges import sightings
from ..quadrature.lobatto import lobatto
from ..quadrature.panels import ASIDE, EXTREME, FAR, OUT, STRAIGHT, Measures, Panels, taken
from ..quadrature.refining import Refinement, Trouble
from .ball import ONE, ORDER, ZERO, Ball, cut, exact
from .bounds import finite, up_to, with_depth, within
from .fixed_point import shifted
from .infinite import Infinite
from .number import Void
from .primitives import exp, log
from .work import Undecided, extra_bits, spend, work

Routine = Callable[..., Any]

# The rule aims at so many bits less than the working precision, which has more to spare.
_SPARE_BITS = 50
# Up to this precision, what looks like a divergence or a gap may only be rounding.
_PATIENT_BITS = 300
# The precision of a node beside an end may be so many times the working one.
_MOST_EXTRA = 12
_LARGEST_SIZE = 2 * EXTREME
_NO_VALUE = (Undecided, ValueError, ArithmeticError, Refusal)

_REASONS = {
    Trouble.NO_VALUE: "an integrand cannot be worked out over a part of its range",
    Trouble.SLOW_TAIL: "an integrand does not fall fast enough towards infinity: the integral "
    "diverges, or converges too slowly or only by oscillating",
    Trouble.STEEP_END: "an integrand rises too steeply at a point of its range: the integral "
    "diverges, or converges too slowly",
    Trouble.POLE: "an integrand has a pole within its range",
    Trouble.TOO_MANY_PANELS: "an integrand oscillates or breaks too often to be resolved",
}


def integrate(integrand: Routine, trait: str, points: str, *arguments: Any) -> Any:
    """The arguments are so many ``points``, which are the limits and the marks, and then the rest."""
    count = int(points)
    before = work.steepest, work.has_met_infinity  # what the farthest probes meet is of no account
    try:
        with np.errstate(all="ignore"):
            total = _integral(integrand, arguments[:count], arguments[count:])
        return 0 * total if trait == "odd" else total
    except Undecided as doubt:
        return Void(doubt)
    finally:
        work.steepest, work.has_met_infinity = before


def _integral(integrand: Routine, points: Sequence[Any], rest: Sequence[Any]) -> Any:
    if void := next((x for x in points[:2] if isinstance(x, Void)), None):
        return Void(void.error)
    if not (way := _order(points[1], points[0])):
        if isinstance(points[0], Ball):
            (points[1] - points[0]).sign()  # which raises until the two count as equal
        return ZERO
    pieces = _Pieces(integrand, _ends(points[:2][::way], points[2:]), rest)
    refinement, total = Refinement(pieces, 1), ZERO
    for _, measures, _ in refinement:
        total = sum(measures.value, ZERO)
        error = np.logaddexp2.reduce([*measures.rough, *refinement.rest])
        if error > -math.inf:
            total += up_to(math.ceil(error))
    if trouble := Trouble(refinement.trouble[0]):
        return Void(pieces.failure(trouble))
    depths = [x.depth for x in (*points[:2], *rest) if isinstance(x, Ball)]
    return with_depth(way * (total + pieces.edges), max([pieces.depth, *depths]))


def _order(a: Any, b: Any) -> int:
    """Two points that agree to the working precision are one, unless a small term was absorbed."""
    if isinstance(a, Infinite) or isinstance(b, Infinite):
        return int(a > b) - int(a < b)
    gap = a - b
    if gap.holds_zero and gap.rad and gap.depth > ORDER * (work.level - _SPARE_BITS):
        raise Undecided("two points of an integral cannot be told apart", 2 * work.level, gap.depth)
    sign: int = gap.known_sign
    return sign


def _ends(limits: Sequence[Any], marks: Sequence[Any]) -> list[Any]:
    for mark in marks:
        if isinstance(mark, Void) and isinstance(mark.error, Undecided):
            raise mark.error
    low, high = limits
    inner = [x for x in (ZERO, *marks) if isinstance(x, Ball)]
    ends = [low]
    for x in [*sorted(inner, key=cmp_to_key(_order)), high]:
        if _order(x, low) >= 0 and _order(x, high) <= 0:
            if _order(x, ends[-1]):
                ends.append(x)
            elif isinstance(x, Ball):
                ends[-1] += within(x - ends[-1])
    return ends


class _Piece(NamedTuple):
    near: Ball
    far: Ball | None
    length: Ball


def _piece(low: Any, high: Any) -> _Piece:
    is_negative = _order(high, ZERO) <= 0
    near, far = (high, low) if is_negative else (low, high)
    if isinstance(far, Infinite):
        return _Piece(near, None, far.sign() * ONE if near.holds_zero else near)
    return _Piece(near, far, far - near)


def _radius(x: Ball) -> Ball:
    return Ball(x.rad, 0, x.exp, 1, 0) if x.rad else ZERO


def _size(whole: int, exponent: int) -> float:
    return (
        max(min(exponent, _LARGEST_SIZE), -_LARGEST_SIZE) + math.log2(whole) if whole else -math.inf
    )


def _roughly(x: Any) -> float:
    if not isinstance(x, Ball):
        return math.nan
    size = _size(abs(x.man), x.exp) - math.log2(x.den)
    return x.known_sign * math.exp2(max(min(size, 500), -500))


@lru_cache(maxsize=256)
def _ratios(count: int, bits: int, growth: Fraction) -> list[Ball]:
    """2 to the power ``growth`` times each node."""
    with extra_bits(bits - work.bits):
        rate = log(exact(2)) * exact(*growth.as_integer_ratio())
        return [exp(rate * Ball(node, 1, -bits, 1, 0)) for node in lobatto(count, bits).nodes]


class _Pieces:
    one, most_panels = Fraction(1), 1500

    def __init__(self, integrand: Routine, ends: Sequence[Any], rest: Sequence[Any]) -> None:
        self.integrand, self.rest = integrand, rest
        self.pieces = [_piece(*pair) for pair in pairwise(ends)]
        self.case = np.zeros(len(self.pieces), int)
        self.is_endless = np.array([each.far is None for each in self.pieces])
        self.bits = min(work.bits, work.level)
        self.aim = max(self.bits - _SPARE_BITS, 32)
        self.finest = Fraction(1, 2 ** (self.aim + 16))
        nodes = 320 if self.aim > 1000 else min(8 * round(self.aim / 13), 128)
        self.rule = lobatto(nodes, 32 * (self.bits // 32 + 2))
        self.nodes = [Ball(node, 1, -self.rule.bits, 1, 0) for node in self.rule.nodes]
        self.shares = np.array([node / 2**self.rule.bits for node in self.rule.nodes])
        self.edges = ZERO
        """What the errors in the ends of the pieces can add."""
        self.depth = 0
        self.error: Exception | None = None
        """Why the integrand has no value, if that is so on most of a panel."""

    def failure(self, trouble: Trouble) -> Exception:
        if self.error is not None:
            return self.error
        reason = _REASONS[trouble]
        may_be_rounding = (
            trouble in (Trouble.STEEP_END, Trouble.POLE) and work.level < _PATIENT_BITS
        )
        return Undecided(reason) if may_be_rounding else ConvergenceError(reason)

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
        lost = 0 if end.rad or end.is_zero else end.top - distance.top
        with extra_bits(min(max(lost, 0), _MOST_EXTRA * self.bits)):
            return self._at(end + distance)

    def _inset(self, end: Ball, length: Ball) -> Ball:
        sizes = [length.top - self.aim - 32]
        sizes += (
            []
            if end.is_zero
            else [
                end.top - work.bits + 8,
                end.exp + end.rad.bit_length() + 2 if end.rad else sizes[0],
            ]
        )
        return finite(end + Ball(length.known_sign, 0, min(max(sizes), length.top - 16), 1, 0))

    def _chart(self, piece: _Piece, chart: int, t: Fraction) -> tuple[Ball, Ball]:
        whole, part = divmod(t if chart == OUT else -t, 1)
        distance = piece.length * Ball(1, 0, int(whole), 1, 0)
        if part:
            distance *= exp(log(exact(2)) * exact(*part.as_integer_ratio()))
        return (finite(piece.far), -distance) if chart == FAR else (piece.near, distance)

    def measure(self, panels: Panels) -> Measures:
        rows = [self._measure(taken(panels, slice(at, at + 1))) for at in range(len(panels.piece))]
        values, *others = zip(*rows, strict=True)
        return Measures(np.array(values, object), *map(np.array, others))

    def _measure(self, panel: Panels) -> tuple[Any, ...]:
        place, chart, start, width = (column[0] for column in panel)
        near, far, length = piece = self.pieces[place]
        span = exact(*width.as_integer_ratio())
        if chart == STRAIGHT:
            left, span = near + length * exact(*start.as_integer_ratio()), length * span
            points = [left + span * node for node in self.nodes]
            if start == 0:
                points[0] = self._inset(near, length)
            if start + width == 1 and far is not None:
                points[-1] = self._inset(far, -length)
            samples = list(map(self._at, points))
            values = [each[0] for each in samples]
            if width == 1:
                self._note_ends(piece, values)
        else:
            origin, distance = self._chart(piece, chart, start)
            ratios = _ratios(len(self.nodes), self.rule.bits, width if chart == OUT else -width)
            samples = [self._beside(origin, distance * ratio) for ratio in ratios]
            values = [each[0] * ratio for each, ratio in zip(samples, ratios, strict=True)]
            span *= distance * log(exact(2))
        lost = [x for x in values if not isinstance(x, Ball)]
        if all(x.top < -EXTREME for x in values if isinstance(x, Ball)) and len(lost) < len(values):
            lost = [x for x in lost if not isinstance(getattr(x, "error", None), Undecided)]
        if 2 * len(lost) > len(values) and self.error is None:
            cause = lost[len(lost) // 2]
            self.error = (
                cause.error if isinstance(cause, Void) else ValueError("an integrand is infinite")
            )
        gauges = [
            np.array([[_roughly(each[at] if at < len(each) else None)] for each in samples])
            for at in range(1, max(map(len, samples)))
        ]
        sums = self._sums(
            [x if isinstance(x, Ball) else ZERO for x in values], span * span.known_sign
        )
        return *sums, len(lost) / len(values), sightings(gauges, self.shares, panel)[0]

    def _note_ends(self, piece: _Piece, values: Sequence[Any]) -> None:
        for end, beside in ((piece.near, values[:2]), (piece.far, values[-2:])):
            for value in beside:
                if end is not None and isinstance(value, Ball):
                    self.edges += within(value * _radius(end))
        if isinstance(middle := values[len(values) // 2], Ball):
            self.depth = max(self.depth, middle.depth)

    def _sums(self, values: Sequence[Ball], span: Ball) -> tuple[Ball, float, float, float]:
        """The integral, and the sizes of its absolute value, its roughness and its noise."""
        bits, _, weights, checks = self.rule
        if not (tops := [x.top for x in values if not x.is_zero]):
            return ZERO, -math.inf, -math.inf, -math.inf
        unit = max(tops) - bits
        heights = [shifted(x.man, x.exp - unit) // x.den if x.top > unit else 0 for x in values]
        radii = [shifted(x.rad, x.exp - unit) + 3 if x.top > unit else 3 for x in values]
        size = sum(map(mul, weights, map(abs, heights)))
        noise = sum(map(mul, weights, radii)) + (2 * len(values) << bits) + (size >> work.bits)
        rough = sum(abs(sum(map(mul, each, heights))) for each in checks)
        total = cut(sum(map(mul, weights, heights)), noise, unit - bits, 1, 0, work.bits) * span
        scale = _size(span.man + span.rad, span.exp) - math.log2(span.den)
        size_of, rough_of, noise_of = (_size(x, unit - bits) + scale for x in (size, rough, noise))
        return total, size_of, rough_of, noise_of

    def probe(self, piece: Any, chart: Any, t: Any) -> tuple[Any, Any]:
        size, noise = np.full((2, *t.shape), np.nan)
        for (row, column), step in np.ndenumerate(t):
            origin, distance = self._chart(
                self.pieces[piece[column]], chart[column], Fraction(int(step))
            )
            aside = exact(ASIDE[1] + (-ASIDE[0] if chart[column] == OUT else ASIDE[0]), ASIDE[1])
            value = self._beside(origin, distance * aside)[0] * distance
            if isinstance(value, Ball):
                size[row, column] = _size(abs(value.man), value.exp) - math.log2(value.den)
                noise[row, column] = _size(value.rad, value.exp)
        return size, noise
