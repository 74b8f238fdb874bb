"""Sums in which error functions cancel, in terms of their tails: ``1 - erf(x)`` as ``erfc(x)``.

A twin takes these forms too. As written, ``1 - erf(100)`` would need 4,000 digits.
"""

from __future__ import annotations

from functools import partial

import sympy as sp

from ..expressions.nodes import Cases

# SymPy would turn erfc(-x) back into 2 - erfc(x).
_erfc = partial(sp.erfc, evaluate=False)


class _AsWritten(sp.Add):
    """A sum that has been looked at."""


def with_tails(total: sp.Add) -> sp.Expr | None:
    """An equal sum with one such pair joined, if it has one."""
    found = {term: each for term in total.args if (each := _error_function(term))}
    for term, (scale, function) in () if isinstance(total, _AsWritten) else found.items():
        for other in total.args:
            if other is not term and (joined := _joined(function, scale, other)) is not None:
                return sp.Add(scale * joined, *(x for x in total.args if x not in (term, other)))
    return None


def _error_function(term: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """The term as a multiple of one."""
    factors = sp.Mul.make_args(term)
    for factor in factors:
        if isinstance(factor, sp.erf | sp.erfc) and factor.free_symbols:
            return sp.Mul(*(x for x in factors if x is not factor)), factor
    return None


def _joined(function: sp.Expr, scale: sp.Expr, other: sp.Expr) -> sp.Expr | None:
    """``function + other/scale``."""
    (a,), rest = function.args, other / scale
    if isinstance(function, sp.erfc):
        return -_erfc(-a) if rest == -2 else -sp.erf(a) if rest == -1 else None
    if rest in (1, -1):
        return rest * _erfc(-rest * a)
    sign, second = rest.as_coeff_Mul()
    if not (isinstance(second, sp.erf) and sign in (1, -1)):
        return None
    b = sign * second.args[0]
    return Cases.of(
        [
            ("", (a > 1) & (b < -1), _AsWritten(_erfc(-b), -_erfc(a), evaluate=False)),
            ("", (a < -1) & (b > 1), _AsWritten(_erfc(-a), -_erfc(b), evaluate=False)),
            ("", sp.true, _AsWritten(function, rest, evaluate=False)),
        ]
    )
