"""The sizes that an error bound is made of: a constant, plus multiples of terms that are never negative.

Keeping the multiples apart until the last moment lets equal terms merge, and costs no operation.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from ..graph import Graph, Term, name_of
from .ranges import UNCHANGED, Ranges

# Multiples within this factor of one another share the larger, which saves a multiplication.
_ALIKE = 1.3


@dataclass(frozen=True)
class Amount:
    fixed: float = 0.0
    varying: Mapping[Term, float] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.fixed or self.varying)

    def __add__(self, other: Amount | float) -> Amount:
        if not isinstance(other, Amount):
            return Amount(self.fixed + other, self.varying)
        varying = dict(self.varying)
        for term, multiple in other.varying.items():
            varying[term] = varying.get(term, 0) + multiple
        return Amount(self.fixed + other.fixed, varying)

    def __mul__(self, factor: float) -> Amount:
        if not factor or not self:
            return NOTHING
        varying = {term: multiple * factor for term, multiple in self.varying.items()}
        return Amount(self.fixed and self.fixed * factor, varying)

    def __or__(self, other: Amount) -> Amount:
        """An amount that is no less than either."""
        varying = dict(self.varying)
        for term, multiple in other.varying.items():
            varying[term] = max(varying.get(term, 0), multiple)
        return Amount(max(self.fixed, other.fixed), varying)

    @property
    def varying_part(self) -> Amount:
        return Amount(0, self.varying)


NOTHING = Amount()


def rounded(number: float, way: int = 1) -> float:
    """To three digits, up or down, so that a library's last bit cannot change generated text."""
    if not 1e-300 < abs(number) < 1e300:
        return number
    exponent = math.floor(math.log10(abs(number)) + 1e-9) - 2
    digits = way * math.ceil(way * number / 10.0**exponent - 1e-6)
    return float(f"{digits}e{exponent}")


class Sizes:
    """Makes amounts from terms, and terms from amounts.

    With ``is_coarse``, whatever has a finite range counts as its largest value.
    """

    def __init__(self, graph: Graph, ranges: Ranges, *, is_coarse: bool) -> None:
        self.graph, self.range, self.is_coarse = graph, ranges, is_coarse

    def apply(self, name: str, *parts: Term | float) -> Term:
        terms = [x if isinstance(x, Term) else self.graph.number(float(x)) for x in parts]
        if name.isidentifier() and name not in ("neg", "square", "where"):
            return self.graph.term("function", *terms, data=name)
        if "." in name:
            return self.graph.term("helper", *terms, data=name)
        return self.graph.term(name, *terms)

    def magnitude(self, term: Term) -> Term:
        while name_of(term) in UNCHANGED or (term.op == "neg" and self.range(term).side < 1):
            term = term.args[0]
        return term if self.range(term).side > 0 else self.apply("abs", term)

    def of(self, term: Term, negligible: float = 0.0) -> Amount:
        """The size of a term. It is a constant if it varies little, or is always negligible."""
        reach = self.range(term)
        is_steady = reach.most <= max(_ALIKE * reach.least, negligible) or self.is_coarse
        if is_steady and reach.most < 1e300:
            return Amount(reach.most)
        return Amount(0, {self.magnitude(term): 1})

    def most(self, amount: Amount) -> float:
        return amount.fixed + sum(k * self.range(term).most for term, k in amount.varying.items())

    def times(self, a: Amount, b: Amount) -> Amount:
        if not a.varying or not b.varying:
            return b * a.fixed if b.varying else a * b.fixed
        (j, first), (k, second) = self.factored(a), self.factored(b)
        return Amount(0, {self.apply("*", first, second): j * k})

    def over(self, amount: Amount, term: Term, *, is_divisor: bool = False) -> Amount:
        """The amount as a share of a term's size. No error is no share, even of zero."""
        reach = self.range(term)
        if not amount:
            return NOTHING
        if reach.least and (self.is_coarse or reach.most <= _ALIKE * reach.least):
            return amount * (1 / reach.least)
        factor, top = self.factored(amount)
        name = "/" if is_divisor or reach.least > 1e-20 else "guard.share"
        return Amount(0, {self.apply(name, top, self.magnitude(term)): factor})

    def factored(self, amount: Amount) -> tuple[float, Term]:
        """A constant and a term whose product is the amount, or a little more."""
        if not amount.varying:
            return amount.fixed, self.graph.number(1.0)
        groups: list[tuple[float, list[Term]]] = []
        for term, multiple in sorted(amount.varying.items(), key=lambda pair: -rounded(pair[1])):
            if not groups or rounded(multiple) * _ALIKE < groups[-1][0]:
                groups.append((rounded(multiple), []))
            groups[-1][1].append(term)
        lead = groups[0][0]
        parts = [self._scaled(k / lead, self.joined("+", terms)) for k, terms in groups]
        parts += [self.graph.number(rounded(amount.fixed / lead))] * bool(amount.fixed)
        return lead, self.joined("+", parts)

    def term(self, amount: Amount) -> Term:
        if not amount.varying:
            return self.graph.number(rounded(float(amount.fixed)))
        return self._scaled(*self.factored(amount))

    def _scaled(self, factor: float, term: Term) -> Term:
        return term if factor == 1 else self.apply("*", rounded(factor), term)

    def joined(self, op: str, terms: Sequence[Term]) -> Term:
        """In halves, so that a long list makes no deep term."""
        if len(terms) == 1:
            return terms[0]
        half = (len(terms) + 1) // 2
        return self.apply(op, self.joined(op, terms[:half]), self.joined(op, terms[half:]))

    def at_most(self, amount: Amount, limit: float) -> list[Term]:
        """The test that an amount is within a limit, or none if it always is."""
        if self.most(amount) <= limit:
            return []
        if amount.fixed > limit:
            return [self.truth(False)]
        factor, term = self.factored(amount.varying_part)
        return [self.apply("<=", term, rounded((limit - amount.fixed) / factor, -1))]

    def truth(self, value: bool) -> Term:
        return self.graph.term("symbolic", data=str(value))

    def all_of(self, tests: Iterable[Term]) -> Term:
        needed = [test for test in dict.fromkeys(tests) if test is not self.truth(True)]
        return self.joined("&", needed) if needed else self.truth(True)
