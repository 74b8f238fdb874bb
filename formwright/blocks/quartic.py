"""The solutions of a fourth-order equation as power series, which no pattern of roots upsets."""

from __future__ import annotations

import sympy as sp
from sympy.core.function import ArgumentIndexError

from ..errors import DerivationError
from ..expressions.nodes import Block


class quartic_response(Block):
    """The solution of ``f'''' - s f'' + k f = z**(n - 4) / (n - 4)!`` that starts from rest.

    Called as ``quartic_response(n, z, s, k)``, it begins ``z**n / n!``. Its derivative in ``z`` is
    the one of order ``n - 1``, and that defines the orders below 4, which solve the equation with
    no right-hand side. In floats ``(|s| + 2 sqrt(|k|)) z**2`` must not exceed 16.
    """

    runtime = "quartic.quartic_response"

    @classmethod
    def eval(cls, n: sp.Expr, z: sp.Expr, s: sp.Expr, k: sp.Expr) -> sp.Expr | None:
        if not (n.is_Integer and n <= 5):
            raise DerivationError(f"quartic_response has whole orders up to 5, not {n}")
        if n < 2:  # Pascal's rule, so that four orders serve for all
            first = z**n / sp.factorial(n) if n >= 0 else 0
            return first + s * cls(n + 2, z, s, k) - k * cls(n + 4, z, s, k)
        if z == 0:
            return sp.S.Zero
        return (-1) ** n * cls(n, -z, s, k) if z.is_Number and z < 0 else None

    def definition(self) -> sp.Expr:
        n, z, s, k = self.args
        power = n + 2 * _I + 4 * _J
        term = sp.binomial(_I + _J, _J) * s**_I * (-k) ** _J * z**power / sp.factorial(power)
        return sp.Sum(term, (_I, 0, sp.oo), (_J, 0, sp.oo))

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        if argindex != 2:
            raise ArgumentIndexError(self, argindex)
        n, *rest = self.args
        return quartic_response(n - 1, *rest)


_I, _J = sp.symbols("i j", cls=sp.Dummy, integer=True, nonnegative=True)
