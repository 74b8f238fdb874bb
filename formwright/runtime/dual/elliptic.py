"""Elliptic integrals, with the slopes that ``blocks/elliptic.py`` derives."""

from __future__ import annotations

from typing import Any

from ..rebinding import Routine
from .bases import base
from .rules import smooth

_mp, _of = base("library"), base("elliptic")


def _slope_of_c(u: Any, c: Any) -> Any:
    """The textbook one is 0/0 at zero. This comes from Landen's transformation."""
    kc, fall = _mp.exp(-u), _mp.expm1(-u)
    landen_u = u / 2 + _mp.log1p(fall / 2)
    return 3 * kc * c / (1 + kc) - fall * _of.slope_of_d(landen_u) / (1 + kc) ** 4


def _curvature_of_d(u: Any, _: Any) -> Any:
    c = _of.complete_c(u)
    return _mp.exp(-2 * u) * (3 * c - _slope_of_c(u, c))


complete_k_rise = smooth(_of.complete_k_rise, lambda u, _: _of.complete_b(u))
complete_b = smooth(_of.complete_b, lambda u, _: _mp.exp(-2 * u) * _of.complete_c(u))
complete_c = smooth(_of.complete_c, _slope_of_c)
complete_d = smooth(_of.complete_d, lambda u, _: _of.slope_of_d(u))
slope_of_d = smooth(_of.slope_of_d, _curvature_of_d)


def _delta(phi: Any, m: Any) -> Any:
    return _mp.sqrt(_mp.cos(phi) ** 2 + (1 - m) * _mp.sin(phi) ** 2)


def _integrand(above: int, below: int) -> Routine:
    return lambda phi, m, _: (_mp.sin(phi) ** above if above else 1) / _delta(phi, m) ** below


def _slope_of_sine2(phi: Any, m: Any, sine2: Any) -> Any:
    edge = _mp.sin(phi) ** 3 * _mp.cos(phi) / _delta(phi, m) ** 3
    return (3 * sine2 - _of.sine4_over_cube(phi, m) - edge) / (2 * (1 - m))


def _slope_of_sine4(phi: Any, m: Any, sine4: Any) -> Any:
    return (_slope_of_sine2(phi, m, _of.sine2_over_cube(phi, m)) - 3 * sine4 / 2) / m


incomplete_f = smooth(
    _of.incomplete_f, _integrand(0, 1), lambda phi, m, _: _of.sine2_over_cube(phi, m) / 2
)
incomplete_d = smooth(
    _of.incomplete_d, _integrand(2, 1), lambda phi, m, _: _of.sine4_over_cube(phi, m) / 2
)
sine2_over_cube = smooth(_of.sine2_over_cube, _integrand(2, 3), _slope_of_sine2)
sine4_over_cube = smooth(_of.sine4_over_cube, _integrand(4, 3), _slope_of_sine4)
