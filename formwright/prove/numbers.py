"""The root of an equation, as an exact algebraic number."""

from __future__ import annotations

from typing import Any

import sympy as sp
from flint import ctx, fmpq

from ..errors import DerivationError
from ..expressions import terms as t
from ..expressions.balls import midpoint
from ..expressions.display import rational, to_sympy
from ..expressions.evaluation import Frame, Run
from ..expressions.nodes import exact, unfold
from ..expressions.terms import NIL, NONZERO, POSITIVE, Term
from ..expressions.translation import Translator
from .budget import Budget
from .cells import constant_signs, line_of
from .domains import demands
from .intervals import Interval
from .normal_form import Manner, NormalForm, in_normal_form
from .spans import Spans

_STEPS = 100_000_000


def algebraic_root(equation: Any, unknown: sp.Symbol, between: tuple[Any, Any]) -> sp.Expr:
    """The one solution strictly inside ``between``, as an exact algebraic number.

    The equation holds ``unknown`` alone, with constant coefficients and radicals. It is an error
    if there is no solution in the interval, or more than one.
    """
    equation = exact(equation)
    residual = unfold(equation.lhs - equation.rhs if isinstance(equation, sp.Eq) else equation)
    if residual.free_symbols != {unknown}:
        raise DerivationError(f"the equation must hold {unknown} and no other symbol")
    ends, budget = [unfold(exact(end)) for end in between], Budget(_STEPS)
    term, low, high = map(Translator(), (residual, *ends))
    for node in t.subterms(term):
        if node.op not in ("number", "variable", "algebraic", "add", "mul", "power", "radical"):
            raise DerivationError(f"the equation is not algebraic: it holds {to_sympy(node)}")

    def conjugates(form: NormalForm) -> list[sp.Poly]:
        found = {str(each): each for each in form.eliminated(form.ratio(term).top)}
        lines = [line_of(each, *form.slots(each)) for each in found.values()]
        return [sp.Poly([rational(c) for c in line.coeffs()[::-1]], unknown) for line in lines]

    def is_below(one: Term, other: Term) -> bool:
        plain = t.compare(other, one, POSITIVE)
        return plain is t.TRUE or (
            plain is not t.FALSE and constant_signs(other - one, budget) == POSITIVE
        )

    polynomials = in_normal_form(conjugates, Spans({}, budget), budget, Manner(is_formal=True))
    solutions = [
        candidate
        for polynomial in polynomials
        for candidate in polynomial.real_roots()
        if is_below(low, value := Translator()(candidate))
        and is_below(value, high)
        and _solves(term, value, polynomials, budget)
    ]
    if len(solutions) != 1:
        raise DerivationError(
            f"expected one solution for {unknown} between {ends[0]} and {ends[1]}, "
            f"found {len(solutions)}"
        )
    return solutions[0]


def _solves(residual: Term, candidate: Term, polynomials: list[sp.Poly], budget: Budget) -> bool:
    """Eliminating radicals adds the solutions of conjugate equations. Is this one ours?"""
    (name,) = residual.free
    with ctx.workprec(256):
        middle = (midpoint(Frame({}, Run()).value(candidate)) * 2**80).floor()
    ends = [fmpq(middle + step, 2**80) for step in (-1, 2)]
    spans = Spans({name: Interval(ends[0], ends[1])}, budget)
    if 0 not in spans(residual).signs:
        return False

    def signs_at(value: Term) -> t.Signs:
        return constant_signs(t.replace(residual, {t.variable(name): value}), budget)

    facts = [fact for node in t.subterms(residual) for fact in demands(node, "finite") or ()]
    if (
        all(spans(term).signs <= signs for term, signs in facts)
        and signs_at(t.number(ends[0])) | signs_at(t.number(ends[1])) == NONZERO
        and sum(each.count_roots(*map(rational, ends)) for each in polynomials) == 1
    ):
        return True  # it is continuous and changes sign, and has nowhere else to vanish
    return signs_at(candidate) == NIL
