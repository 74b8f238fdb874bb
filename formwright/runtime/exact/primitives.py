"""The few functions from which the others are built.

Each takes its value at the midpoint in fixed point, and adds a bound on how far the function can
move over the radius.
"""

from __future__ import annotations

from math import isqrt
from typing import Any

from . import fixed_point
from .ball import ONE, ORDER, ZERO, Ball, cut, rounded
from .bounds import (
    finite,
    nearest_whole,
    series_depth,
    sign_of,
    split,
    total,
    up_to,
    with_depth,
    within,
)
from .fixed_point import shifted
from .infinite import Infinite
from .vast import EXPONENT_BITS, Vast
from .work import Undecided, extra_bits, work

# An exact argument up to this many bits before the point is reduced at once, as any float is.
_REDUCED_AT_ONCE = 1100
# An exponential is steep if its argument has more bits than this before the point.
_STEEP_BITS = 6
# Fixed point is given this many bits more than are then relied on.
_GUARD_BITS = 12


def pi() -> Ball:
    return _from_fixed(fixed_point.pi(bits := _places(ONE)), bits)


def _places(size: Ball) -> int:
    """How many bits after the point give a value of about this size the working precision."""
    return work.bits + _GUARD_BITS + max(0, -size.top)


def _fixed(point: Ball, bits: int) -> int:
    return shifted(point.man, point.exp + bits)


def _from_fixed(value: int, bits: int) -> Ball:
    """The radius allows for the function's own error, and for the rounding of its argument."""
    return cut(value, 8, -bits, 1, 0, work.bits)


def _exp_at(point: Ball) -> Ball:
    value, twos = fixed_point.exp(_fixed(point, bits := _places(ONE)), bits)
    return _from_fixed(value, bits - twos)


def _is_small(x: Any) -> bool:
    """Whether it is within a half of zero."""
    return isinstance(x, Ball) and (x.is_zero or x.top < 0)


def _is_tiny(x: Ball) -> bool:
    """Whether the second term of a series in ``x`` is only rounding, or within the radius."""
    return x.top < -work.bits or (x.holds_zero and _is_small(x))


