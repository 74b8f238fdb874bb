"""Prove that a region is empty, by whichever tactic applies. Each may call on all the others."""

from __future__ import annotations

import itertools
import math
from dataclasses import replace

from flint import fmpq, fmpz_mat

from ..expressions import terms as t
from ..expressions.balls import NoValueError
from ..expressions.terms import NEGATIVE, NIL, NONNEGATIVE, NONZERO, POSITIVE, Term
from . import intervals as iv
from .bisection import bisect, by_bisection
from .budget import Budget, TooLargeError
from .cells import by_cells
from .equations import by_replacing, by_solving
from .intervals import LINE
from .linear import by_elimination
from .monotony import by_monotony
from .normal_form import SignNeededError
from .problems import Problem, Product, Prover, Tactic, as_problem
from .regions import Fact, Region, flipped
from .spans import Spans
from .witnesses import witness

_DEEPEST = 36
_SUSPECTS = 10  # of the first, and as many of the last
_MOST_COUNTED = 40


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


def _by_scaling(prover: Prover, problem: Problem) -> bool | None:
    """If a change of units leaves every sign as it is, one positive variable may be taken as 1."""
    form, box = problem.form, problem.frame.box
    polys = [atom.poly for atom in problem.atoms]
    slots = form.all_slots(polys)
    if len(slots) < 3 or not form.is_algebraic(polys):
        return None
    sides = {s: box.get(g.data, LINE) for s in slots if (g := form.generators[s]).op == "variable"}
    moving = [
        slot
        for slot in slots
        if form.generators[slot].free
        and not any(sides.get(slot, LINE)[:2])
        and form.generators[slot].data not in problem.frame.integers
    ]
    rows = []
    for poly in (*polys, *(form.relations[slot] for slot in slots if slot in form.relations)):
        first, *rest = poly.monoms()
        rows += [[powers[slot] - first[slot] for slot in moving] for powers in rest]
    if not (moving and rows):
        return None
    prover.budget.afford(len(rows))
    weights, count = fmpz_mat(rows).nullspace()
    for place, slot in enumerate(moving):
        if sides.get(slot) == iv.ABOVE_ZERO and any(weights[place, n] for n in range(count)):
            return prover.is_empty(problem.region().put(form.generators[slot].data, t.ONE))
    return None


def _by_factors(prover: Prover, problem: Problem) -> bool | None:
    """Take a product apart, by the sign of its simplest factor."""
    if not problem.products:
        return None
    form, product = problem.form, problem.products[-1]
    rest = problem.region([product])
    if product.signs == NIL:
        return all(prover.is_empty(rest.where(Fact(form.term(p), NIL))) for p, _ in product.factors)
    (part, count), *others = product.factors
    term, simple = form.term(part), problem.region(problem.products)
    cases = [Fact(term, frozenset({sign})) for sign in sorted(form.signs(part), key=abs)[::-1]]
    possible = [case for case in cases if not _quickly(prover, simple.where(case))]
    for case in possible:
        (sign,) = case.signs
        # A sign that the other facts imply would only make them harder to work with.
        region = rest.where(case) if len(possible) > 1 or not sign else rest
        if sign:
            region = region.where(
                problem.fact(Product(others, flipped(product.signs, sign**count)))
            )
        if (sign or 0 in product.signs) and not prover.is_empty(region):
            return False
    return True


