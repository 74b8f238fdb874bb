"""Derivatives of many cases on one singular line, such as ``phi = 0``, from points beside it.

They are extrapolated from each side that is in range. The sides must agree, and must lead to the
kernel's own results. That is evidence and no bound, so the caller has the twin vouch for it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import comb, frexp
from typing import Any, NamedTuple

import numpy as np

from ..signature import Number
from ..wide.driver import read, rounded
from ..wide.number import Wide, provided, wide, within
from .block import BUDGET, Block, Found, most_rows

_POINTS = 6
# How many bits below the input the steps lie. Short ones lose digits, and long ones miss features.
_DEPTHS = (16, 9, 26)


class Line(NamedTuple):
    place: int
    x: float
    steps: Sequence[float]
    """One for each side."""


def lines_through(block: Block) -> Iterator[tuple[Line, Any]]:
    """Each value that many cases share, with those cases. Zero and the ends come first."""
    shared = []
    for place, (each, values) in enumerate(
        zip(block.signature.arguments, block.values, strict=True)
    ):
        if isinstance(each, Number) and not each.integer and values is not None:
            different, counts = np.unique(values, return_counts=True)
            x = float(different[np.argmax(counts)])
            shared.append((x not in (0, each.at_least, each.at_most), place, x, each))
    for _, place, x, each in sorted(shared):
        at = np.flatnonzero(np.broadcast_to(block.values[place] == x, block.rows.size))
        for depth in _DEPTHS:
            step = 2.0 ** (frexp(x)[1] - depth)
            if steps := [h for h in (step, -step) if each.admits(x + _POINTS * h)]:
                if len(steps) == 2 or x in (each.at_least, each.at_most):
                    yield Line(place, x, steps), at


def extrapolated(block: Block, line: Line) -> Found:
    count = -(-block.rows.size * _POINTS * len(line.steps) // most_rows(block.by))
    with np.errstate(all="ignore"):
        parts = map(block.part, np.array_split(np.arange(block.rows.size), count))
        pieces = zip(*(_in_one_run(part, line) for part in parts), strict=True)
    return Found(*(np.concatenate(piece, axis=-1) for piece in pieces))


def _in_one_run(block: Block, line: Line) -> Found:
    size = block.rows.size
    offsets = np.outer(line.steps, np.arange(1, _POINTS + 1))
    places = np.arange(offsets.size * size).reshape(*offsets.shape, size)
    arguments = list(map(read, block.part(np.tile(np.arange(size), offsets.size)).values))
    arguments[line.place] = wide(line.x) + wide(np.repeat(offsets, size))
    numbers = []
    for x in block.numbers(arguments):
        sides = [_at_the_line([x[rows] for rows in side]) for side in places]
        numbers.append(sides[0] + within(sides[-1] - sides[0]) if sides[1:] else sides[0])
    is_met = np.ones(size, bool)
    for result, x in zip(block.results, numbers, strict=False):
        nearest, bound = rounded(x)
        is_met &= abs(nearest - result) <= np.where(result, BUDGET * abs(result) - bound, bound)
    return block.judged([provided(x, is_met) for x in numbers])


def _at_the_line(values: Sequence[Wide]) -> Wide:
    """By the polynomial through all of them, give or take what the last point changes."""

    def through(count: int) -> Wide:
        weights: list[int] = [(-1) ** k * comb(count, k + 1) for k in range(count)]
        first, *rest = (x * weight for x, weight in zip(values, weights, strict=False))
        return sum(rest, first)

    best = through(_POINTS)
    return best + within(best - through(_POINTS - 1))