@total
def sqrt(x: Any) -> Any:
    # A ball that only touches zero, such as max(0, x), has a root whichever its sign is.
    touches = isinstance(x, Ball) and x.man == x.rad and not x.vanishes
    sign = 1 if touches else sign_of(x, "the argument of a square root")
    if sign < 0:
        raise ValueError("square root of a negative number")
    if not sign or isinstance(x, Infinite):
        return x if sign else ZERO
    square = x.man * x.den
    shift = max(0, 2 * work.bits - square.bit_length())
    shift += (x.exp - shift) % 2
    root = isqrt(square << shift)
    is_exact = not x.rad and root * root == square << shift
    rad = 0 if is_exact else (x.rad << shift) // root + 2
    return rounded(root, rad, (x.exp - shift) // 2, x.den, x.depth)


@total
def exp(x: Any) -> Any:
    if isinstance(x, Infinite):
        return x if x.sign() > 0 else ZERO
    if x.is_zero:
        return ONE
    if x.top > _STEEP_BITS and not x.holds_zero:
        work.steepest = max(work.steepest, x.top)
        x = x if work.mildness is None else x * work.mildness
    if x.top <= _STEEP_BITS:
        return with_depth(_moderate_exp(x), series_depth(x))
    if x.top <= (_REDUCED_AT_ONCE if x.rad == 0 else 0) + work.bits and x.top <= EXPONENT_BITS:
        with extra_bits(x.top):
            log_two = _from_fixed(fixed_point.log_two(bits := _places(ONE)), bits)
            twos = nearest_whole(x / log_two)
            rest = x - twos * log_two
        if rest.top <= 1:
            value = _moderate_exp(rest)
            return Ball(value.man, value.rad, value.exp + twos, 1, series_depth(x))
    return _extreme_exp(x)


def _moderate_exp(x: Ball) -> Ball:
    point, rest = split(x)
    if rest.rad and rest.top > 0:
        raise Undecided("the argument of an exponential is not known well enough")
    return finite(_exp_at(point) * (1 + 2 * rest))


def _extreme_exp(x: Ball) -> Ball | Vast:
    """An argument that is too large, or too blurred, to reduce. If negative, it gives a bound."""
    if x.man < 0 and -x.man > 4 * x.rad:
        halvings = 1 << min(x.top - 3, EXPONENT_BITS - 3)
        return Ball(0, 1, -halvings, 1, ORDER * halvings)
    if x.top > EXPONENT_BITS and x.man > 4 * x.rad:
        return Vast()
    raise Undecided("the argument of an exponential is not known well enough")


@total
def expm1(x: Any) -> Any:
    if not _is_small(x):
        return exp(x) - 1
    if _is_tiny(x):
        return with_depth(x + within(x * x), series_depth(x))
    point, rest = split(x)
    with extra_bits(-x.top):
        growth = _exp_at(point)
    return with_depth(growth - 1 + 2 * rest, series_depth(x))


@total
def log(x: Any) -> Any:
    sign = sign_of(x, "the argument of a logarithm")
    if sign < 0:
        raise ValueError("logarithm of a negative number")
    if not sign or isinstance(x, Infinite):
        work.has_met_infinity = True
        return Infinite(1 if sign else -1)
    if _is_small(rise := x - 1):
        return _small_log1p(rise)
    point, rest = split(x)
    length, bits = point.man.bit_length(), _places(ONE)
    scaled = shifted(point.man, bits - length)
    value = _from_fixed(fixed_point.log(scaled, point.exp + length, bits), bits)
    return with_depth(value + finite(rest / x), x.depth)


@total
def log1p(x: Any) -> Any:
    return _small_log1p(x) if _is_small(x) else log(1 + x)


def _small_log1p(x: Ball) -> Ball:
    if _is_tiny(x):
        return with_depth(x + within(x * x), series_depth(x))
    point, rest = split(x)
    bits = _places(point)
    value = _from_fixed(fixed_point.log((1 << bits) + _fixed(point, bits), 0, bits), bits)
    return with_depth(value + 2 * rest, series_depth(x))


def _turn(x: Ball) -> tuple[Ball, Ball]:
    if x.is_zero:
        return ONE, ZERO
    depth = series_depth(x)
    if x.top > _REDUCED_AT_ONCE + work.bits:
        anywhere = Ball(0, 1, 0, 1, max(depth, x.top))
        return anywhere, anywhere
    if _is_tiny(x):
        square = within(x * x)
        return with_depth(1 + square, depth), with_depth(x + square, depth)
    with extra_bits(max(0, x.top)):
        point, rest = split(x)
    bits = _places(point)
    while True:
        values = fixed_point.cos_sin(_fixed(point, bits), bits)
        known = min(value.bit_length() for value in values)
        if rest.rad or known > work.bits:  # an exact point keeps its digits beside a zero too
            break
        bits += work.bits + _GUARD_BITS - known
    cosine, sine = (_from_fixed(value, bits) for value in values)
    return with_depth(cosine + rest, depth), with_depth(sine + rest, depth)


@total
def cos(x: Any) -> Any:
    return _turn(finite(x))[0]


@total
def sin(x: Any) -> Any:
    return _turn(finite(x))[1]


@total
def tan(x: Any) -> Any:
    cosine, sine = _turn(finite(x))
    return sine / cosine


@total
def atan(x: Any) -> Any:
    if isinstance(x, Infinite):
        return x.sign() * pi() / 2
    if _is_tiny(x):
        return with_depth(x + within(x * x), series_depth(x))
    if x.holds_zero:
        return with_depth(up_to(1), x.depth)
    point, rest = split(x)
    if point.top > 2:  # where the slope is far below 1
        return with_depth(finite(x.sign() * pi() / 2 - atan(1 / x)), series_depth(x))
    bits = _places(point)
    value = _from_fixed(fixed_point.atan(_fixed(point, bits), bits), bits)
    return with_depth(value + rest, series_depth(x))
