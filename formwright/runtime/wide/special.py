"""Special functions in wide numbers.

SciPy's value serves, with its measured error as a radius. Where a function grows or falls as an
exponential does, that factor is taken out, so neither the range of floats nor the rounding of a
large argument matters. Where that is not enough, rows that lie close together are interpolated,
and those with exact arguments get mpmath's value.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..special.row import ROUNDING
from ..special.table import Special, find, provider
from .conditions import rows_where
from .effort import effort
from .interpolation import interpolated
from .number import UP, Wide, choose, float_exponent, nearest_float, wide, within
from .pointwise import pointwise
from .primitives import exp, log
from .rows import branching

# From here on SciPy's scaled routines are as good as its plain ones.
_FAR, _FAR_FOR_EXPINT = 30, 100
_STEEPEST, _MODEST_ORDER = 1e13, 10**5


def _enclosure(special: Special) -> Callable[..., Wide]:
    rule = None if special.part else _RULES.get(special.name)

    def enclose(*arguments: Wide) -> Wide:
        found = rule(*arguments) if rule else None
        if found is not None:
            return found
        found, effort.could_be_finer = _from_scipy(special, arguments), True
        is_wanted = effort.is_fine | np.isnan(found.high)
        for source in (interpolated, pointwise):
            if np.any(is_wanted) and (fine := source(special, arguments, is_wanted)) is not None:
                found, is_wanted = _sharper(found, fine), is_wanted & np.isnan(fine.high)
        return found

    return branching(enclose)


def _sharper(rough: Wide, fine: Wide) -> Wide:
    is_worse = np.ldexp(fine.radius, float_exponent(fine.shifted(-rough.exponent))) > rough.radius
    return choose(np.isnan(fine.high) | (is_worse & ~np.isnan(rough.high)), rough, fine)


def _from_scipy(special: Special, arguments: Sequence[Wide]) -> Wide:
    floats = list(map(nearest_float, arguments))
    errors = list(map(_beside_float, arguments, floats))
    points, errors = special.joined(floats), [*special.joined(errors)]
    value = special.row.quick(*points)
    bound = special.row.bound(value, points, [*errors[:-1], abs(errors[-1])])
    return wide(special.taken(value)) + within(wide(bound).shifted(-53))


def _beside_float(x: Wide, nearest: Any) -> Any:
    """How far it can be from its nearest float, in roundings. NaN if that has underflowed."""
    error = np.ldexp((abs(x.low) + x.radius) * (UP / ROUNDING), float_exponent(x))
    is_held = (abs(nearest) > 1e-250) | ((x.high == 0) & ((x.radius == 0) | (error > 0)))
    return np.where(is_held, error, np.nan)[()]


def _scaled(name: str, *arguments: Wide) -> Wide:
    special = find(f"scaled_{name}")
    assert special is not None
    return _from_scipy(special, arguments)


def _fallen(fall: Wide, name: str, *arguments: Wide) -> Wide:
    """``exp(-fall)`` times the scaled function, which is below 1 far beyond its order."""
    is_modest = len(arguments) == 1 or (abs(arguments[0]) < _MODEST_ORDER).holds
    if rows_where((fall > wide(_STEEPEST)).holds & is_modest):
        return within(exp(wide(-_STEEPEST)))
    return exp(-fall) * _scaled(name, *arguments)


def _of(name: str, x: Wide) -> Wide:
    value: Wide = _provide(name)(x)
    return value


def _is_above(x: Wide, border: Any) -> bool:
    return bool(rows_where(nearest_float(x) > border))


def _erf(x: Wide) -> Wide | None:
    """So that ``1 - erf(x)`` keeps its digits."""
    if _is_above(abs(x), 1):
        return (1 - _of("erfc", abs(x))).signed(x.sign())
    return None


def _erfc(x: Wide) -> Wide | None:
    if _is_above(-x, 1):
        return 2 - _of("erfc", -x)
    return _fallen(x * x, "erfc", x) if _is_above(x, 5) else None


def _erfinv(y: Wide) -> Wide | None:
    """So that the small probability in ``erfinv(1 - 2*p)`` keeps its digits."""
    return _of("erfcinv", 1 - abs(y)).signed(y.sign()) if _is_above(abs(y), 0.5) else None


def _expint(n: Wide, x: Wide) -> Wide | None:
    if _is_above(x, _FAR_FOR_EXPINT + 4 * abs(nearest_float(n))):
        return _fallen(x, "expint", n, x)
    return None


def _ei(x: Wide) -> Wide | None:
    return -_fallen(-x, "expint", wide(1), -x) if _is_above(-x, _FAR_FOR_EXPINT) else None


def _uppergamma(a: Wide, x: Wide) -> Wide | None:
    if _is_above(x, _FAR_FOR_EXPINT + 4 * abs(nearest_float(a))):
        return exp(a * log(x) - x) * _scaled("expint", 1 - a, x)
    return None


def _besseli(order: Wide, x: Wide) -> Wide | None:
    return exp(x) * _scaled("besseli", order, x) if _is_above(x, _FAR) else None


def _besselk(order: Wide, x: Wide) -> Wide | None:
    return _fallen(x, "besselk", order, x) if _is_above(x, _FAR) else None


def _gamma(x: Wide) -> Wide | None:
    return exp(_of("loggamma", x)) if _is_above(x, 171) else None


_RULES: dict[str, Callable[..., Wide | None]] = {
    "erf": _erf,
    "erfc": _erfc,
    "erfinv": _erfinv,
    "expint": _expint,
    "ei": _ei,
    "uppergamma": _uppergamma,
    "besseli": _besseli,
    "besselk": _besselk,
    "gamma": _gamma,
}

_provide = provider(__name__, _enclosure)


def __getattr__(name: str) -> Any:
    return _provide(name)
