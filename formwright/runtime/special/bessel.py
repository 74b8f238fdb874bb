"""Bessel functions of real order, and Airy functions."""

from __future__ import annotations

from typing import Any

import numpy as np

from .libraries import sc
from .row import Fact, Row, decades, either, nowhere, only, to_whole, trusted, unknown

# Up to here, the routines for orders 0 and 1 are as good as the general ones, and ten times quicker.
_NEAR = 30
# Past this order SciPy changes to expansions that lose more digits.
_HIGH_ORDER = 50


def _by_order(zero: Fact, one: Fact, general: Fact, reach: float = np.inf) -> Fact:
    def quick(order: Any, x: Any) -> Any:
        if isinstance(order, np.ndarray) or order not in (0, 1):
            return general(order, x)
        return either(abs(x) <= reach, one if order else zero, lambda x: general(order, x), x)

    return quick


def _first_kind(order: Any, x: Any) -> Any:
    """Where it oscillates, ``jv`` of a fractional order is off by hundreds of roundings."""
    is_wave = (to_whole(order) > 0) & (x > abs(order)) & (x > 2)
    return either(is_wave, lambda order, x: sc.hankel1(order, x).real, sc.jv, order, x)


def _wave(order: Any, x: Any) -> Any:
    """The envelope of J and Y, where they have zeros."""
    order, x = abs(order), abs(x)
    return (x > order) * 0.8 / np.sqrt(np.sqrt(abs(x * x - order * order) + (1 + order) ** (4 / 3)))


def _reflected(routine: Fact, order: Any, x: Any) -> Any:
    """A negative fractional order is a sum of two functions, and this is the lesser's size."""
    is_sum = (order < 0) & (to_whole(order) > 0)
    if not np.any(is_sum):
        return 0.0
    return is_sum * abs(routine(-order, x))


def _wave_size(value: Any, order: Any, x: Any) -> Any:
    return np.maximum(abs(value), _wave(order, x)) + _reflected(sc.jv, order, x)


def _error(value: Any, order: Any, x: Any, lossy: Any) -> Any:
    """``lossy`` is what a fractional order adds, at some arguments."""
    order, x = abs(order), abs(x)
    # Near zero it is a power, taken by a logarithm. Up to order**2 a recurrence carries it.
    power = 5 * order * np.log1p(np.minimum(order, 1e300 * x) / (x + 1e-300) + 1 / (x + 1e-300))
    carried = only(
        order > _HIGH_ORDER, 16 * x + 12 * order, (x < order * order) * (order > 10) * 6 * x
    )
    error = 36 + 8 * order + only(x == 0, 0, power) + carried + (to_whole(order) > 0) * lossy
    return trusted(x < only(order > _HIGH_ORDER, 1e6, 1e9), error)


def _with_low_orders(own: Fact, general: Fact) -> Fact:
    """Orders 0 and 1 are most of what is asked for, and their bound is quick."""

    def error(value: Any, order: Any, x: Any) -> Any:
        is_low = not isinstance(order, np.ndarray) and order in (0, 1)
        return own(x) if is_low else general(value, order, x)

    return error


def _series_loss(x: Any) -> Any:
    """K of a fractional order is a series that cancels, up to 2."""
    return 60 + (abs(x) <= 2.01) * 400 * abs(x) ** 2


def _recurrence_loss(x: Any) -> Any:
    return 60 + (abs(x) > 2) * 80 * np.minimum(abs(x), 30)


def _order_rate(value: Any, order: Any, x: Any) -> Any:
    near_whole = only(order < 0, 8 / to_whole(order), 0)
    return 3 + np.log1p((2 + 2 * abs(order)) / abs(x)) + near_whole


def _rate(value: Any, order: Any, x: Any) -> Any:
    return 1.3 + (1 + abs(order)) / abs(x)


def _regular_rate(value: Any, order: Any, x: Any) -> Any:
    """J and I of order zero are smooth at zero."""
    return 1.3 + only(order == 0, 0, (0.5 + abs(order)) / abs(x))


def _wave_error(x: Any) -> Any:
    return trusted(abs(x) < 1e9, 12 + only(abs(x) <= _NEAR, abs(x), 0))


def _modified_error(value: Any, order: Any, x: Any) -> Any:
    """Well before it underflows, ``iv`` is wrong by a hundred decades."""
    is_held = (x == 0) | ((abs(order) + 1) * np.log1p((abs(order) + 1) / abs(x)) < 550)
    return trusted(is_held, _error(value, order, x, 30))


def _precise_k(mp: Any, order: Any, x: Any) -> Any:
    """mpmath's own takes ten times as long, until its asymptotic series serves.

    As there, a whole order is moved by less than a rounding, so that the quotient has a value.
    """
    if not 0 < abs(x) < mp.prec / 2 or abs(order) > _HIGH_ORDER:
        return mp.besselk(order, x)
    if mp.isint(order):
        order = mp.fadd(order, mp.ldexp(1, -mp.prec - 32), exact=True)
    with mp.extraprec(int(3 * abs(x)) + 32 - mp.mag(mp.sinpi(order))):
        return mp.pi / 2 * (mp.besseli(-order, x) - mp.besseli(order, x)) / mp.sinpi(order)


