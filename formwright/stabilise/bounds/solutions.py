"""The error of what a solver finds: what is left of its equations, over their slopes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

from ...runtime.linear import symmetric
from ...runtime.search.hollows import ASIDE
from ...runtime.search.outcomes import FREE, HIGH, KINK, LOW
from ..graph import Term, name_of, post_order, split_loop
from .amounts import NOTHING, Amount, Sizes
from .ranges import Range
from .rounding import ROUNDING, Bounded, as_absolute, as_relative, clear_of_zero

_MAY_BEND = ("cases", "where", "min", "max", "abs", "sign", "loop")
# The value of a rival minimum has no bound of its own. It is taken to be off by no more than so
# many times the winner's error, and so many roundings.
_RIVAL_ERRORS, _RIVAL_ROUNDINGS = 16, 4000


class Bounds(Protocol):
    """What these rules need of a ``Propagation``."""

    sizes: Sizes

    def __call__(self, term: Term) -> Bounded: ...
    def plain(self, term: Term) -> Term: ...
    def _inside(self, unknowns: Mapping[Term, Bounded]) -> Bounds: ...
    def _items(self, loop: Term) -> list[Term]: ...
    def _between(self, low: Term, high: Term) -> Range: ...
    def _branches(
        self, value: Term, when: Sequence[Bounded], arms: Sequence[Bounded]
    ) -> Bounded: ...


class _Solved(NamedTuple):
    unknowns: tuple[Term, ...]
    returns: tuple[Term, ...]
    ranges: list[tuple[Term, ...]]
    """The low and the high end of each unknown."""
    found: list[Term]


def _solved(bound: Bounds, loop: Term) -> _Solved:
    limits, unknowns, returns = split_loop(loop)
    limits = limits[-3 * len(unknowns) :]  # a word may come first
    ranges = [limits[3 * place :][:2] for place in range(len(unknowns))]
    found = bound._items(bound.plain(loop))
    for x, ends in zip(found, ranges, strict=False):
        bound.sizes.range.known[x] = bound._between(*ends)
    return _Solved(unknowns, returns, ranges, found)


def _at(bound: Bounds, solved: _Solved, point: Sequence[Bounded]) -> Bounds:
    return bound._inside(dict(zip(solved.unknowns, point, strict=False)))


def _leftover(sizes: Sizes, residual: Bounded) -> Bounded:
    """How far from zero the true residual may be: what is left of it, and its error."""
    left = Amount(0, {sizes.magnitude(residual.value): 1.001 / ROUNDING})
    return replace(residual, absolute=residual.absolute + left).provided(small=residual.relative)


def _shifts(sizes: Sizes, slopes: Sequence[Sequence[Term]], left: Sequence[Amount]) -> list[Amount]:
    """The size of the inverse of a matrix, entry by entry, times what is left of each equation."""
    if len(left) == 1:
        return [sizes.over(left[0], slopes[0][0])]
    if len(left) == 2:
        (a, b), (c, d) = slopes
        determinant = sizes.apply("-", sizes.apply("*", a, d), sizes.apply("*", b, c))
        pulls = [
            sizes.times(left[0], sizes.of(first)) + sizes.times(left[1], sizes.of(second))
            for first, second in ((d, b), (c, a))
        ]
        return [sizes.over(pull, determinant) for pull in pulls]
    given = [*(entry for row in slopes for entry in row), *map(sizes.term, left)]
    shifts = [sizes.apply("systems.spread", place, *given) for place in range(len(left))]
    sizes.range.known |= dict.fromkeys(shifts, Range(0))
    return [Amount(0, {shift: 1}) for shift in shifts]


def _of_root(bound: Bounds, loop: Term) -> list[Bounded]:
    sizes, solved = bound.sizes, _solved(bound, loop)
    count, inside = len(solved.unknowns), _at(bound, solved, list(map(Bounded, solved.found)))
    left = [_leftover(sizes, inside(residual)) for residual in solved.returns[:count]]
    slopes = list(map(inside.plain, solved.returns[count:]))
    rows = [slopes[count * place :][:count] for place in range(count)]
    shifts = _shifts(sizes, rows, [each.absolute for each in left])
    return [
        as_relative(sizes, Bounded(x, NOTHING, shift).after(*left))
        for x, shift in zip(solved.found, shifts, strict=True)
    ]


def _of_minimum(bound: Bounds, loop: Term) -> list[Bounded]:
    sizes, solved = bound.sizes, _solved(bound, loop)
    count = len(solved.unknowns)
    if len(solved.found) == count + 1:  # the local search, which gives no sides and has no rival
        *places, least = _where_level(bound, solved, [None] * count)
        return [*(as_relative(sizes, x) for x in places), least]
    *sides, lead = solved.found[count + 1 :]
    ends = loop.args[0].data
    may_be_held = [set(ends[2 * place :][:2]) & set("[]") for place in range(count)]
    held = [side if may else None for side, may in zip(sides, may_be_held, strict=True)]
    *places, least = results = _where_level(bound, solved, held)
    if count == 1:
        *places, least = _or_at_kink(bound, solved, results)
    error = as_absolute(sizes, replace(least, relative=least.relative + _RIVAL_ROUNDINGS)).absolute
    is_ahead = sizes.apply(">", lead, sizes.term(error * (_RIVAL_ERRORS * ROUNDING)))
    behind = _size(sizes, sizes.apply("max", sizes.apply("neg", lead), 0))
    least = replace(least, absolute=least.absolute + behind * (1 / ROUNDING))
    places = [x.after(least).provided(is_ahead) for x in places]
    return [
        *(as_relative(sizes, x) for x in places),
        least,
        *(_side(bound, *each) for each in zip(sides, places, solved.ranges, strict=True)),
        Bounded(lead),
    ]


def _where_level(bound: Bounds, solved: _Solved, sides: Sequence[Term | None]) -> list[Bounded]:
    """The places and the value. A held unknown has its end's error, and a slope of certain sign."""
    sizes, count = bound.sizes, len(sides)
    free = [side and sizes.apply("==", side, FREE) for side in sides]

    def if_free(places: Sequence[int], term: Term, otherwise: float) -> Term:
        tests = [test for place in places if (test := free[place])]
        return sizes.apply("where", sizes.all_of(tests), term, otherwise) if tests else term

    point = [
        _on_end(bound, x, side, ends) if side else Bounded(x)
        for x, side, ends in zip(solved.found, sides, solved.ranges, strict=False)
    ]
    inside = _at(bound, solved, point)
    slopes = list(map(inside, solved.returns[1 : count + 1]))
    left = [_leftover(sizes, slope) for slope in slopes]
    for place, is_free in enumerate(free):
        if is_free:
            is_pushed = sizes.all_of(clear_of_zero(sizes, slopes[place]).tests)
            amount = _size(sizes, if_free([place], sizes.term(left[place].absolute), 0))
            left[place] = replace(left[place], absolute=amount)
            left[place] = left[place].provided(sizes.apply("|", is_free, is_pushed))
    curvatures = symmetric(list(map(inside.plain, solved.returns[count + 1 :])), count)
    reduced = [
        [if_free([i, j], entry, i == j) for j, entry in enumerate(row)]
        for i, row in enumerate(curvatures)
    ]
    shifts = _shifts(sizes, reduced, [each.absolute for each in left])
    value = inside(solved.returns[0]).after(*left)
    rises = (sizes.times(x.absolute, shift) for x, shift in zip(left, shifts, strict=True))
    absolute = value.absolute + sum(rises, NOTHING) * ROUNDING
    return [
        *(
            replace(x, absolute=x.absolute + shift).after(*left)
            for x, shift in zip(point, shifts, strict=True)
        ),
        replace(value, value=solved.found[count], relative=value.relative + 2, absolute=absolute),
    ]


