"""The stage's steps in order, for one kernel: rewrite, convert to terms, and guard."""

from __future__ import annotations

from .bounds.guard import Guarded, Result, Use, guard
from .convert import Converter
from .graph import Graph
from .variants import Variant


def stabilise(variant: Variant, convert: Converter, graph: Graph, use: Use) -> Guarded:
    """The guard's own terms go in ``graph``. The converter may have one that adds checks."""
    kernel = variant.kernel
    if kernel.accuracy.unguarded:
        return Guarded(tuple(convert.outputs(variant)), None)
    terms = convert.outputs(variant)
    sizes = map(convert, variant.rewritten.expressions[len(terms) :])
    scales = dict(zip((output.name for output in kernel.accuracy.scale), sizes, strict=True))
    results = [
        Result(term, scales.get(output.name))
        for output, term in zip(kernel.outputs, terms, strict=True)
    ]
    inputs = {convert(each): each for each in variant.inputs}
    checks = [convert(check.condition) for check in variant.checks]
    found = guard(graph, results, inputs, convert.inexact, kernel.accuracy.budget, checks, use=use)
    for old, new in found.renamed.items():
        if old in convert.steps:
            convert.steps.setdefault(new, convert.steps[old])
    return found
