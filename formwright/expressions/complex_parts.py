"""The real part, imaginary part, modulus or argument of a complex formula, as real formulas.

Each is a node that prints as its author wrote it. Its ``definition`` is the split, which takes the
principal value of every function, and meets a cut from above as SymPy does.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar

import sympy as sp
from sympy.core.cache import cacheit

from . import pairs
from .complexity import Part, is_complex
from .nodes import Block, Node
from .pairs import Pair
from .splitting import Splitter
from .terms import Term, undefined
from .translation import Translator

# An imaginary part of this share is taken for zero. No bound could show that it is exactly so.
_NEGLIGIBLE = sp.Rational(1, 10**12)


class Split(Part, Node):
    shown: ClassVar[Callable[..., sp.Expr]]

    def __new__(cls, value: sp.Expr) -> Any:
        return super().__new__(cls, sp.sympify(value))

    def as_sympy(self) -> sp.Expr:
        return self.shown(*self.args, evaluate=False)

    def taken(self, split: Splitter) -> sp.Expr:
        raise NotImplementedError

    @cacheit
    def definition(self) -> sp.Expr:
        return self.taken(Splitter(is_principal=not isinstance(self, KnownReal)))

    def as_term(self, translate: Translator) -> Term:
        return translate(self.definition())

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        slope = self.args[0].diff(symbol)
        return self.of_slope(slope) if slope != 0 else slope

    def of_slope(self, slope: sp.Expr) -> sp.Expr:
        return self.func(slope)

    def _sympystr(self, printer: Any) -> str:
        return str(printer._print(self.as_sympy()))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = str(printer._print(self.as_sympy()))
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


class RealPart(Split):
    shown = sp.re

    def taken(self, split: Splitter) -> sp.Expr:
        return split(*self.args).real


class ImaginaryPart(Split):
    shown = sp.im

    def taken(self, split: Splitter) -> sp.Expr:
        return split(*self.args).imag


class Modulus(Split):
    shown = sp.Abs

    def taken(self, split: Splitter) -> sp.Expr:
        return split.modulus(*self.args)

    def of_slope(self, slope: sp.Expr) -> sp.Expr:
        return self * RealPart(slope / self.args[0])


class Argument(Split):
    shown = sp.arg

    def taken(self, split: Splitter) -> sp.Expr:
        return pairs.argument(split(*self.args))

    def of_slope(self, slope: sp.Expr) -> sp.Expr:
        return ImaginaryPart(slope / self.args[0])


class KnownReal(RealPart):
    """A formula that holds ``I``, but has been shown to be real. A real step in it must stay so."""


class not_real(Block):
    runtime = "complex_parts.not_real"

    def as_term(self, translate: Translator) -> Term:
        return undefined("its formula has a complex value there")

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self

    def definition(self) -> sp.Expr:
        return sp.nan


class WhereReal(RealPart):
    """A formula that holds ``I`` and may be real, as Cardano's. It has no value where it is not."""

    def condition(self, split: Splitter) -> Any:
        real, imag = split(*self.args)
        return sp.Le(abs(imag), _NEGLIGIBLE * abs(real), evaluate=False)

    def taken(self, split: Splitter) -> sp.Expr:
        real, imag = split(*self.args)
        if not (real.free_symbols or imag.free_symbols):  # it was tested when it was read
            return real
        return pairs.either(self.condition(split), Pair(real), Pair(not_real(real + imag))).real


WithDimension = RealPart | ImaginaryPart | Modulus
"""Those that have the dimension of what they hold."""


def in_parts(node: sp.Basic) -> sp.Basic:
    """The restatement that only the code shows."""
    if isinstance(node, sp.conjugate) and not is_complex(node):
        return node.args[0]
    if isinstance(node, sp.re | sp.im | sp.arg):
        node = KINDS[type(node)](*node.args)
    return node.definition() if isinstance(node, Split) else node


KINDS = {sp.re: RealPart, sp.im: ImaginaryPart, sp.Abs: Modulus, sp.arg: Argument}
