"""Elliptic integrals: complete ones by Gauss's two means, incomplete ones by Carlson's method.

The formulas are those of DLMF 19.8, 19.19, 19.25 and 19.26.
"""

from __future__ import annotations

from collections.abc import Callable
from math import isqrt
from typing import Any

from ..floats.elliptic import BAD_PHI, BAD_U, LEAST_U
from .ball import ONE, ORDER, ZERO, Ball, exact
from .bounds import finite, series_depth, sign_of, split, total, up_to, with_depth, within
from .primitives import cos, exp, expm1, log, pi, sin, sqrt
from .vast import EXPONENT_BITS
from .work import Undecided, extra_bits, spend, work

_GUARD_BITS = 20
_BLURRED = "an argument of an elliptic integral is not known well enough"


def _shared(function: Callable[..., tuple[Ball, ...]]) -> Callable[..., tuple[Ball, ...]]:
    """A formula asks for several integrals at one point, and they are found together."""

    def once(*point: Any) -> tuple[Ball, ...]:
        key = (
            function,
            work.bits,
            *((x.man, x.rad, x.exp, x.den, x.depth) for x in map(finite, point)),
        )
        if key not in work.known:
            work.known[key] = function(*point)
        values: tuple[Ball, ...] = work.known[key]
        return values

    return once


@total
def complete_k_rise(u: Any) -> Any:
    return _complete(u)[0]


@total
def complete_b(u: Any) -> Any:
    return _complete(u)[1]


@total
def complete_c(u: Any) -> Any:
    return _complete(u)[2]


@total
def complete_d(u: Any) -> Any:
    rise, b, _ = _complete(u)
    return rise + (pi() / 2 - b)


@total
def slope_of_d(u: Any) -> Any:
    _, b, c = _complete(u)
    return b - exp(-2 * u) * c


@_shared
def _complete(u: Ball) -> tuple[Ball, ...]:
    """K - pi/2, B and C."""
    if u < int(LEAST_U):
        raise ValueError(BAD_U)
    bits = work.bits
    if (u - bits).known_sign > 0:  # what is left out is below 8 u exp(-2 u)
        k, rest = u + 2 * log(exact(2)), up_to(-2 * bits)
        values = k - pi() / 2 + rest, ONE + rest, k - 2 + rest
    else:
        with extra_bits(_GUARD_BITS + bits.bit_length()):
            values = _by_means(u)
    # Beside u there stands a term in exp(-2 u).
    depth = max(series_depth(u), 3 * ORDER << min(max(0, u.top), EXPONENT_BITS))
    return tuple(with_depth(finite(value), depth) for value in values)


def _by_means(u: Ball) -> tuple[Any, Any, Any]:
    """From the sum of 2^n c_n^2 over the half-differences c_n of the two means."""
    kc, m = finite(exp(-u)), finite(-expm1(-2 * u))
    x, y = (1 + kc) / 2, sqrt(kc)
    gap, weight = 1 / (4 * x), 2  # c_n / m, and 2^n
    squares, fall = weight * gap**2, gap  # fall is (1 - x) / m
    for _ in range(3 * work.bits.bit_length()):
        # Each further step changes x, squares and fall by far less than this share.
        share = finite(m * gap / x)
        if share.is_zero or share.top < -work.bits:
            rest = 1 + within(share)
            k = pi() / (2 * x * rest)
            return k * m * fall * rest, k * (1 - m * squares * rest) / 2, k * squares * rest
        x, y = (x + y) / 2, sqrt(x * y)
        gap, weight = m * gap**2 / (4 * x), 2 * weight
        squares, fall = squares + weight * gap**2, fall + gap
    raise Undecided(_BLURRED)


@total
def incomplete_f(phi: Any, m: Any) -> Any:
    return _incomplete(phi, m)[0]


@total
def incomplete_d(phi: Any, m: Any) -> Any:
    return _incomplete(phi, m)[1]


@total
def sine2_over_cube(phi: Any, m: Any) -> Any:
    sine, cosine_squared, delta_squared = _arguments(phi, m)
    value = sine**3 * _carlson(cosine_squared, ONE, delta_squared)[1] / 3
    return with_depth(finite(value), _depth(phi, m))


