"""Sample an integrand in floats. A routine is given the nodes of many panels as one flat array."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..quadrature.gauges import sightings
from ..quadrature.panels import ASIDE, FAR, OUT, STRAIGHT, Measures, Panels, joined, taken
from ..quadrature.refining import RESOLVED_BITS, Finished
from ..quadrature.rules import Method, lobatto
from .control import subset

Routine = Callable[..., Any]

ROUNDING = 2.0**-53
LEAST, _MOST = 1e-280, 1e280

_NODES, _BLOCK = 32, 16_000
# What the weights, the charts and the sum over a panel add, as a share of its size.
_OWN_ROUNDINGS = 32
# The node on an end lies inside it: clear of a jump there, and of a zero over zero.
_INSET, _LEAST_INSET = 24 * ROUNDING, 2.0**-100
# So many doublings out, what still matters falls as a power does, and no mere decay cuts it off.
_FAR_OUT = 48


class Samples(NamedTuple):
    """A row for each node, and a column for each panel."""

    value: Any
    error: Any
    """In roundings, beyond the integrand's ``share``. None if there is no more."""
    gauges: Sequence[Any]


@dataclass(frozen=True)
class Integrand:
    routine: Routine
    rest: Sequence[Any]
    share: float | None = None
    """The relative error that all its values have. None if it gives no bounds."""
    flags: set[str] = field(default_factory=set)
    """Those of NumPy that it has raised. Far from its bulk, an integrand may well underflow."""

    def call(self, x: Any, rows: Any) -> Sequence[Any]:
        given = [
            np.repeat(each[None, rows], len(x), axis=0).ravel()
            if type(each) is np.ndarray and each.ndim
            else subset([each], np.tile(rows, len(x)) if np.ndim(each) else rows)[0]
            for each in self.rest
        ]
        results = self.routine(x.ravel(), *given)
        return results if isinstance(results, tuple) else [results]

    def sample(self, x: Any, rows: Any) -> Samples:
        def shaped(result: Any) -> Any:
            return result.reshape(x.shape) if np.ndim(result) else np.full(x.shape, result, float)

        with np.errstate(under="call", over="call", call=lambda kind, _: self.flags.add(kind)):
            value, *gauges = self.call(x, rows)
        error = None
        if self.share is not None:
            error, is_sure, *gauges = gauges
            error = error if np.all(is_sure) else np.where(is_sure, error, np.inf)
            error = shaped(error) if np.ndim(error) or error else None
        return Samples(shaped(value), error, list(map(shaped, gauges)))


def _sizes(magnitudes: Any) -> Any:
    """Logarithms to within a tenth, read from the floats' own bits, which is many times quicker."""
    return magnitudes.view(np.int64) * 2.0**-52 - 1023


def magnitudes(sizes: Any) -> Any:
    """The inverse of `_sizes`."""
    return ((np.minimum(sizes, 1024) + 1023) * 2.0**52).astype(np.int64).view(np.float64)


@cache
def _rule(method: Method) -> tuple[Any, Any]:
    """The nodes, and a row each for the weights, the tilted ones and any checks."""
    bits, nodes, weights, tilted, checks = method(_NODES, 80)
    table = np.array([[x / 2**bits for x in row] for row in (nodes, weights, tilted, *checks)])
    return table[0], table[1:]


def _weighted(weights: Any, values: Any) -> Any:
    """Row after row, so that the digits of a column do not depend on the others."""
    if values.shape[1] == 1:
        return _weighted(weights, np.repeat(values, 2, axis=1))[:, :1]
    return np.einsum("ij,jk->ik", weights, values)


