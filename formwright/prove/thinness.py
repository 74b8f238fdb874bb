"""Show that the zeros of a term fill no stretch of a region, so that they may be let pass."""

from __future__ import annotations

import random

from ..expressions import terms as t
from ..expressions.balls import NoValueError
from ..expressions.terms import FALSE, NIL, NONZERO, TRUE, Term
from .budget import TooLargeError
from .cases import Cases, implies
from .intervals import LINE, inside
from .normal_form import Manner, NormalForm, in_normal_form
from .regions import Region
from .ring import certain_sign
from .spans import Spans


def has_thin_zeros(
    cases: Cases, region: Region, term: Term, path: tuple[Term, ...], indices: frozenset[str]
) -> bool:
    """``indices`` are those of sums, for which one bad term is enough to spoil the whole."""
    spans = Spans(region.box, cases.budget)
    if 0 not in spans(term).signs:
        return True
    is_stepped = not term.free.isdisjoint(indices) or any(map(t.is_floor, t.subterms(term)))
    if not is_stepped and "if" not in term.ops and _is_nowhere_flat(term, spans, cases):
        return True
    with cases.budget.at_most(cases.budget.spare // (2 if is_stepped else 40)):
        if cases.holds(region, implies(list(path), t.has_sign(term, NONZERO))):
            return True
    branch = None if is_stepped else next((n for n in t.subterms(term) if n.op == "if"), None)
    if branch is None:
        return False
    test = next(node for node in t.subterms(branch.args[0]) if node.op == "compare")
    gap = test.args[0] - test.args[1]
    # The border itself is left out, if that too is thin.
    sides = [NIL] if not has_thin_zeros(cases, region, gap, path, indices) else []
    for signs in (*sides, t.NEGATIVE, t.POSITIVE):
        rest = t.replace(term, {test: TRUE if signs <= test.data else FALSE})
        longer = (*path, t.has_sign(gap, signs))
        if rest is term or not has_thin_zeros(cases, region, rest, longer, indices):
            if not cases.holds(region, implies(list(longer), FALSE)):
                return False
    return True


def _is_nowhere_flat(term: Term, spans: Spans, cases: Cases) -> bool:
    """An analytic function is zero on a stretch only if it is so throughout.

    One with radicals is analytic on each side of their branch points, and is not zero throughout
    any of those parts if the product of its conjugates is not.
    """
    if not any(node.op == "radical" and node.free for node in t.subterms(term)):
        generator = random.Random(0)
        point = {
            t.variable(name): t.number(inside(spans.box.get(name, LINE), False, generator))
            for name in sorted(term.free)
        }
        if certain_sign(t.replace(term, point), 128):
            return True

    def has_a_norm(form: NormalForm) -> bool:
        for part, _ in form.factor(top := form.ratio(term).top)[1]:
            for slot in form.all_slots([part]):
                if form.generators[slot].op == "radical" and slot in form.slots(part):
                    part = form.reduced(form.resultant(part, form.relations[slot], slot))
            if part.is_zero():
                return False
        return not top.is_zero()

    try:
        return in_normal_form(has_a_norm, spans, cases.budget, Manner(is_formal=True))
    except (TooLargeError, NoValueError):
        return False
