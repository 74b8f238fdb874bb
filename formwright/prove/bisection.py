"""Cut the box in pieces, until in each of them intervals show that some fact fails."""

from __future__ import annotations

from collections import deque
from functools import cache

from flint import fmpq

from ..expressions import terms as t
from ..expressions.balls import simplest_between
from ..expressions.calculus import NoDerivativeError, derivative
from ..expressions.terms import NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE, Term
from . import intervals as iv
from .domains import demands
from .intervals import LINE, Interval
from .problems import Problem, Prover
from .regions import Fact, Region
from .spans import Box, Spans

_MOST_VARIABLES = 5
_HIGHEST_ORDER = 8
_LARGEST_SLOPE = 1500
_DEEPEST = 120


def by_bisection(prover: Prover, problem: Problem) -> bool | None:
    return bisect(prover, problem.region(), problem.hull)


def bisect(prover: Prover, region: Region, hull: Box) -> bool | None:
    names = region.names
    if not 0 < len(names) <= _MOST_VARIABLES:
        return None
    whole = {name: hull.get(name, LINE) for name in names}
    judge = _Judge(prover, region, whole)
    pieces: deque[tuple[Box, int]] = deque([(whole, 0)])
    while pieces:
        box, depth = pieces.popleft()
        # Slopes are dear, so they are tried only once each side has been cut again.
        if judge.rules_out(box, with_slopes=depth % len(names) == 0):
            continue
        middle = {name: _middle(side, name in region.integers) for name, side in box.items()}
        wide = [name for name in names if not box[name].is_point]
        if not wide and prover.is_empty(region.within(box)):
            continue
        spans = Spans({name: iv.point(value) for name, value in middle.items()}, prover.budget)
        is_inside = all(spans(term).signs <= signs for term, signs in region.facts)
        if is_inside or not wide or depth > _DEEPEST:
            prover.suspect(region, middle)
            return False if is_inside else None
        name = wide[depth % len(wide)]
        cut = middle[name]
        step = 1 if name in region.integers else 0
        for half in (Interval(None, cut), Interval(cut + step)):
            if not (side := iv.meet(box[name], half)).is_empty:
                pieces.append(({**box, name: side}, depth + 1))
    return True


def _middle(side: Interval, is_whole: bool) -> fmpq:
    """A simple number well inside, since that is where two sides of an inequality tend to touch."""
    low, high = side[:2]
    if (low is None or low < 0) and (high is None or high > 0):
        return fmpq()
    if low is None or (high is not None and high <= 0 and low < 0):
        return -_middle(iv.negative(side), is_whole) - (is_whole and not side.is_point)
    if high is None or high > 16 * (low + 1):
        return fmpq((2 * low).floor() + 1)
    middle = simplest_between((2 * low + high) / 3, (low + 2 * high) / 3)
    return fmpq(((low + high) / 2).floor()) if is_whole else middle


class _Judge:
    def __init__(self, prover: Prover, region: Region, whole: Box) -> None:
        self._prover, self._region, self._whole = prover, region, whole
        self._slope = cache(_slope)
        self._signed = cache(Term.__mul__)
        self._demands = cache(_smooth_demands)
        self._vanishes = cache(self._is_zero_on_face)

    def rules_out(self, box: Box, with_slopes: bool) -> bool:
        spans = Spans(box, self._prover.budget)
        facts = self._region.facts[::-1]
        if any(not spans(term).signs & signs for term, signs in facts):
            return True
        return with_slopes and any(
            self._is_smooth(term, spans)
            and (
                not self._centred(term, spans).signs & signs
                or any(
                    self._shows(self._signed(term, s), spans, 0 in signs)
                    for s in sorted(NONZERO - signs)
                )
            )
            for term, signs in facts[:2]
        )

    def _is_smooth(self, term: Term, spans: Spans) -> bool:
        facts = self._demands(term)
        return facts is not None and all(spans(part).signs <= signs for part, signs in facts)

    def _centred(self, term: Term, spans: Spans) -> Interval:
        """The value at the middle, and what the slopes can add to it."""
        middle = {name: iv.point(_middle(spans.box[name], False)) for name in sorted(term.free)}
        total = Spans(middle, self._prover.budget)(term)
        for name, centre in middle.items():
            slope = self._slope(term, name)
            reach = iv.plus(spans.box[name], iv.negative(centre))
            total = iv.plus(total, iv.times(spans(slope) if slope else LINE, reach))
        return total

    def _shows(
        self, term: Term, spans: Spans, strictly: bool, along: str = "", order: int = 0
    ) -> bool:
        """Whether a smooth term is not negative, or is positive, by its slope and one face."""
        if spans(term).signs <= (POSITIVE if strictly else NONNEGATIVE):
            return True
        for name in [along] if along else sorted(term.free):
            side, slope = spans.box[name], self._slope(term, name)
            if side.is_point or slope is None or order >= _HIGHEST_ORDER:
                continue
            for end, is_open, inward in (
                (side.low, side.low_open, 1),
                (side.high, side.high_open, -1),
            ):
                if end is None:
                    continue
                face = Spans({**spans.box, name: iv.point(end)}, self._prover.budget)
                if not self._is_smooth(term, face):
                    continue
                rate = self._signed(slope, inward)
                if spans(rate).signs <= NONNEGATIVE and self._shows(term, face, strictly):
                    return True
                # Higher slopes help only where it starts from zero, or has no other end.
                signs = face(term).signs
                is_tail = not side.is_bounded and signs <= POSITIVE
                if is_tail and self._shows(rate, spans, False, name, order + 1):
                    return True
                if 0 in signs and (is_open or not strictly) and self._vanishes(term, name, end):
                    if self._shows(rate, spans, strictly, name, order + 1):
                        return True
        return False

    def _is_zero_on_face(self, term: Term, name: str, end: fmpq) -> bool:
        """Or at least is nowhere negative there."""
        if end.height_bits() > 6 and end not in self._whole[name][:2]:
            return False
        face = Region(self._whole).without(name)
        value = t.replace(term, {t.variable(name): t.number(end)})
        with self._prover.budget.at_most(5000):
            return self._prover.is_empty(face.where(Fact(value, NEGATIVE)))
        return False


def _slope(term: Term, name: str) -> Term | None:
    try:
        slope = derivative(term, t.variable(name))
    except NoDerivativeError:
        return None
    return slope if t.size(slope) <= _LARGEST_SLOPE else None


def _smooth_demands(term: Term) -> list[Fact] | None:
    found = [demands(node, "smooth") for node in t.subterms(term)]
    return None if None in found else [fact for facts in found for fact in facts or ()]
