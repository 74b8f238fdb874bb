"""Prove that a region is empty, by whichever tactic applies. Each may call on all the others."""

from __future__ import annotations

from flint import fmpq

from ..expressions import terms as t
from ..expressions.balls import NoValueError
from ..expressions.terms import NIL, NONZERO, Term
from .bisection import bisect, by_bisection
from .budget import Budget, TooLargeError
from .cells import by_cells
from .equations import by_replacing, by_solving
from .intervals import LINE
from .linear import by_elimination
from .monotony import by_monotony
from .normal_form import SignNeededError
from .problems import Problem, Prover, Tactic, as_problem
from .regions import Fact, Region
from .spans import Spans
from .tactics import (
    by_abstraction,
    by_counting,
    by_definitions,
    by_exponentials,
    by_factors,
    by_scaling,
    by_sides,
    without_equations,
    without_radicals,
)
from .witnesses import witness

_DEEPEST = 36
_SUSPECTS = 10  # of the first, and as many of the last


class Solver:
    def __init__(self, budget: Budget) -> None:
        self.budget, self.depth = budget, 0
        self.suspects: list[dict[str, Term]] = []
        """Points at which a proof broke down, for the search to look at."""
        self._empty: set[object] = set()
        self._tried: dict[object, int] = {}
        """The steps that were to spare when a region was last tried."""

    def is_empty(self, region: Region) -> bool:
        """True only with an exact argument. False means that none was found."""
        if any(side.is_empty for side in region.box.values()):
            return True
        self.budget.spend(2)
        names = region.names
        sides = tuple(str(region.box.get(name)) for name in names)
        key = (frozenset(region.facts), sides, region.integers.intersection(names))
        if key in self._empty:
            return True
        if self.depth >= _DEEPEST or self.budget.spare <= 4 * self._tried.get(key, 0):
            return False
        self._tried[key] = self.budget.spare  # which also keeps an argument from going in a circle
        self.depth += 1
        try:
            if self._decide(region):
                self._empty.add(key)
        except TooLargeError:
            pass
        finally:
            self.depth -= 1
        return key in self._empty

    def suspect(self, region: Region, point: dict[str, fmpq]) -> None:
        values = {t.variable(name): t.number(value) for name, value in point.items()}
        for name, value in reversed(region.trail):
            values[t.variable(name)] = t.replace(value, values)
        found = {x.data: value for x, value in values.items() if not value.free}
        self.suspects = [*self.suspects[:_SUSPECTS], *self.suspects[_SUSPECTS:][-_SUSPECTS:], found]

    def _decide(self, region: Region) -> bool:
        self.budget.spend(20)
        for name in region.names:
            if (side := region.box.get(name, LINE)).is_point and side.low is not None:
                return self.is_empty(region.put(name, t.number(side.low)))
        hull = region.hull(self.budget)
        if any(side.is_empty for side in hull.values()):
            return True
        spans = Spans(hull, self.budget)
        if any(not spans(term).signs & signs for term, signs in region.facts):
            return True
        if (point := witness(region, hull, self.budget)) is not None:
            self.suspect(region, point)
            return False
        # Intervals are often tightest in the form that the author chose.
        if self.depth > 1 or len(region.names) > 2 or _is_algebraic(region):
            return self._in_normal_form(region, spans)
        with self.budget.at_most(self.budget.spare // 2):
            if self._in_normal_form(region, spans):
                return True
        with self.budget.at_most(self.budget.spare * 3 // 4):
            return bool(bisect(self, region, hull))
        return False

    def _in_normal_form(self, region: Region, spans: Spans) -> bool:
        try:
            problem = as_problem(region, spans, self.budget)
        except SignNeededError as need:
            cases = [Fact(need.term, frozenset({sign})) for sign in sorted(need.signs, key=abs)]
            return all(self.is_empty(region.only([case, *region.facts])) for case in cases[::-1])
        except NoValueError:
            return True
        if problem is None:
            return True
        simpler = problem.region()
        if simpler.box != region.box:
            return self.is_empty(simpler)
        for tactic in _TACTICS:
            try:
                verdict = tactic(self, problem)
            except TooLargeError:
                continue
            if verdict is not None:
                return verdict
        return False


def _is_algebraic(region: Region) -> bool:
    return all(fact.term.ops.isdisjoint((*t.ELEMENTARY, "function")) for fact in region.facts)


def _for_equations(tactic: Tactic) -> Tactic:
    def run(prover: Prover, problem: Problem) -> bool | None:
        is_due = any(atom.signs == NIL for atom in problem.atoms) or any(
            atom.signs == NONZERO for atom in problem.atoms[-1:]
        )
        return tactic(prover, problem) if is_due else None

    return run


def _limited(tactic: Tactic, share: int, most: int = 1 << 30) -> Tactic:
    def run(prover: Prover, problem: Problem) -> bool | None:
        with prover.budget.at_most(min(most, prover.budget.spare // share)):
            return tactic(prover, problem)
        return None

    return run


_TACTICS: list[Tactic] = [
    _for_equations(by_definitions),
    by_solving,
    by_factors,
    by_exponentials,
    _limited(by_replacing, 3),
    by_sides,
    by_counting,
    by_elimination,
    by_scaling,
    without_radicals,
    by_cells,
    without_equations,
    by_abstraction,
    _limited(by_bisection, 8, 4000),
    _limited(by_definitions, 2),
    _limited(by_monotony, 2),
    _limited(by_bisection, 2),
]
