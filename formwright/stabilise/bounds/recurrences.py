"""The error bounds of a recurrence, which its loop carries along beside the states."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from ..graph import Term, split_loop
from .amounts import NOTHING, Amount
from .ranges import Range
from .rounding import Bounded, as_absolute


def carried(
    bound: Any, inside: Callable[[Mapping[Term, Bounded]], Any], loop: Term
) -> list[Bounded]:
    """``bound`` propagates errors outside the loop, and ``inside`` makes one that does so within."""
    sizes, make = bound.sizes, bound.sizes.graph.term
    (_, *given), (index, *states), steps = split_loop(loop)
    first, last, *starts = map(bound, given)
    starts = [as_absolute(sizes, start) for start in starts]
    errors = [make("unknown", data=(f"error_of_{x.data[0]}", x)) for x in states]
    doubt = make("unknown", data=("doubt", index))
    sizes.range.known |= dict.fromkeys(errors, Range(0))
    sizes.range.known[index] = Range(sizes.range(first.value).low, sizes.range(last.value).high)
    known = {x: Bounded(x, NOTHING, Amount(0, {e: 1})) for x, e in zip(states, errors, strict=True)}
    within = inside(known | {index: Bounded(index, is_whole=True)})
    nexts = [as_absolute(sizes, within(step)) for step in steps]
    is_sure = sizes.all_of([test for x in nexts for test in within.provisos(x)])

    def row(values: list[Bounded], last: Term) -> list[Term]:
        return [*(x.value for x in values), *(sizes.term(x.absolute) for x in values), last]

    width = 2 * len(states) + 1
    limits = [make("word", data=str(width)), first.value, last.value]
    limits += row(starts, sizes.graph.number(0.0))
    returns = row(nexts, sizes.apply("where", is_sure, doubt, 1))
    shape = loop.data._replace(limits=len(limits), unknowns=1 + width, results=width)
    whole = make("loop", *limits, index, *states, *errors, doubt, *returns, data=shape)
    *items, has_doubted = (make("item", whole, data=place) for place in range(width))
    values, bounds = items[: len(states)], items[len(states) :]
    sizes.range.known |= dict.fromkeys(bounds, Range(0))
    is_counted = first.is_whole and first.is_exact and last.is_exact
    test = sizes.apply("<", has_doubted, 1) if is_counted else sizes.truth(False)
    return [
        Bounded(value, NOTHING, Amount(0, {error: 1})).after(first, last, *starts).provided(test)
        for value, error in zip(values, bounds, strict=True)
    ]
