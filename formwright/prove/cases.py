"""Prove a condition, by splitting it into cases that have no branches and no loops."""

from __future__ import annotations

import itertools
from collections.abc import Container
from contextlib import suppress
from dataclasses import replace

from ..expressions import terms as t
from ..expressions.balls import NoValueError
from ..expressions.terms import ANY_SIGN, FALSE, NIL, NONNEGATIVE, POSITIVE, TRUE, Term
from ..expressions.translation import floor
from .budget import TooLargeError
from .domains import Demand, demands
from .generalising import generalised
from .intervals import Interval
from .normal_form import Manner
from .problems import is_zero
from .regions import Fact, Region
from .ring import certain_sign
from .solver import Solver
from .totals import closed_form, inside

_LONG = 150  # nodes
_TO_OPEN = frozenset({"if", "given", "raise", "function", *t.BINDERS})


def implies(premises: list[Term], conclusion: Term) -> Term:
    return t.connect("or", [*map(t.negation, premises), conclusion])


def between(low: Term, x: Term, high: Term, signs: t.Signs = NONNEGATIVE) -> Term:
    return t.connect("and", [t.compare(x, low, signs), t.compare(high, x, signs)])


class Cases:
    def __init__(self, solver: Solver) -> None:
        self.solver, self.budget = solver, solver.budget
        self._serial = itertools.count()

    def fresh(self, region: Region, is_whole: bool = False) -> tuple[Term, Region]:
        name = f"@{next(self._serial):04}"
        integers = region.integers | {name} if is_whole else region.integers
        return t.variable(name), replace(region, integers=integers)

    def holds(self, region: Region, condition: Term) -> bool:
        """Whether it is proved at each point of the region at which it has a value."""
        self.budget.spend(10)
        if condition is FALSE:
            return self.solver.is_empty(region)
        if condition.op == "and":
            return all(self.holds(region, part) for part in condition.args)
        goals = condition.args if condition.op == "or" else (condition,)
        if any(self.is_identity(region, goal) for goal in goals):
            return True
        node = _next_to_open(condition)
        if node.op == "compare":
            return self._split(region, condition, node)
        if node.op == "given" and node.args[0] is FALSE:
            return True
        if node.op in ("sum", "integral") and (value := closed_form(self, region, node)):
            return self.holds(region, t.replace(condition, {node: value}))
        if node.op in ("given", "raise"):
            value = node.args[1] if node.op == "given" else _as_exponential(*node.args)
            return self.holds(region, t.replace(condition, {node: value}))
        x, region = self.fresh(region, is_whole=node.op == "function")
        known = self._known_of(region, node, x)
        return self.holds(region, implies(known, t.replace(condition, {node: x})))

    def is_identity(self, region: Region, goal: Term, may_be_complex: bool = False) -> bool:
        """Whether the sides have one normal form inside the box, and so, by continuity, on it."""
        if goal.op != "compare" or 0 not in goal.data or "infinity" in goal.ops:
            return False
        if goal.args[0] is goal.args[1]:
            return True
        if goal.data != NIL:
            return False
        is_continuous = goal.ops.isdisjoint(("if", "raise", *t.BINDERS))
        box = {
            name: Interval(side.low, side.high, True, True)
            if is_continuous and not side.is_point and name not in region.integers
            else side
            for name, side in region.box.items()
        }
        manner = Manner(region.integers, is_formal=True, may_be_complex=may_be_complex)
        gap = goal.args[0] - goal.args[1]
        # Where branches remain, failure is likely, and the cases are yet to be paid for.
        share = 30 if "if" in goal.ops else 3
        for is_general in (True, False) if t.size(gap) > _LONG and share < 30 else (False,):
            with (
                suppress(TooLargeError, NoValueError),
                self.budget.at_most(self.budget.spare // share),
            ):
                posed = generalised(gap, box, self.budget) if is_general else (gap, box)
                if posed and is_zero(*posed, manner, self.budget):
                    return True
        return False

    def _split(self, region: Region, condition: Term, atom: Term) -> bool:
        if atom.args[0] is atom.args[1]:
            return self.holds(
                region, t.replace(condition, {atom: TRUE if 0 in atom.data else FALSE})
            )
        if "infinity" in atom.ops or "word" in atom.ops:
            return self.solver.is_empty(region)
        gap = atom.args[0] - atom.args[1]
        alike = [each for each in t.subterms(condition) if each.args == atom.args]
        self.budget.spend(t.size(condition) // 4)

        def given_that(signs: t.Signs) -> Term:
            known = {
                each: TRUE if signs <= each.data else FALSE
                for each in alike
                if each.op == "compare" and (signs <= each.data or not signs & each.data)
            }
            return t.replace(condition, known)

        if not gap.free and (sign := certain_sign(gap, 256)) is not None:
            return self.holds(region, given_that(frozenset({sign})))
        sides = [(Fact(gap, s), given_that(s)) for s in (atom.data, ANY_SIGN - atom.data)]
        for (fact, rest), (_, other) in (sides, sides[::-1]):
            if rest is FALSE:
                return self.solver.is_empty(region.where(fact)) and self.holds(region, other)
        for (fact, rest), (_, other) in (sides, sides[::-1]):
            # A fact that the region implies would only make it harder to work with.
            if rest is not TRUE and self._is_soon_empty(region.where(fact)):
                return self.holds(region, other)
        return all(rest is TRUE or self.holds(region.where(fact), rest) for fact, rest in sides)

    def _is_soon_empty(self, region: Region) -> bool:
        with self.budget.at_most(min(6000, self.budget.spare // 10)):
            return self.solver.is_empty(region)
        return False

    def _known_of(self, region: Region, node: Term, x: Term) -> list[Term]:
        """What is known of ``x``, if it stands for a loop or a floor."""
        if node.op == "function":
            return [
                t.compare(node.args[0], x, NONNEGATIVE),
                t.compare(x + 1, node.args[0], POSITIVE),
            ]
        if node.op in t.SEARCHED:
            return []
        unknown, body, low, high = node.args[:4]
        if node.op == "root":
            return [between(low, x, high), t.has_sign(t.replace(body, {unknown: x}), NIL)]
        inner, wider = self.fresh(region, is_whole=node.op == "sum")
        positive = t.has_sign(t.replace(body, {unknown: inner}), NONNEGATIVE)
        with self.budget.at_most(self.budget.spare // 4):
            if self.holds(region, t.compare(high, low, NONNEGATIVE)):
                if self.holds(wider, implies([between(low, inner, high)], positive)):
                    return [t.has_sign(x, NONNEGATIVE)]
        return []

    def meets(
        self,
        region: Region,
        term: Term,
        demand: Demand,
        premises: tuple[Term, ...] = (),
        assumed: Container[Term] = (),
    ) -> bool:
        """Whether each branch of a term meets a demand, given that some subterms do."""
        done: set[tuple[Term, tuple[Term, ...]]] = set()

        def visit(node: Term, path: tuple[Term, ...]) -> bool:
            if node in assumed or (node, path) in done:
                return True
            done.add((node, path))
            self.budget.spend()
            if node.op == "if":
                when, then, otherwise = node.args
                return visit(then, (*path, when)) and visit(otherwise, (*path, t.negation(when)))
            if node.op == "integral" and demand == "finite":
                unknown, body, low, high = node.args
                x = self.fresh(region)[0]
                within = (*path, inside(x, low, high, NONNEGATIVE))
                return (
                    visit(low, path)
                    and visit(high, path)
                    and visit(t.replace(body, {unknown: x}), within)
                )
            if node.op == "given":
                when, value = node.args
                return self.holds(region, implies(list(path), when)) and visit(value, path)
            wanted = _demanded(node, demand, region.integers)
            return (wanted is FALSE or all(visit(each, path) for each in node.args)) and (
                wanted is TRUE or self.holds(region, implies(list(path), wanted))
            )

        return visit(term, premises)


def _demanded(node: Term, demand: Demand, integers: frozenset[str]) -> Term:
    if node.op != "raise":
        facts = demands(node, demand)
        return FALSE if facts is None else t.connect("and", [t.has_sign(*each) for each in facts])
    base, exponent = node.args
    # An exponent that is whole only in passing makes no continuous power.
    is_whole = t.compare(exponent, floor(exponent), NIL) if exponent.free <= integers else FALSE
    is_finite = t.connect("or", [t.has_sign(exponent, NONNEGATIVE), t.has_sign(base, t.NEGATIVE)])
    ways = [t.has_sign(base, POSITIVE), t.connect("and", [is_whole, is_finite])]
    if demand != "smooth":
        ways.append(t.connect("and", [t.has_sign(base, NIL), t.has_sign(exponent, POSITIVE)]))
    return t.connect("or", ways)


def _as_exponential(base: Term, exponent: Term) -> Term:
    """A negative base has a real power only if the exponent is whole."""

    def growth(size: Term) -> Term:
        return t.elementary("exp", exponent * t.elementary("log", size))

    at_zero = t.by_sign(exponent, t.undefined("division by zero"), t.ONE, t.ZERO)
    return t.by_sign(
        base, t.elementary("cos", t.PI * exponent) * growth(-base), at_zero, growth(base)
    )


def _next_to_open(node: Term) -> Term:
    """The comparison to split on, or the node to write out, that evaluation would come to first."""
    while node.op in ("and", "or"):
        node = node.args[0]  # which may be the guard of the rest
    if node.args[0] is node.args[1]:
        return node
    seen: set[Term] = set()

    def first(term: Term) -> Term | None:
        if term in seen or term.ops.isdisjoint(_TO_OPEN):
            return None
        seen.add(term)
        if term.op in ("if", "given"):
            return _next_to_open(term.args[0]) if term.op == "if" else term
        skipped = t.BINDERS[term.op] + 1 if term.op in t.BINDERS else 0
        found = next(filter(None, map(first, term.args[skipped:])), None)
        return found or (term if skipped or term.op == "raise" or t.is_floor(term) else None)

    return first(node) or node
