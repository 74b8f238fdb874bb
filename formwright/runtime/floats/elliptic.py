"""Elliptic integrals in floats, and the steps that the array versions share.

The complete ones use the arithmetic-geometric mean and the incomplete ones Carlson's duplication
(DLMF 19.8, 19.26 and 19.36). ``lib`` is ``math`` or ``numpy``.
"""

from __future__ import annotations

import math
from typing import Any

# Past this u, exp(-2 u) is lost in rounding: B is constant, and K, C and D have slope 1.
FLAT = 20.0
# These bring the two means together for every u up to FLAT.
_MEAN_STEPS = 7
# Once Carlson's arguments are this close, the first term left out of his series is below rounding.
_CLOSE = 2.0**-8
_DUPLICATIONS = 4
# Enough for arguments as far apart as any float type allows, with no series to finish.
_DUPLICATIONS_ALONE = 24

BAD_U = "a complete elliptic integral needs u >= 0"
BAD_PHI = "an incomplete elliptic integral needs an angle from -pi/2 to pi/2"
# Rounding may carry a computed u just below zero, where the same steps are still right.
LEAST_U = -1.0


def complete_b(u: float) -> float:
    return float(b_by_means(_held(u), math))


def complete_c(u: float) -> float:
    held = _held(u)
    return float(c_by_means(held, math) + (u - held))


def complete_d(u: float) -> float:
    held = _held(u)
    return float(d_by_means(held, math) + (u - held))


def slope_of_d(u: float) -> float:
    return float(slope_by_means(_held(u), math))


def complete_k_rise(u: float) -> float:
    held = _held(u)
    return float(k_rise_by_means(held, math) + (u - held))


def incomplete_f(phi: float, m: float) -> float:
    sine, x, y = _arguments(phi, m)
    return sine * _rf(x, y, 1.0)


def incomplete_d(phi: float, m: float) -> float:
    sine, x, y = _arguments(phi, m)
    return sine**3 * _rd(x, y, 1.0) / 3


def sine2_over_cube(phi: float, m: float) -> float:
    sine, x, y = _arguments(phi, m)
    return sine**3 * _rd(x, 1.0, y) / 3


def sine4_over_cube(phi: float, m: float) -> float:
    sine, x, y = _arguments(phi, m)
    return float(sine**5 * rd_difference(x, y, 1.0, math) / 3)


def _held(u: float) -> float:
    if u < LEAST_U:
        raise ArithmeticError(BAD_U)
    return min(u, FLAT)


def _arguments(phi: float, m: float) -> tuple[float, float, float]:
    if abs(phi) > math.pi / 2:
        raise ArithmeticError(BAD_PHI)
    sine, x, y = carlson_arguments(phi, m, math)
    if not abs(y) < 1e100:  # its powers would leave the range of a float, and in silence
        raise OverflowError
    return sine, x, y


def _rf(x: float, y: float, z: float) -> float:
    x, y, z = rf_duplicated(x, y, z, math)
    return float(rf_series(x, y, z, math) if are_close(x, y, z) else _rf(x, y, z))


def _rd(x: float, y: float, z: float) -> float:
    x, y, z, shed, share = rd_duplicated(x, y, z, math)
    return float(shed + share * (rd_series(x, y, z, math) if are_close(x, y, z) else _rd(x, y, z)))


def _by_means(a: Any, b: Any, kc: Any, lib: Any) -> Any:
    """The integral of (a cos^2 + b sin^2) / sqrt(x^2 cos^2 + y^2 sin^2), which each step keeps.

    ``a`` and ``b`` are as they stand after the first step from x = 1 and y = kc. Taken by hand,
    that step leaves them both positive, so nothing here cancels.
    """
    x, y = 0.5 * (1 + kc), lib.sqrt(kc)
    for _ in range(_MEAN_STEPS - 1):
        total = x + y
        a, b = 0.5 * (a + b), (a * y + b * x) / total
        x, y = 0.5 * total, lib.sqrt(x * y)
    return math.pi / 2 * (a + b) / (x + y)


def b_by_means(u: Any, lib: Any) -> Any:
    kc = lib.exp(-u)
    return _by_means(0.5, kc / (1 + kc), kc, lib)


def c_by_means(u: Any, lib: Any) -> Any:
    kc = lib.exp(-u)
    return _by_means(0.0, 1 / (1 + kc) ** 2, kc, lib)


def d_by_means(u: Any, lib: Any) -> Any:
    kc = lib.exp(-u)
    return _by_means(0.5, 1 / (1 + kc), kc, lib)


