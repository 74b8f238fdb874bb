"""The gamma function and its kin, and the zeta function."""

from __future__ import annotations

from typing import Any

import numpy as np

from .libraries import sc
from .row import OutOfDomain, Row, decades, either, fixed, only, to_pole, to_whole, trusted, unknown

# mpmath steps from a negative argument up to zero, one by one.
_FARTHEST = -10_000


def _from_zero_down(whole: int) -> bool:
    return whole <= 0


def _psi(x: Any) -> Any:
    """A bound on the slope of ``log(gamma(x))``."""
    return np.log(3 + abs(x)) + 1 / to_pole(x)


def _of_logarithms(total: Any) -> Any:
    """The error of a quotient of gamma functions whose largest argument is ``total``."""
    return 24 + only(total < 170, 2.5, 10) * total * np.log(2 + total)


def _binomial(mp: Any, n: Any, k: Any) -> Any:
    return mp.zero if mp.isint(k) and k < 0 else mp.binomial(n, k)


def _binomial_error(value: Any, n: Any, k: Any) -> Any:
    """Each factor of the product is rounded as a sum with ``k`` is, and one of them may be small."""
    is_product = (to_whole(k) == 0) & (k >= 0) & (k < 20) & (abs(n) > 1e-8)
    of_least_factor = only((n >= k) | (to_whole(n) == 0), 0, 4 * (k + abs(n)) / to_whole(n))
    general = trusted((k >= 0) & (n >= k) & (n < 1e4), 2 * _of_logarithms(n + 2))
    return only(is_product, 12 + 4 * k + of_least_factor, general)


def _rising_error(value: Any, x: Any, k: Any) -> Any:
    general = trusted((x > 0) & (k > 0), 4 * _of_logarithms(x + k))
    return only((to_whole(k) == 0) & (k >= 0), 8 + 4 * k, general)


def _polygamma(mp: Any, n: Any, x: Any) -> Any:
    if n < 0 or not mp.isint(n):
        raise OutOfDomain("the order of polygamma must be a whole number, and not negative")
    if n > 1000 or (n and x.real < _FARTHEST):
        raise mp.NoConvergence
    return mp.inf if mp.isnpint(x) else mp.psi(int(n), x)


def _quick_polygamma(n: Any, x: Any) -> Any:
    def higher(n: Any, x: Any) -> Any:
        return sc.polygamma(trusted((n > 0) & (to_whole(n) == 0), n), trusted(x > 0, x))

    return either(n == 0, lambda _, x: sc.psi(x), higher, n, x)


def _incomplete_error(value: Any, a: Any, x: Any) -> Any:
    """The lesser of the two goes through ``exp(a log(x) - x - loggamma(a))``. The other is the rest."""
    exponent = 4 * (a * (decades(x) + np.log(1 + a) / 2) + x)
    error = 30 + exponent + only(a < 1, 300, 40) * ((x > 0.9) & (x < 4))
    rest = abs(sc.gamma(a) / value - 1) + 2.0**-40
    return 24 + error * only(a < 1, 1, np.minimum(1, 3 * rest))


def _lower_error(value: Any, a: Any, x: Any) -> Any:
    return trusted((a > 0) & (x > 0), _incomplete_error(value, a, np.minimum(x, 3 * a + 4)))


def _upper_error(value: Any, a: Any, x: Any) -> Any:
    """A regularised value that has underflowed may belong to a large one."""
    is_kept = (a > 0) & ((a < 10) | (x < 600))
    return trusted(is_kept, _incomplete_error(value, a, np.minimum(np.maximum(x, 1), 800)))


def _polygamma_error(value: Any, n: Any, x: Any) -> Any:
    """A higher one is a zeta function times a factorial, and the former may underflow."""
    is_held = (x > 0) & (n < 100) & (n * decades(x) < 500)
    return only(n == 0, 12 + only(x < 0, 4 / to_pole(x), 0), trusted(is_held, 32 + 2 * n))


def _lowergamma(mp: Any, a: Any, x: Any) -> Any:
    """Not ``gammainc``, which goes round in circles for a negative limit."""
    if mp.isnpint(a) or (not x and a < 0):
        return mp.inf
    return mp.gamma(a) if x == mp.inf else x**a / a * mp.hyp1f1(a, a + 1, -x)


def _uppergamma(mp: Any, a: Any, x: Any) -> Any:
    if not x:
        return mp.gamma(a) if a > 0 else mp.inf
    return mp.gammainc(a, x)


def _hurwitz(mp: Any, s: Any, a: Any) -> Any:
    """mpmath's is good to so many places, not digits."""
    if a.real <= 0:  # where it is wrong, too
        raise OutOfDomain("the second argument of zeta must be positive")
    if abs(s) > 1000:
        raise mp.NoConvergence
    with mp.extraprec(int(max(s, 0) * max(mp.mag(a), 0))):
        return mp.zeta(s, a)


