"""Error functions, exponential and Fresnel integrals, and Lambert's W."""

from __future__ import annotations

from typing import Any

import numpy as np

from .libraries import sc
from .row import OutOfDomain, Row, decades, either, fixed, nowhere, only, to_whole, trusted, unknown

# Newton's steps from any start that is used here, to any precision that a twin reaches.
_MOST_STEPS = 40


def _erfc(mp: Any, x: Any) -> Any:
    """mpmath's own overflows where the square is beyond the floats."""
    if x.imag or not 2**100 < x.real < mp.inf:
        return mp.erfc(x)
    return mp.gammainc(0.5, mp.fmul(x, x, exact=True)) / mp.sqrt(mp.pi)


def _erfcinv(mp: Any, y: Any) -> Any:
    """mpmath has none, and its ``erfinv`` cannot be given ``1 - y`` if ``y`` is tiny."""
    if y in (0, 2):
        return mp.inf
    if y.imag or not 0 < y < 2:
        raise OutOfDomain("an inverse error function has no real value there")
    if y > 1.5:
        return -_erfcinv(mp, mp.fsub(2, y, exact=True))
    if y >= 0.5:
        return mp.erfinv(mp.fsub(1, y, exact=True))
    x = mp.sqrt(-mp.log(y))
    for _ in range(_MOST_STEPS):
        with mp.extraprec(2 * mp.mag(x) + 16):
            tail = mp.erfc(x)
            step = mp.log(tail / y) * tail * mp.exp(x * x) * mp.sqrt(mp.pi) / 2
        x += step
        if abs(step) <= 4 * mp.eps * x:
            return x
    raise mp.NoConvergence


def _erfinv(mp: Any, y: Any) -> Any:
    if not y.imag and abs(y) <= 0.5:
        return mp.erfinv(y)
    return _erfcinv(mp, mp.fsub(1, y, exact=True))


def _expint(n: Any, x: Any) -> Any:
    def by_gamma(n: Any, x: Any) -> Any:
        return x ** (n - 1) * sc.gammaincc(1 - n, x) * sc.gamma(1 - n)

    def of_other_order(n: Any, x: Any) -> Any:
        is_counted = (n > 1) & (n < 1e6) & (to_whole(n) == 0)
        return either(is_counted, lambda n, x: sc.expn(n.astype(int), x), by_gamma, n, x)

    return either(n == 1, lambda _, x: sc.exp1(x), of_other_order, n, x)


def _expint_error(value: Any, n: Any, x: Any) -> Any:
    if not isinstance(n, np.ndarray) and n == 1:
        return 30
    of_gamma = trusted((n > -30) & (x < 600), 300 + 4 * x + 4 * abs(np.log(x)) * (2 - n))
    return only(n < 1, of_gamma, only(n > 50, 400 + 4 * x, 60))


def _near_zero_of(place: float) -> Any:
    """The size of a function that has one zero, at about this place, with a slope near 1 to 4."""
    return lambda value, x: abs(value) + ((x > place / 2) & (x < 2 * place))


def _lambert(branch: int) -> Row:
    def quick(x: Any) -> Any:
        value = sc.lambertw(x, branch, 1e-12)
        return only(value.imag == 0, value.real, np.nan)

    def gain(value: Any) -> Any:
        return 1 / abs(1 + value)

    return Row(
        quick,
        lambda mp, x: mp.lambertw(x, branch),
        lambda w, x: trusted(gain(w) < 1000, 6 + 6 * gain(w)),
        (lambda w, x: (1 + gain(w)) * gain(w) / abs(x),),
    )


def _fresnel(place: int, precise: Any) -> Row:
    return Row(
        lambda x: sc.fresnel(x)[place],
        precise,
        lambda v, x: trusted(abs(x) < 3e4, 10 + 3 * abs(x)),
        (lambda v, x: 3 / abs(x) + 3.2,),
    )


