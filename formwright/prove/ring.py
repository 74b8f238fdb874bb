"""Polynomials whose generators are terms, some of them tied down by a relation."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from flint import ctx, fmpq, fmpq_mpoly_ctx

from ..expressions import terms as t
from ..expressions.balls import NoValueError, PoleError, UnsureError, sign_of
from ..expressions.evaluation import Frame, NotNumericError, Run
from ..expressions.terms import ANY_SIGN, NIL, NONZERO, Signs, Term
from .budget import Budget, TooLargeError
from .spans import Spans

Poly = Any  # an fmpq_mpoly
Factors = list[tuple[Poly, int]]

_MOST_GENERATORS = 256
_HIGHEST_DEGREE_TO_FACTOR = 240


class Ratio(NamedTuple):
    top: Poly
    bottom: Poly


class RestartError(Exception):
    """The generators chosen so far will not do. The choices have been mended for another try."""


class Ring:
    """A relation is monic in its generator and holds only older ones, so remainders are unique.

    Each generator is known by its slot. Newer ones have lower slots, and slot 0 is kept spare.
    """

    def __init__(self, spans: Spans, budget: Budget, room: int) -> None:
        self.spans, self.budget, self.room = spans, budget, room
        self._context = fmpq_mpoly_ctx.get(("g", room), "lex")
        self.one = self._context.constant(1)
        self.generators: dict[int, Term] = {}
        self.relations: dict[int, Poly] = {}
        self.learned: dict[str, tuple[Poly, Signs]] = {}
        """What is known of the signs of irreducible polynomials, beyond what intervals show."""
        self._slots: dict[Term, int] = {}
        self._terms: dict[str, Term] = {}
        self._factors: dict[str, tuple[fmpq, Factors]] = {}
        self._bounds: dict[str, Signs] = {}

    def gen(self, slot: int) -> Poly:
        return self._context.gen(slot)

    def generator(self, term: Term, degree: int = 0, power: Poly = None) -> Poly:
        """The generator for ``term``. If a degree is given, that power of it is ``power``."""
        if term not in self._slots:
            slot = self.room - 1 - len(self.generators)
            if not slot:
                if self.room >= _MOST_GENERATORS:
                    raise TooLargeError("it holds too many different functions")
                self.room *= 2
                raise RestartError
            self._slots[term], self.generators[slot] = slot, term
            if degree:
                self.relations[slot] = self.gen(slot) ** degree - power
        return self.gen(self._slots[term])

    def slots(self, poly: Poly) -> dict[int, int]:
        """The degree in each generator that occurs, newest first."""
        return {slot: int(degree) for slot, degree in enumerate(poly.degrees()) if degree > 0}

    def all_slots(self, polys: Iterable[Poly]) -> list[int]:
        """The generators that occur, and those that their relations hold."""
        found = {slot for poly in polys for slot in self.slots(poly)}
        for slot in sorted(self.relations):
            if slot in found:
                found.update(self.slots(self.relations[slot]))
        return sorted(found)

    def is_algebraic(self, polys: Iterable[Poly]) -> bool:
        ops = (self.generators[slot].op for slot in self.all_slots(polys))
        return all(op in ("variable", "radical", "algebraic") for op in ops)

    def coefficients(self, poly: Poly, slot: int) -> list[Poly]:
        """Those of the powers of one generator, from the constant up."""
        found = []
        while not poly.is_zero():
            poly, rest = divmod(poly, self.gen(slot))
            found.append(rest)
        return found

    def product(self, one: Poly, other: Poly) -> Poly:
        self.budget.afford(_weight(one) * len(other) * self.room // 1500)
        return self.reduced(one * other)

    def reduced(self, poly: Poly) -> Poly:
        for slot, relation in reversed(self.relations.items()):
            passes = int(poly.degrees()[slot] - relation.degrees()[slot]) + 1
            if passes > 0:
                self.budget.afford(_weight(poly) * len(relation) * min(passes, 8) // 12)
                poly %= relation
        return poly

    def power(self, poly: Poly, exponent: int) -> Poly:
        if exponent > 1 << 14:
            raise TooLargeError("a power is too high")
        result = self.one
        for bit in f"{exponent:b}":
            result = self.product(result, result)
            result = self.product(result, poly) if bit == "1" else result
        return result

    def lowest_terms(self, top: Poly, bottom: Poly) -> Ratio:
        if bottom.is_zero():
            raise PoleError("division by zero")
        if not bottom.is_constant():
            self.budget.afford(_weight(top) // 2 + int((len(top) * len(bottom)) ** 0.75) // 8)
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
        lead = bottom.leading_coefficient()
        return Ratio(top / lead, bottom / lead)

    def whole(self, value: Poly | fmpq | int) -> Ratio:
        return Ratio(self.one * value, self.one)

    def plus(self, x: Ratio, y: Ratio) -> Ratio:
        if x.bottom == y.bottom:
            return self.lowest_terms(x.top + y.top, x.bottom)
        common = x.bottom.gcd(y.bottom)
        for_x, for_y = y.bottom / common, x.bottom / common
        top = self.product(x.top, for_x) + self.product(y.top, for_y)
        return self.lowest_terms(top, self.product(x.bottom, for_x))

    def times(self, x: Ratio, y: Ratio) -> Ratio:
        x, y = self.lowest_terms(x.top, y.bottom), self.lowest_terms(y.top, x.bottom)
        return self.lowest_terms(self.product(x.top, y.top), self.product(x.bottom, y.bottom))

    def raised(self, x: Ratio, exponent: int) -> Ratio:
        top, bottom = x if exponent >= 0 else reversed(x)
        return self.lowest_terms(self.power(top, abs(exponent)), self.power(bottom, abs(exponent)))

    def factor(self, poly: Poly) -> tuple[fmpq, Factors]:
        """A number, and factors with whole coefficients of which the leading one is positive."""
        if poly.is_constant():
            return (fmpq() if poly.is_zero() else poly.leading_coefficient()), []
        key = str(poly)
        if key not in self._factors:
            degree = int(poly.total_degree())
            self.budget.afford(3 + len(poly) * (1 + min(degree, 400) // 8))
            is_modest = degree <= _HIGHEST_DEGREE_TO_FACTOR
            number, factors = poly.factor() if is_modest else poly.factor_squarefree()
            self._factors[key] = (
                number,
                sorted(
                    ((part, int(count)) for part, count in factors),
                    key=lambda pair: (len(pair[0]), str(pair[0])),
                ),
            )
        return self._factors[key]

    def factor_ratio(self, x: Ratio) -> tuple[fmpq, Factors]:
        (top, above), (bottom, below) = self.factor(x.top), self.factor(x.bottom)
        return top / bottom, [*above, *((part, -count) for part, count in below)]

    def term(self, poly: Poly) -> Term:
        key = str(poly)
        if key not in self._terms:
            self.budget.afford(4 * len(poly))
            slots = list(self.slots(poly))
            self._terms[key] = t.add(
                *(
                    t.mul(t.number(c), *(self.generators[s] ** int(at[s]) for s in slots if at[s]))
                    for at, c in poly.terms()
                )
            )
        return self._terms[key]

    def ratio_term(self, x: Ratio) -> Term:
        return self.term(x.top) / self.term(x.bottom)

    def bounded_signs(self, poly: Poly) -> Signs:
        """The signs that the box alone allows."""
        key = str(poly)
        if key not in self._bounds:
            term = self.term(poly)
            signs = self.spans(term).signs
            self._bounds[key] = (
                self._exact_sign(poly) if len(signs) > 1 and not term.free else signs
            )
        return self._bounds[key]

    def signs(self, poly: Poly) -> Signs:
        """The signs that an irreducible factor may have."""
        learned = self.learned.get(str(poly))
        return learned[1] if learned else self.bounded_signs(poly)

    def signs_of_product(self, poly: Poly) -> Signs:
        number, factors = self.factor(poly)
        return multiplied(number, [(self.signs(part), count) for part, count in factors])

    def learn(self, poly: Poly, signs: Signs) -> bool:
        """Narrow the signs of an irreducible factor, and say whether that was news."""
        before = self.signs(poly)
        if before <= signs:
            return False
        self.learned[str(poly)] = poly, before & signs
        return True

    def resultant(self, one: Poly, other: Poly, slot: int) -> Poly:
        first, second = self.slots(one), self.slots(other)
        m, n = first.pop(slot), second.pop(slot)
        terms = 1
        for each in first.keys() | second.keys():
            terms *= 1 + m * second.get(each, 0) + n * first.get(each, 0)
        terms = min(terms, len(one) ** n * len(other) ** m)
        bits = sum(k * max(c.height_bits() for c in p.coeffs()) for p, k in ((one, n), (other, m)))
        self.budget.afford(5 + int(terms**1.5) * min(m, n) ** 2 * (1 + bits // 64) // 1500)
        return one.resultant(other, slot)

    def eliminated(self, poly: Poly) -> list[Poly]:
        """Irreducible polynomials, free of generators with relations, for where ``poly`` is zero.

        Where none of them vanishes, ``poly`` has no zero, or else is zero all around.
        """
        found = []
        for part, _ in self.factor(poly)[1]:
            slot = next((slot for slot in self.slots(part) if slot in self.relations), None)
            if slot is None:
                found.append(part)
            elif self.term(part).free:
                found += self.eliminated(self._norm(part, slot))
        return found

    def _norm(self, poly: Poly, slot: int) -> Poly:
        """The product of the conjugates in one generator, less those that are zero everywhere."""
        norm = self.reduced(self.resultant(poly, self.relations[slot], slot))
        if norm.is_zero():
            shifted = self.reduced(self.resultant(self.gen(0) - poly, self.relations[slot], slot))
            return next(c for c in self.coefficients(shifted, 0) if not c.is_zero())
        return norm

    def _exact_sign(self, constant: Poly) -> Signs:
        term = self.term(constant)
        sign = certain_sign(term, 1024) or (
            certain_sign(term, 8192) if len(constant) < 30 else None
        )
        if sign is not None:
            return frozenset({sign})
        if not self.is_algebraic([constant]):
            return ANY_SIGN
        # The constant is a root of this, and by Cauchy's bound no other root is near zero.
        equation = self.gen(0) - constant
        for slot in self.all_slots([constant]):
            if slot in self.slots(equation):
                equation = self.reduced(self.resultant(equation, self.relations[slot], slot))
        if not self.coefficients(equation, 0)[0].is_zero():
            return NONZERO
        sizes = [abs(c) for c in equation.coeffs()]
        ratio = t.number(2 * (1 + max(sizes) / sizes[-1]))
        bits = 1024 + 2 * ratio.data.height_bits()
        return NIL if certain_sign(1 - (term * ratio) ** 2, bits) == 1 else ANY_SIGN


def _weight(poly: Poly) -> int:
    """Its terms, counted more than once if their coefficients are long."""
    return len(poly) and len(poly) * (1 + int(poly.leading_coefficient().height_bits()) // 256)


def certain_sign(constant: Term, bits: int) -> int | None:
    if not constant.ops.isdisjoint(("root", "minimum", "solution")):
        return None  # the one that is found is one of them, and a proof is about them all
    run = Run(steps_left=20_000)
    with ctx.workprec(bits):
        try:
            sign = sign_of(Frame({}, run).value(constant))
        except (NoValueError, UnsureError, NotNumericError):
            return None
    return None if run.has_estimated else sign


def multiplied(number: fmpq | int, factors: Sequence[tuple[Signs, int]]) -> Signs:
    """The signs of a number times powers of things with the signs given."""
    found = {(number > 0) - (number < 0)}
    for signs, count in factors:
        found = {a * (b if count % 2 else abs(b)) for a in found for b in signs if b or count > 0}
    return frozenset(found)
