"""The stage's steps in order, for one kernel: rewrite, convert to terms, and guard."""

from __future__ import annotations

from .convert import Converter
from .graph import Graph
from .guard import Guarded, Result, guard
from .variants import Variant


def stabilise(variant: Variant, convert: Converter, graph: Graph, *, with_errors: bool) -> Guarded:
    """The guard's own terms go in ``graph``. The converter may have one that adds checks."""
    kernel = variant.kernel
    if kernel.accuracy.unguarded:
        return Guarded(tuple(convert.outputs(variant)), None)
    scales = {o.name: convert(variant.filled(e)) for o, e in kernel.accuracy.scale.items()}
    results = [
        Result(term, scales.get(output.name))
        for output, term in zip(kernel.outputs, convert.outputs(variant), strict=True)
    ]
    inputs = {convert(each): each for each in variant.inputs}
    found = guard(
        graph, results, inputs, convert.inexact, kernel.accuracy.budget, with_errors=with_errors
    )
    for old, new in found.renamed.items():
        if old in convert.steps:
            convert.steps.setdefault(new, convert.steps[old])
    return found
