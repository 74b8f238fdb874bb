"""Elliptic integrals, all from Carlson's R_F and R_D (DLMF 19.16, 19.25 and 19.26).

The differences lose digits as ``u`` or ``m`` nears zero, which their radii show.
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
    return _complete(u)[0] - pi() / 2


def complete_d(u: Wide) -> Wide:
    return _complete(u)[1]


def complete_b(u: Wide) -> Wide:
    k, d = _complete(u)
    return k - d


def complete_c(u: Wide) -> Wide:
    k, d = _complete(u)
    return (k - 2 * d) / expm1(-2 * u)


def slope_of_d(u: Wide) -> Wide:
    k, d = _complete(u)
    return k - d + (k - 2 * d) / expm1(2 * u)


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


def _complete(u: Wide) -> tuple[Wide, Wide]:
    """K and D."""
    return _carlson(exact(0), exp(-2 * provided(u, (u >= LEAST_U).holds)), exact(1))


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
