"""Integrals in wide numbers, for the cases in which floats cancel or leave their range."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from ..quadrature.gauges import sightings
from ..quadrature.panels import ASIDE, EXTREME, FAR, OUT, STRAIGHT, Measures, Panels, joined, taken
from ..quadrature.refining import Refinement, Trouble, summed
from ..quadrature.rules import Method, lobatto
from .conditions import insist
from .number import Wide, choose, exact, leaning, nearest_float, normal, order, provided, wide
from .primitives import exp, log
from .rows import Routine, compact, gathered, or_unknown, row_count, subset

_NODES, _BLOCK = 32, 2**13
_INSET_BITS, _LEAST_INSET_BITS = 96, 130
_ZERO = wide(np.float64(0))


def integrate(integrand: Routine, trait: str, points: str, *arguments: Any) -> Wide:
    """The arguments are so many ``points``, which are the limits and the marks, and then the rest."""
    count, size = int(points), row_count(arguments)
    pieces = _Pieces(integrand, size, arguments[:count], arguments[count:])
    refinement = Refinement(pieces, size)
    total, is_done = _spread(_ZERO, size), np.bincount(pieces.case, minlength=size) == 0
    for _, measures, case in refinement:
        rows, sums = _sums_by_case(_unpacked(measures.value), case)
        error = np.logaddexp2(summed(measures.rough, case, size) + 0.01, refinement.rest)[rows]
        total, is_done[rows] = gathered(size, [rows], [sums + _up_to(error)], total), True
        # The twin will most likely refuse such a case, which ends the call.
        if (refinement.trouble == Trouble.TOO_MANY_PANELS).any():
            break
    if pieces.case.size:
        rows, edges = _sums_by_case(pieces.edges, pieces.case)
        total = total + gathered(size, [rows], [edges], _ZERO)
    total = provided(total.signed(pieces.way), is_done & pieces.is_sound)
    result = compact(total * 0 if trait == "odd" else total)
    insist(~np.isnan(result.high))
    return result


def _spread(x: Wide, size: int) -> Wide:
    return Wide(*(np.broadcast_to(part, size) for part in x.parts))


def _unpacked(values: Any) -> Wide:
    """From a row of four floats for each."""
    high, low, radius, exponent = values.T
    return Wide(high, low, radius, exponent.astype(np.int64))


def _stacked(rows: Sequence[Wide]) -> Wide:
    return Wide(*map(np.array, zip(*(each.parts for each in rows), strict=True)))


def _sizes(mantissa: Any, exponent: Any) -> Any:
    return np.log2(abs(mantissa)) + exponent


def _up_to(size: Any) -> Wide:
    is_some = size > -(2.0**52)
    return normal(
        0.0 * is_some,
        0.0 * is_some,
        1.0 * is_some,
        np.where(is_some, np.ceil(size), 0).astype(np.int64),
    )


def _sums_by_case(values: Wide, case: Any) -> tuple[Any, Wide]:
    """The cases that occur, and the sum for each. Neighbours are added in pairs."""
    by_case = np.argsort(case, kind="stable")
    values, case = values[by_case], case[by_case]
    rank = np.arange(case.size) - np.searchsorted(case, case)
    while rank.any():
        first = np.flatnonzero(rank % 2 == 0)
        second = np.minimum(first + 1, case.size - 1)
        values = values[first] + choose(rank[second] % 2 == 1, values[second], _ZERO)
        case, rank = case[first], rank[first] // 2
    return case, values


@cache
def _rule(method: Method) -> tuple[Wide, Wide]:
    """The nodes as a column, and each kind of weights as columns one behind another."""
    bits, nodes, weights, tilted, checks = method(_NODES, 160)
    columns = [
        _stacked([exact(x, 2**bits) for x in row]) for row in (nodes, weights, tilted, *checks)
    ]
    return columns[0][:, None], _stacked(columns[1:])[:, :, None]


def _weighted(terms: Wide) -> Wide:
    """The sums down the middle axis, whose length is a power of two."""
    while (count := terms.high.shape[1]) > 1:
        terms = terms[:, : count // 2] + terms[:, count // 2 :]
    return terms[:, 0]


def _runs(count: int, rows: int) -> Iterator[slice]:
    return (slice(at, at + _BLOCK // rows) for at in range(0, count, _BLOCK // rows))


class _Pieces:
    one, aim, finest, least, most_panels = 1.0, 70, 2.0**-47, -EXTREME, 2048

    def __init__(
        self, routine: Routine, size: int, points: Sequence[Wide], rest: Sequence[Any]
    ) -> None:
        self.routine, self.rest = routine, rest
        start, end, *marks = (_spread(x, size) for x in (*points, _ZERO))
        self.way = _order(end, start)
        low, high = choose(self.way < 0, end, start), choose(self.way < 0, start, end)
        self.is_sound, ends = ~np.isnan(self.way), [low]
        for mark in marks:
            self.is_sound &= ~np.isnan(_order(mark, low) + _order(mark, high))
            ends.append(
                choose(_order(mark, low) < 0, low, choose(_order(mark, high) > 0, high, mark))
            )
            for at in range(len(ends) - 1, 1, -1):
                a, b = ends[at - 1 : at + 1]
                is_swapped = _order(a, b) > 0
                ends[at - 1 : at + 1] = choose(is_swapped, b, a), choose(is_swapped, a, b)
        table = _stacked([*ends, high])
        steps = _order(table[1:], table[:-1])
        self.is_sound &= (steps >= 0).all(0)
        row, self.case = np.nonzero((steps > 0) & self.is_sound)
        is_negative = table.high[row, self.case] < 0
        self.near, self.far = (
            table[row + is_negative, self.case],
            table[row + ~is_negative, self.case],
        )
        self.is_endless = np.isinf(self.far.high)
        scale = choose(self.near.high == 0, wide(leaning(self.far)), self.near)
        self.length = choose(self.is_endless, scale, self.far - self.near)
        self.edges = _spread(_ZERO, row.size)
        """What the errors in the ends of each piece can add."""

    def _sample(self, x: Wide, piece: Any) -> list[Wide]:
        """The values, and then the gauges."""
        shape, rows = x.high.shape, np.tile(self.case[piece], len(x.high))
        flat = Wide(*(np.broadcast_to(part, shape).ravel() for part in x.parts))
        results = or_unknown(self.routine, 1, flat, *subset(self.rest, rows))
        return [
            Wide(*(np.broadcast_to(p, rows.size).reshape(shape) for p in each.parts))
            for each in results
        ]

    def _chart(self, piece: Any, chart: Any, t: Any) -> tuple[Wide, Wide]:
        """The origin of a chart that is not straight, and the signed distance from it."""
        is_far, power = chart == FAR, np.where(chart == OUT, t, -t)
        whole = np.floor(power)
        distance = (
            self.length[piece].signed(np.where(is_far, -1.0, 1.0)).shifted(whole.astype(np.int64))
        )
        if (power != whole).any():
            distance = distance * exp(log(exact(2)) * wide(power - whole))
        return choose(is_far, self.far[piece], self.near[piece]), distance

    def _inset(self, end: Wide, length: Wide) -> Wide:
        blur = np.maximum(4 * end.radius, abs(end.high) * 2.0**-_INSET_BITS)
        size = np.clip(
            _sizes(blur, end.exponent), length.exponent - _LEAST_INSET_BITS, length.exponent - 16
        )
        return end + wide(leaning(length)).shifted(np.ceil(np.nan_to_num(size)).astype(np.int64))

    def gap(self, first: Any, second: Any) -> Any:
        gap = _unpacked(first) - _unpacked(second)
        return _sizes(gap.high, gap.exponent)

    def measure(self, panels: Panels, method: Method) -> Measures:
        straight = np.count_nonzero(panels.chart == STRAIGHT)
        kinds = [(self._straight, slice(straight)), (self._curved, slice(straight, None))]
        lots = [(how, taken(panels, rows)) for how, rows in kinds]
        return joined(
            [
                how(taken(lot, rows), method)
                for how, lot in lots
                for rows in _runs(len(lot.piece), _NODES)
            ]
        )

    def _straight(self, panels: Panels, method: Method) -> Measures:
        piece, _, start, width = panels
        near, far, length = self.near[piece], self.far[piece], self.length[piece]
        step, row = length * wide(width), np.arange(_NODES)[:, None]
        x = near + length * wide(start) + step * _rule(method)[0]
        is_last = (start + width == 1) & ~self.is_endless[piece]
        if method is lobatto:
            x = choose((row == 0) & (start == 0), self._inset(near, length), x)
            x = choose((row == _NODES - 1) & is_last, self._inset(far, -length), x)
        value, *gauges = self._sample(x, piece)
        if method is lobatto and width[0] == 1:
            known = choose(np.isnan(value.high), _ZERO, abs(value))
            blurs = [normal(0 * x.radius, 0 * x.radius, x.radius, x.exponent) for x in (near, far)]
            edges = blurs[0] * (known[0] + known[1]) + blurs[1] * (known[-1] + known[-2])
            self.edges = gathered(self.case.size, [piece], [edges], self.edges)
        return _measures(panels, method, value, gauges, abs(step))

    def _curved(self, panels: Panels, method: Method) -> Measures:
        piece, chart, start, width = panels
        origin, distance = self._chart(piece, chart, start)
        growths, kind = np.unique(np.where(chart == OUT, width, -width), return_inverse=True)
        ratio = exp(log(exact(2)) * wide(growths) * _rule(method)[0])[:, kind]
        value, *gauges = self._sample(origin + distance * ratio, piece)
        return _measures(
            panels, method, value * ratio, gauges, abs(distance) * wide(width) * log(exact(2))
        )

    def probe(self, piece: Any, chart: Any, t: Any) -> tuple[Any, Any]:
        size, noise = np.empty((2, *t.shape))
        aside = 1 + exact(*ASIDE).signed(np.where(chart == OUT, -1.0, 1.0))
        for rows in _runs(len(piece), len(t)):
            origin, distance = self._chart(piece[rows], chart[rows], t[:, rows])
            value = self._sample(origin + distance * aside[rows], piece[rows])[0] * distance
            size[:, rows], noise[:, rows] = (
                _sizes(x, value.exponent) for x in (value.high, value.radius)
            )
        return size, noise


def _order(a: Wide, b: Wide) -> Any:
    """A point that has been copied equals itself, whatever its radius."""
    is_same = np.logical_and.reduce([x == y for x, y in zip(a.parts, b.parts, strict=True)])
    return np.where(is_same, 0.0, order(a, b))


def _measures(
    panels: Panels, method: Method, value: Wide, gauges: Sequence[Wide], span: Wide
) -> Measures:
    is_missing, weights = ~np.isfinite(value.high), _rule(method)[1]
    value = choose(is_missing, _ZERO, value)
    sums = _weighted(weights * value) * span
    top = value.exponent.max(0)
    heights = np.ldexp(abs(value.high), np.maximum(value.exponent - top, -1000).astype(np.intc))
    size = _sizes((nearest_float(weights[0]) * heights).sum(0) * span.high, top + span.exponent)
    checks = _sizes(sums.high[2:], sums.exponent[2:])
    total = sums[0]
    return Measures(
        np.column_stack(total.parts),
        np.column_stack(sums[1].parts),
        size,
        np.logaddexp2.reduce(checks),
        _sizes(total.radius, total.exponent),
        is_missing.mean(0),
        sightings(list(map(nearest_float, gauges)), nearest_float(_rule(method)[0][:, 0]), panels),
    )
