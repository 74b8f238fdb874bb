"""A form as a rational function of its atoms, over a common denominator and in factors."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from .forms import RATIONAL, Form

_MOST_ATOMS, _MOST_TERMS, _HIGHEST_DEGREE = 16, 120, 24
_CONTEXT = fmpq_mpoly_ctx.get(("x", _MOST_ATOMS), "lex")
_GENERATORS, _ONE = _CONTEXT.gens(), _CONTEXT.constant(1)

Relation = tuple[int, Form]
"""The least power of an atom that is a rational function of others, and that function."""
Memory = dict[str, tuple[Fraction, list[tuple[str, Any, int]]]]
"""Polynomials that were factored before, by their text."""


class TooLargeError(ArithmeticError):
    """It would take too long, and the result would be too slow to compute."""


@dataclass(frozen=True)
class Factored:
    coefficient: Fraction
    powers: dict[int, int]
    """The exponent of each irreducible polynomial, by its number in the ring."""

    def times(self, other: Factored, exponent: int = 1) -> Factored:
        powers = dict(self.powers)
        for key, n in other.powers.items():
            powers[key] = powers.get(key, 0) + n * exponent
        coefficient = self.coefficient
        if other.coefficient != 1:
            coefficient *= other.coefficient**exponent
        return Factored(coefficient, {k: n for k, n in powers.items() if n} if coefficient else {})


def single(key: int, exponent: int = 1) -> Factored:
    return Factored(Fraction(1), {key: exponent} if exponent else {})


class Ring:
    """Called with a form, it gives the factors. Their divisors are among those of the form."""

    def __init__(self, relation: Callable[[Form], Relation | None], factored: Memory) -> None:
        self._relation, self._factored = relation, factored
        self.atoms: list[Form] = []
        self.polynomials: list[Any] = []
        self.known: dict[Form, Factored] = {}
        self.divisors: set[int] = set()
        self.work = 0
        self._keys: dict[str, int] = {}

    def __call__(self, form: Form) -> Factored:
        if form not in self.known:
            self.known[form] = self._factor(form)
        return self.known[form]

    def _factor(self, form: Form) -> Factored:
        if form.op == "sum":
            return self._total(list(map(self, form.args)))
        if form.op in (*RATIONAL, "number"):
            found = Factored(form.coefficient, {})
            for base, n in form.factors:
                part = self(base)
                found = found.times(part, n)
                self.divisors.update(key for key, m in part.powers.items() if n < 0 < m)
            return found
        if len(self.atoms) == _MOST_ATOMS:
            raise TooLargeError
        self.atoms.append(form)
        generator = _GENERATORS[len(self.atoms) - 1]
        return single(self._key(str(generator), generator))

    def _key(self, text: str, polynomial: Any) -> int:
        key = self._keys.setdefault(text, len(self.polynomials))
        if key == len(self.polynomials):
            self.polynomials.append(polynomial)
        return key

    def unit(self, atom: Form) -> Factored | None:
        """A product that is equal to 1 by the atom's relation."""
        if (relation := self._relation(atom)) is None:
            return None
        return Factored(Fraction(1), {}).times(self(atom), relation[0]).times(self(relation[1]), -1)

    def _total(self, terms: Sequence[Factored]) -> Factored:
        terms = [term for term in terms if term.coefficient]
        keys = sorted({key for term in terms for key in term.powers})
        least = {key: min(term.powers.get(key, 0) for term in terms) for key in keys}
        common = Factored(Fraction(1), {key: n for key, n in least.items() if n})
        total = sum((self._expanded(term.times(common, -1)) for term in terms), _ONE * 0)
        degrees = total.degrees()
        for place in reversed(range(len(self.atoms))):
            atom = self.atoms[place]
            if degrees[place] > 1 and (relation := self._relation(atom)):
                if degrees[place] >= relation[0]:
                    return common.times(self._total(list(self._reduced(total, place, *relation))))
        return common.times(self.factors(total))

    def _reduced(self, polynomial: Any, place: int, degree: int, equal: Form) -> Iterable[Factored]:
        for n, part in by_powers(polynomial, place).items():
            term = self.factors(part).times(self(self.atoms[place]), n % degree)
            yield term.times(self(equal), n // degree)

    def _expanded(self, term: Factored) -> Any:
        product = _ONE * fmpq(*term.coefficient.as_integer_ratio())
        for key, n in term.powers.items():
            if n > _HIGHEST_DEGREE or math.comb(len(self.polynomials[key]) + n - 1, n) > 4000:
                raise TooLargeError
            product *= self.polynomials[key] ** n
            if len(product) > _MOST_TERMS or product.total_degree() > 2 * _HIGHEST_DEGREE:
                raise TooLargeError
        return product

    def factors(self, polynomial: Any) -> Factored:
        if len(polynomial) > _MOST_TERMS:
            raise TooLargeError
        self.work += 1 + len(polynomial) // 4
        if (text := str(polynomial)) not in self._factored:
            content, factors = polynomial.factor()
            ordered = sorted(((str(x), x, int(n)) for x, n in factors), key=lambda each: each[0])
            self._factored[text] = Fraction(int(content.p), int(content.q)), ordered
        coefficient, ordered = self._factored[text]
        return Factored(coefficient, {self._key(text, factor): n for text, factor, n in ordered})

    def halves(self, key: int) -> tuple[Factored, Factored] | Form:
        """An irreducible polynomial as the terms without one atom and those with it, or an atom."""
        polynomial = self.polynomials[key]
        monomials = polynomial.monoms()
        present = [place for place, n in enumerate(polynomial.degrees()) if n > 0]
        if len(monomials) == 1:
            return self.atoms[present[0]]

        def rank(place: int) -> tuple[bool, int, int]:
            atom = self.atoms[place]
            is_late = atom.op not in ("leaf", "sin", "cos")
            return is_late, sum(bool(each[place]) for each in monomials), atom.serial

        rest = polynomial.subs({max(present, key=rank): 0})
        return self.factors(rest), self.factors(polynomial - rest)


def by_powers(polynomial: Any, place: int) -> dict[int, Any]:
    parts: dict[int, dict[tuple[int, ...], Any]] = {}
    for monomial, coefficient in polynomial.terms():
        others = (*monomial[:place], 0, *monomial[place + 1 :])
        parts.setdefault(int(monomial[place]), {})[others] = coefficient
    return {n: _CONTEXT.from_dict(terms) for n, terms in sorted(parts.items())}