def slope_by_means(u: Any, lib: Any) -> Any:
    """The slope of D in u, which is B - kc^2 C."""
    kc = lib.exp(-u)
    return _by_means(0.5, kc / (1 + kc) ** 2, kc, lib)


def k_rise_by_means(u: Any, lib: Any) -> Any:
    """K is pi/2 over the mean of 1 and exp(-u). Each mean's shortfall from 1 is carried with it."""
    x, y, short_x, short_y = 1.0, lib.exp(-u), 0.0, -lib.expm1(-u)
    for _ in range(_MEAN_STEPS):
        geometric = lib.sqrt(x * y)
        short_x, short_y = 0.5 * (short_x + short_y), (short_x + x * short_y) / (1 + geometric)
        x, y = 0.5 * (x + y), geometric
    return math.pi / 2 * (short_x + short_y) / (x + y)


def carlson_arguments(phi: Any, m: Any, lib: Any) -> tuple[Any, Any, Any]:
    """sin(phi), cos(phi)^2 and Delta^2."""
    sine, cosine = lib.sin(phi), lib.cos(phi)
    x = cosine * cosine
    return sine, x, x + (1 - m) * sine * sine


def are_close(x: Any, y: Any, z: Any) -> Any:
    """A NaN counts as close, so that it is passed on and does not recur for ever."""
    reach = _CLOSE * z
    return ((abs(x - z) > reach) | (abs(y - z) > reach)) ^ True


def _duplicate(x: Any, y: Any, z: Any, a: Any, b: Any, c: Any) -> tuple[Any, Any, Any]:
    """Bring x, y and z four times closer, given their square roots."""
    shift = a * (b + c) + b * c
    return 0.25 * (x + shift), 0.25 * (y + shift), 0.25 * (z + shift)


def rf_duplicated(x: Any, y: Any, z: Any, lib: Any) -> tuple[Any, Any, Any]:
    """Closer arguments with the same RF."""
    for _ in range(_DUPLICATIONS):
        x, y, z = _duplicate(x, y, z, lib.sqrt(x), lib.sqrt(y), lib.sqrt(z))
    return x, y, z


def rd_duplicated(x: Any, y: Any, z: Any, lib: Any) -> tuple[Any, Any, Any, Any, float]:
    """Closer arguments, ``shed`` and ``share``: RD is ``shed`` plus ``share`` times their RD."""
    shed, share = 0.0, 1.0
    for _ in range(_DUPLICATIONS):
        root_z = lib.sqrt(z)
        x, y, z = _duplicate(x, y, z, lib.sqrt(x), lib.sqrt(y), root_z)
        share /= 4
        shed = shed + 3 * share / (root_z * z)
    return x, y, z, shed, share


def rf_series(x: Any, y: Any, z: Any, lib: Any) -> Any:
    mean = (x + y + z) / 3
    dx, dy = (mean - x) / mean, (mean - y) / mean
    product, total = dx * dy, dx + dy
    e2, e3 = product - total * total, -product * total
    return (1 + (e2 * (e2 / 24 - 0.1 - 3 / 44 * e3) + e3 / 14)) / lib.sqrt(mean)


def rd_series(x: Any, y: Any, z: Any, lib: Any) -> Any:
    mean = (x + y + 3 * z) / 5
    dx, dy = (mean - x) / mean, (mean - y) / mean
    dz = (dx + dy) / -3
    product, square = dx * dy, dz * dz
    e2, e3 = product - 6 * square, (3 * product - 8 * square) * dz
    e4, e5 = 3 * (product - square) * square, product * square * dz
    rest = e2 * (9 / 88 * e2 - 3 / 14 - 9 / 52 * e3) + e3 / 6 - 3 / 22 * e4 + 3 / 26 * e5
    return (1 + rest) / (mean * lib.sqrt(mean))


def rd_difference(x: Any, y: Any, z: Any, lib: Any) -> Any:
    """(RD(x, z, y) - RD(x, y, z)) / (z - y), with the subtraction done by hand in each step."""
    shed, share = 0.0, 1.0
    for _ in range(_DUPLICATIONS_ALONE):
        a, b, c = lib.sqrt(x), lib.sqrt(y), lib.sqrt(z)
        shed = shed + 3 * share * (a + b + c) / ((b + c) ** 2 * b * c * (a + b) * (a + c))
        x, y, z = _duplicate(x, y, z, a, b, c)
        share /= 16
    return shed + share * 0.6 / (z * z * lib.sqrt(z))
