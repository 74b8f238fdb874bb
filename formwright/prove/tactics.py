"""The smaller ways to show that a region is empty."""

from __future__ import annotations

import itertools
import math
from dataclasses import replace

from flint import fmpz_mat

from ..expressions import terms as t
from ..expressions.terms import NEGATIVE, NIL, NONNEGATIVE, NONZERO, POSITIVE, Term
from . import intervals as iv
from .intervals import LINE
from .problems import Problem, Product, Prover
from .regions import Fact, Region, flipped

_MOST_COUNTED = 40


def by_scaling(prover: Prover, problem: Problem) -> bool | None:
    """If a change of units leaves every sign as it is, one positive variable may be taken as 1."""
    form, box = problem.form, problem.frame.box
    polys = [atom.poly for atom in problem.atoms]
    slots = form.all_slots(polys)
    if len(slots) < 3 or problem.products or not form.is_algebraic(polys):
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


def by_factors(prover: Prover, problem: Problem) -> bool | None:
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


def by_sides(prover: Prover, problem: Problem) -> bool | None:
    """What is not zero is negative or positive, if it matters at all."""
    unequal = [atom for atom in problem.atoms if atom.signs == NONZERO]
    if not unequal:
        return None
    if _quickly(prover, problem.region(unequal)):
        return True
    term, rest = problem.form.term(unequal[-1].poly), problem.region(unequal[-1:])
    return all(prover.is_empty(rest.where(Fact(term, side))) for side in (POSITIVE, NEGATIVE))


def by_counting(prover: Prover, problem: Problem) -> bool | None:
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


def by_exponentials(prover: Prover, problem: Problem) -> bool | None:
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


def by_definitions(prover: Prover, problem: Problem) -> bool | None:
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


def without_radicals(prover: Prover, problem: Problem) -> bool | None:
    """In several variables a radical is dear to eliminate, and often only its sign matters."""
    form, region = problem.form, problem.region()
    slots = form.all_slots(atom.poly for atom in problem.atoms)
    radicals = [
        g for slot in slots if (g := form.generators[slot]).op == "radical" and len(g.free) > 1
    ]
    box = {f"~{prover.depth}.r{n}": iv.coarse(form.spans(g), 40) for n, g in enumerate(radicals)}
    values = dict(zip(radicals, map(t.variable, box), strict=True))
    return (bool(values) and _quickly(prover, region.within(box).rewritten(values))) or None


def by_abstraction(prover: Prover, problem: Problem) -> bool | None:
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


def without_equations(prover: Prover, problem: Problem) -> bool | None:
    equations = [atom for atom in problem.atoms if atom.signs == NIL]
    return (bool(equations) and _quickly(prover, problem.region(equations))) or None
