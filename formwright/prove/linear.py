"""Be rid of a variable in which every inequality is linear, after Fourier and Motzkin."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import NamedTuple

from ..expressions import terms as t
from ..expressions.terms import NIL, NONNEGATIVE, NONZERO, POSITIVE, Term
from .intervals import LINE
from .problems import Atom, Problem, Prover
from .regions import Fact, flipped
from .ring import Poly

_MOST_PAIRS = 30


class Edge(NamedTuple):
    """A bound on a variable."""

    value: Term
    is_open: bool


class Edges(NamedTuple):
    lower: list[Edge]
    upper: list[Edge]
    unsigned: list[Poly]
    """The slopes of linear atoms that bound it on a side that is not known."""
    is_complete: bool
    """Whether every atom that holds the variable is linear in it."""


def edges_of(problem: Problem, name: str, atoms: Iterable[Atom]) -> Edges:
    form, side = problem.form, problem.frame.box.get(name, LINE)
    lower = [] if side.low is None else [Edge(t.number(side.low), side.low_open)]
    upper = [] if side.high is None else [Edge(t.number(side.high), side.high_open)]
    unsigned, is_complete = [], True
    for poly, signs in atoms:
        if name not in form.term(poly).free:
            continue
        parts = problem.linear_in(poly, name)
        if parts is None or signs in (NIL, NONZERO):
            is_complete = False
        elif len(slope := form.signs_of_product(parts[0])) > 1 or slope == NIL:
            unsigned.append(parts[0])
        else:
            is_lower = 1 in flipped(signs, next(iter(slope)))
            edge = Edge(-form.term(parts[1]) / form.term(parts[0]), 0 not in signs)
            (lower if is_lower else upper).append(edge)
    return Edges(lower, upper, unsigned, is_complete)


def in_order(low: Edge, high: Edge) -> Fact:
    return Fact(high.value - low.value, POSITIVE if low.is_open or high.is_open else NONNEGATIVE)


def by_elimination(prover: Prover, problem: Problem) -> bool | None:
    region, form = problem.region(), problem.form
    found = {name: edges_of(problem, name, problem.atoms) for name in region.names}
    costs = {
        name: (len(edges.unsigned), len(edges.lower) * len(edges.upper))
        for name, edges in found.items()
        if edges.is_complete
    }
    if not costs:
        return None
    name = min(costs, key=lambda name: costs[name])
    edges = found[name]
    if edges.unsigned:
        if len(found) <= 2 and form.is_algebraic(atom.poly for atom in problem.atoms):
            return None  # cells are quicker than cases
        factors = [part for part, _ in form.factor(edges.unsigned[0])[1]]
        part = next((each for each in factors if len(form.signs(each)) > 1), None)
        if part is None:
            return None
        cases = [Fact(form.term(part), frozenset({sign})) for sign in sorted(form.signs(part))]
        return all(prover.is_empty(region.only([case, *region.facts])) for case in cases) or None
    if costs[name][1] > _MOST_PAIRS:
        return None
    pairs = itertools.product(edges.lower, edges.upper)
    if prover.is_empty(region.without(name).where(*itertools.starmap(in_order, pairs))):
        return True
    return None if name in region.integers else False
