"""Elliptic integrals: complete ones by Gauss's two means, incomplete ones by Carlson's method.

The formulas are those of DLMF 19.8, 19.16, 19.25 and 19.26. A difference loses digits as ``m``
nears zero, which its radius shows.
"""

from __future__ import annotations

import numpy as np

from ..floats.elliptic import LEAST_U
from .number import Wide, exact, nearest_float, provided, within
from .primitives import cos, exp, expm1, pi, sin, sqrt

_MOST_DUPLICATIONS = 60
# What is left out is about the square of the gaps between the arguments.
_SMALL_GAP = 2.0**-51


def complete_k_rise(u: Wide) -> Wide:
    return _complete(u)[0]


def complete_d(u: Wide) -> Wide:
    rise, b, _ = _complete(u)
    return rise + (pi() / 2 - b)


def complete_b(u: Wide) -> Wide:
    return _complete(u)[1]


def complete_c(u: Wide) -> Wide:
    return _complete(u)[2]


def slope_of_d(u: Wide) -> Wide:
    _, b, c = _complete(u)
    return b - exp(-2 * u) * c


def incomplete_f(phi: Wide, m: Wide) -> Wide:
    sine, cosine_squared, delta_squared = _arguments(phi, m)
    return sine * _carlson(cosine_squared, delta_squared, exact(1))[0]


def incomplete_d(phi: Wide, m: Wide) -> Wide:
    sine, cosine_squared, delta_squared = _arguments(phi, m)
    return sine**3 * _carlson(cosine_squared, delta_squared, exact(1))[1]


def sine2_over_cube(phi: Wide, m: Wide) -> Wide:
    sine, cosine_squared, delta_squared = _arguments(phi, m)
    return sine**3 * _carlson(cosine_squared, exact(1), delta_squared)[1]


def sine4_over_cube(phi: Wide, m: Wide) -> Wide:
    return (sine2_over_cube(phi, m) - incomplete_d(phi, m)) / m


def _complete(u: Wide) -> tuple[Wide, Wide, Wide]:
    """K - pi/2, B and C, by the twin's own steps and its bound on those that are left out."""
    u = provided(u, (u >= LEAST_U).holds)
    kc, m = exp(-u), -expm1(-2 * u)
    x, y = (1 + kc).shifted(-1), sqrt(kc)
    fall = gap = (1 / x).shifted(-2)
    squares = (gap * gap).shifted(1)
    for count in range(_MOST_DUPLICATIONS):
        half_difference = m * gap
        if not np.any(abs(nearest_float(half_difference / x)) > _SMALL_GAP**2):
            break
        x, y = (x + y).shifted(-1), sqrt(x * y)
        gap = (half_difference * gap / x).shifted(-2)
        squares, fall = squares + (gap * gap).shifted(count + 2), fall + gap
    share = m * gap / x
    rest = 1 + provided(within(share), share.exponent < -40)
    k = (pi() / (x * rest)).shifted(-1)
    return k * m * fall * rest, (k * (1 - m * squares * rest)).shifted(-1), k * squares * rest


def _arguments(phi: Wide, m: Wide) -> tuple[Wide, Wide, Wide]:
    phi = provided(phi, (abs(phi) < pi() / 2).holds)
    sine, cosine_squared = sin(phi), cos(phi) ** 2
    return sine, cosine_squared, cosine_squared + (1 - m) * sine**2


def _carlson(x: Wide, y: Wide, z: Wide) -> tuple[Wide, Wide]:
    """R_F and a third of R_D. Duplication draws the arguments together, by 4 at each step.

    If they are within a share ``gap`` of their mean, R_F is within ``2 gap**2`` of its value
    there, since the first order cancels. R_D is within ``2 gap``, and weighs little by then.
    """
    passed = exact(0)
    for count in range(_MOST_DUPLICATIONS):
        root_x, root_y, root_z = sqrt(x), sqrt(y), sqrt(z)
        step = root_x * (root_y + root_z) + root_y * root_z
        passed = passed + (1 / (root_z * (z + step))).shifted(-2 * count)
        x, y, z = ((each + step).shifted(-2) for each in (x, y, z))
        gaps = (nearest_float(each.shifted(-z.exponent)) - z.high for each in (x, y))
        if not np.any(sum(map(abs, gaps)) > _SMALL_GAP):
            break
    mean = (x + y + z) / 3
    gap = (within(x - z) + within(y - z)) / mean
    gap, root = provided(gap, gap.exponent < -4), sqrt(mean)
    rest = (1 + 2 * gap) / (3 * mean * root)
    return (1 + 2 * gap * gap) / root, passed + rest.shifted(-2 * count - 2)
