"""Show a sign by the mean value theorem: it is right at one point, and only grows away from it."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

from ..expressions import terms as t
from ..expressions.balls import NoValueError
from ..expressions.calculus import NoDerivativeError, derivative
from ..expressions.terms import ANY_SIGN, NEGATIVE, NIL, NONPOSITIVE, NONZERO, POSITIVE, Term
from .domains import Demand, demands
from .equations import isolated
from .linear import Edge, edges_of, in_order
from .normal_form import SignNeededError
from .problems import Atom, Problem, Prover, as_problem
from .regions import Fact, Region

_LARGEST = 600


def by_monotony(prover: Prover, problem: Problem) -> bool | None:
    form = problem.form
    hard = [a for a in problem.atoms if a.signs == NIL or not form.is_algebraic([a.poly])]
    for atom in hard[::-1][:2]:
        for sign in sorted(NONZERO - atom.signs):
            functions = [f for f in _with_its_sign(problem, atom) if t.size(f) < _LARGEST]
            # The value of a root is the last thing to move.
            names = sorted(form.term(atom.poly).free, key=lambda name: (name[0] == "@", name))
            for name, function in itertools.product(names, functions):
                with prover.budget.at_most(prover.budget.spare * 2 // 3):
                    if _along(prover, problem, atom, function * sign, name):
                        return True
    return None


def _with_its_sign(problem: Problem, atom: Atom) -> Iterator[Term]:
    """The atom's term, and quotients in whose derivatives a function is no longer found."""
    form = problem.form
    term = form.term(atom.poly)
    yield term
    for slot, degree in form.slots(atom.poly).items():
        generator = form.generators[slot]
        if generator.free and generator.op in t.ELEMENTARY:
            divisor = form.coefficients(atom.poly, slot)[-1]
            if generator.op in ("exp", "sin", "cos"):
                divisor = form.gen(slot) ** degree
            signs = form.signs_of_product(divisor)
            if signs in (POSITIVE, NEGATIVE) and form.term(divisor).free:
                yield term / form.term(divisor) * next(iter(signs))


def _along(prover: Prover, problem: Problem, atom: Atom, function: Term, name: str) -> bool:
    """Show that ``function`` is not negative, or is positive if the atom allows it to be zero."""
    x = t.variable(name)
    try:
        slope = derivative(function, x)
    except NoDerivativeError:
        return False
    rest = problem.region([atom])
    edges = edges_of(problem, name, (each for each in problem.atoms if each is not atom))
    outside = rest.without(name)

    def holds_towards(pivot: Term, side: int) -> bool:
        away = Fact((x - pivot) * side, POSITIVE)
        if prover.is_empty(rest.where(away)):
            return True

        def short_of(start: Term) -> list[Fact]:
            near = Edge(start, True)
            if side > 0:
                return [in_order(near, far) for far in edges.upper]
            return [in_order(far, near) for far in edges.lower]

        # The way from the pivot keeps to the near end of the range too, if the pivot does.
        kept = [
            Fact((x - end.value) * side, POSITIVE)
            for end in (edges.lower if side > 0 else edges.upper)
            if end.value is not pivot and end.value.op == "number"
            if prover.is_empty(outside.where(Fact((pivot - end.value) * side, NEGATIVE)))
        ]
        at_pivot, between = (
            outside.where(*short_of(pivot)),
            outside.where(away, *short_of(x), *kept),
        )
        start = t.replace(function, {x: pivot})
        if not (
            meets(prover, at_pivot, function, "finite", {x: pivot})
            and prover.is_empty(at_pivot.where(Fact(start, NEGATIVE)))
            and meets(prover, between, function, "smooth", {})
            and prover.is_empty(between.where(Fact(slope * side, NEGATIVE)))
        ):
            return False
        return (
            0 not in atom.signs
            or prover.is_empty(at_pivot.where(Fact(start, NONPOSITIVE)))
            or (function.free | pivot.free == {name} and _is_not_flat(problem, between, slope))
            or prover.is_empty(between.where(Fact(slope * side, NONPOSITIVE)))
        )

    ends = [edge.value for edge in (*edges.lower[::-1], *edges.upper[::-1])]
    pivots = [*_matching(problem, function, name), *ends, *_stationary(problem, slope, name)]
    pivots += [t.ZERO, t.ONE, *map(t.variable, sorted(function.free - {name})[:2])]
    return any(
        meets(prover, outside, pivot, "finite", {})
        and holds_towards(pivot, 1)
        and holds_towards(pivot, -1)
        and prover.is_empty(problem.region().put(name, pivot))
        for pivot in dict.fromkeys(pivots)
    )


def meets(
    prover: Prover, region: Region, term: Term, demand: Demand, values: dict[Term, Term]
) -> bool:
    """Whether the term meets the demand throughout the region, with ``values`` put in."""
    for node in t.subterms(term):
        facts = demands(node, demand)
        if facts is None or not all(
            prover.is_empty(region.where(Fact(t.replace(part, values), ANY_SIGN - signs)))
            for part, signs in facts
        ):
            return False
    return True


def _is_not_flat(problem: Problem, between: Region, slope: Term) -> bool:
    """An analytic slope in one variable that is not zero somewhere has only isolated zeros."""
    (name,) = slope.free or {""}
    side = between.box.get(name)
    if side is None or any(name in fact.term.free for fact in between.facts):
        return False
    if side.low is not None and side.high is not None:
        inside = side.low + (side.high - side.low) * 3 / 7
    elif side.low is not None:
        inside = side.low + 1
    elif side.high is not None:
        inside = side.high - 1
    else:
        return False
    return 0 not in problem.form.spans(t.replace(slope, {t.variable(name): t.number(inside)})).signs


def _matching(problem: Problem, function: Term, name: str) -> Iterator[Term]:
    """Where a function of the variable meets the same function of others."""
    calls = [node for node in t.subterms(function) if node.op in t.ELEMENTARY and node.free]
    for one, other in itertools.permutations(calls, 2):
        if one.op == other.op and name in one.free - other.free:
            if found := isolated(one.args[0], name, other.args[0], problem.form.spans):
                yield found


def _stationary(problem: Problem, slope: Term, name: str) -> Iterator[Term]:
    """Guesses at where the slope vanishes."""
    form = problem.form
    try:
        factored = as_problem(
            replace(problem.frame, facts=(Fact(slope, NONZERO),)), form.spans, form.budget
        )
    except (SignNeededError, NoValueError):
        return
    for poly, _ in factored.atoms if factored else ():
        assert factored
        ring = factored.form
        slots = [slot for slot in ring.slots(poly) if name in ring.generators[slot].free]
        if len(slots) == 1:
            rest, *middle, lead = ring.coefficients(poly, slots[0])
            if all(each.is_zero() for each in middle):
                value = t.radical(-ring.term(rest) / ring.term(lead), len(middle) + 1)
                if found := isolated(ring.generators[slots[0]], name, value, form.spans):
                    yield found
