"""Lobatto's and Gauss's rules on the range from 0 to 1, worked out in integers to any precision.

Lobatto's samples both ends of a panel, so that no kink or jump can lie outside its nodes. Gauss's
shares no node with it and errs the other way, so it serves as a second opinion.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

_GUARD_BITS = 40
_ROUGH_BITS, _ROUGH_STEPS = 64, 4


class Rule(NamedTuple):
    """Each number is within one unit of the true one times 2 to the power ``bits``."""

    bits: int
    nodes: list[int]
    weights: list[int]
    tilted: list[int]
    """The weights for the first moment about the middle."""
    checks: list[list[int]]
    """Weights for the two highest Legendre coefficients, which vanish if a function is resolved."""


Method = Callable[[int, int], Rule]
"""It gives the rule for an even number of nodes, and a precision."""


@lru_cache(maxsize=32)
def lobatto(count: int, bits: int) -> Rule:
    degree, places = count - 1, bits + _GUARD_BITS
    one, divisor, norm = 1 << places, degree * count, math.isqrt(2 * count)
    angles = [(place + 0.25) / (degree + 0.5) for place in range(1, count // 2)]
    half = [(one, one, one), *(_refined(degree, angle, places, is_turn=True) for angle in angles)]
    points = [(-x, -height) for x, height, _ in half] + [each[:2] for each in half[::-1]]
    weights = [one**3 // (divisor * height**2) for _, height in points]
    highest = [norm * one**2 // (divisor * height) for _, height in points]
    # At these nodes, the polynomial of the degree below is x times this one.
    below = [x * each >> places for (x, _), each in zip(points, highest, strict=True)]
    return _rounded(bits, [(x + one) // 2 for x, _ in points], weights, highest, below)


@lru_cache(maxsize=32)
def gauss(count: int, bits: int) -> Rule:
    places = bits + _GUARD_BITS
    one, angles = 1 << places, [(place + 0.75) / (count + 0.5) for place in range(count // 2)]
    half = [_refined(count, angle, places, is_turn=False)[::2] for angle in angles]
    points = [(-x, lower) for x, lower in half] + half[::-1]
    weights = [(one**2 - x**2) * one // (count * lower) ** 2 for x, lower in points]
    return _rounded(bits, [(x + one) // 2 for x, _ in points], weights)


def _rounded(bits: int, *columns: list[int]) -> Rule:
    tilted = [(2 * x * w >> bits + _GUARD_BITS) - w for x, w in zip(*columns[:2], strict=True)]
    rounded = [[x >> _GUARD_BITS for x in each] for each in (*columns[:2], tilted, *columns[2:])]
    return Rule(bits, rounded[0], rounded[1], rounded[2], rounded[3:])


def _refined(degree: int, angle: float, bits: int, *, is_turn: bool) -> tuple[int, int, int]:
    """The zero or the turning point of Legendre's polynomial near ``cos(pi angle)``, by Newton's method.

    It comes with the values there of that polynomial and of the one before.
    """
    steps = [bits, bits]
    while steps[-1] > _ROUGH_BITS:
        steps.append(steps[-1] // 2 + _GUARD_BITS // 2)
    known = 24  # so few that no library's last bit has a say
    x = round(math.cos(math.pi * angle) * 2**known)
    for precision in [steps[-1]] * _ROUGH_STEPS + steps[::-1]:
        x, known = x << precision - known, precision
        lower, height = 1 << known, x
        for n in range(1, degree):
            lower, height = height, ((2 * n + 1) * (x * height >> known) - n * lower) // (n + 1)
        slope = x * height - (lower << known)  # but for a factor of degree / (x**2 - 1)
        if is_turn:
            x -= slope // ((degree + 1) * height)
        else:
            x -= height * (x * x - (1 << 2 * known)) // (degree * slope)
    return x, height, lower
