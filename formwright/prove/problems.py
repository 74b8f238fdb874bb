"""A region in normal form: the signs of irreducible polynomials, and of some products of them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from flint import fmpq

from ..expressions import terms as t
from ..expressions.terms import NIL, Signs, Term
from .budget import Budget
from .normal_form import Manner, NormalForm, in_normal_form
from .regions import Fact, Region, flipped
from .ring import Factors, Poly, multiplied
from .spans import Box, Spans


class Atom(NamedTuple):
    poly: Poly
    signs: Signs


class Product(NamedTuple):
    factors: Factors
    signs: Signs


@dataclass(frozen=True)
class Problem:
    """``frame`` has the region's box and no facts. Atoms are in the order of the facts."""

    frame: Region
    form: NormalForm
    atoms: list[Atom]
    products: list[Product]

    @property
    def hull(self) -> Box:
        return self.form.spans.box

    def fact(self, each: Atom | Product) -> Fact:
        if isinstance(each, Atom):
            return Fact(self.form.term(each.poly), each.signs)
        return Fact(t.mul(*(self.form.term(p) ** n for p, n in each.factors)), each.signs)

    def region(self, leaving_out: Iterable[Atom | Product] = ()) -> Region:
        dropped = set(map(id, leaving_out))
        kept: list[Atom | Product] = [*self.atoms, *self.products]
        return self.frame.where(*(self.fact(each) for each in kept if id(each) not in dropped))

    def linear_in(self, poly: Poly, name: str) -> tuple[Poly, Poly] | None:
        """``a`` and ``b``, free of the variable, if the polynomial is ``a x + b``."""
        form = self.form
        slots = {s: n for s, n in form.slots(poly).items() if name in form.generators[s].free}
        if (
            list(slots.values()) != [1]
            or form.generators[slot := next(iter(slots))].op != "variable"
        ):
            return None
        rest, slope = form.coefficients(poly, slot)
        return slope, rest


class Prover(Protocol):
    budget: Budget
    depth: int

    def is_empty(self, region: Region) -> bool:
        """True only with an exact argument. False means that none was found."""

    def suspect(self, region: Region, point: dict[str, fmpq]) -> None:
        """Note a point that seems to lie in the region."""


Tactic = Callable[[Prover, Problem], bool | None]
"""It gives True for a proof, None to let the next one try, and False if that would be useless."""


def as_problem(region: Region, spans: Spans, budget: Budget) -> Problem | None:
    """None if the signs of the factors already contradict one another."""

    def work(form: NormalForm) -> Problem | None:
        products: dict[Fact, Product] = {}
        # A radical or a logarithm may need the sign of something that a simpler fact gives.
        for fact in sorted(region.facts, key=lambda fact: _nesting(fact.term)):
            number, factors = form.factor_ratio(form.ratio(fact.term))
            if not number:
                if 0 not in fact.signs:
                    return None
                continue
            products[fact] = Product(factors, flipped(fact.signs, 1 if number > 0 else -1))
            if not _propagate(form, list(products.values())):
                return None
        if not all(signs for _, signs in form.learned.values()):
            return None
        ordered = [products[fact] for fact in region.facts if fact in products]
        ranks = {str(p): rank for rank, each in enumerate(ordered) for p, _ in each.factors}
        learned = sorted(form.learned.items(), key=lambda item: ranks.get(item[0], -1))
        atoms = [Atom(*known) for _, known in learned]
        open_products = [rest for each in ordered if (rest := _remainder(form, each))]
        return Problem(region.only(()), form, atoms, open_products)

    return in_normal_form(work, spans, budget, Manner(region.integers))


def _nesting(term: Term) -> tuple[int, int]:
    count = sum(each.op in ("radical", "log") for each in t.subterms(term))
    return count, t.size(term)


def _propagate(form: NormalForm, products: list[Product]) -> bool:
    """Rule out each sign of a factor that its product cannot do with. False if none is left."""
    is_news = True
    while is_news:
        is_news = False
        for factors, signs in products:
            known = [(form.signs(part), count) for part, count in factors]
            if not multiplied(1, known) & signs:
                return False
            form.budget.spend(len(factors) ** 2)
            for place, (part, count) in enumerate(factors):
                others = [*known[:place], *known[place + 1 :]]
                possible = frozenset(
                    sign
                    for sign in known[place][0]
                    if multiplied(1, [*others, (frozenset({sign}), count)]) & signs
                )
                is_news |= form.learn(part, possible)
    return True


def _remainder(form: NormalForm, product: Product) -> Product | None:
    """What the product still says, given the signs of its factors."""
    if multiplied(1, [(form.signs(p), n) for p, n in product.factors]) <= product.signs:
        return None
    sign, factors = 1, []
    for part, count in product.factors:
        signs = multiplied(1, [(form.signs(part), count)])
        if len(signs) == 1 and signs != NIL:
            sign *= next(iter(signs))
        else:
            factors.append((part, 2 - count % 2))
    return Product(factors, flipped(product.signs, sign))


def is_zero(term: Term, box: Box, manner: Manner, budget: Budget) -> bool:
    def work(form: NormalForm) -> bool:
        top = form.ratio(term).top
        return bool(top.is_zero()) or (not term.free and form.bounded_signs(top) == NIL)

    return in_normal_form(work, Spans(box, budget), budget, manner)
