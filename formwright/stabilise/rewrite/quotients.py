"""Blocks that only a rewritten form uses. No twin calls them, since twins keep the author's form."""

from __future__ import annotations

import math

import sympy as sp
from flint import arb, fmpq

from ...blocks import log1p_ratio
from ...expressions.balls import Value
from ...expressions.nodes import Block
from ...expressions.terms import Term


class log_ratio(Block):
    """``log(u) / (u - 1)``, which is 1 at 1."""

    runtime, trend, image = "ratios.log_ratio", -1, (0, None)

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        return log1p_ratio.enclose(arguments[0] - 1)

    @staticmethod
    def domain(*arguments: Term) -> list[Term]:
        return [arguments[0]]

    def definition(self) -> sp.Expr:
        (u,) = self.args
        return sp.log(u) / (u - 1)


class sin_ratio(Block):
    """``sin(x) / x``, which is 1 at 0."""

    runtime = "ratios.sin_ratio"

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        return arb(arguments[0]).sinc()

    def definition(self) -> sp.Expr:
        (x,) = self.args
        return sp.sin(x) / x


class even_tail(Block):
    """The sum of ``z**k / (2 k + n)!``: what a sine's or a cosine's series has from ``x**n`` on.

    It is circular for ``z = -x**2`` and hyperbolic for ``z = x**2``. Code computes it to |z| = 4.
    """

    runtime = "ratios.even_tail"

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        z, n = arb(arguments[0]), int(arguments[1])
        return (z / 4).hypgeom([1], [fmpq(n + 1, 2), fmpq(n + 2, 2)]) / math.factorial(n)

    def definition(self) -> sp.Expr:
        z, n = self.args
        head = sum(z**k / sp.factorial(2 * k + n % 2) for k in range(n // 2))

        def tail(x: sp.Expr, odd: sp.FunctionClass, even: sp.FunctionClass) -> sp.Expr:
            return ((odd(x) / x if n % 2 else even(x)) - head) / z ** (n // 2)

        rising, waving = tail(sp.sqrt(z), sp.sinh, sp.cosh), tail(sp.sqrt(-z), sp.sin, sp.cos)
        return sp.Piecewise((rising, z > 0), (waving, True))


class faint_exp(Block):
    """``exp(x)``, which code computes only down to 1e-100, so that it never underflows."""

    runtime, trend, image = "ratios.faint_exp", 1, (0, None)

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        return arb(arguments[0]).exp()

    def definition(self) -> sp.Expr:
        return sp.exp(*self.args)
