"""Algebraic expressions as polynomials in extra symbols, each tied down by a relation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import Any

import sympy as sp

from ..expressions.loops import Root
from ..expressions.nodes import walk

Polynomial = Any  # an element of a SymPy polynomial ring over the integers
# A numerator, and a denominator left as its factors: that spares every greatest common divisor.
Ratio = tuple[Polynomial, Counter[Polynomial]]


_LARGEST_PRODUCT = 2_000_000


class UndecidedError(Exception):
    """No exact argument that the prover knows applies."""


def _product(factors: Iterable[Polynomial], one: Polynomial) -> Polynomial:
    """Gives up by size, not by the clock, so that a verdict is the same on every machine."""
    for factor in factors:
        if len(one) * len(factor) > _LARGEST_PRODUCT:
            raise UndecidedError("it is too large to multiply out")
        one = one * factor
    return one


def _is_radical(node: sp.Basic) -> bool:
    return bool(node.is_Pow and node.exp.is_Rational and not node.exp.is_Integer)


def _is_arithmetic(node: sp.Basic) -> bool:
    return bool(
        node.is_Rational or node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Rational)
    )


class Tower:
    """Stands a symbol in for each radical, algebraic number, root and other function."""

    def __init__(self, *expressions: sp.Expr) -> None:
        self._symbols: dict[sp.Basic, sp.Symbol] = {}
        self._equations: dict[sp.Basic, sp.Expr] = {}
        self._seen: set[sp.Basic] = set()
        self.opaque: list[sp.Expr] = []
        for expression in expressions:
            self._collect(expression)
        self.ring = sp.ring(list(dict.fromkeys(self._symbols.values())) or [sp.Dummy()], sp.ZZ)[0]
        self._ratios: dict[sp.Basic, Ratio] = {
            node: (self.ring(symbol), Counter()) for node, symbol in self._symbols.items()
        }
        # (place of the symbol in the ring, its relation), each before those that may use it
        self._relations: list[tuple[int, Polynomial]] = []
        radicals: list[tuple[int, Ratio, sp.Basic]] = []
        for node in sorted(self._equations, key=lambda node: not isinstance(node, sp.CRootOf)):
            if _is_radical(node):
                base = self._ratio(node.base)
                twin = next(
                    (r for q, b, r in radicals if q == node.exp.q and self._equal(b, base)), None
                )
                if twin is not None:  # the same radical, written another way
                    self._ratios[node] = self._ratios[twin]
                    continue
                radicals.append((node.exp.q, base, node))
            place = self.ring.symbols.index(self._symbols[node])
            self._relations.append((place, self._ratio(self._equations[node])[0]))

    def _collect(self, node: sp.Basic) -> None:
        if node in self._seen:
            return
        self._seen.add(node)
        if _is_arithmetic(node):
            for part in node.args:
                self._collect(part)
            if _is_radical(node) and (unit := self._unit(node)) not in self._symbols:
                self._adjoin(unit, lambda s: s**node.exp.q - node.base)
        elif node.is_Symbol:
            self._symbols[node] = node
        elif isinstance(node, sp.CRootOf):
            self._adjoin(node, node.poly.as_expr)
        else:
            self.opaque.append(node)
            if isinstance(node, Root) and node.body.is_rational_function(*node.unknowns):
                self._adjoin(node, lambda s: node.body.xreplace({node.unknowns[0]: s}))
            else:
                self._symbols[node] = sp.Dummy()

    @staticmethod
    def _unit(radical: sp.Expr) -> sp.Expr:
        return sp.Pow(radical.base, sp.Rational(1, radical.exp.q), evaluate=False)

    def _adjoin(self, node: sp.Basic, equation_in: Any) -> None:
        self._symbols[node] = symbol = sp.Dummy()
        equation = equation_in(symbol)
        self._collect(equation)
        self._equations[node] = equation

    def _expanded(self, factors: Counter[Polynomial]) -> Polynomial:
        return _product(factors.elements(), self.ring.one)

    def _equal(self, one: Ratio, other: Ratio) -> bool:
        return bool(one[0] * self._expanded(other[1]) == other[0] * self._expanded(one[1]))

    def _ratio(self, node: sp.Basic) -> Ratio:
        if node not in self._ratios:
            self._ratios[node] = self._combine(node)
        return self._ratios[node]

    def _combine(self, node: sp.Basic) -> Ratio:
        if node.is_Rational:
            return self.ring(node.p), Counter({self.ring(node.q): 1} if node.q > 1 else {})
        if node.is_Pow:
            top, bottom = self._ratio(self._unit(node) if _is_radical(node) else node.base)
            if node.exp < 0:
                if not top:
                    raise UndecidedError(f"it divides by {node.base}, which is zero")
                top, bottom = self._expanded(bottom), Counter({top: 1})
            power = abs(node.exp.p)
            return _product([top] * power, self.ring.one), Counter(
                {factor: n * power for factor, n in bottom.items()}
            )
        parts = [self._ratio(part) for part in node.args]
        if node.is_Mul:
            return _product((top for top, _ in parts), self.ring.one), sum(
                (b for _, b in parts), Counter()
            )
        common: Counter[Polynomial] = Counter()
        for _, bottom in parts:
            common |= bottom
        return sum(
            (_product((common - bottom).elements(), top) for top, bottom in parts), self.ring.zero
        ), common

    def reduce(self, polynomial: Polynomial) -> Polynomial:
        """A polynomial with the same zeros, with each symbol below the degree of its relation."""
        for place, relation in reversed(self._relations):
            if polynomial.degree(place) >= relation.degree(place):
                polynomial = polynomial.prem(relation, place)
        return polynomial

    def numerator(self, expression: sp.Expr) -> Polynomial:
        """The expression, which the tower was built with, is zero only where this is."""
        return self.reduce(self._ratio(expression)[0])

    def restore(self, polynomial: Polynomial) -> sp.Expr:
        return polynomial.as_expr().xreplace(
            {s: node for node, s in self._symbols.items() if s is not node}
        )

    def eliminate(self, polynomial: Polynomial) -> Polynomial:
        """The product over all conjugates: free of the extra symbols, and zero wherever it is."""
        for place, relation in reversed(self._relations):
            polynomial = self.reduce(polynomial).primitive()[1]
            if polynomial.degree(place) > 0:
                polynomial = self._resultant(polynomial, relation, place)
        if not polynomial:
            raise UndecidedError("its radicals are not independent of one another")
        return polynomial.primitive()[1]

    def _resultant(self, polynomial: Polynomial, relation: Polynomial, place: int) -> Polynomial:
        if relation.degree(place) == 2:  # by far the commonest, and it has a closed form
            a, b = (polynomial.coeff_wrt(place, power) for power in (0, 1))
            c0, c1, c2 = (relation.coeff_wrt(place, power) for power in (0, 1, 2))
            return c2 * a**2 - c1 * a * b + c0 * b**2
        return self.ring(
            sp.resultant(relation.as_expr(), polynomial.as_expr(), self.ring.symbols[place])
        )

    def critical_polynomials(self, expression: sp.Expr) -> list[Polynomial]:
        """Polynomials whose zeros include every zero, pole and branch point of the expression."""
        if self.opaque:
            raise UndecidedError(f"{self.opaque[0]} is not algebraic")
        bases = [
            n.base for n in walk(expression) if n.is_Pow and not (n.exp.is_Integer and n.exp > 0)
        ]
        # Factors that are already apart stay apart, which keeps the degrees low.
        parts = [
            factor.as_base_exp()[0]
            for whole in (expression, *bases)
            for factor in sp.Mul.make_args(whole)
        ]
        return [
            self.eliminate(self.numerator(part))
            for part in dict.fromkeys(parts)
            if part.free_symbols
        ]


def irreducible_factors(polynomials: Iterable[Polynomial]) -> list[Polynomial]:
    distinct = dict.fromkeys(polynomial for polynomial in polynomials if not polynomial.is_ground)
    return list(dict.fromkeys(factor for each in distinct for factor, _ in each.factor_list()[1]))