def _quickly(prover: Prover, region: Region) -> bool:
    with prover.budget.at_most(prover.budget.spare // 6):
        return prover.is_empty(region)
    return False


def _by_sides(prover: Prover, problem: Problem) -> bool | None:
    """What is not zero is negative or positive, if it matters at all."""
    unequal = [atom for atom in problem.atoms if atom.signs == NONZERO]
    if not unequal:
        return None
    if _quickly(prover, problem.region(unequal)):
        return True
    term, rest = problem.form.term(unequal[-1].poly), problem.region(unequal[-1:])
    return all(prover.is_empty(rest.where(Fact(term, side))) for side in (POSITIVE, NEGATIVE))


def _by_counting(prover: Prover, problem: Problem) -> bool | None:
    """Between whole numbers, less than is at least one less. A few of them are tried in turn."""
    form, region = problem.form, problem.region()
    for atom in problem.atoms:
        if atom.signs in (POSITIVE, NEGATIVE) and form.is_whole(term := form.term(atom.poly)):
            (sign,) = atom.signs
            return prover.is_empty(
                problem.region([atom]).where(Fact(term - sign, atom.signs | NIL))
            )
    for name in sorted(region.integers.intersection(region.names)):
        low, high = problem.hull.get(name, LINE)[:2]
        if low is not None and high is not None and high - low < _MOST_COUNTED:
            values = range(int(low.p), int(high.p) + 1)
            return all(prover.is_empty(region.put(name, t.number(n))) for n in values)
    return None


def _by_exponentials(prover: Prover, problem: Problem) -> bool | None:
    """A sum of logarithms has the sign of its exponential less one, which is algebraic."""
    form = problem.form
    for atom in problem.atoms:
        generators = [form.generators[slot] for slot in form.slots(atom.poly)]
        logs = [each for each in generators if each.op == "log"]
        is_modest = atom.poly.total_degree() == 1 and max(map(abs, atom.poly.coeffs())) <= 24
        if is_modest and logs and (logs == generators or atom.signs == NIL):
            valued = [Fact(each.args[0], POSITIVE) for each in logs]
            same = Fact(t.elementary("exp", form.term(atom.poly)) - 1, atom.signs)
            return prover.is_empty(problem.region([atom]).where(*valued, same)) or None
    return None


def _by_definitions(prover: Prover, problem: Problem) -> bool | None:
    """Write out a building block, which is its limit where its argument vanishes."""
    region = problem.region()
    for block in t.subterms(*(fact.term for fact in region.facts)):
        if block.op != "function" or not (value := block.data.definition(block.args)):
            continue
        argument, limit = block.args[0], block.data.special([t.ZERO, *block.args[1:]])
        given = set(t.subterms(argument))
        if limit and all(node.op != "function" or node in given for node in t.subterms(value)):
            cases = ((Fact(argument, NONZERO), value), (Fact(argument, NIL), limit))
            written = ((case, region.rewritten({block: same})) for case, same in cases)
            return (
                all(prover.is_empty(each.only([case, *each.facts])) for case, each in written)
                or None
            )
    return None


def _without_radicals(prover: Prover, problem: Problem) -> bool | None:
    """In several variables a radical is dear to eliminate, and often only its sign matters."""
    form, region = problem.form, problem.region()
    slots = form.all_slots(atom.poly for atom in problem.atoms)
    radicals = [
        g for slot in slots if (g := form.generators[slot]).op == "radical" and len(g.free) > 1
    ]
    box = {f"~{prover.depth}.r{n}": iv.coarse(form.spans(g), 40) for n, g in enumerate(radicals)}
    values = dict(zip(radicals, map(t.variable, box), strict=True))
    return (bool(values) and _quickly(prover, region.within(box).rewritten(values))) or None


def _by_abstraction(prover: Prover, problem: Problem) -> bool | None:
    """What holds for any numbers in the ranges of some functions holds for the functions."""
    form, region = problem.form, problem.region()
    values: dict[Term, Term] = {}
    box, cosines, angles = {}, [], []
    for slot in reversed(form.all_slots(atom.poly for atom in problem.atoms)):
        generator = form.generators[slot]
        if generator.op == "cos":
            square = form.term(-form.coefficients(form.relations[slot], slot)[0])
            signs = form.signs(form.gen(slot)) - NIL or POSITIVE
            cosines.append([(generator, t.radical(square, 2) * sign) for sign in sorted(signs)])
        elif generator.op not in ("variable", "radical", "algebraic"):
            name = f"~{prover.depth}.{slot}"
            values[generator], box[name] = t.variable(name), iv.coarse(form.spans(generator), 40)
            if generator.op in ("atan", "asin") and t.PI in form.generators.values():
                angles.append(generator)
    if not (values or cosines) or math.prod(map(len, cosines)) > 8:
        return None
    limits = [
        Fact(t.PI / 2 + angle * way, POSITIVE if angle.op == "atan" else NONNEGATIVE)
        for angle in angles
        for way in (1, -1)
        if t.PI in values
    ]
    region = replace(region, trail=()).within(box).only([*limits, *region.facts])
    return (
        all(
            _quickly(
                prover, region.rewritten(values | {c: t.replace(v, values) for c, v in chosen})
            )
            for chosen in itertools.product(*cosines)
        )
        or None
    )


def _without_equations(prover: Prover, problem: Problem) -> bool | None:
    equations = [atom for atom in problem.atoms if atom.signs == NIL]
    return (bool(equations) and _quickly(prover, problem.region(equations))) or None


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
    _for_equations(_by_definitions),
    by_solving,
    _by_factors,
    _by_exponentials,
    _limited(by_replacing, 3),
    _by_sides,
    _by_counting,
    by_elimination,
    _by_scaling,
    _without_radicals,
    by_cells,
    _without_equations,
    _by_abstraction,
    _limited(by_bisection, 8, 4000),
    _limited(_by_definitions, 2),
    _limited(by_monotony, 2),
    _limited(by_bisection, 2),
]
