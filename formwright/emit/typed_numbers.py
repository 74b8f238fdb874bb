"""On a calculation sheet, show as decimals the numbers that their author typed so."""

from __future__ import annotations

from fractions import Fraction
from functools import reduce

import sympy as sp

from ..expressions.spelling import in_digits, typed_numbers
from ..expressions.wording import latex
from ..stabilise.graph import Term


def decimal_latex(size: Fraction) -> str | None:
    digits = in_digits(sp.Rational(size), typed_numbers())
    return latex(digits) if digits is not None and digits.is_Atom else None


def rejoined(term: Term) -> Term:
    """A twin computes ``2.51*x`` as ``251*x/100``, and ``x/3.7`` as ``10*x/37``."""
    if term.op != "/" or not typed_numbers():
        return term
    (above, top), (below, bottom) = map(_split, term.args)
    digits = in_digits(sp.Rational(abs(above / below)), typed_numbers())
    if digits is None or below == 1 or below.denominator > 1 or any(map(_is_pi, top)):
        return term
    if digits.is_Atom:
        top.insert(0, Term("number", data=above / below))
    else:
        bottom.insert(0, Term("number", data=below / abs(above)))
    value = _product(top)
    value = Term("neg", (value,)) if above < 0 and not digits.is_Atom else value
    return Term("/", (value, _product(bottom))) if bottom else value


def _split(product: Term) -> tuple[Fraction, list[Term]]:
    """Its leading number, and its other factors."""
    factors: list[Term] = []
    while product.op == "*":
        product, last = product.args
        factors.insert(0, last)
    if product.op == "number" and product.data:
        return Fraction(product.data), factors
    return Fraction(1), [product, *factors]


def _product(factors: list[Term]) -> Term:
    return reduce(lambda a, b: Term("*", (a, b)), factors or [Term("number", data=Fraction(1))])


def _is_pi(term: Term) -> bool:
    return term.op == "symbolic" and term.data == "pi"
