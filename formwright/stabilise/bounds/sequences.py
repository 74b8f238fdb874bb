"""Error bounds for sequences. That of a whole one holds for each of its entries."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from operator import or_

from ..graph import Term
from .amounts import Sizes
from .ranges import Range, hull
from .rounding import Bounded


def _entry(sizes: Sizes, value: Term, sequence: Bounded, index: Bounded) -> Bounded:
    sizes.range.known[value] = sizes.range(sequence.value)
    found = Bounded(value, sequence.relative, sequence.absolute, is_whole=sequence.is_whole)
    return found if index.is_exact else found.provided(sizes.truth(False))


def _length(sizes: Sizes, value: Term, _: Bounded) -> Bounded:
    sizes.range.known[value] = Range(1, 2.0**32, True)
    return Bounded(value, is_whole=True)


def _listed(sizes: Sizes, value: Term, *entries: Bounded) -> Bounded:
    sizes.range.known[value] = hull([sizes.range(x.value) for x in entries])
    relative, absolute = (
        reduce(or_, amounts)
        for amounts in zip(*((x.relative, x.absolute) for x in entries), strict=True)
    )
    return Bounded(value, relative, absolute, is_whole=all(x.is_whole for x in entries))


RULES: dict[str, Callable[..., Bounded]] = {
    "sequences.entry": _entry,
    "sequences.length": _length,
    "sequences.listed": _listed,
}