def _polylog(mp: Any, s: Any, x: Any) -> Any:
    """mpmath's ends its series at the first small term, though the next may be larger."""
    if abs(s) > 100:
        raise mp.NoConvergence
    with mp.extraprec(int(4 * max(-s, 0))):
        value = mp.polylog(s, x)
    return value.real if not x.imag and x.real <= 1 else value  # but for rounding, it is so


def _incomplete_beta(mp: Any, a: Any, b: Any, x: Any) -> Any:
    return mp.betainc(a, b, 0, x)


def _beta_rate(value: Any, a: Any, b: Any, *x: Any) -> Any:
    return _psi(a) + _psi(b) + _psi(a + b) + sum(map(decades, x))


ROWS = {
    "gamma": Row(
        sc.gamma,
        lambda mp, x: mp.gamma(x),
        lambda v, x: trusted(x > -160, 20),
        (lambda v, x: _psi(x),),
        breaks=_from_zero_down,
    ),
    "loggamma": Row(
        lambda x: trusted(x > 0, sc.gammaln(x)),
        lambda mp, x: mp.loggamma(x),
        fixed(16),
        (lambda v, x: 2.5 / x,),
        lambda v, x: abs(v) + 0.5,
        lambda n: n <= 2,
    ),
    "polygamma": Row(
        _quick_polygamma,
        _polygamma,
        _polygamma_error,
        (unknown, lambda v, n, x: (n + 2) / to_pole(x) + 10 * (x < 0)),
        lambda v, n, x: abs(v) + (n == 0) * (1 + np.log1p(np.maximum(-x, 0))),
        _from_zero_down,
    ),
    "beta": Row(
        sc.beta,
        lambda mp, a, b: mp.beta(a, b),
        lambda v, a, b: trusted((a > 0) & (b > 0), _of_logarithms(a + b)),
        (_beta_rate, _beta_rate),
        breaks=_from_zero_down,
        is_summing=True,
    ),
    "binomial": Row(
        sc.binom,
        _binomial,
        _binomial_error,
        (
            lambda v, n, k: _psi(n + 1) + _psi(n - k + 1),
            lambda v, n, k: _psi(k + 1) + _psi(n - k + 1),
        ),
        breaks=lambda _: True,
        is_summing=True,
    ),
    "rising": Row(
        sc.poch,
        lambda mp, x, k: mp.rf(x, k),
        _rising_error,
        (lambda v, x, k: _psi(x) + _psi(x + k), lambda v, x, k: _psi(x + k)),
        breaks=lambda _: True,
        is_summing=True,
    ),
    "lowergamma": Row(
        lambda a, x: trusted((p := sc.gammainc(a, x)) > 1e-280, p) * sc.gamma(a),
        _lowergamma,
        _lower_error,
        (
            lambda v, a, x: _psi(a) + decades(np.minimum(x, 1)),
            lambda v, a, x: a / x,
        ),
    ),
    "uppergamma": Row(
        lambda a, x: sc.gammaincc(a, x) * sc.gamma(a),
        _uppergamma,
        _upper_error,
        (lambda v, a, x: _psi(a) + np.log(2 + x), lambda v, a, x: 1 + 1 / x),
    ),
    "betainc": Row(
        lambda a, b, x: sc.betainc(a, b, x) * sc.beta(a, b),
        _incomplete_beta,
        lambda v, a, b, x: trusted(v > 1e-200, 2 * _of_logarithms(a + b) + 4 * decades(v)),
        (_beta_rate, _beta_rate, lambda v, a, b, x: (a + 1) / (x * (1 - x))),
        breaks=lambda n: n <= 1,
    ),
    "zeta": Row(
        sc.zeta,
        lambda mp, s: mp.zeta(s),
        lambda v, s: trusted(s >= 0, 24),
        (lambda v, s: 1 + 1 / abs(s - 1),),
        breaks=lambda n: n <= 1,
    ),
    "hurwitz_zeta": Row(
        lambda s, a: sc.zeta(s, trusted(a > 0, a)),
        _hurwitz,
        lambda v, s, a: trusted((a > 0) & (a < 1e7), 24 + 2 * s),
        (lambda v, s, a: 1 + 1 / (s - 1) + decades(a), lambda v, s, a: s / a),
        breaks=lambda n: n <= 1,
        is_summing=True,
    ),
    "polylog": Row(
        lambda s, x: trusted(s == 2, sc.spence(1 - x)),
        _polylog,
        lambda v, s, x: 50 + 3 / abs(x),
        (unknown, lambda v, s, x: 1 / abs(x) + 1 / abs(1 - x)),
        breaks=lambda n: n in (0, 1),
    ),
}
