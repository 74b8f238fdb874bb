"""Elliptic integrals for blocks of values. No element's digits depend on its neighbours."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..errors import NoValue
from ..floats import elliptic as steps
from .control import select

_rf_series = partial(steps.rf_series, lib=np)
_rd_series = partial(steps.rd_series, lib=np)


def complete_b(u: Any) -> Any:
    return steps.b_by_means(_held(u), np)


def complete_c(u: Any) -> Any:
    held = _held(u)
    return steps.c_by_means(held, np) + (u - held)


def complete_d(u: Any) -> Any:
    held = _held(u)
    return steps.d_by_means(held, np) + (u - held)


def slope_of_d(u: Any) -> Any:
    return steps.slope_by_means(_held(u), np)


def complete_k_rise(u: Any) -> Any:
    held = _held(u)
    return steps.k_rise_by_means(held, np) + (u - held)


def incomplete_f(phi: Any, m: Any) -> Any:
    sine, x, y = _arguments(phi, m)
    return sine * _rf(x, y, 1.0)


def incomplete_d(phi: Any, m: Any) -> Any:
    sine, x, y = _arguments(phi, m)
    return sine * sine * sine / 3 * _rd(x, y, 1.0)


def sine2_over_cube(phi: Any, m: Any) -> Any:
    sine, x, y = _arguments(phi, m)
    return sine * sine * sine / 3 * _rd(x, 1.0, y)


def sine4_over_cube(phi: Any, m: Any) -> Any:
    sine, x, y = _arguments(phi, m)
    return sine**5 / 3 * steps.rd_difference(x, y, 1.0, np)


def _held(u: Any) -> Any:
    if np.any(u < steps.LEAST_U):
        raise NoValue(steps.BAD_U)
    return np.minimum(u, steps.FLAT)


def _arguments(phi: Any, m: Any) -> tuple[Any, Any, Any]:
    if np.any(np.abs(phi) > np.pi / 2):
        raise NoValue(steps.BAD_PHI)
    return steps.carlson_arguments(phi, m, np)


def _rf(x: Any, y: Any, z: Any) -> Any:
    x, y, z = steps.rf_duplicated(x, y, z, np)
    return select((steps.are_close(x, y, z), _rf_series, x, y, z), (True, _rf, x, y, z))


def _rd(x: Any, y: Any, z: Any) -> Any:
    x, y, z, shed, share = steps.rd_duplicated(x, y, z, np)
    rest = select((steps.are_close(x, y, z), _rd_series, x, y, z), (True, _rd, x, y, z))
    return shed + share * rest
