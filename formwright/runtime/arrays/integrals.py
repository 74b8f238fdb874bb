"""Integrals for a block of cases. A routine is given the nodes of many panels as one flat array."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from ..quadrature.gauges import sightings
from ..quadrature.lobatto import lobatto
from ..quadrature.panels import ASIDE, FAR, OUT, STRAIGHT, Measures, Panels, joined, taken
from ..quadrature.refining import RESOLVED_BITS, Finished, Refinement
from .control import subset

Routine = Callable[..., Any]

NODE_ROUNDINGS = 4
"""The relative error of a node."""
UNBOUNDED = 1e200

_ROUNDING = 2.0**-53
_NODES, _BLOCK = 32, 16_000
# What the weights, the charts and the sum over a panel add, as a share of its size.
_OWN_ROUNDINGS = 32
# The node on an end lies inside it: clear of a jump there, and of a zero over zero.
_INSET, _LEAST_INSET = 24 * _ROUNDING, 2.0**-100
# So many doublings out, what still matters falls as a power does, and is cut off by no mere decay.
_FAR_OUT = 48
_LEAST, _MOST = 1e-280, 1e280


def integrate(integrand: Routine, trait: str, points: str, *arguments: Any) -> Any:
    """The integral of ``integrand(x, *rest)``, which may return gauges after its value.

    The arguments are so many ``points``, which are the two limits and the marks, and then the rest.
    """
    count = int(points)
    value, bound = _integral(integrand, arguments[:count], None, arguments[count:])
    # This raises NumPy's flag where there is no answer, and leaves NaN for a solver.
    return value * (trait != "odd") + np.sqrt(np.where(bound < UNBOUNDED, 0.0, -1.0))


def guarded(integrand: Routine, trait: str, points: str, *arguments: Any) -> tuple[Any, Any]:
    """The same with its error bound, in roundings.

    The points are followed by their own bounds, and the integrand returns one after its value.
    """
    count = int(points)
    blurs, rest = arguments[count : 2 * count], arguments[2 * count :]
    value, bound = _integral(integrand, arguments[:count], blurs, rest)
    return (0 * value, bound * (bound >= UNBOUNDED)) if trait == "odd" else (value, bound)


def _integral(
    routine: Routine, points: Sequence[Any], blurs: Sequence[Any] | None, rest: Sequence[Any]
) -> tuple[Any, Any]:
    given = [*points, *(blurs or ()), *rest]
    count, caller = max(map(np.size, given)), np.geterr()
    caller_call, flags = np.geterrcall(), set[str]()
    value, bound, size = np.zeros((3, count))
    with np.errstate(all="ignore"):
        pieces = _Pieces(routine, count, points, blurs, rest, flags)
        refinement = Refinement(pieces, count)
        for finished in refinement:
            _, measures, case = finished
            sizes = np.bincount(case, np.exp2(measures.size), count)
            errors = np.exp2(measures.rough) + np.exp2(measures.noise)
            value += np.bincount(case, measures.value, count)
            bound += np.bincount(case, errors, count) / _ROUNDING
            bound += sizes * np.bincount(case, minlength=count) / 2
            size += sizes
            if flags and caller["under"] == "raise":
                pieces.check_range(finished, sizes)
        bound += np.exp2(refinement.rest) / _ROUNDING + np.bincount(
            pieces.case, pieces.edges, count
        )
        is_sound = (refinement.trouble == 0) & pieces.is_sound & (bound < UNBOUNDED)
        is_faint = (size < _LEAST) & (bool(flags) | (size > 0))
        value, bound = (
            np.where(is_sound, value * pieces.way, 0),
            np.where(is_sound, bound, UNBOUNDED),
        )
    if (flags and caller_call and caller["under"] == "call") or is_faint.any():
        np.multiply(_LEAST, _LEAST)  # the caller is told of an underflow in the way that it asked
    return (value, bound) if any(map(np.ndim, given)) else (value[0], bound[0])


@cache
def _rule() -> tuple[Any, Any]:
    """The nodes as a column, and a row each for the weights and the two checks."""
    bits, nodes, weights, checks = lobatto(_NODES, 80)
    table = np.array([[x / 2**bits for x in row] for row in (nodes, weights, *checks)])
    return table[0][:, None], table[1:]


def _weighted(weights: Any, values: Any) -> Any:
    """Row after row, so that the digits of a column do not depend on the others."""
    if values.shape[1] == 1:
        return _weighted(weights, np.repeat(values, 2, axis=1))[:1]
    return np.einsum("j,jk->k", weights, values)


def _runs(count: int, rows: int) -> Iterator[slice]:
    return (slice(at, at + _BLOCK // rows) for at in range(0, count, _BLOCK // rows))


class _Pieces:
    one, aim, finest, most_panels = 1.0, 47, 2.0**-47, 4096

    def __init__(
        self,
        routine: Routine,
        count: int,
        points: Sequence[Any],
        blurs: Sequence[Any] | None,
        rest: Sequence[Any],
        flags: set[str],
    ) -> None:
        self.routine, self.rest, self.is_guarded, self.flags = routine, rest, bool(blurs), flags
        places, errors = np.zeros((2, len(points) + 1, count))
        for row, point in enumerate(points):
            places[row], errors[row] = point, blurs[row] if blurs else 0
        self.way = np.where(places[0] > places[1], -1.0, 1.0)
        self.is_sound = ~np.isnan(places).any(0) & np.isfinite(errors).all(0)
        low, high = places[:2].min(0), places[:2].max(0)
        held = np.clip(places, low, high)
        errors[abs(held - places) > errors * _ROUNDING] = 0  # a mark that is certainly outside
        is_used = (held == places) | (errors > 0)
        # Which of two points comes first, and what lies between them, must not hang on rounding.
        for row in range(1, len(points)) if errors.any() else ():
            blur = (errors[row] + errors[:row]) * _ROUNDING
            is_blurred = is_used[row] & is_used[:row] & (abs(places[row] - places[:row]) < blur)
            self.is_sound &= ~is_blurred.any(0)
        if len(points) == 2 and not ((low < 0) & (high > 0)).any():
            ends, errors = np.array([low, high]), np.where(self.way > 0, errors[:2], errors[1::-1])
        else:
            order = np.argsort(held, axis=0)
            ends = np.take_along_axis(held, order, 0)
            errors = np.array([np.where(held == end, errors, 0).max(0) for end in ends])
        row, self.case = np.nonzero((ends[1:] > ends[:-1]) & self.is_sound)
        is_negative = ends[row, self.case] < 0
        near, far = (row + is_negative, self.case), (row + ~is_negative, self.case)
        self.near, self.far, self.blurs = ends[near], ends[far], (errors[near], errors[far])
        self.is_endless = np.isinf(self.far)
        scale = np.copysign(np.where(self.near == 0, 1, self.near), self.far)
        self.length = np.where(self.is_endless, scale, self.far - self.near)
        self.edges = np.zeros(len(row))
        """What the errors in the ends of each piece can add."""

    def _call(self, x: Any, piece: Any) -> list[Any]:
        rows, given = self.case[piece], []
        for value in self.rest:
            if type(value) is np.ndarray and value.ndim:
                given.append(np.repeat(value[None, rows], len(x), axis=0).ravel())
            else:
                given += subset([value], np.tile(rows, len(x)) if np.ndim(value) else rows)
        results = self.routine(x.ravel(), *given)
        return [
            each.reshape(x.shape) if np.ndim(each) else np.full(x.shape, each, float)
            for each in (results if isinstance(results, tuple) else [results])
        ]

    def _sample(self, x: Any, piece: Any) -> tuple[Any, Any, list[Any]]:
        """The values, their bounds, and the gauges. Far from its bulk, an integrand may underflow."""
        with np.errstate(under="call", over="call", call=lambda kind, _: self.flags.add(kind)):
            value, *others = self._call(x, piece)
        return (value, others[0], others[1:]) if self.is_guarded else (value, 0 * value, others)

    def _chart(self, piece: Any, chart: Any, t: Any) -> tuple[Any, Any]:
        """The origin of a chart that is not straight, and the signed distance from it."""
        is_far, length = chart == FAR, self.length[piece]
        distance = np.where(is_far, -length, length) * np.exp2(
            t * np.where(chart == OUT, 1.0, -1.0)
        )
        return np.where(is_far, self.far[piece], self.near[piece]), distance

    def _inset(self, piece: Any, side: int) -> Any:
        end, length = (self.near, self.far)[side][piece], self.length[piece]
        inset = abs(end) * _INSET + self.blurs[side][piece] * (2 * _ROUNDING)
        inset = np.clip(inset, abs(length) * _LEAST_INSET, abs(length) / 1024)
        return end + np.copysign(inset, -length if side else length)

    def measure(self, panels: Panels) -> Measures:
        straight = np.count_nonzero(panels.chart == STRAIGHT)
        kinds = [(self._straight, slice(straight)), (self._curved, slice(straight, None))]
        parts = [how(some) for how, rows in kinds if (some := taken(panels, rows)).piece.size]
        return joined(parts) if len(parts) > 1 else parts[0]

    def _straight(self, panels: Panels) -> Measures:
        piece, _, start, width = panels
        length = self.length[piece]
        left, step = self.near[piece] + length * start, length * width
        first = np.where(start == 0, self._inset(piece, 0), left)
        is_last = (start + width == 1) & ~self.is_endless[piece]
        last = np.where(is_last, self._inset(piece, 1), left + step)

        def sample(rows: slice) -> tuple[Any, Any, list[Any]]:
            x = _rule()[0] * step[rows]
            x += left[rows]
            x[0], x[-1] = first[rows], last[rows]
            found = self._sample(x, piece[rows])
            if width[0] == 1:
                heights = np.nan_to_num(abs(found[0][[0, 1, -2, -1]]), posinf=0)
                near, far = (each[piece[rows]] for each in self.blurs)
                self.edges[piece[rows]] = near * heights[:2].max(0) + far * heights[2:].max(0)
            return found

        return _measures(panels, sample, abs(step))

    def _curved(self, panels: Panels) -> Measures:
        piece, chart, start, width = panels
        origin, distance = self._chart(piece, chart, start)
        growth = np.where(chart == OUT, width, -width)

        def sample(rows: slice) -> tuple[Any, Any, list[Any]]:
            ratio = np.exp2(_rule()[0] * growth[rows])
            x = ratio * distance[rows]
            x += origin[rows]
            value, error, gauges = self._sample(x, piece[rows])
            return value * ratio, error * ratio, gauges

        return _measures(panels, sample, abs(distance) * width * math.log(2))

    def probe(self, piece: Any, chart: Any, t: Any) -> tuple[Any, Any]:
        size, noise = np.empty((2, *t.shape))
        aside = 1 + np.where(chart == OUT, -1, 1) * (ASIDE[0] / ASIDE[1])
        for rows in _runs(len(piece), len(t)):
            origin, distance = self._chart(piece[rows], chart[rows], t[:, rows])
            value, error, _ = self._sample(origin + distance * aside[rows], piece[rows])
            distance = abs(distance)
            distance[(distance < _LEAST) | (distance > _MOST)] = np.nan
            size[:, rows] = np.log2(abs(value) * distance)
            noise[:, rows] = np.log2(error * distance) - 53
        # An infinite value is a pole at an end. Far out, it may be growth that the probes passed over.
        is_infinite = size == np.inf
        if is_infinite.any():
            noise[is_infinite] = np.where(chart == OUT, 0, np.nan)[np.nonzero(is_infinite)[1]]
        return size, noise

    def check_range(self, finished: Finished, sizes: Any) -> None:
        """Raise if a step leaves the floats in or beside a panel that matters.

        Where that has cut a part of the integrand off, the panels have closed in on the cut.
        """
        panels, measures, case = finished
        matters = measures.size > np.maximum(
            np.log2(sizes[case]) - 52, measures.rough + RESOLVED_BITS
        )
        piece, chart, start, width = taken(panels, matters)
        end, is_straight = start + width, chart == STRAIGHT
        room = np.where(is_straight, [start, 1 - end], np.where(start < _FAR_OUT, 1, np.inf)) / 4
        reach = np.where(room > 0, np.minimum(width, room), -width / 16)
        t = np.array([start - np.minimum(reach[0], 1 / 4), end + reach[1]])
        origin, distance = self._chart(piece, chart, np.maximum(t, 1 / 64))
        x = origin + np.where(is_straight, self.length[piece] * t, distance)
        with np.errstate(under="raise", over="raise"):
            for rows in _runs(len(piece), 2):
                self._call(x[:, rows], piece[rows])


def _measures(
    panels: Panels, sample: Callable[[slice], tuple[Any, Any, list[Any]]], span: Any
) -> Measures:
    count, (weights, *checks) = len(panels.piece), _rule()[1]
    sums, missing, seen = np.empty((5, count)), np.zeros(count), np.zeros(count)
    for rows in _runs(count, _NODES):
        value, error, gauges = sample(rows)
        size, noise = _weighted(weights, abs(value)), _weighted(weights, error)
        if not np.isfinite(size + noise).all():
            is_known = np.isfinite(value + error)
            value, error = np.where(is_known, value, 0), np.where(is_known, error, 0)
            size, noise = _weighted(weights, abs(value)), _weighted(weights, error)
            missing[rows] = 1 - is_known.mean(0)
        sums[:, rows] = size, noise, *(_weighted(each, value) for each in (weights, *checks))
        if gauges:
            seen[rows] = sightings(gauges, _rule()[0][:, 0], taken(panels, rows))
    size, noise, value, first, second = sums * span
    noise = (noise + _OWN_ROUNDINGS * size) * _ROUNDING
    logarithms = map(np.log2, (size, abs(first) + abs(second), noise))
    return Measures(value, *logarithms, missing, seen)  # type: ignore[call-arg]
