"""The functions from which the others are made: a table's entry, and a short series for the rest.

None calls the platform's own ``exp``, ``log`` or ``sin``, whose errors are not known.
"""

from __future__ import annotations

from fractions import Fraction
from math import factorial
from typing import Any

import numpy as np

from . import tables
from .number import DOWN, Wide, choose, exact, leaning, normal, wide, within
from .pairs import UNIT, halves, ordered_sum, two_product, two_sum
from .tables import STEP_BITS, STEPS
from .taylor import Series

# Three floats of a period leave an error below 2**-105 in an argument up to this.
_LARGEST_ARGUMENT = 2.0**46

_EXP = Series(lambda n: Fraction(1, factorial(n)), 1 / STEPS)
EXPM1_RATIO = Series(lambda n: Fraction(1, factorial(n + 1)), 1 / STEPS)
# These four are series in the square of the argument.
_COS = Series(lambda n: Fraction((-1) ** n, factorial(2 * n)), 1 / STEPS**2)
_SIN_RATIO = Series(lambda n: Fraction((-1) ** n, factorial(2 * n + 1)), 1 / STEPS**2)
_ATAN_RATIO = Series(lambda n: Fraction((-1) ** n, 2 * n + 1), 1 / STEPS**2)
_ATANH_RATIO = Series(lambda n: Fraction(1, 2 * n + 1), 1 / STEPS**2)


def pi() -> Wide:
    return tables.half_pi()[0].shifted(1)


def sqrt(x: Wide) -> Wide:
    scale = 1.0 + (x.exponent & 1)
    square, radius = x.high * scale, x.radius * scale
    high = np.sqrt(square)
    product, lost = two_product(high, high)
    divisor = np.where(high == 0, 1.0, high)
    low = (square - product - lost + x.low * scale) / (2 * divisor)
    radius = radius / (divisor + np.sqrt(square * DOWN - radius)) + 4 * UNIT * abs(low)
    return normal(*ordered_sum(high, low), radius, x.exponent >> 1)


def _index(place: Any, last: int) -> Any:
    """A place in a table. Where it had to be moved, the number is or will be unknown."""
    return np.fmin(np.fmax(place, 0), last).astype(np.intp)


def _reduced(x: Wide, period: list[float]) -> tuple[Any, Any, Wide]:
    """``x`` as a whole number of periods, a whole number of a table's steps, and the rest."""
    high, low, radius = x.unscaled()
    is_in_reach = abs(high) <= _LARGEST_ARGUMENT
    turns = np.where(is_in_reach, np.rint(high / period[0]), 0.0)
    split = halves(turns)
    first, first_lost = two_product(turns, period[0], split)
    second, second_lost = two_product(turns, period[1], split)
    low, a = two_sum(low, -first_lost)
    low, b = two_sum(low, -second)
    high, low = two_sum(high - first, low)
    low = low + (a + b - second_lost - turns * period[2])
    count = abs(turns)
    radius = radius + count * 2.0**-152 + np.minimum(UNIT * abs(low), count)
    steps = np.rint(high * STEPS)
    rest = normal(*two_sum(high - steps / STEPS, low), np.where(is_in_reach, radius, np.nan), 0)
    return turns.astype(np.int64), steps, choose(x.exponent < -STEP_BITS, x, rest)


def _far_below_zero(x: Wide) -> Any:
    high, _, radius = x.unscaled()
    return high * DOWN + radius < -_LARGEST_ARGUMENT


def exp(x: Wide) -> Wide:
    doublings, steps, rest = _reduced(x, tables.log_two()[1])
    entry = tables.exponentials()[0][_index(steps + STEPS // 2, STEPS)]
    return _unless_vanishing(x, 0, (entry * _EXP(rest)).shifted(doublings))


def expm1(x: Wide) -> Wide:
    doublings, steps, rest = _reduced(x, tables.log_two()[1])
    place = _index(steps + STEPS // 2, STEPS)
    entry, entry_less_one = (table[place] for table in tables.exponentials())
    rise = entry_less_one + entry * (rest * EXPM1_RATIO(rest))
    return _unless_vanishing(x, -1, rise.shifted(doublings) + (exact(1).shifted(doublings) - 1))


def _unless_vanishing(x: Wide, limit: int, value: Wide) -> Wide:
    is_far = _far_below_zero(x)
    if not np.count_nonzero(is_far):
        return value
    return choose(is_far, limit + within(exact(1)).shifted(-int(_LARGEST_ARGUMENT)), value)


def log(x: Wide) -> Wide:
    return _logarithm(x, None)


def log1p(x: Wide) -> Wide:
    return _logarithm(1 + x, x)


def _logarithm(x: Wide, less_one: Wide | None) -> Wide:
    """From a short number near ``x``, which is 1 if ``x`` is close to 1."""
    is_low = x.high < 0.75
    doublings = x.exponent - is_low
    place = _index(np.rint(x.high * (STEPS + STEPS * is_low)) - STEPS // 2, STEPS)
    anchor = wide(place / STEPS + 0.5).shifted(doublings)
    gap = x - anchor if less_one is None else less_one - (anchor - 1)
    ratio = gap / (x + anchor)
    rest = (ratio * _ATANH_RATIO(ratio * ratio)).shifted(1)
    return tables.log_two()[0] * wide(1.0 * doublings) + (tables.logarithms()[place] + rest)


def _sines(x: Wide, *quarter_turns: int) -> list[Wide]:
    """The sine of ``x`` plus each of these."""
    quarters, steps, rest = _reduced(x, tables.half_pi()[1])
    square = rest * rest
    sine, cosine = rest * _SIN_RATIO(square), _COS(square)
    place = _index(steps + STEPS, 2 * STEPS)

    def entry(more: int) -> Wide:
        return tables.sines()[place + (quarters + more & 3) * (2 * STEPS + 1)]

    return [entry(more) * cosine + entry(more + 1) * sine for more in quarter_turns]


def sin(x: Wide) -> Wide:
    return _sines(x, 0)[0]


def cos(x: Wide) -> Wide:
    return _sines(x, 1)[0]


def tan(x: Wide) -> Wide:
    sine, cosine = _sines(x, 0, 1)
    return sine / cosine


def atan(x: Wide) -> Wide:
    size, is_steep = abs(x), x.exponent > 0
    slope = choose(is_steep, 1 / size, size)
    place = _index(np.rint(slope.unscaled()[0] * STEPS), STEPS)
    anchor = wide(place / STEPS)
    rest = (slope - anchor) / (1 + slope * anchor)
    angle = tables.arctangents()[place] + rest * _ATAN_RATIO(rest * rest)
    return choose(is_steep, tables.half_pi()[0] - angle, angle).signed(leaning(x))