def _runs(count: int, rows: int) -> Iterator[slice]:
    return (slice(at, at + _BLOCK // rows) for at in range(0, count, _BLOCK // rows))


def _in_order(places: Any, errors: Any) -> tuple[Any, Any, Any]:
    """The points from the lower limit to the upper, their errors, and where that order is certain.

    Each is a row, with the two limits first and zero last.
    """
    is_sound = ~np.isnan(places).any(0) & np.isfinite(errors).all(0)
    low, high = np.minimum(*places[:2]), np.maximum(*places[:2])
    held = np.minimum(np.maximum(places, low), high)
    if is_blurred := errors.any():
        errors[abs(held - places) > errors * ROUNDING] = 0  # a mark that is certainly outside
        is_used = (held == places) | (errors > 0)
        for row in range(1, len(places) - 1):
            is_near = abs(places[row] - places[:row]) < (errors[row] + errors[:row]) * ROUNDING
            is_sound &= ~(is_used[row] & is_used[:row] & is_near).any(0)
    is_inside = ((low < held[2:]) & (held[2:] < high)).any(1)
    ends = np.array([low, *held[2:][is_inside], high])
    if len(ends) > 3:
        ends.sort(axis=0)
    if not is_blurred:
        return ends, errors[: len(ends)], is_sound
    return ends, np.array([(errors * (held == end)).max(0) for end in ends]), is_sound


class Pieces:
    one, aim, finest, least, most_panels = 1.0, 47, 2.0**-47, -980, 4096

    def __init__(
        self, integrand: Integrand, count: int, points: Sequence[Any], blurs: Sequence[Any]
    ) -> None:
        self.integrand = integrand
        places, errors = np.zeros((2, len(points) + 1, count))
        for row, (point, blur) in enumerate(zip(points, blurs, strict=True)):
            places[row], errors[row] = point, blur
        self.way = np.where(places[0] > places[1], -1.0, 1.0)
        ends, errors, self.is_sound = _in_order(places, errors)
        at = np.flatnonzero((ends[1:] > ends[:-1]) & self.is_sound)
        self.case, turn = at % count, count * (ends.take(at) < 0)
        sides = at + turn, at + count - turn
        self.near, self.far = (ends.take(side) for side in sides)
        self.blurs = [errors.take(side) for side in sides]
        self.is_endless, self.length = np.isinf(self.far), self.far - self.near
        if self.is_endless.any():
            scale = np.copysign(np.where(self.near == 0, 1, self.near), self.far)
            self.length = np.where(self.is_endless, scale, self.length)
        self.insets = self._inset(self.near, 0), self._inset(self.far, 1)
        self.edges = np.zeros(at.size)
        """What the errors in the ends of each piece can add."""

    def _inset(self, end: Any, side: int) -> Any:
        inset, size = abs(end) * _INSET + self.blurs[side] * (2 * ROUNDING), abs(self.length)
        inset = np.minimum(np.maximum(inset, size * _LEAST_INSET), size / 1024)
        return end + np.copysign(inset, -self.length if side else self.length)

    def _chart(self, piece: Any, chart: Any, t: Any) -> tuple[Any, Any]:
        """The origin of a chart that is not straight, and the signed distance from it."""
        is_far, length = chart == FAR, self.length[piece]
        ratio = np.exp2(t * np.where(chart == OUT, 1.0, -1.0))
        origin = np.where(is_far, self.far[piece], self.near[piece])
        return origin, np.where(is_far, -length, length) * ratio

    def gap(self, first: Any, second: Any) -> Any:
        return _sizes(abs(first - second))

    def measure(self, panels: Panels, method: Method) -> Measures:
        straight = np.count_nonzero(panels.chart == STRAIGHT)
        kinds = [(self._straight, slice(straight)), (self._curved, slice(straight, None))]
        parts = [
            how(some, method) for how, rows in kinds if (some := taken(panels, rows)).piece.size
        ]
        return joined(parts) if len(parts) > 1 else parts[0]

    def _straight(self, panels: Panels, method: Method) -> Measures:
        piece, _, start, width = panels
        length, case = self.length[piece], self.case[piece]
        left, step = self.near[piece] + length * start, length * width
        first = np.where(start == 0, self.insets[0][piece], left)
        is_last = (start + width == 1) & ~self.is_endless[piece]
        last = np.where(is_last, self.insets[1][piece], left + step)
        has_edges = method is lobatto and width[0] == 1 and any(each.any() for each in self.blurs)

        def sample(rows: slice) -> Samples:
            x = np.einsum("j,k->jk", _rule(method)[0], step[rows])
            x += left[rows]
            if method is lobatto:
                x[0], x[-1] = first[rows], last[rows]
            found = self.integrand.sample(x, case[rows])
            if has_edges:
                heights = abs(found.value[[0, 1, -2, -1]])
                heights[~np.isfinite(heights)] = 0
                near, far = (each[piece[rows]] for each in self.blurs)
                self.edges[piece[rows]] = near * heights[:2].max(0) + far * heights[2:].max(0)
            return found

        return self._measures(panels, method, sample, abs(step))

    def _curved(self, panels: Panels, method: Method) -> Measures:
        piece, chart, start, width = panels
        (origin, distance), case = self._chart(piece, chart, start), self.case[piece]
        growths, kind = np.unique(np.where(chart == OUT, width, -width), return_inverse=True)
        ratios = np.exp2(np.outer(_rule(method)[0], growths))

        def sample(rows: slice) -> Samples:
            ratio = ratios.take(kind[rows], axis=1, mode="clip")
            x = ratio * distance[rows]
            x += origin[rows]
            value, error, gauges = self.integrand.sample(x, case[rows])
            return Samples(value * ratio, None if error is None else error * ratio, gauges)

        return self._measures(panels, method, sample, abs(distance) * width * math.log(2))

    def _measures(
        self, panels: Panels, method: Method, sample: Callable[[slice], Samples], span: Any
    ) -> Measures:
        count, (nodes, rules) = len(panels.piece), _rule(method)
        sums, (missing, seen) = np.zeros((6, count)), np.zeros((2, count))

        def add_up(rows: slice, value: Any, error: Any) -> None:
            sums[: len(rules), rows] = _weighted(rules, value)
            sums[4, rows] = sums[0, rows] if value.min() >= 0 else _weighted(rules[:1], abs(value))
            if error is not None:
                sums[5, rows] = _weighted(rules[:1], error)

        for rows in _runs(count, _NODES):
            value, error, gauges = sample(rows)
            add_up(rows, value, error)
            if not math.isfinite(sums[4:, rows].sum()):
                is_known = np.isfinite(value if error is None else value + error)
                error = None if error is None else np.where(is_known, error, 0)
                add_up(rows, np.where(is_known, value, 0), error)
                missing[rows] = 1 - is_known.mean(0)
            if gauges:
                seen[rows] = sightings(gauges, nodes, taken(panels, rows))
        value, moment, first, second, size, noise = sums * span
        noise = (noise + (_OWN_ROUNDINGS + (self.integrand.share or 0)) * size) * ROUNDING
        rough = abs(first) + abs(second)
        return Measures(
            value, moment, _sizes(abs(size)), _sizes(rough), _sizes(abs(noise)), missing, seen
        )

    def probe(self, piece: Any, chart: Any, t: Any) -> tuple[Any, Any]:
        size, noise = np.full((2, *t.shape), -np.inf)
        aside = 1 + np.where(chart == OUT, -1, 1) * (ASIDE[0] / ASIDE[1])
        for rows in _runs(len(piece), len(t)):
            origin, distance = self._chart(piece[rows], chart[rows], t[:, rows])
            x = origin + distance * aside[rows]
            value, error, _ = self.integrand.sample(x, self.case[piece[rows]])
            distance = abs(distance)
            distance[(distance < LEAST) | (distance > _MOST)] = np.nan
            for sizes, heights in ((size, abs(value)), (noise, error)):
                if heights is not None:
                    weight = abs(heights * distance)
                    sizes[:, rows] = np.where(weight == 0, -np.inf, _sizes(weight) + 0 * weight)
            # Far out, an infinite value may be a growth that the probes have passed over.
            if (has_grown := np.isinf(value) & (chart[rows] == OUT) & (distance < _MOST)).any():
                size[:, rows][has_grown], noise[:, rows][has_grown] = np.inf, 0
        return size, noise - 53

    def check_range(self, finished: Finished, sizes: Any) -> None:
        """Raise if a step leaves the floats in or beside a panel that matters.

        Where that has cut a part of the integrand off, the panels have closed in on the cut.
        """
        panels, measures, case = finished
        least = _sizes(sizes)[case] - 52
        rows = np.flatnonzero(measures.size > np.maximum(least, measures.rough + RESOLVED_BITS))
        for run in _runs(rows.size, 2):
            x = self._beside(taken(panels, rows[run]), least[rows[run]])
            with np.errstate(under="raise", over="raise"):
                self.integrand.call(x, case[rows[run]])

    def _beside(self, panels: Panels, least: Any) -> Any:
        """A point beyond each edge, or the middle where the integrand has died away by that edge."""
        piece, chart, start, width = panels
        end, is_straight, length = start + width, chart == STRAIGHT, self.length[piece]

        def at(t: Any) -> tuple[Any, Any]:
            origin, distance = self._chart(piece, chart, np.maximum(t, 1 / 64) * ~is_straight)
            x = origin + np.where(is_straight, length * t, distance)
            return x, np.where(is_straight, length, distance)

        room = np.where(is_straight, [start, 1 - end], np.where(start < _FAR_OUT, 1, np.inf)) / 4
        reach = np.where(room > 0, np.minimum(width, room), -width / 16)
        edges, scale = at(np.array([start, end]) + np.minimum(reach, 0) * [[-1], [1]])
        heights = self.integrand.sample(edges, self.case[piece]).value
        beyond = np.array([start - np.minimum(reach[0], 1 / 4), end + reach[1]])
        return at(np.where(_sizes(abs(heights * scale)) > least - 4, beyond, start + 0.45 * width))[
            0
        ]
