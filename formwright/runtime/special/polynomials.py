"""Orthogonal polynomials whose degree is not known beforehand, as in a sum."""

from __future__ import annotations

from typing import Any

import numpy as np

from .libraries import sc
from .row import Fact, Row, nowhere, to_whole, trusted, unknown

# Beyond this mpmath leaves the polynomial for transformations of it, and is at times wrong.
HIGHEST_DEGREE, _HIGHEST_INSIDE = 1000, 20_000


def _polynomial(routine: Fact, name: str, envelope: Fact, rate: Fact, error: Fact) -> Row:
    def quick(n: Any, x: Any) -> Any:
        """SciPy uses the recurrence only for a degree of an integer type."""
        is_degree = (n >= 0) & (n <= _HIGHEST_INSIDE) & (to_whole(n) == 0)
        return trusted(is_degree, routine(np.where(is_degree, n, 0).astype(np.dtype("l")), x))

    def precise(mp: Any, n: Any, x: Any) -> Any:
        """It may be at a zero, where no precision gives mpmath a digit."""
        is_inside = name != "laguerre" and mp.isint(n) and n > 0 and not x.imag and abs(x) <= 1
        if abs(n) > (_HIGHEST_INSIDE if is_inside else HIGHEST_DEGREE):
            raise mp.NoConvergence
        if is_inside and x < 0:  # on the right it sums the polynomial, whatever the degree
            return (-1) ** int(n) * precise(mp, n, mp.fneg(x, exact=True))
        room = dict.fromkeys(("maxprec", "maxterms") * is_inside, 100 * mp.prec + 8 * int(abs(n)))
        orders = (n, 0) if name == "laguerre" else (n,)
        return getattr(mp, name)(*orders, x, zeroprec=4 * mp.prec, **room)

    return Row(
        quick,
        precise,
        lambda v, n, x: error(n, x),
        (unknown, lambda v, n, x: rate(n, x)),
        lambda v, n, x: np.maximum(abs(v), envelope(n, x)),
        nowhere,
    )


def _steepness(n: Any, x: Any) -> Any:
    """The inequalities of Markov and Bernstein."""
    return (n + 1) * np.minimum(n + 1, 1.5 / np.sqrt(abs(1 - x * x)))


def _on_interval(routine: Fact, name: str, envelope: Fact) -> Row:
    def error(n: Any, x: Any) -> Any:
        return 12 + 4 * n + 3 * _steepness(n, x)

    return _polynomial(routine, name, envelope, _steepness, error)


def _hermite_envelope(n: Any, x: Any) -> Any:
    reach = np.minimum(x * x, 2 * n + 1)
    return np.exp((reach + n * np.log(2) + sc.gammaln(n + 1)) / 2)


ROWS = {
    "legendre": _on_interval(sc.eval_legendre, "legendre", lambda n, x: 1),
    "chebyshevt": _on_interval(sc.eval_chebyt, "chebyt", lambda n, x: 1),
    "chebyshevu": _on_interval(sc.eval_chebyu, "chebyu", lambda n, x: _steepness(n, x) / (n + 1)),
    "hermite": _polynomial(
        sc.eval_hermite,
        "hermite",
        _hermite_envelope,
        lambda n, x: 1 + 2 * np.sqrt(2 * n),
        lambda n, x: 12 + 6 * n,
    ),
    "laguerre": _polynomial(
        sc.eval_laguerre,
        "laguerre",
        lambda n, x: np.exp(np.clip(x, 0, 4 * n + 2) / 2),
        lambda n, x: n + 1,
        lambda n, x: 12 + 6 * n,
    ),
}
