"""Small algebraic moves that every paper's derivation makes."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, TypeVar

from sympy import (
    QQ,
    Expr,
    Mul,
    Poly,
    Pow,
    Symbol,
    factor,
    factor_list,
    fraction,
    numer,
    roots,
    sring,
    together,
)

T = TypeVar("T")


def only(candidates: Iterable[T]) -> T:
    """The single candidate. None, or several, means that the argument has a gap."""
    found = list(candidates)
    if len(found) != 1:
        raise ValueError(f"expected exactly one candidate, found {len(found)}: {found}")
    return found[0]


def solve_linear_pair(equations: Sequence[Expr], x: Symbol, y: Symbol) -> dict[Symbol, Expr]:
    """Cramer's rule on two polynomials that are to vanish, each linear in x and y."""
    (a, b, c), (d, e, f) = (
        [Poly(equation, x, y).coeff_monomial(term) for term in (x, y, 1)] for equation in equations
    )
    _, (for_x, for_y, both) = sring([b * f - c * e, c * d - a * f, a * e - b * d])
    return {x: _in_lowest_terms(for_x, both), y: _in_lowest_terms(for_y, both)}


def _in_lowest_terms(top: Any, bottom: Any) -> Expr:
    top, bottom = top.cancel(bottom)
    return factor(top.as_expr() / bottom.as_expr())


def zeros_of(expression: Expr, variable: Symbol) -> list[Expr]:
    """Every zero of a rational function, in radicals, without the slow checks of `solve`."""
    parts = [Poly(part, variable) for part in factors_of(expression) if part.has(variable)]
    return [zero for part in parts for zero in roots(part, multiple=True, strict=True)]


def tidy(expression: Expr) -> Expr:
    """A rational function in factors, in lowest terms even if its coefficients hold a surd."""
    surds = [
        power for power in expression.atoms(Pow) if power.is_number and not power.exp.is_Integer
    ]
    if not surds or expression.is_number:
        return factor(expression)
    variable, field = only(expression.free_symbols), _with_surd(only(surds))
    top, bottom = (Poly(side, variable, domain=field) for side in fraction(together(expression)))
    top, bottom = top.cancel(bottom, include=True)
    constant = field.to_sympy(top.rep.LC() / bottom.rep.LC())
    return constant * _factored(top) / _factored(bottom)


@cache
def _with_surd(surd: Expr) -> Any:
    return QQ.algebraic_field(surd)


def _factored(polynomial: Poly) -> Expr:
    """The monic polynomial, with its repeated factors set apart."""
    return Mul(*(part.monic().as_expr() ** power for part, power in polynomial.sqf_list()[1]))


def by_term(linear: Expr, *symbols: Symbol) -> Expr:
    """A linear expression with one factored term for each symbol, and one for the rest."""
    rest = linear.subs(dict.fromkeys(symbols, 0))
    return sum((factor(linear.diff(x)) * x for x in symbols), factor(rest))


def factors_of(expression: Expr) -> list[Expr]:
    """The distinct factors of the numerator: the ways in which the expression can vanish."""
    return [part for part, _ in factor_list(numer(together(expression)))[1]]


def integrate_polynomial(polynomial: Expr, variable: Symbol, start: Expr, end: Expr) -> Expr:
    """Much quicker than `integrate`, which would also look for special cases of the coefficients."""
    primitive = Poly(polynomial, variable).integrate().as_expr()
    return primitive.subs(variable, end) - primitive.subs(variable, start)
