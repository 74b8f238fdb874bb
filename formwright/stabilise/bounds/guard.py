"""The test that a routine's results are within their budget, as terms to compute beside them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Literal

from ...expressions.quantities import Input, Quantity
from ..constants import constant_bounds
from ..graph import Graph, Term, split_cases
from .amounts import Amount, Sizes, rounded
from .propagation import Propagation
from .ranges import Range, Ranges
from .rounding import ROUNDING, SMALL, Bounded, as_absolute
from .screen import screened

# What is left of a budget covers the second order, and the rounding of the bound itself.
_SPENT = 0.99

Use = Literal["cases", "blocks", "errors"]
"""What a guard is for: one case at a time, blocks of them, or blocks whose error bounds are wanted."""


@dataclass(frozen=True)
class Result:
    term: Term
    scale: Term | None = None
    """What its error is measured against, where that is larger than the result."""


@dataclass(frozen=True)
class Guarded:
    values: tuple[Term, ...]
    is_sure: Term | None
    """True where every value is within the budget. None if that is so at all inputs."""
    errors: tuple[Term, ...] = ()
    """If they were asked for, the bound on each value. It is infinite where there is none."""
    watched: tuple[Term, ...] = ()
    renamed: Mapping[Term, Term] = field(default_factory=dict)
    """What has taken the place of each term."""


def guard(
    graph: Graph,
    results: Sequence[Result],
    inputs: Mapping[Term, Input],
    inexact: Mapping[float, float],
    budget: float,
    checks: Sequence[Term],
    *,
    use: Use,
) -> Guarded:
    """First from the ranges alone, which costs nothing at run time, and else by a running bound.

    ``checks`` are the conditions that the inputs must meet.
    """
    ranges = Ranges()
    ranges.known |= {term: _declared_range(each) for term, each in inputs.items()}
    given = {
        term: Bounded(term, is_whole=isinstance(each, Quantity) and each.declared.integer)
        for term, each in inputs.items()
    }
    limit = min(_SPENT * budget / ROUNDING, SMALL)
    for is_coarse in (True, False):
        bound = Propagation(Sizes(graph, ranges, is_coarse=is_coarse), given, inexact)
        fair = [test for check in checks for test in bound.provisos(bound.roughly(check))]
        is_sure = bound.sizes.all_of([*_tests(bound, results, limit), *fair])
        if is_sure is bound.sizes.truth(True):
            return Guarded(tuple(result.term for result in results), None)
    found = [bound(result.term) for result in results]
    values = tuple(x.value for x in found)
    if use == "blocks":
        amounts = (amount for x in bound.known.values() for amount in (x.relative, x.small))
        is_sure = screened(bound.sizes, is_sure, values, {t for a in amounts for t in a.varying})
    return Guarded(
        values,
        is_sure,
        tuple(_error(bound, x.provided(*fair)) for x in found) if use == "errors" else (),
        tuple(bound.watched),
        {term: x.value for term, x in bound.known.items()},
    )


def _declared_range(each: Input) -> Range:
    if not isinstance(each, Quantity):
        return Range()
    ends = constant_bounds(each)
    low = max(
        ends.get("above", -inf), ends.get("at_least", -inf), 0 if each.is_nonnegative else -inf
    )
    high = min(ends.get("below", inf), ends.get("at_most", inf))
    return Range(low, high, bool(each.is_positive) or 0 in (ends.get("above"), ends.get("below")))


def _tests(bound: Propagation, results: Sequence[Result], limit: float) -> list[Term]:
    """Results that branch are tested within their branches, where fewer errors are possible."""
    sizes, tests = bound.sizes, []
    groups: dict[tuple[tuple[Term, ...], object], list[Result]] = defaultdict(list)
    common = Bounded(sizes.truth(True))
    relatives: list[Amount] = []
    for result in results:
        if result.term.op == "cases":
            groups[split_cases(result.term)[0], result.term.data].append(result)
            continue
        x = bound(result.term)
        common = common.after(x)
        if not x.absolute and (not result.scale or sizes.most(x.relative) <= limit):
            _merge(relatives, x.relative)
        else:
            scale = bound(result.scale) if result.scale else None
            tests.append(_within(sizes, x, scale, limit))
            for each in (x, scale) if scale else (x,):
                common = common.after(each).provided(small=each.relative)
    for (conditions, labels), group in groups.items():
        when = list(map(bound, conditions))
        common = common.after(*when)
        arms = zip(
            *([replace(r, term=t) for t in split_cases(r.term)[1]] for r in group), strict=True
        )
        sure = [sizes.all_of(_tests(bound, arm, limit)) for arm in arms]
        if any(each is not sizes.truth(True) for each in sure):
            tests.append(sizes.graph.term("cases", *(x.value for x in when), *sure, data=labels))
    tests += [test for amount in relatives for test in sizes.at_most(amount, limit)]
    return tests + bound.provisos(replace(common, small=_beyond(common.small, relatives, limit)))


def _merge(amounts: list[Amount], new: Amount) -> None:
    """One test serves two bounds that are made of the same terms."""
    for place, old in enumerate(amounts):
        if old.varying.keys() <= new.varying.keys() or new.varying.keys() <= old.varying.keys():
            amounts[place] = old | new
            return
    amounts.append(new)


def _beyond(small: Amount, tested: Sequence[Amount], limit: float) -> Amount:
    """What is not already kept far below ``SMALL`` by a test against the budget."""
    room = SMALL / limit / 1000

    def is_covered(term: Term, multiple: float) -> bool:
        return any(multiple <= room * amount.varying.get(term, 0) for amount in tested)

    return Amount(small.fixed, {t: k for t, k in small.varying.items() if not is_covered(t, k)})


def _within(sizes: Sizes, x: Bounded, scale: Bounded | None, limit: float) -> Term:
    size, fixed = sizes.magnitude(x.value), x.relative.fixed
    error = x.absolute + sizes.times(x.relative.varying_part, sizes.of(x.value))
    if fixed >= limit:
        return sizes.truth(False)
    if scale is not None:
        size = sizes.apply("max", size, sizes.magnitude(scale.value))
        # The scale may be too large by its own error. Where the two have terms in common, it is free.
        error = (error | scale.absolute * (1000 * limit * ROUNDING)) * 1.001
    if sizes.most(error) <= (limit - fixed) * sizes.range(size).least:
        return sizes.truth(True)
    if not error.varying:
        return sizes.apply(">=", size, rounded(error.fixed / (limit - fixed)))
    return sizes.apply("<=", sizes.term(error * (1 / (limit - fixed))), size)


def _error(bound: Propagation, x: Bounded) -> Term:
    sizes, x = bound.sizes, as_absolute(bound.sizes, x)
    error = sizes.term(x.absolute * (ROUNDING / _SPENT))
    if not (tests := bound.provisos(x)):
        return error
    return sizes.apply(
        "where", sizes.all_of(tests), error, sizes.graph.term("symbolic", data="inf")
    )