def _size(sizes: Sizes, term: Term) -> Amount:
    sizes.range.known[term] = Range(0)
    return Amount(0, {term: 1})


def _on_end(bound: Bounds, x: Term, side: Term, ends: Sequence[Term]) -> Bounded:
    sizes, result = bound.sizes, Bounded(x)
    for end, which in zip(map(bound, ends), (LOW, HIGH), strict=True):
        end = as_absolute(sizes, end)
        result = result.after(end)
        if end.absolute:
            error = sizes.apply(
                "where", sizes.apply("==", side, which), sizes.term(end.absolute), 0
            )
            result = replace(result, absolute=result.absolute + _size(sizes, error))
    return result


def _or_at_kink(bound: Bounds, solved: _Solved, level: Sequence[Bounded]) -> list[Bounded]:
    """At a kink the slope certainly falls just before the place, and rises just after it."""
    sizes, (x, least, side, _) = bound.sizes, solved.found
    steps = post_order(solved.returns[:1], lambda term: term.args)
    if not any(name_of(step) in _MAY_BEND for step in steps):
        return [each.provided(sizes.apply("!=", side, KINK)) for each in level]
    objective, slope, _ = solved.returns
    offset = sizes.apply("*", ASIDE, sizes.apply("abs", x))
    at_place = _at(bound, solved, [Bounded(x)]).plain(objective)
    gap = Amount(0, {sizes.magnitude(sizes.apply("-", at_place, least)): 1 / ROUNDING})
    value = Bounded(least, Amount(2), gap)
    for way, sign in (("-", "<"), ("+", ">=")):
        beside = _at(bound, solved, [Bounded(sizes.apply(way, x, offset))])
        height, rate = as_absolute(sizes, beside(objective)), beside(slope)
        value = replace(value, absolute=value.absolute + height.absolute)
        value = value.after(height, clear_of_zero(sizes, rate))
        value = value.provided(sizes.apply(sign, rate.value, 0))
    place = Bounded(x, Amount(ASIDE / ROUNDING + 2)).after(value)
    is_kink = sizes.apply("==", side, KINK)
    either = sizes.graph.term("cases", is_kink, x, x, data=("kink", "level"))
    merged = [
        replace(bound._branches(either, [Bounded(is_kink)], arms), value=arms[0].value)
        for arms in zip((place, value), level, strict=True)
    ]
    return [as_absolute(sizes, merged[0]), merged[1]]


def _side(bound: Bounds, side: Term, x: Bounded, ends: Sequence[Term]) -> Bounded:
    """An unknown that was found free must be so whichever way the errors fall."""
    sizes, clear = bound.sizes, []
    for end in (as_absolute(sizes, bound(end)) for end in ends):
        blur = sizes.term((x.absolute + end.absolute) * (2 * ROUNDING))
        clear.append(sizes.apply(">", sizes.magnitude(sizes.apply("-", x.value, end.value)), blur))
    is_sure = sizes.apply("|", sizes.apply("!=", side, FREE), sizes.all_of(clear))
    return Bounded(side, is_whole=True).after(x).provided(is_sure)


SOLVERS: dict[str, Callable[[Bounds, Term], list[Bounded]]] = {
    "residual": _of_root,
    "objective": _of_minimum,
}
