"""Decide algebraic inequalities exactly, by cylindrical decomposition into open cells.

The polynomials whose zeros can change any sign are projected down, one variable at a time.
Their real roots cut space into open cells, in each of which no sign changes, so one rational
point decides a whole cell. A point that lies in no such cell, and has none nearby, is where a
weak inequality is an equation or a radicand vanishes; those are looked at one by one.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from flint import ctx, fmpq, fmpq_poly

from ..expressions import terms as t
from ..expressions.balls import NoValueError, midpoint, real_roots, simplest_between
from ..expressions.terms import NIL, NONNEGATIVE, Signs, Term
from .budget import Budget, TooLargeError
from .intervals import LINE, Interval
from .normal_form import Manner, in_normal_form
from .problems import Atom, Problem, Prover
from .regions import Fact
from .ring import Poly, Ring, certain_sign
from .spans import Spans

Point = dict[str, fmpq]

_MOST_VARIABLES = 5


def by_cells(prover: Prover, problem: Problem) -> bool | None:
    form, atoms = problem.form, problem.atoms
    polys = [atom.poly for atom in atoms]
    if not form.is_algebraic(polys) or any(atom.signs == NIL for atom in atoms):
        return None
    radicals = {s: g for s in form.all_slots(polys) if (g := form.generators[s]).op == "radical"}
    radicands = [-form.coefficients(form.relations[slot], slot)[0] for slot in radicals]
    point = _open_cell(problem, [*polys, *radicands])
    if point is not None:
        prover.suspect(problem.frame, point)
        return None if problem.frame.integers & point.keys() else False
    region = problem.region()
    edges = [form.term(atom.poly) for atom in atoms if 0 in atom.signs]
    edges += [
        each.args[0]
        for each in radicals.values()
        if each.data % 2 == 0
        and not Spans(region.box, prover.budget)(each.args[0]).signs <= NONNEGATIVE
    ]
    return all(prover.is_empty(region.where(Fact(edge, NIL))) for edge in edges) or None


def _open_cell(problem: Problem, polys: list[Poly]) -> Point | None:
    """A point of the open box at which every inequality is strict."""
    form = problem.form
    names = {
        slot: form.generators[slot].data
        for slot in form.all_slots(polys)
        if form.generators[slot].op == "variable"
    }
    if len(names) > _MOST_VARIABLES:
        raise TooLargeError("it has too many variables")
    sides = {slot: problem.frame.box.get(name, LINE) for slot, name in names.items()}
    levels = _project(form, [part for poly in polys for part in form.eliminated(poly)], sides)

    def extend(point: Point, rest: Sequence[tuple[int, list[Poly]]]) -> Point | None:
        if not rest:
            return point
        (slot, cutting), *later = rest
        fixed = {each: point[name] for each, name in names.items() if name in point}
        lines = [line_of(poly.subs(fixed) if fixed else poly, slot) for poly in cutting]
        due = [
            atom
            for atom in problem.atoms
            if names[slot] in (free := form.term(atom.poly).free) and free <= {*point, names[slot]}
        ]
        for value in _between_roots(lines, sides[slot], form.budget):
            longer = {**point, names[slot]: value}
            if all(_may_hold(form, atom, longer) for atom in due):
                if (found := extend(longer, later)) is not None:
                    return found
        return None

    return extend({}, levels)


def _project(
    ring: Ring, polys: list[Poly], sides: dict[int, Interval]
) -> list[tuple[int, list[Poly]]]:
    """For each variable, the polynomials that cut its axis once the earlier ones are fixed."""
    levels, left = [], list(sides)
    # The ring's own bounds are for a smaller box than the one that is to be cut up.
    spans = Spans({ring.generators[slot].data: side for slot, side in sides.items()}, ring.budget)
    while left:
        distinct = {str(poly): poly for poly in polys}.values()
        # One that has no zero in the box cuts nothing.
        polys = [p for p in distinct if len(left) == 1 or 0 in spans(ring.term(p)).signs]
        degrees = [ring.slots(poly) for poly in polys]
        slot = min(left, key=lambda s: sum(each.get(s, 0) ** 2 for each in degrees))
        left.remove(slot)
        cutting = [poly for poly, each in zip(polys, degrees, strict=True) if slot in each]
        polys = [poly for poly, each in zip(polys, degrees, strict=True) if slot not in each]
        levels.append((slot, cutting))
        if left:
            shadows = [ring.resultant(p, q, slot) for p, q in itertools.combinations(cutting, 2)]
            for poly in cutting:
                shadows += [poly.subs({slot: end}) for end in sides[slot][:2] if end is not None]
                shadows.append(ring.coefficients(poly, slot)[-1])
                if ring.slots(poly)[slot] > 1:
                    shadows.append(ring.resultant(poly, poly.derivative(slot), slot))
            polys += [part for shadow in shadows for part, _ in ring.factor(shadow)[1]]
    return levels[::-1]


def line_of(poly: Poly, slot: int) -> fmpq_poly:
    known = {int(at[slot]): c for at, c in poly.terms()}
    return fmpq_poly([known.get(n, 0) for n in range(max(known, default=0) + 1)])


def irreducible_lines(lines: Sequence[fmpq_poly], budget: Budget) -> list[tuple[int, ...]]:
    """The distinct irreducible factors, as whole coefficients from the constant up."""
    found = []
    for line in lines:
        budget.afford(5 + line.degree() ** 2 * (4 + line.numer().height_bits() // 256) // 4)
        found += [tuple(map(int, part.coeffs())) for part, _ in line.numer().factor()[1]]
    return list(dict.fromkeys(found))


def roots_of(ring: Ring, poly: Poly) -> list[Term]:
    """The real roots of a polynomial in one generator."""
    (slot,) = ring.slots(poly)
    roots = []
    for line in irreducible_lines([line_of(poly, slot)], ring.budget):
        if len(line) == 2:
            roots.append(t.number(-line[0], line[1]))
        else:
            count = len(real_roots(line, 64))
            roots += [t.make("algebraic", data=(line, index)) for index in range(count)]
    return roots


def _between_roots(lines: Sequence[fmpq_poly], side: Interval, budget: Budget) -> Iterator[fmpq]:
    """A rational number in each open interval that the real roots leave of ``side``."""
    ends = [fmpq_poly([-end, 1]) for end in side[:2] if end is not None]
    factors = irreducible_lines([*lines, *ends], budget)
    for bits in (64, 256, 1024, 4096):
        with ctx.workprec(2 * bits):
            balls = [root for factor in factors for root in real_roots(factor, bits)]
            boxes = sorted((midpoint(each.lower()), midpoint(each.upper())) for each in balls)
        gaps = [(left[1], right[0]) for left, right in itertools.pairwise(boxes)]
        if all(low < high for low, high in gaps):
            break
    else:
        raise TooLargeError("two roots are too close to tell apart")
    inner = [simplest_between((3 * a + b) / 4, (a + 3 * b) / 4) for a, b in gaps]
    outer = [boxes[0][0].floor() - 1, boxes[-1][1].ceil() + 1] if boxes else [0]
    for value in [*inner, *map(fmpq, outer)]:
        if (side.low is None or side.low < value) and (side.high is None or value < side.high):
            yield value


def _may_hold(ring: Ring, atom: Atom, point: Point) -> bool:
    ring.budget.spend(5 + 3 * len(atom.poly))
    values = {t.variable(name): t.number(value) for name, value in point.items()}
    return bool(
        constant_signs(t.replace(ring.term(atom.poly), values), ring.budget) & atom.signs - NIL
    )


def constant_signs(constant: Term, budget: Budget) -> Signs:
    """The sign of a constant: exact if it is algebraic, and none if it has no value."""
    sign = certain_sign(constant, 128)
    if sign is not None:
        return frozenset({sign})
    try:
        return in_normal_form(
            lambda form: form.signs_of_product(form.product(*form.ratio(constant))),
            Spans({}, budget),
            budget,
            Manner(is_formal=True),
        )
    except NoValueError:
        return frozenset()
