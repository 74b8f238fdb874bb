"""The bounds on an infinite sum and on a product. Their loops work them out beside the values."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..graph import Term, split_loop
from .amounts import Amount
from .ranges import Range
from .rounding import Bounded, as_absolute

_UNBOUNDED = 1e200


def bound_tail(outer: Any, loop: Term) -> list[Bounded]:
    """``outer`` is the ``Propagation``. The error includes that of leaving out the late terms."""
    sizes = outer.sizes
    (first, onset, horizon, knee, *others), (index,), (amplitude, envelope) = split_loop(loop)
    start, trend, *wave = map(outer, (first, *others))
    sizes.range.known[index] = Range(sizes.range(start.value).low)
    is_whole = loop.data.runtime == "series.stepwise"
    inside = outer._inside({index: Bounded(index, is_whole=is_whole)})
    inside._is_summand = True
    value, error = _with_error(outer, inside(amplitude))
    wave = [as_absolute(sizes, x) for x in wave]
    # Any onset, horizon or knee near the true one will do.
    limits = [start.value, *map(outer.plain, (onset, horizon, knee)), trend.value]
    limits += [x.value for x in wave] + [sizes.term(x.absolute) for x in wave]
    result = _guarded(outer, loop, limits, [value, inside(envelope).value, error])
    is_exact = [] if start.is_exact else [sizes.truth(False)]
    return [result.after(start, trend, *wave).provided(*is_exact)]


def bound_product(outer: Any, loop: Term) -> list[Bounded]:
    sizes = outer.sizes
    limits, (index,), (factor,) = split_loop(loop)
    ends, reach = list(map(outer, limits)), outer._between(*limits)
    first, last = (sizes.range(end.value) for end in ends)
    is_counted_up = first.low > 0 and last.low >= 0
    sizes.range.known[index] = Range(max(reach.low, 1), reach.high) if is_counted_up else reach
    inside = outer._inside({index: Bounded(index, is_whole=True)})
    result = _guarded(outer, loop, [x.value for x in ends], _with_error(outer, inside(factor)))
    is_exact = [] if all(x.is_exact for x in ends) else [sizes.truth(False)]
    return [result.after(*ends).provided(*is_exact)]


def _with_error(outer: Any, x: Bounded) -> tuple[Term, Term]:
    sizes, x = outer.sizes, as_absolute(outer.sizes, x)
    error = sizes.term(x.absolute)
    if tests := outer.provisos(x):
        error = sizes.apply("where", sizes.all_of(tests), error, _UNBOUNDED)
    return x.value, error


def _guarded(outer: Any, loop: Term, limits: Sequence[Term], returns: Sequence[Term]) -> Bounded:
    sizes, runtime = outer.sizes, loop.data.runtime.replace(".", ".guarded_")
    shape = loop.data._replace(runtime=runtime, limits=len(limits), results=2)
    guarded = sizes.graph.term("loop", *limits, *split_loop(loop)[1], *returns, data=shape)
    total, bound = outer._items(guarded)
    sizes.range.known[bound] = Range(0)
    result = Bounded(total, absolute=Amount(0, {bound: 1}))
    return result.provided(sizes.apply("<", bound, _UNBOUNDED / 2**60))
