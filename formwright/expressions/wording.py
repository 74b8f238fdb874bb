"""Ranges and formulas in plain words, for error messages, docstrings and the formula book."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.printer import Printer

from .nodes import Block, Node, latex_name, walk
from .quantities import Bound, Choice, Input
from .spelling import is_long_binary, spelled, typed_numbers

_PHRASES = {
    "above": "greater than",
    "at_least": "at least",
    "below": "less than",
    "at_most": "at most",
}


class _Spelling(Printer):
    no_value: str

    def __init__(self, typed: frozenset[sp.Rational], **settings: Any) -> None:
        super().__init__(settings)
        self._typed = typed

    def _print(self, expr: Any, **options: Any) -> str:
        if expr is sp.nan:
            return self.no_value
        return str(super()._print(spelled(expr, self._typed), **options))


class _TextPrinter(_Spelling, sp.StrPrinter):
    no_value = "no value"

    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return str(symbol.name)

    def _print_Relational(self, relation: Any) -> str:
        return f"{self._print(relation.lhs)} {relation.rel_op} {self._print(relation.rhs)}"


def text(expression: sp.Basic) -> str:
    return _text(expression, typed_numbers())


@lru_cache(maxsize=64, typed=True)  # a long sum takes a second, and several files show it
def _text(expression: sp.Basic, typed: frozenset[sp.Rational]) -> str:
    return str(_TextPrinter(typed).doprint(expression))


def describe_bound(bound: Bound) -> str:
    """However it was given, a number of tenths or hundredths reads best as a decimal, and so does a float."""
    numbers = (abs(x) for x in walk(bound.value) if x.is_Rational)
    decimals = frozenset(x for x in numbers if x.q % 5 == 10**15 % x.q == 0 or is_long_binary(x))
    return f"{_PHRASES[bound.keyword]} {_text(bound.value, typed_numbers() | decimals)}"


def describe_range(each: Input, marked: Bound | None = None, *, reason: bool = True) -> str:
    """Words that finish "it must be ...". The ``marked`` bound gets a slot for its value."""
    if isinstance(each, Choice):
        return "one of " + ", ".join(map(repr, each.options))
    parts = [describe_bound(bound) + " = {bound}" * (bound == marked) for bound in each.bounds]
    if each.declared.integer:
        parts.insert(0, "a whole number")
    elif len(parts) < 2 and not each.declared.may_be_infinite:
        parts.insert(0, "finite")
    why = f" ({each.declared.why})" if each.declared.why and reason else ""
    return (" and ".join(parts) or "any value, infinity included") + why


def latex(formula: Any) -> str:
    """A list shares one line, and a pair reads ``left = right``."""
    if isinstance(formula, list):
        return r", \qquad ".join(map(latex, formula))
    if isinstance(formula, tuple):
        return " = ".join(map(latex, formula))
    printer = _LatexPrinter(typed_numbers(), mul_symbol=r"\,", imaginary_unit="ri")
    return str(printer.doprint(sp.sympify(formula, strict=True)))


def _outermost(expression: sp.Expr) -> sp.Expr:
    """An expression of the same kind and sign, with nothing inside."""
    x, y = sp.symbols("x y")
    if expression.is_Add:
        return x + y
    if expression.is_Mul:
        return -x if expression.as_coeff_Mul()[0].is_negative else x * y
    return x if expression.is_Pow or isinstance(expression, Node | Block) else expression


class _Decay(sp.Expr):
    """A power whose exponent is a negative formula, as a factor that is printed where it stands.

    SymPy would put numbers into the exponent to see if it is a constant, which may never end.
    """

    is_commutative = True

    @classmethod
    def around(cls, factor: sp.Expr) -> sp.Expr:
        exponent = factor.as_base_exp()[1]
        return cls(factor) if exponent.free_symbols and exponent.is_negative else factor

    def sort_key(self, order: Any = None) -> Any:
        return self.args[0].sort_key(order)

    def _latex(self, printer: Any) -> str:
        return str(printer._print(self.args[0]))


class _LatexPrinter(_Spelling, LatexPrinter):
    no_value = r"\text{no value}"

    # SymPy searches each factor and term for Mod, through every named step beneath it.
    def _needs_mul_brackets(self, expr: sp.Expr, first: bool = False, last: bool = False) -> bool:
        return bool(super()._needs_mul_brackets(_outermost(expr), first, last))

    def _needs_add_brackets(self, expr: sp.Expr) -> bool:
        return bool(super()._needs_add_brackets(_outermost(expr)))

    def _print_Mul(self, product: sp.Mul) -> str:
        """Let a difference take up a leading minus sign, so that -1 / (t - 1) reads 1 / (1 - t)."""
        coefficient, factors = product.as_coeff_mul()
        for place, factor in enumerate(factors if coefficient.is_negative else ()):
            base, power = factor.as_base_exp()
            if (
                base.is_Add
                and power.is_odd
                and len(base.args) == 2
                and base.as_coeff_Add()[0].is_negative
            ):
                rest = (*factors[:place], (-base) ** power, *factors[place + 1 :])
                return str(self._print(sp.Mul(-coefficient, *rest)))
        shielded = tuple(map(_Decay.around, product.args if product.is_Mul else ()))
        if any(isinstance(factor, _Decay) for factor in shielded):
            product = sp.Mul(*shielded, evaluate=False)
        return str(super()._print_Mul(product))

    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return latex_name(symbol.name)

    def _print_ComplexRootOf(self, number: sp.CRootOf) -> str:
        equation = self._print(number.poly.as_expr(sp.Symbol("x")))
        return rf"\left[\, x \approx {float(number):.7g} : {equation} = 0 \,\right]"

    def _print_And(self, both: sp.And) -> str:
        for low, high in (both.args[:2], both.args[1::-1]):
            if (
                len(both.args) == 2
                and isinstance(low, sp.Le)
                and isinstance(high, sp.Le)
                and low.rhs == high.lhs
            ):
                return r" \le ".join(map(self._print, (low.lhs, *high.args)))
        return r" \text{ and } ".join(map(self._print, both.args))