ROWS = {
    "erf": Row(
        sc.erf,
        lambda mp, x: mp.erf(x),
        fixed(7),
        (lambda v, x: 1 / (abs(x) * (1 + x * x / 2)),),
    ),
    "erfc": Row(
        sc.erfc,
        _erfc,
        lambda v, x: 24 + 1.5 * np.clip(x, 0, 30) ** 2,
        (lambda v, x: 1.2 + 2 * np.clip(x, 0, 30),),
        breaks=nowhere,
    ),
    "erfi": Row(
        sc.erfi,
        lambda mp, x: mp.erfi(x),
        lambda v, x: 20 + 2 * x * x + 300 * (abs(x) < 0.5),
        (lambda v, x: 1 / abs(x) + 2 * abs(x),),
    ),
    "erfinv": Row(
        sc.erfinv,
        _erfinv,
        fixed(8),
        (lambda v, y: 1 / (abs(y) * (1 - abs(y))),),
        breaks=lambda n: abs(n) <= 1,
    ),
    "erfcinv": Row(
        sc.erfcinv,
        _erfcinv,
        lambda v, y: trusted(y > 1e-300, 12),
        (lambda v, y: 1 / (abs(1 - y) * np.minimum(y, 2 - y)),),
        breaks=lambda n: 0 <= n <= 2,
    ),
    "expint": Row(
        _expint,
        lambda mp, n, x: mp.expint(n, x),
        _expint_error,
        (
            lambda v, n, x: np.log(2 + (2 + np.maximum(-n, 0)) / x),
            lambda v, n, x: 1 + np.maximum(2 - n, 1) / x,
        ),
    ),
    "ei": Row(
        sc.expi,
        lambda mp, x: mp.ei(x),
        lambda v, x: 30 + np.clip(x, 0, 40) + 700 * ((x > 40) & (x < 46)),
        (lambda v, x: 1.5 + 2 / abs(x),),
        _near_zero_of(0.37),
    ),
    "si": Row(
        lambda x: sc.sici(x)[0], lambda mp, x: mp.si(x), fixed(8), (lambda v, x: 1 / abs(x),)
    ),
    "ci": Row(
        lambda x: trusted(x > 0, sc.sici(x)[1]),
        lambda mp, x: mp.ci(x),
        lambda v, x: trusted(x < 1e9, 12 + 40 * ((x > 2) & (x < 4.1))),
        (lambda v, x: 1 + 1 / x,),
        lambda v, x: np.maximum(abs(v), 1 / (1 + x)),
    ),
    "shi": Row(
        lambda x: sc.shichi(x)[0],
        lambda mp, x: mp.shi(x),
        fixed(50),
        (lambda v, x: 1 + 1 / abs(x),),
    ),
    "chi": Row(
        lambda x: trusted(x > 0, sc.shichi(x)[1]),
        lambda mp, x: mp.chi(x),
        fixed(50),
        (lambda v, x: 1 + 2 / x,),
        _near_zero_of(0.52),
    ),
    "fresnels": _fresnel(0, lambda mp, x: mp.fresnels(x)),
    "fresnelc": _fresnel(1, lambda mp, x: mp.fresnelc(x)),
    "lambertw": _lambert(0),
    "lambertw_lower": _lambert(-1),
    # The next two have lost an exponential factor, which wide numbers put back.
    "scaled_erfc": Row(sc.erfcx, unknown, fixed(12), (lambda v, x: 1 / x,)),
    "scaled_expint": Row(
        lambda n, x: sc.hyperu(1, 2 - n, x),
        unknown,
        lambda v, n, x: trusted(x > 60 + 4 * abs(n), 30 + 3 * decades(x)),
        (lambda v, n, x: 2 / x, lambda v, n, x: 2 / x),
    ),
}


def _complex_erf(quick: Any, precise: Any, size: Any) -> Row:
    return Row(
        quick,
        precise,
        lambda v, z: 80 + 6 * abs(z) ** 2 + np.minimum(30 / abs(z), 2000),
        (lambda v, z: 1 / abs(z) + 2 + 4 * abs(z),),
        size,
    )


COMPLEX_ROWS = {
    "erf": _complex_erf(sc.erf, ROWS["erf"].precise, lambda v, z: abs(v) + (abs(z) > 1)),
    "erfi": _complex_erf(sc.erfi, ROWS["erfi"].precise, lambda v, z: abs(v) + (abs(z) > 1)),
    "erfc": _complex_erf(sc.erfc, ROWS["erfc"].precise, lambda v, z: abs(v) + 2 * (z.real < 0)),
}