def _airy(place: int, precise: Any) -> Row:
    def size(value: Any, x: Any) -> Any:
        envelope = 0.57 * (1 + abs(x)) ** (0.25 if place % 2 else -0.25)
        return np.maximum(abs(value), (x < 0) * envelope)

    def error(value: Any, x: Any) -> Any:
        steep = 8 * np.minimum(x, 120) ** 2 / np.sqrt(1 + abs(x))
        return 24 + steep + 400 * ((x > 1) & (x < 5) & (place < 2)) + 800 * (abs(x) > 10)

    rates = (lambda v, x: 1.5 + 1.3 * np.sqrt(abs(x)),)
    return Row(lambda x: sc.airy(x)[place], precise, error, rates, size, nowhere)


ROWS = {
    "besselj": Row(
        _by_order(sc.j0, sc.j1, _first_kind, _NEAR),
        lambda mp, order, x: mp.besselj(order, x),
        _with_low_orders(
            _wave_error,
            lambda v, order, x: _error(
                v, order, x, only(x > abs(order), _series_loss(0), _recurrence_loss(x))
            ),
        ),
        (_order_rate, _regular_rate),
        _wave_size,
    ),
    "bessely": Row(
        _by_order(sc.y0, sc.y1, sc.yv, _NEAR),
        lambda mp, order, x: mp.bessely(order, x),
        _with_low_orders(
            lambda x: _wave_error(x) + 50 * ((x > 2) & (x <= 5)),
            lambda v, order, x: _error(v, order, x, only(order < 0, _recurrence_loss(x), 100)),
        ),
        # A negative order that is whole, or half of that, makes one of its two terms vanish.
        (lambda v, order, x: _order_rate(v, 2 * order, x), _rate),
        _wave_size,
    ),
    "besseli": Row(
        _by_order(sc.i0, sc.i1, sc.iv),
        lambda mp, order, x: mp.besseli(abs(order) if mp.isint(order) else order, x),
        _with_low_orders(lambda x: 30, _modified_error),
        (_order_rate, _regular_rate),
        lambda v, order, x: abs(v) + _reflected(sc.iv, order, x),
    ),
    "besselk": Row(
        _by_order(sc.k0, sc.k1, sc.kv),
        _precise_k,
        _with_low_orders(lambda x: 30, lambda v, order, x: _error(v, order, x, _series_loss(x))),
        (lambda v, order, x: _order_rate(v, abs(order), x), _rate),
    ),
    "airyai": _airy(0, lambda mp, x: mp.airyai(x)),
    "airyaiprime": _airy(1, lambda mp, x: mp.airyai(x, 1)),
    "airybi": _airy(2, lambda mp, x: mp.airybi(x)),
    "airybiprime": _airy(3, lambda mp, x: mp.airybi(x, 1)),
    # These have lost an exponential factor, which wide numbers put back.
    **{
        f"scaled_bessel{kind}": Row(
            quick,
            unknown,
            lambda v, order, x: trusted(
                x > 30, 20 if np.ndim(order) == 0 and order in (0, 1) else _error(v, order, x, 0)
            ),
            (lambda v, order, x: 1 + 2 * abs(order) / x, lambda v, order, x: (1 + abs(order)) / x),
        )
        for kind, quick in (
            ("i", _by_order(sc.i0e, sc.i1e, sc.ive)),
            ("k", _by_order(sc.k0e, sc.k1e, sc.kve)),
        )
    },
}


def _complex(name: str, quick: Fact, lossy: Fact, envelope: Fact) -> Row:
    def error(value: Any, order: Any, z: Any) -> Any:
        is_known = ((order >= 0) | (to_whole(order) == 0)) & (abs(order) < _HIGH_ORDER)
        is_known &= (decades(value) < 600) & (z != 0)
        return trusted(is_known, _error(value, order, z, lossy(z)))

    def size(value: Any, order: Any, z: Any) -> Any:
        return np.maximum(abs(value), envelope(order, z))

    by_order, by_argument = ROWS[name].rates
    rates = (lambda *given: 2 * by_order(*given) + 4, lambda *given: 1.5 * by_argument(*given))
    return Row(quick, ROWS[name].precise, error, rates, size)


def _both_losses(z: Any) -> Any:
    return _series_loss(z) + _recurrence_loss(z)


def _across_the_cut(order: Any, z: Any) -> Any:
    """K has zeros only in the left half of the plane, where it is a sum of K and I."""

    def of_both(order: Any, z: Any) -> Any:
        return np.pi * np.maximum(abs(sc.iv(order, z)), _wave(order, z))

    return either(z.real < 0, of_both, lambda *_: 0.0, order, z)


COMPLEX_ROWS = {
    "besselj": _complex("besselj", sc.jv, _recurrence_loss, _wave),
    "bessely": _complex(
        "bessely",
        sc.yv,
        _both_losses,
        lambda order, z: np.maximum(_wave(order, z), abs(sc.jv(order, z))),
    ),
    "besseli": _complex("besseli", sc.iv, _recurrence_loss, _wave),
    "besselk": _complex(
        "besselk",
        sc.kv,
        lambda z: only(z.real < 0, _both_losses(z), _series_loss(z)),
        _across_the_cut,
    ),
}
