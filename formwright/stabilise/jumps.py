"""The machine's functions that jump, or that have no value at some points."""

from __future__ import annotations

import sympy as sp

from ..expressions.nodes import Block
from ..expressions.terms import Term, undefined
from ..expressions.translation import Translator


class Jump(Block):
    """Its slope is the one that it has between its jumps, which is all that a solver needs."""

    def as_term(self, translate: Translator) -> Term:
        return translate(self.definition())

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.S.Zero


class floor(Jump):
    runtime = "jumps.floor"
    is_integer = True

    def definition(self) -> sp.Expr:
        return sp.floor(*self.args, evaluate=False)


class mod(Jump):
    """It has the sign of the divisor."""

    runtime = "jumps.mod"

    def definition(self) -> sp.Expr:
        return sp.Mod(*self.args, evaluate=False)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.S.One if argindex == 1 else -floor(self.args[0] / self.args[1])

    def _eval_is_integer(self) -> bool | None:
        return all(each.is_integer for each in self.args) or None


class impulse(Jump):
    runtime = "jumps.impulse"

    def definition(self) -> sp.Expr:
        return sp.DiracDelta(*self.args, evaluate=False)


class no_branch(Jump):
    runtime = "jumps.no_branch"

    def as_term(self, translate: Translator) -> Term:
        return undefined("no branch applies")

    def _latex(self, printer: object, exp: str | None = None) -> str:
        return r"\text{no value}"
