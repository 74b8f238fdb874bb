"""Carry error bounds through a whole graph: its arithmetic, conditions, branches and loops."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from ...runtime.floats.ratios import FAINTEST
from ..graph import BORDER, COMPARISONS, LITERALS, Term, name_of, post_order, split_loop
from . import sequences
from .amounts import NOTHING, Amount, Sizes
from .integrals import integrated
from .ranges import Range, hull
from .recurrences import carried
from .rounding import (
    ROUNDING,
    SMALL,
    Bounded,
    add,
    as_absolute,
    cheapened,
    clear_of_zero,
)
from .sensitivity import RULES
from .series import bound_product, bound_tail
from .solutions import SOLVERS

_PI_ROUNDINGS = 0.36
# Compensated summation adds no more than this to the error of each term.
_SUMMING = 2
# In a check, a side may be off by so many roundings, and a term that stays so small is a slack.
_ROUGH, _SLACK = 900, 2.0**-46


class Propagation:
    """Gives the bound on any term of one routine.

    ``given`` holds the bounds of inputs and unknowns, and ``inexact`` those of rounded constants.
    """

    def __init__(
        self, sizes: Sizes, given: Mapping[Term, Bounded], inexact: Mapping[float, float]
    ) -> None:
        self.sizes, self.inexact = sizes, inexact
        self.known = dict(given)
        self.watched: list[Term] = []
        """The terms at which a bound starts to depend on the inputs."""
        self._moved = {term: x.value for term, x in given.items() if x.value is not term}
        self._is_summand = False
        self._loops: dict[Term, list[Bounded]] = {}

    def __call__(self, term: Term) -> Bounded:
        for part in post_order([term], self._needed):
            if part not in self.known:
                parts = [self.known[each] for each in self._needed(part)]
                self.known[part] = found = cheapened(self.sizes, self._bound(part, parts))
                if _is_new_risk(found, parts) and part.op not in ("cases", "where"):
                    self.watched.append(part)
        return self.known[term]

    def _needed(self, term: Term) -> Sequence[Term]:
        if term in self.known or term.op == "item":
            return ()
        return term.args[:1] if term.data == "control.provided" else term.args

    def _bound(self, term: Term, parts: Sequence[Bounded]) -> Bounded:
        if term.op in LITERALS:
            return self._literal(term)
        if term.op == "item":
            return self._results(term.args[0])[int(term.data)]
        arguments = [*(x.value for x in parts), *map(self.plain, term.args[len(parts) :])]
        value = self.sizes.graph.term(term.op, *arguments, data=term.data)
        if term.op in ("cases", "where"):
            return self._branches(value, parts[: len(parts) // 2], parts[len(parts) // 2 :])
        if term.op in COMPARISONS:
            return self._comparison(value, *parts)
        if term.op in ("&", "|"):
            return Bounded(value).after(*parts)
        if term.data == "control.provided":
            return replace(parts[0], value=value).after(self.roughly(term.args[1]))
        if name_of(term) in sequences.RULES:
            return sequences.RULES[name_of(term)](self.sizes, value, *parts).after(*parts)
        if name_of(term) not in RULES:  # a block of which nothing is known is always in doubt
            return Bounded(value).provided(self.sizes.truth(False))
        if self._is_summand and name_of(term) == "exp":
            if self.sizes.range(parts[0].value).low < FAINTEST:
                return self._fading(term, *parts)
        return RULES[name_of(term)](self.sizes, value, *parts).after(*parts)

    def _fading(self, term: Term, x: Bounded) -> Bounded:
        """Late terms of a series would underflow, and cost the whole sum its place among floats."""
        held = self.sizes.apply("max", x.value, FAINTEST)
        value = self.sizes.graph.term(term.op, held, data=term.data)
        self.sizes.range.known[value] = Range(0, self.sizes.range(value).high)
        return RULES["ratios.faint_exp"](self.sizes, value, x).after(x)

    def plain(self, term: Term) -> Term:
        """The term with no guard, at the values that the unknowns have here."""
        moved, make = self._moved, self.sizes.graph.term
        for part in post_order([term], lambda each: () if each in moved else each.args):
            if part not in moved:
                moved[part] = make(part.op, *(moved[x] for x in part.args), data=part.data)
        return moved[term]

    def _literal(self, term: Term) -> Bounded:
        if term.op in ("word", "symbolic"):
            return Bounded(term, Amount(_PI_ROUNDINGS if term.data == "pi" else 0))
        size = self.sizes.range(term).most
        if error := self.inexact.get(size):
            return Bounded(term, Amount(error))
        return Bounded(term, is_whole=size % 1 == 0)

    def _comparison(self, value: Term, a: Bounded, b: Bounded) -> Bounded:
        if a.is_exact and (b.is_exact or value.data == BORDER):
            return Bounded(value).after(a, b)
        if b.is_exact and not self.sizes.range(b.value).most:
            gap = a
        else:
            gap = add(self.sizes, self.sizes.apply("-", a.value, b.value), a, b).after(a, b)
        return replace(clear_of_zero(self.sizes, gap), value=value).after(b)

    def roughly(self, check: Term) -> Bounded:
        """The provisos of a check on the inputs. Its sides may round, but must not be noise.

        So an input that its caller worked out to lie on a limit still passes.
        """
        sizes, result = self.sizes, Bounded(check)
        if check.op in ("&", "|"):
            return result.after(*map(self.roughly, check.args))
        if check.op not in COMPARISONS:
            return result.after(self(check))
        a, b = (self(self._without_slack(side)) for side in check.args)
        if all(not x.absolute and sizes.most(x.relative) <= _ROUGH for x in (a, b)):
            return result.after(a, b)
        a, b = (as_absolute(sizes, x) for x in (a, b))
        error = sizes.term((a.absolute + b.absolute) * (2 * ROUNDING))
        gap = sizes.magnitude(sizes.apply("-", a.value, b.value))
        room = sizes.apply("*", _ROUGH * ROUNDING, sizes.magnitude(a.value))
        return result.after(a, b).provided(sizes.apply("<=", error, sizes.apply("+", gap, room)))

    def _without_slack(self, side: Term) -> Term:
        is_moved = side.op in ("+", "-") and self.sizes.range(side.args[1]).most <= _SLACK
        return side.args[0] if is_moved else side

    def provisos(self, x: Bounded) -> list[Term]:
        return [*x.tests, *self.sizes.at_most(x.small, SMALL)]

    def _branches(self, value: Term, when: Sequence[Bounded], arms: Sequence[Bounded]) -> Bounded:
        sizes, count = self.sizes, len(when)

        def chosen(terms: Sequence[Term]) -> Term:
            return sizes.graph.term(value.op, *value.args[:count], *terms, data=value.data)

        def merged(amounts: Sequence[Amount]) -> Amount:
            return (
                Amount(0, {chosen(list(map(sizes.term, amounts))): 1}) if any(amounts) else NOTHING
            )

        relative = merged([arm.relative.varying_part for arm in arms])
        relative += max(arm.relative.fixed for arm in arms)
        is_whole = all(arm.is_whole for arm in arms)
        result = Bounded(value, relative, merged([x.absolute for x in arms]), is_whole=is_whole)
        if any(tests := [self.provisos(arm) for arm in arms]):
            result = result.provided(chosen(list(map(sizes.all_of, tests))))
        return result.after(*when)

    def _results(self, loop: Term) -> list[Bounded]:
        if loop not in self._loops:
            rule: dict[str, Callable[[Term], list[Bounded]]]
            rule = {role: partial(each, self) for role, each in SOLVERS.items()}
            rule["term"] = self._series
            rule["amplitude"] = partial(bound_tail, self)
            rule["factor"] = partial(bound_product, self)
            rule["step"] = lambda loop: carried(self, self._inside, loop)
            rule["integrand"] = lambda loop: integrated(self, self._inside, loop)
            self._loops[loop] = rule[loop.data.role](loop)
        return self._loops[loop]

    def _inside(self, unknowns: Mapping[Term, Bounded]) -> Propagation:
        outer = {t: x for t, x in self.known.items() if t.op in ("input", "unknown")}
        return Propagation(self.sizes, outer | dict(unknowns), self.inexact)

    def _items(self, loop: Term) -> list[Term]:
        return [self.sizes.graph.term("item", loop, data=i) for i in range(loop.data.results)]

    def _between(self, low: Term, high: Term) -> Range:
        ends = [self.sizes.range(self(end).value) for end in (low, high)]
        return hull(ends)._replace(avoids_zero=all(x.is_nonzero and x.side > 0 for x in ends))

    def _series(self, loop: Term) -> list[Bounded]:
        """The loop adds up the bounds beside the terms, and is unbounded if a proviso fails."""
        sizes = self.sizes
        limits, (index,), (body,) = split_loop(loop)
        ends, reach = list(map(self, limits)), self._between(*limits)
        first, last = (sizes.range(end.value) for end in ends)
        # Limits in reverse run strictly between themselves, so the index stays within them too.
        is_counted_up = first.low > 0 and last.low >= 0
        sizes.range.known[index] = Range(max(reach.low, 1), reach.high) if is_counted_up else reach
        inside = self._inside({index: Bounded(index, is_whole=True)})
        inside._is_summand = True
        term = inside(body)
        term = as_absolute(sizes, replace(term, relative=term.relative + _SUMMING))
        error = sizes.term(term.absolute)
        if tests := self.provisos(term):
            error = sizes.apply("where", sizes.all_of(tests), error, 1e200)
        shape = loop.data._replace(runtime="guard.series", results=2)
        parts = [*(end.value for end in ends), index, term.value, error]
        total, bound = self._items(sizes.graph.term("loop", *parts, data=shape))
        sizes.range.known[bound] = Range(0)
        result = Bounded(total, Amount(1), Amount(0, {bound: 1})).after(*ends)
        result = result.provided(sizes.apply("<", bound, 1e200))
        return [result if all(x.is_exact for x in ends) else result.provided(sizes.truth(False))]


def _is_new_risk(found: Bounded, parts: Sequence[Bounded]) -> bool:
    def is_open(x: Bounded) -> bool:
        return bool(x.absolute or x.relative.varying)

    if found.value.op in ("+", "-") and found.absolute and found.relative.fixed <= 1:
        return True
    is_tested = any(all(test not in x.tests for x in parts) for test in found.tests)
    return is_tested or (is_open(found) and not any(map(is_open, parts)))
