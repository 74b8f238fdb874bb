"""Use an equation to be rid of a variable."""

from __future__ import annotations

from ..expressions import terms as t
from ..expressions.terms import NIL, NONNEGATIVE, NONZERO, PI, Term, elementary
from .cells import roots_of
from .problems import Atom, Problem, Prover
from .regions import Fact, Region
from .ring import Poly
from .spans import Spans


def by_solving(prover: Prover, problem: Problem) -> bool | None:
    equations = [atom for atom in problem.atoms if atom.signs == NIL]
    if any(_contradicts(problem, each) for each in equations):
        return True
    options = [parts for each in equations if (parts := _solved(problem, each)) is not None]
    if options:
        fewest = min(options, key=len)
        return all(map(prover.is_empty, fewest)) or None
    return None


def by_replacing(prover: Prover, problem: Problem) -> bool | None:
    """Where no variable can be had by itself, put in what the equation gives for a function."""
    form = problem.form
    for atom in (each for each in problem.atoms if each.signs == NIL):
        for slot, degree in form.slots(atom.poly).items():
            if degree == 1 and form.generators[slot].free:
                rest, slope = form.coefficients(atom.poly, slot)
                others = t.subterms(form.term(rest), form.term(slope))
                if 0 not in form.signs_of_product(slope) and form.generators[slot] not in others:
                    value = {form.generators[slot]: -form.term(rest) / form.term(slope)}
                    region = problem.region([atom])
                    new = region.rewritten(value)
                    if new != region and prover.is_empty(new):
                        return True
    return None


def _contradicts(problem: Problem, equation: Atom) -> bool:
    """Whether the equation makes a multiple vanish of something that does not."""
    form = problem.form
    for slot, degree in form.slots(equation.poly).items():
        lead = form.coefficients(equation.poly, slot)[-1]
        if 0 in form.signs_of_product(lead):
            continue
        for poly, signs in problem.atoms:
            while 0 not in signs and (excess := form.slots(poly).get(slot, 0) - degree) >= 0:
                top = form.coefficients(poly, slot)[-1] * form.gen(slot) ** excess
                form.budget.afford(1 + len(poly) * len(equation.poly) // 50)
                poly = poly * lead - top * equation.poly
            if 0 not in signs and form.reduced(poly).is_zero():
                return True
    return False


def _solved(problem: Problem, equation: Atom) -> list[Region] | None:
    """Regions that together hold this one, each with a variable or a degree less."""
    region, form = problem.region(), problem.form
    direct = _directly(problem, region, equation.poly)
    if direct is not None or not form.slots(equation.poly).keys() & form.relations.keys():
        return direct
    norm = equation.poly
    for slot in form.all_slots([norm]):
        if slot in form.relations and slot in form.slots(norm):
            norm = form.reduced(form.resultant(norm, form.relations[slot], slot))
    parts = [
        _directly(problem, region, part)
        for part, _ in form.factor(norm)[1]
        if 0 in form.signs(part)
    ]
    if norm.is_zero() or None in parts:
        return None
    return [each for part in parts for each in part or ()]


def _directly(problem: Problem, region: Region, poly: Poly) -> list[Region] | None:
    form = problem.form
    degrees = form.slots(poly)
    moving = [slot for slot in degrees if form.generators[slot].free]
    options: list[tuple[tuple[int, ...], str, list[Term], Poly]] = []
    for slot in moving:
        generator = form.generators[slot]
        parts = form.coefficients(poly, slot)
        others = frozenset().union(*(form.generators[s].free for s in degrees if s != slot))
        if len(degrees) == 1:
            values = roots_of(form, poly)
        elif len(parts) == 2:
            values = [-form.term(parts[0]) / form.term(parts[1])]
        elif len(parts) == 3:
            c, b, a = map(form.term, parts)
            values = [(t.radical(b**2 - a * c * 4, 2) * sign - b) / (a * 2) for sign in (1, -1)]
        else:
            continue
        for name in sorted(generator.free - others):
            found = [isolated(generator, name, value, form.spans) for value in values]
            if None not in found:
                may_vanish = 0 in form.signs_of_product(parts[-1])
                cost = (len(parts), may_vanish, name in region.integers, generator.op != "variable")
                options.append(
                    ((*cost, len(parts[-1])), name, list(filter(None, found)), parts[-1])
                )
    if not options:
        return None
    (_, lead_may_vanish, *_), name, values, lead = min(options, key=lambda option: option[0])
    if not lead_may_vanish:
        return [region.put(name, value) for value in values]
    # Where the leading coefficient vanishes, so does the rest of the polynomial.
    slot = next(slot for slot in moving if name in form.generators[slot].free)
    rest = form.term(poly - lead * form.gen(slot) ** degrees[slot])
    flat = region.only(fact for fact in region.facts if fact.term is not form.term(poly))
    steep = region.where(Fact(form.term(lead), NONZERO))
    return [
        *(steep.put(name, value) for value in values),
        flat.where(Fact(rest, NIL), Fact(form.term(lead), NIL)),
    ]


def isolated(term: Term, name: str, value: Term, spans: Spans) -> Term | None:
    """The only value of the variable at which ``term`` can be ``value``."""
    if term.op == "variable":
        return value
    inner = [each for each in term.args if name in each.free]
    if len(inner) != 1:
        return None
    (part,), rest = inner, [each for each in term.args if name not in each.free]
    if term.op == "add":
        value -= t.add(*rest)
    elif term.op == "mul" and 0 not in spans(t.mul(*rest)).signs:
        value /= t.mul(*rest)
    elif term.op == "power" and (term.data % 2 or spans(part).signs <= NONNEGATIVE) and term.data:
        value = t.radical(value, abs(term.data)) ** (1 if term.data > 0 else -1)
    elif term.op == "radical":
        value **= term.data
    elif term.op in ("exp", "log", "asin"):
        value = elementary({"exp": "log", "log": "exp", "asin": "sin"}[term.op], value)
    elif term.op == "atan":
        value = elementary("sin", value) / elementary("cos", value)
    elif term.op in ("sin", "cos"):
        # The angle must lie where the function is one to one.
        turns = (t.over_pi(part) or part / PI) - t.number(term.op == "cos", 2)
        if not spans(t.number(1, 4) - turns**2).signs <= NONNEGATIVE:
            return None
        value = (
            elementary("asin", value) if term.op == "sin" else PI / 2 - elementary("asin", value)
        )
    else:
        return None
    return isolated(part, name, value, spans)
