"""The solutions of a fourth-order equation as power series, which no pattern of roots upsets."""

from __future__ import annotations

import math

import sympy as sp
from flint import arb, ctx
from sympy.core.function import ArgumentIndexError

from ..errors import DerivationError
from ..expressions.balls import Value, whole_power
from ..expressions.nodes import Block


class quartic_response(Block):
    """The solution of ``f'''' - s f'' + k f = z**(n - 4) / (n - 4)!`` that starts from rest.

    Called as ``quartic_response(n, z, s, k)``, it begins ``z**n / n!``. Its derivative in ``z`` is
    the one of order ``n - 1``, and that defines the orders below 4, which solve the equation with
    no right-hand side. Where ``(|s| + 2 sqrt(|k|)) z**2`` exceeds 16 it takes the slow twin.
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
        if s == 0 and k == 0:
            return z**n / sp.factorial(n)
        return (-1) ** n * cls(n, -z, s, k) if z.is_Number and z < 0 else None

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        n, (z, s, k) = int(arguments[0]), map(arb, arguments[1:])
        near, far = s * z * z, k * z * z * z * z
        size = (near.abs_upper() + far.abs_upper().sqrt()).upper()
        if not size < 10**6:
            return arb.nan()
        # The term of order n + 2 j is at most size^j n! / (n + 2 j)!, which is `bound`.
        before, term, total, bound = arb(0), arb(1), arb(0), arb(1)
        order, last_step, small = n, 1, arb(2) ** -ctx.prec
        while not (bound < small and 2 * size < order**2):
            total += term
            step = (order + 1) * (order + 2)
            before, term = term, (near * term - far * before / last_step) / step
            order, last_step, bound = order + 2, step, bound * size / step
        return (total + arb(0, 2 * bound.upper())) * whole_power(z, n) / math.factorial(n)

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