@total
def sine4_over_cube(phi: Any, m: Any) -> Any:
    if finite(m).is_zero or 2 * m.top < -work.bits:  # too small to divide by
        _arguments(phi, m)
        at_zero = (12 * phi - 8 * sin(2 * phi) + sin(4 * phi)) / 32
        return with_depth(at_zero * (1 + 2 * within(m)), _depth(phi, m))
    return (sine2_over_cube(phi, m) - incomplete_d(phi, m)) / m


def _depth(phi: Ball, m: Ball) -> int:
    return max(series_depth(phi), series_depth(m), series_depth(1 - m))


@_shared
def _incomplete(phi: Ball, m: Ball) -> tuple[Ball, ...]:
    """F and D."""
    sine, cosine_squared, delta_squared = _arguments(phi, m)
    first, second = _carlson(cosine_squared, delta_squared, ONE)
    values = sine * first, sine**3 * second / 3
    return tuple(with_depth(finite(value), _depth(phi, m)) for value in values)


def _arguments(phi: Any, m: Any) -> tuple[Ball, Ball, Ball]:
    sine, cosine = sin(phi), cos(phi)
    side = -1 if abs(phi) > 2 else sign_of(cosine, "the cosine of an elliptic integral's angle")
    if side < 0:
        raise ValueError(BAD_PHI)
    cosine_squared = cosine**2 if side else ZERO
    delta_squared = cosine_squared + (1 - m) * sine**2
    side = sign_of(delta_squared, "the root in an elliptic integral")
    if side < 0:
        raise ValueError("an incomplete elliptic integral needs m sin(phi)^2 <= 1")
    return sine, cosine_squared, delta_squared if side else ZERO


def _carlson(x: Any, y: Any, z: Any) -> tuple[Any, Any]:
    """R_F and R_D. Duplication draws the arguments together, until a series in their gaps is short."""
    if x.is_zero + y.is_zero + z.is_zero > 1:
        raise ZeroDivisionError("an elliptic integral is infinite there")
    closeness = isqrt(work.bits) // 2 + 2
    with extra_bits(_GUARD_BITS):
        passed, scale = ZERO, ONE
        while True:
            mean = split(finite((x + y + z) / 3))[0]
            gaps = [finite(1 - each / mean) for each in (x, y, z)]
            if all(not gap.man or split(gap)[0].top < -closeness for gap in gaps):
                break
            if any(gap.rad and split(gap)[1].top > -closeness - 4 for gap in gaps):
                raise Undecided(_BLURRED)
            root_x, root_y, root_z = sqrt(x), sqrt(y), sqrt(z)
            step = root_x * (root_y + root_z) + root_y * root_z
            passed += scale / (root_z * (z + step))
            x, y, z, scale = (x + step) / 4, (y + step) / 4, (z + step) / 4, scale / 4
        root = sqrt(mean)
        first, second = _near_equal(gaps)
        return first / root, 3 * passed + scale * second / (mean * root)


def _near_equal(gaps: list[Ball]) -> tuple[Any, Any]:
    """R_F and R_D at 1 - gaps. In both, the term of order n is within (n + 1) |gap|^n."""
    if all(gap.is_zero for gap in gaps):
        return ONE, ONE
    top = max(gap.top for gap in gaps if not gap.is_zero)
    if top > -2:
        raise Undecided(_BLURRED)
    count = work.bits // -top + 1
    spend(count)
    # The coefficients of t^n in 1 / sqrt((1 - gap t) ...), and in that over each 1 - gap t.
    quotients, first, second = [ONE] * 3, ONE, ONE
    for n in range(1, count):
        products = [gap * each for gap, each in zip(gaps, quotients, strict=True)]
        coefficient = (products[0] + products[1] + products[2]) / (2 * n)
        quotients = [coefficient + each for each in products]
        first, second = first + coefficient / (2 * n + 1), second + 3 * quotients[2] / (2 * n + 3)
    rest = 2 * (count + 1) * up_to(top * count)
    return first + rest, second + rest
