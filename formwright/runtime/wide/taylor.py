"""Power series that start with 1, summed in pairs of floats under one bound for all the steps."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from .number import Wide, normal
from .pairs import Pair, halves, ordered_sum, two_product, two_sum

# As shares of the linear term: what may be left out, and what may be summed in single floats.
_NEGLIGIBLE, _SLIGHT = 2.0**-107, 2.0**-55
# Those two and the roundings of the pairs come to less than 45 * 2**-106 of the linear term.
_ERROR = 2.0**-100


@dataclass(frozen=True)
class Series:
    """Within ``reach``, each term after the linear one must be at most 1/4 of the one before."""

    coefficient: Callable[[int], Fraction]
    reach: float

    @cached_property
    def _coefficients(self) -> tuple[list[Pair], list[float]]:
        """From the linear one on: those that need pairs, and the others."""
        pairs, floats, power = list[Pair](), list[float](), 1
        while True:
            value = self.coefficient(power)
            share = abs(value / self.coefficient(1)) * self.reach ** (power - 1)
            if share < _NEGLIGIBLE:
                return pairs, floats
            if share < _SLIGHT:
                floats.append(float(value))
            else:
                pairs.append((float(value), float(value - Fraction(float(value)))))
            power += 1

    def reaches(self, x: Wide) -> Any:
        high, _, radius = x.unscaled()
        return abs(high) + radius <= self.reach

    def __call__(self, x: Wide) -> Wide:
        """Unknown beyond the reach."""
        pairs, floats = self._coefficients
        high, low, radius = x.unscaled()
        split = halves(high)

        def times_x(total: Any, rest: Any) -> Pair:
            product, lost = two_product(high, total, split)
            return product, lost + (high * rest + low * total)

        total, rest = 0.0, 0.0
        for coefficient in reversed(floats):
            total = coefficient + high * total
        for head, tail in reversed(pairs):
            product, lost = times_x(total, rest)
            total, carry = ordered_sum(head, product)
            rest = carry + (lost + tail)
        product, lost = times_x(total, rest)
        total, carry = ordered_sum(1.0, product)
        rest, lost = two_sum(carry, lost)
        # The slope is within 16/9 of what it is at zero.
        error = abs(pairs[0][0]) * (_ERROR * abs(high) + 16 / 9 * radius) + abs(lost)
        error = np.where(abs(high) + radius <= self.reach, error, np.nan)
        return normal(*ordered_sum(total, rest), error, 0)
