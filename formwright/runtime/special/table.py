"""Every special function by the name that generated code gives it.

``NAME_re`` and ``NAME_im`` are the parts of a complex function. They take the two parts of its
last argument. ``hyp2f1`` and its like are the hypergeometric functions.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from . import bessel, elliptic, gammas, integrals, polynomials
from .libraries import sc
from .row import Row, unknown, untrusted

ROWS = integrals.ROWS | gammas.ROWS | bessel.ROWS | elliptic.ROWS | polynomials.ROWS
COMPLEX_ROWS = integrals.COMPLEX_ROWS | bessel.COMPLEX_ROWS
_HYPERGEOMETRIC = {(0, 1): sc.hyp0f1, (1, 1): sc.hyp1f1, (2, 1): sc.hyp2f1}


class Special(NamedTuple):
    name: str
    """That of its row."""
    row: Row
    part: str
    """``real`` or ``imag`` for a complex function, and otherwise empty."""

    @property
    def full_name(self) -> str:
        return f"{self.name}_{self.part[:2]}" if self.part else self.name

    def joined(self, arguments: Sequence[Any]) -> Sequence[Any]:
        """With the last two as one, if it is complex. Zero has no sign, so a cut is met from above."""
        if not self.part:
            return arguments
        *orders, real, imaginary = arguments
        return [*orders, real + 1j * (imaginary + 0.0)]

    def taken(self, value: Any) -> Any:
        return getattr(value, self.part or "real")


@cache
def find(name: str) -> Special | None:
    stem, part = name, {"_re": "real", "_im": "imag"}.get(name[-3:], "")
    if part:
        stem = name[:-3]
    if counts := re.fullmatch(r"hyp(\d+)f(\d+)", stem):
        row = _hypergeometric(*map(int, counts.groups()))
    elif stem in ROWS:
        row = ROWS[stem]
    else:
        return None
    if part:
        row = COMPLEX_ROWS.get(stem) or _left_to_mpmath(row)
    return Special(stem, row, part)


def _rough_rate(value: Any, *arguments: Any) -> Any:
    x = arguments[-1]
    return 1 + 1 / abs(x) + 1 / abs(1 - x)


def _left_to_mpmath(row: Row) -> Row:
    rates = (_rough_rate,) * len(row.rates)
    return replace(row, quick=unknown, error=untrusted, rates=rates, size=lambda v, *_: abs(v))


def _hypergeometric(p: int, q: int) -> Row:
    """SciPy's are wrong in too many places to be trusted. A search may still use them."""

    def precise(mp: Any, *arguments: Any) -> Any:
        if any(abs(order) > polynomials.HIGHEST_DEGREE for order in arguments[:-1]):
            raise mp.NoConvergence
        x = arguments[-1]
        value = mp.hyper(arguments[:p], arguments[p:-1], x, zeroprec=4 * mp.prec)
        is_real = not x.imag and (p <= q or (p == q + 1 and x.real <= 1))
        return value.real if is_real else value  # rounding may leave it an imaginary part

    def rate(value: Any, *arguments: Any) -> Any:
        *orders, x = arguments
        steepness = 1 + sum(map(abs, orders[:p])) / 2
        return steepness / (abs(1 - x) if p > q else 1)

    quick = _HYPERGEOMETRIC.get((p, q), unknown)
    return Row(quick, precise, untrusted, (rate,) * (p + q + 1), breaks=lambda n: n <= 1)


def provider(module: str, make: Callable[[Special], Any], bound: Any = None) -> Any:
    """A ``__getattr__`` that gives a module a function for each row, and with ``bound`` its error."""

    @cache
    def provide(name: str) -> Any:
        stem = name.removesuffix("_error") if bound else name
        if (special := find(stem)) is None:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        function = (make if stem == name else bound)(special)
        function.__module__, function.__name__, function.__qualname__ = module, name, name
        return function

    return provide
