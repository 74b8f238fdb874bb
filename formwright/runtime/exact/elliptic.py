"""Elliptic integrals in mpmath."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from ..floats.elliptic import BAD_PHI, BAD_U, LEAST_U
from .context import mp

_GUARD_BITS = 20


def complete_b(u: Any) -> Any:
    return _complete(u)[1]


def complete_c(u: Any) -> Any:
    return _complete(u)[2]


def complete_d(u: Any) -> Any:
    rise, b, _ = _complete(u)
    return rise + (mp.pi / 2 - b)


def slope_of_d(u: Any) -> Any:
    _, b, c = _complete(u)
    return b if u > mp.prec else b - mp.exp(-2 * u) * c


def complete_k_rise(u: Any) -> Any:
    return _complete(u)[0]


def incomplete_f(phi: Any, m: Any) -> Any:
    return _incomplete(phi, m)[0]


def incomplete_d(phi: Any, m: Any) -> Any:
    return _incomplete(phi, m)[1]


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


def _complete(u: Any) -> list[Any]:
    """K - pi/2, B and C."""
    if u < LEAST_U:
        raise ArithmeticError(BAD_U)
    if u > mp.prec:  # exp(-2 u) is far below rounding
        k = u + 2 * mp.ln2
        return [k - mp.pi / 2, mp.one, k - 2]
    # A formula asks for several at one u. Each thread has its own context, so bare digits are kept.
    return [mp.make_mpf(digits) for digits in _by_means(mp.convert(u)._mpf_, mp.prec)]


@lru_cache(maxsize=16)
def _by_means(digits_of_u: Any, bits: int) -> tuple[Any, ...]:
    """From the sum of 2^n c_n^2 over the half-differences c_n of Gauss's two means."""
    u = mp.make_mpf(digits_of_u)
    with mp.workprec(bits + _GUARD_BITS + bits.bit_length()):
        kc, m = mp.exp(-u), -mp.expm1(-2 * u)
        x, y = (1 + kc) / 2, mp.sqrt(kc)
        gap, weight = 1 / (4 * x), 2  # c_n / m, and 2^n
        total, fall = weight * gap**2, gap  # fall is (1 - x) / m
        while abs(m * gap) > mp.eps * x:
            x, y = (x + y) / 2, mp.sqrt(x * y)
            gap, weight = m * gap**2 / (4 * x), 2 * weight
            total, fall = total + weight * gap**2, fall + gap
        k = mp.pi / (2 * x)
        return tuple(each._mpf_ for each in (k * m * fall, k * (1 - m * total) / 2, k * total))


def _incomplete(phi: Any, m: Any) -> tuple[Any, Any]:
    """F and D by Landen's transformation (DLMF 19.8), which doubles the digits at each step.

    mpmath's own method gains a few bits a step, too slowly for a twin at thousands of bits.
    """
    sine, cosine_squared, delta_squared = _arguments(phi, m)
    if not phi or m > 1:
        arguments = (cosine_squared, delta_squared, 1)
        return sine * mp.elliprf(*arguments), sine**3 * mp.elliprd(*arguments) / 3
    with mp.extraprec(2 * max(0, -mp.mag(phi)) + abs(mp.mag(1 - m or 1)) + 2 * _GUARD_BITS):
        cosine, sine = mp.cos_sin(phi)
        if m == 1:
            first = mp.asinh(sine / abs(cosine))
            return first, first - sine
        x, y = mp.one, mp.sqrt(1 - m)
        gap, weight, total, swing = 1 / (2 * (1 + y)), 1, mp.mpf(0.5), mp.zero  # gap is c_n / m
        while True:
            phi = 2 * phi - mp.atan(2 * m * gap * sine * cosine / (x * cosine**2 + y * sine**2))
            cosine, sine = mp.cos_sin(phi)
            total, swing = total + weight * m * gap**2, swing + gap * sine
            x, y, weight = (x + y) / 2, mp.sqrt(x * y), 2 * weight
            if abs(m * gap) <= mp.eps * x:
                first = phi / (weight * x)
                return first, first * total - swing
            gap = m * gap**2 / (2 * (x + y))


def _arguments(phi: Any, m: Any) -> tuple[Any, Any, Any]:
    sine, cosine = mp.sin(phi), mp.cos(phi)
    if abs(phi) > 2 or cosine < -(2**_GUARD_BITS) * mp.eps:
        raise ArithmeticError(BAD_PHI)
    delta_squared = cosine**2 + (1 - m) * sine**2
    if delta_squared < 0:
        raise ValueError("an incomplete elliptic integral needs m sin(phi)^2 <= 1")
    return sine, cosine**2, delta_squared
