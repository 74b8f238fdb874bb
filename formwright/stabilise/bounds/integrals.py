"""The error bound of an integral, which its loop works out from those of the integrand."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from ...runtime.arrays.integrals import NODE_ROUNDINGS, UNBOUNDED
from ..graph import Term, split_loop
from .amounts import NOTHING, Amount
from .ranges import Range, hull
from .rounding import Bounded, as_absolute


def integrated(
    bound: Any, inside: Callable[[Mapping[Term, Bounded]], Any], loop: Term
) -> list[Bounded]:
    """``bound`` propagates errors outside the loop, and ``inside`` makes one that does so within."""
    sizes, make = bound.sizes, bound.sizes.graph.term
    (trait, count, *given), (x,), (body, *gauges) = split_loop(loop)
    points = [as_absolute(sizes, bound(each)) for each in given]
    # The range is cut at zero, and no node lies on an end.
    sizes.range.known[x] = hull(sizes.range(p.value) for p in points[:2])._replace(avoids_zero=True)
    within = inside({x: Bounded(x, Amount(NODE_ROUNDINGS))})
    height = as_absolute(sizes, within(body), only_varying=True)
    returns = [height.value, sizes.term(height.absolute), sizes.all_of(within.provisos(height))]
    limits = [trait, count, sizes.term(height.relative), *(p.value for p in points)]
    limits += [sizes.term(p.absolute) for p in points]
    shape = loop.data._replace(runtime="integrals.guarded", limits=len(limits), results=2)
    whole = make("loop", *limits, x, *returns, *map(within.plain, gauges), data=shape)
    value, blur = (make("item", whole, data=place) for place in range(2))
    sizes.range.known[blur] = Range(0)
    result = Bounded(value, NOTHING, Amount(0, {blur: 1})).after(*points)
    return [result.provided(sizes.apply("<", blur, UNBOUNDED))]
