"""Where errors hide: ends, corners, zeros, large counts, many decades, and the claim's own numbers."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator, Sequence

from flint import fmpq

from ..expressions import terms as t
from ..expressions.evaluation import Run
from ..expressions.terms import Term
from .space import Axis, Place, locate

Places = dict[str, Place]

_SEED = 1996
_TEN = fmpq(10)


def draws(axes: Sequence[Axis], run: Run) -> Iterator[Places]:
    """Seeded places with no special property, in numbers that a reader can retype."""
    generator = random.Random(_SEED)
    while True:
        places: Places = {}
        for count, axis in enumerate(axes, start=1):
            # random() alone is promised to give the same sequence on every version of Python.
            share = places[axis.name] = fmpq(1 + int(generator.random() * 9972), 9973)
            needed = axes[:count] if axis.is_dependent else [axis]
            point = locate(needed, places, run)
            if point is None:
                places |= {later.name: share for later in axes[count:]}
                break
            short = _short(axis, point[axis.name].data, share)
            if locate(needed, places | {axis.name: short}, run):
                places[axis.name] = short
        yield places


def _short(axis: Axis, value: fmpq, share: fmpq) -> Term:
    if axis.is_whole and axis.low and axis.low.op == "number" and value > axis.low.data + 20:
        return t.number(fmpq((axis.low.data + 20 * share + fmpq(1, 2)).floor()))  # a loop's length
    if axis.is_whole or not 1 / _TEN**300 < abs(value) < _TEN**300:
        return t.number(value)
    digits, _, exponent = f"{float(value):.3e}".partition("e")
    return t.number(int(digits.replace(".", "")) * _TEN ** (int(exponent) - 3))


def ends_of(axis: Axis) -> list[fmpq]:
    """Each end, or a place very near it if it is left out."""
    near = 1 / _TEN**9
    is_out = [
        end is None or (is_open and not axis.is_whole)
        for end, is_open in ((axis.low, axis.low_open), (axis.high, axis.high_open))
    ]
    return [near if is_out[0] else fmpq(0), 1 - near if is_out[1] else fmpq(1)]


def corners(axes: Sequence[Axis], most: int) -> Iterator[Places]:
    generator = random.Random(_SEED)
    sides = [ends_of(axis) for axis in axes]
    chosen: list[Sequence[fmpq]] = [[each[0] for each in sides], [each[1] for each in sides]]
    if 2 ** len(axes) <= most:
        chosen += list(itertools.product(*sides))[1:-1]
    else:
        chosen += [[each[generator.random() < 0.5] for each in sides] for _ in range(most)]
    for shares in chosen:
        yield {axis.name: share for axis, share in zip(axes, shares, strict=True)}


def ladder(axis: Axis, term: Term, is_thorough: bool) -> list[Place]:
    """Places along one axis, the most telling first."""
    decades = (3, 12, 1, 2, 6, 4, 9, 16, 30, 100, 300) if is_thorough else (3, 12)
    steps = 48 if is_thorough else 7
    numbers = [n.data for n in t.subterms(term) if n.op == "number" and n.data.height_bits() < 200]
    values = [fmpq(0), fmpq(1), *numbers[: 24 if is_thorough else 2]]
    values += [_TEN ** (k * way) for k in decades for way in (1, -1)]
    if axis.is_whole:
        wholes = [value.floor() + step for value in values for step in (0, 1, -1)]
        values = [*map(fmpq, wholes), *map(fmpq, range(2, 4 * steps))]
    shares = [*ends_of(axis)]
    shares += [share for k in decades for share in (1 / _TEN**k, 1 - 1 / _TEN**k)]
    grid = [fmpq(2 * n + 1, 2 * steps + 1) for n in _spread(steps)]
    marks = [t.number(value * sign) for value in values for sign in (1, -1)]
    if is_thorough and not (axis.is_whole or term.ops.isdisjoint(("sin", "cos"))):
        marks[4:4] = [t.PI * t.number(way, n) for n in (1, 2, 4, 3, 6) for way in (1, -1)]
    pairs = itertools.zip_longest(shares, marks, grid)
    return list(dict.fromkeys(each for row in pairs for each in row if each is not None))


def _spread(count: int) -> list[int]:
    """The numbers below ``count``, in an order that covers the whole span early."""
    return sorted(range(count), key=lambda n: f"{n:08b}"[::-1])


def mixtures(ladders: dict[str, list[Place]], generic: Iterator[Places]) -> Iterator[Places]:
    """Several symbols at special places at once, or at the same one."""
    generator = random.Random(_SEED)
    for base in generic:
        places = dict(base)
        for name, rungs in ladders.items():
            chance = generator.random()
            if chance < 0.7:
                places[name] = rungs[int(generator.random() ** 2 * len(rungs))]
            elif chance < 0.8:
                places[name] = list(places.values())[int(generator.random() * len(places))]
        yield places
