"""Quotients that are 0/0 at zero, continued by their limits."""

from __future__ import annotations

import math
from collections.abc import Container

import sympy as sp
from flint import arb

from ..errors import DerivationError
from ..expressions.balls import Value, elementary_value
from ..expressions.nodes import Block
from ..expressions.terms import Term


class expm1_ratio(Block):
    """``(exp(x) - 1) / x``, which is 1 at 0."""

    runtime, trend, image = "ratios.expm1_ratio", 1, (0, None)

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        return exp_tail.enclose(*arguments, 1)

    @classmethod
    def eval(cls, x: sp.Expr) -> sp.Expr | None:
        return sp.S.One if x == 0 else None

    def definition(self) -> sp.Expr:
        (x,) = self.args
        return (sp.exp(x) - 1) / x

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self - exp_tail(*self.args, 2)

    def cheaper(self, computed: Container[sp.Basic]) -> Block:
        growth = sp.exp(*self.args)
        return _expm1_ratio_given(*self.args, growth) if growth in computed else self


class _expm1_ratio_given(Block):
    """``expm1_ratio`` of its first argument, whose exponential is the second."""

    runtime = "ratios.expm1_ratio_given"


class log1p_ratio(Block):
    """``log(1 + x) / x``, which is 1 at 0."""

    runtime, trend, image = "ratios.log1p_ratio", -1, (0, None)

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        (x,) = arguments
        if abs(x) < arb(2) ** -16:
            return arb(-x).hypgeom_2f1(1, 1, 2)
        return arb(elementary_value("log", 1 + x)) / x

    @staticmethod
    def domain(*arguments: Term) -> list[Term]:
        return [arguments[0] + 1]

    @classmethod
    def eval(cls, x: sp.Expr) -> sp.Expr | None:
        return sp.S.One if x == 0 else None

    def definition(self) -> sp.Expr:
        (x,) = self.args
        return sp.log(1 + x) / x

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        (x,) = self.args
        return -(self**2) * exp_tail(-sp.log(1 + x), 2)


class exp_tail(Block):
    """``exp(x)`` less the first ``n`` terms of its series, over ``x**n``. It is ``1/n!`` at 0."""

    runtime, trend, image = "ratios.exp_tail", 1, (0, None)

    @staticmethod
    def enclose(*arguments: Value) -> Value:
        x, n = arb(arguments[0]), int(arguments[1])
        if abs(x) > arb(2) ** -4:
            return (x.exp() - sum(x**j / math.factorial(j) for j in range(n))) / x**n
        return x.hypgeom_1f1(1, n + 1) / math.factorial(n)

    @classmethod
    def eval(cls, x: sp.Expr, n: sp.Expr) -> sp.Expr | None:
        if not (n.is_Integer and 1 <= n <= 8):
            raise DerivationError(f"exp_tail drops from 1 to 8 terms, not {n}")
        if n == 1:
            return expm1_ratio(x)
        return 1 / sp.factorial(n) if x == 0 else None

    def definition(self) -> sp.Expr:
        x, n = self.args
        return (sp.exp(x) - sum(x**j / sp.factorial(j) for j in range(n))) / x**n

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        x, n = self.args
        return self - n * exp_tail(x, n + 1)
