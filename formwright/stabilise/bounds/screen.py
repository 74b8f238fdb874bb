"""A cheaper test to try before the guard's own, on a block of cases.

Much of a guard works out by how much errors are magnified. That differs little from case to case,
so the screen takes its largest value in the block, and the arithmetic is then on single numbers.
The cases that pass the screen pass the guard, and only the others need it.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from functools import cache

from ..graph import LITERALS, Term, name_of, post_order
from .amounts import Sizes

# In passes over a block: what it takes to find an extreme, and to branch.
_EXTREMES = {"guard.highest": 0.5, "guard.lowest": 0.5, "guard.largest": 1.0}
_BRANCHING = 2
_WORTH_IT = 0.75
_LONGEST = 400
# The factors of a product peak in different cases, so the product of many peaks is far too large.
_MOST_FACTORS = 2


def screened(sizes: Sizes, is_sure: Term, values: Sequence[Term], shares: Container[Term]) -> Term:
    """The same test, behind a screen if that pays. ``shares`` are the terms of relative errors."""
    computed = set(post_order(values, lambda term: term.args))
    own = _beyond(computed, is_sure)
    if len(own) > _LONGEST:
        return is_sure
    screen = _Screen(sizes, computed, shares).stricter(is_sure)
    if _passes(_beyond(computed, screen)) + _BRANCHING > _WORTH_IT * _passes(own):
        return is_sure
    labels = ("screened", "guard")
    return sizes.graph.term("cases", screen, sizes.truth(True), is_sure, data=labels)


def _beyond(computed: Container[Term], test: Term) -> list[Term]:
    """The terms that only the test needs, each after its operands."""
    terms = post_order([test], lambda term: () if term in computed else term.args)
    return [term for term in terms if term not in computed]


def _passes(terms: Iterable[Term]) -> float:
    single, total = set[Term](), 0.0
    for term in terms:
        if term.op in LITERALS or name_of(term) in _EXTREMES or single.issuperset(term.args):
            single.add(term)
        total += _EXTREMES.get(name_of(term), term not in single and term.op != "&")
    return total


class _Screen:
    def __init__(self, sizes: Sizes, computed: Container[Term], shares: Container[Term]) -> None:
        self._sizes, self._computed, self._shares = sizes, computed, shares
        self._factors = cache(self._count_factors)
        self._made: dict[tuple[Term, bool], Term] = {}

    def stricter(self, test: Term) -> Term:
        apply = self._sizes.apply
        if test.op == "&":
            return apply("&", *map(self.stricter, test.args))
        if test.op == "<=" and test not in self._computed:
            return apply("<=", self._no_less(test.args[0], False), test.args[1])
        return test

    def _no_less(self, term: Term, is_in_share: bool) -> Term:
        """Within a share it is one number for the block, if it can be."""
        key = term, is_in_share or term in self._shares
        if key not in self._made:
            self._made[key] = term if term.op in LITERALS else self._raised(*key)
        return self._made[key]

    def _raised(self, term: Term, is_in_share: bool) -> Term:
        apply, name = self._sizes.apply, name_of(term)
        if term not in self._computed:
            has_sign = all(self._sizes.range(part).side > 0 for part in term.args)
            may_split = has_sign and (not is_in_share or self._is_worth_splitting(term))
            if name in ("+", "max") or (name == "*" and may_split):
                return apply(name, *(self._no_less(part, is_in_share) for part in term.args))
            if name == "/" and has_sign and not is_in_share:
                return apply("/", self._no_less(term.args[0], False), term.args[1])
            # Beside a difference that cancels, one case would spoil the screen for all.
            if name == "guard.share" or (name == "/" and name_of(term.args[1]) == "abs"):
                return term
            if name == "/" and may_split:
                top, bottom = term.args
                return apply("/", self._no_less(top, True), apply("guard.lowest", bottom))
            if name == "abs" and is_in_share:
                return apply("guard.largest", *term.args)
        return apply("guard.highest", term) if is_in_share else term

    def _is_worth_splitting(self, term: Term) -> bool:
        is_one_pass = all(part in self._computed for part in term.args)
        return self._factors(term) <= _MOST_FACTORS and not is_one_pass

    def _count_factors(self, term: Term) -> int:
        if term in self._computed or term.op not in ("+", "*", "/"):
            return term.op not in LITERALS
        counts = list(map(self._factors, term.args))
        return max(counts) if term.op == "+" else sum(counts)
