"""Elliptic integrals in mpmath."""

from __future__ import annotations

from typing import Any

from ..floats.elliptic import BAD_PHI, BAD_U, LEAST_U
from .context import mp

_GUARD_BITS = 20


def complete_b(u: Any) -> Any:
    return _complete(u)[1]


def complete_c(u: Any) -> Any:
    return _complete(u)[2]


def complete_d(u: Any) -> Any:
    k, b, _ = _complete(u)
    return k - b


def slope_of_d(u: Any) -> Any:
    _, b, c = _complete(u)
    return b if u > mp.prec else b - mp.exp(-2 * u) * c


def complete_k_rise(u: Any) -> Any:
    if not u or mp.mag(u) < -mp.prec:
        return mp.pi * u / 4
    with mp.extraprec(max(0, -mp.mag(u)) + _GUARD_BITS):
        return _complete(u)[0] - mp.pi / 2


def incomplete_f(phi: Any, m: Any) -> Any:
    sine, x, y = _arguments(phi, m)
    return sine * mp.elliprf(x, y, 1)


def incomplete_d(phi: Any, m: Any) -> Any:
    sine, x, y = _arguments(phi, m)
    return sine**3 * mp.elliprd(x, y, 1) / 3


def sine2_over_cube(phi: Any, m: Any) -> Any:
    sine, x, y = _arguments(phi, m)
    return sine**3 * mp.elliprd(x, 1, y) / 3


def sine4_over_cube(phi: Any, m: Any) -> Any:
    if not phi:
        return mp.zero
    # The subtraction cancels as m phi^2 vanishes. An m below rounding is as good as any other.
    m = m if abs(m) > mp.eps else +mp.eps
    with mp.extraprec(max(0, -mp.mag(m * phi**2)) + _GUARD_BITS):
        return (sine2_over_cube(phi, m) - incomplete_d(phi, m)) / m


def _complete(u: Any) -> tuple[Any, Any, Any]:
    """K, B and C, from the sum of 2^n c_n^2 over the half-differences c_n of Gauss's means."""
    if u < LEAST_U:
        raise ArithmeticError(BAD_U)
    if u > mp.prec:  # exp(-2 u) is far below rounding
        k = u + 2 * mp.ln2
        return k, mp.one, k - 2
    with mp.extraprec(_GUARD_BITS + mp.prec.bit_length()):
        kc, m = mp.exp(-u), -mp.expm1(-2 * u)
        x, y = (1 + kc) / 2, mp.sqrt(kc)
        gap, weight = 1 / (4 * x), 2  # c_n / m, and 2^n
        total = weight * gap**2
        while abs(m * gap) > mp.eps * x:
            x, y = (x + y) / 2, mp.sqrt(x * y)
            gap, weight = m * gap**2 / (4 * x), 2 * weight
            total += weight * gap**2
        k = mp.pi / (2 * x)
        return k, k * (1 - m * total) / 2, k * total


def _arguments(phi: Any, m: Any) -> tuple[Any, Any, Any]:
    sine, cosine = mp.sin(phi), mp.cos(phi)
    if abs(phi) > 2 or cosine < -(2**_GUARD_BITS) * mp.eps:
        raise ArithmeticError(BAD_PHI)
    delta_squared = cosine**2 + (1 - m) * sine**2
    if delta_squared < 0:
        raise ValueError("an incomplete elliptic integral needs m sin(phi)^2 <= 1")
    return sine, cosine**2, delta_squared
