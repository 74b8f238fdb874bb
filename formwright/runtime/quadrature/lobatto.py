"""Lobatto's rule on the range from 0 to 1, worked out in integers to any precision.

It samples both ends of a panel, so that no kink or jump can lie outside its nodes.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

_GUARD_BITS = 40
_ROUGH_BITS, _ROUGH_STEPS = 64, 5


class Rule(NamedTuple):
    """Each number is within one unit of the true one times 2 to the power ``bits``."""

    bits: int
    nodes: list[int]
    weights: list[int]
    checks: tuple[list[int], list[int]]
    """Weights for the two highest Legendre coefficients. They vanish if a function is resolved."""


@lru_cache(maxsize=32)
def lobatto(count: int, bits: int) -> Rule:
    """The rule with an even number of nodes."""
    degree, places = count - 1, bits + _GUARD_BITS
    half = [_node(degree, place, places) for place in range(count // 2)]
    points = [(-x, -height) for x, height in half] + half[::-1]
    divisor, norm = degree * count, math.isqrt(2 * count)
    highest = [(norm << 2 * places) // (divisor * height) for _, height in points]
    # At these nodes, the polynomial of the degree below is x times this one.
    below = [x * each >> places for (x, _), each in zip(points, highest, strict=True)]
    columns = (
        [(x + (1 << places)) // 2 for x, _ in points],
        [(1 << 3 * places) // (divisor * height**2) for _, height in points],
        highest,
        below,
    )
    nodes, weights, first, second = ([x >> _GUARD_BITS for x in each] for each in columns)
    return Rule(bits, nodes, weights, (first, second))


def _node(degree: int, place: int, bits: int) -> tuple[int, int]:
    """A turning point of Legendre's polynomial, counted down from 1, and its value there."""
    if not place:
        return 1 << bits, 1 << bits
    steps = [bits, bits]
    while steps[-1] > _ROUGH_BITS:
        steps.append(steps[-1] // 2 + _GUARD_BITS // 2)
    # Few digits of the first guess are kept, so that no library's last bit has a say.
    known = 24
    x = round(math.cos(math.pi * (place + 0.25) / (degree + 0.5)) * 2**known)
    for precision in [steps[-1]] * _ROUGH_STEPS + steps[::-1]:
        x, known = x << precision - known, precision
        lower, height = 1 << known, x
        for n in range(1, degree):
            lower, height = height, ((2 * n + 1) * (x * height >> known) - n * lower) // (n + 1)
        x -= (x * height - (lower << known)) // ((degree + 1) * height)
    return x, height
