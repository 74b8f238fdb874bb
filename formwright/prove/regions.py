"""A set of points, given by a box and the signs of some terms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..expressions import terms as t
from ..expressions.balls import sign_of
from ..expressions.terms import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, Signs, Term
from . import intervals as iv
from .budget import Budget
from .intervals import LINE, Interval
from .spans import Box, Spans


class Fact(NamedTuple):
    """The term, which has no branches, has a value and it has one of these signs."""

    term: Term
    signs: Signs


def flipped(signs: Signs, sign: int = -1) -> Signs:
    return frozenset(sign * each for each in signs)


def facts_of(term: Term, interval: Interval) -> list[Fact]:
    ends = [
        (interval.low, POSITIVE if interval.low_open else NONNEGATIVE),
        (interval.high, NEGATIVE if interval.high_open else NONPOSITIVE),
    ]
    return [Fact(term - t.number(end), signs) for end, signs in ends if end is not None]


@dataclass(frozen=True)
class Region:
    """The last fact is the one most likely to make it empty."""

    box: Box = field(default_factory=dict)
    facts: tuple[Fact, ...] = ()
    integers: frozenset[str] = frozenset()
    trail: tuple[tuple[str, Term], ...] = ()
    """The variables that were put in terms of others, to say where a point of this came from."""

    @property
    def names(self) -> list[str]:
        return sorted(frozenset().union(*(fact.term.free for fact in self.facts)))

    def where(self, *facts: Fact) -> Region:
        """With these facts too. One that only bounds a variable goes into the box."""
        box, kept = dict(self.box), list(self.facts)
        for fact in facts:
            bounds = [
                each for each in _linear_parts(fact.term) if each[1].op == each[2].op == "number"
            ]
            if bounds and fact.signs != t.NONZERO:
                name, slope, rest = bounds[0]
                box[name] = self._narrowed(
                    name, box, _bound(iv.point(slope.data), iv.point(rest.data), fact)
                )
            elif fact.term.op != "number" or sign_of(fact.term.data) not in fact.signs:
                kept.append(fact)
        return replace(self, box=box, facts=tuple(dict.fromkeys(kept)))

    def only(self, facts: Iterable[Fact]) -> Region:
        return replace(self, facts=()).where(*facts)

    def within(self, box: Box) -> Region:
        return replace(self, box={**self.box, **box})

    def without(self, name: str) -> Region:
        """What is known that does not concern this variable, which is then free and real."""
        box = {other: interval for other, interval in self.box.items() if other != name}
        facts = tuple(fact for fact in self.facts if name not in fact.term.free)
        return replace(self, box=box, facts=facts, integers=self.integers - {name})

    def put(self, name: str, value: Term) -> Region:
        """The part in which the variable is ``value``."""
        values = {t.variable(name): value}
        facts = [Fact(t.replace(term, values), signs) for term, signs in self.facts]
        rest = replace(self.without(name), trail=(*self.trail, (name, value)))
        return rest.only([*facts_of(value, self.box.get(name, LINE)), *facts])

    def rewritten(self, values: Mapping[Term, Term]) -> Region:
        return self.only(Fact(t.replace(term, values), signs) for term, signs in self.facts)

    def hull(self, budget: Budget) -> Box:
        """The box, narrowed by each fact that is linear in a variable. A side may be empty."""
        box = dict(self.box)
        bounds = [(fact, each) for fact in self.facts for each in _linear_parts(fact.term)]
        for _ in range(2):
            if any(side.is_empty for side in box.values()):
                break
            spans = Spans(dict(box), budget)
            for fact, (name, slope, rest) in bounds:
                if 0 not in spans(slope).signs:
                    bound = iv.coarse(_bound(spans(slope), spans(rest), fact), 48)
                    box[name] = self._narrowed(name, box, bound)
        return box

    def _narrowed(self, name: str, box: Box, bound: Interval) -> Interval:
        side = iv.meet(box.get(name, LINE), bound)
        return iv.whole_numbers(side) if name in self.integers else side


def _bound(slope: Interval, rest: Interval, fact: Fact) -> Interval:
    return iv.times(iv.plus(iv.with_signs(fact.signs), iv.negative(rest)), iv.inverse(slope))


def _linear_parts(term: Term) -> Iterator[tuple[str, Term, Term]]:
    """Each way to read the term as a constant times a variable, plus the rest."""
    parts = term.args if term.op == "add" else (term,)
    for place, part in enumerate(parts):
        factors = part.args if part.op == "mul" else (part,)
        moving = [each for each in factors if each.free]
        if len(moving) == 1 and moving[0].op == "variable":
            slope = t.mul(*(each for each in factors if not each.free))
            rest = t.add(*parts[:place], *parts[place + 1 :])
            if moving[0].data not in rest.free and slope is not t.ZERO:
                yield moving[0].data, slope, rest
