"""Lower a whole module for one target: each kernel's checks, defaults, outputs and guard."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import sympy as sp

from ..declare.modules import Module
from ..errors import reported_at
from ..expressions.kernels import Kernel
from ..expressions.names import ends_name, entry_name, public_name
from ..stabilise.bounds.guard import Use
from ..stabilise.convert import Converter
from ..stabilise.graph import Graph, Term
from ..stabilise.kernels import stabilise
from ..stabilise.variants import Variant, variant_of
from .graph import Confirm, Require, Routine, UseDefault
from .magnitudes import WatchedGraph
from .schedule import Context, Routines, Scheduler

Target = Literal["arrays", "floats", "exact"]


def lower_module(module: Module, target: Target) -> list[Routine]:
    """The module's routines, each after those that it calls.

    On arrays a guarded kernel returns, after its results, where they are sure. If its error is
    measured against a peak, their error bounds come last. On floats it raises when in doubt.
    """
    graph, routines = Graph(), Routines()
    for kernel in module.kernels.values():
        routines.names.claim(entry_name(kernel.name))
    for kernel in module.kernels.values():
        with reported_at(kernel.place, kernel.full_name):
            terms = WatchedGraph(graph) if target == "floats" else graph
            convert = Converter(terms, kernel, exact=target == "exact")
            context = Context(graph, routines, convert.steps)
            entry = _lower(variant_of(kernel), target, convert, context)
            if target == "arrays" and peak_ends(kernel):
                routines.all.append(_peak_ends(kernel, convert, context))
            if target == "exact":
                routines.all += _defaults(kernel, convert, context)
        routines.all.append(entry)
    return routines.all


def _lower(variant: Variant, target: Target, convert: Converter, context: Context) -> Routine:
    kernel = variant.kernel
    name = entry_name(kernel.name) + "".join(f"_default_{each}" for each in variant.omitted)
    scheduler = Scheduler(context, name, [(convert(each), each.name) for each in variant.inputs])
    results = _results(variant, target, convert, context.graph)
    checks = [
        Require(
            convert(check.condition),
            public_name(check.argument),
            convert(check.value),
            check.allowed,
            None if check.bound is None else convert(check.bound),
        )
        for check in variant.checks
    ]
    routine = scheduler.build(results, checks)
    if target == "floats" and len(results) > len(kernel.outputs):
        *values, is_sure = routine.results
        statements = (*routine.statements, Confirm(is_sure))
        routine = replace(routine, statements=statements, results=tuple(values))

    handovers = []
    for each, parameter in zip(variant.inputs, routine.parameters, strict=True):
        if kernel.is_optional(each):
            omitted = tuple(e.name for e in kernel.inputs if e is each or e.name in variant.omitted)
            other = _lower(variant_of(kernel, omitted), target, convert, context)
            others = tuple(name for name in routine.parameters if name != parameter)
            handovers.append(UseDefault(parameter, context.routines.add(other), others))
    return replace(routine, statements=(*handovers, *routine.statements))


def _results(
    variant: Variant, target: Target, convert: Converter, graph: Graph
) -> list[tuple[Term, str]]:
    names = [output.name for output in variant.kernel.outputs]
    if target == "exact":
        return list(zip(convert.outputs(variant), names, strict=True))
    use: Use = (
        "cases" if target == "floats" else "errors" if peak_ends(variant.kernel) else "blocks"
    )
    found = stabilise(variant, convert, graph, use)
    values = found.values
    if target == "floats":  # as the array driver would store them, with -0.0 made 0.0
        values = tuple(graph.term("+", value, graph.number(0)) for value in values)
    guards = [found.is_sure, *found.errors] if found.is_sure else []
    return [*zip(values, names, strict=True), *((term, "") for term in guards)]


def _defaults(kernel: Kernel, convert: Converter, context: Context) -> Iterator[Routine]:
    """Each default formula by itself, so that a twin can step off one that is singular."""
    for place, each in enumerate(kernel.inputs):
        if kernel.is_optional(each):
            name = context.routines.names.claim(f"_default_{place}_for_{kernel.name}")
            scheduler = Scheduler(context, name, [(convert(e), e.name) for e in kernel.inputs])
            yield scheduler.build([(convert(kernel.defaults[each.name]), "")])


def peak_ends(kernel: Kernel) -> list[sp.Expr]:
    """The ends of the range over which its peak is taken, if it has both whatever is passed."""
    along = kernel.accuracy.peak_over
    bounds = [b for each in kernel.inputs if along and each.name == along.name for b in each.bounds]
    ends = {b.is_lower: b.value for b in bounds if not b.value.is_infinite}
    optional = {each.name for each in kernel.inputs if kernel.is_optional(each)}
    needed = {symbol.name for end in ends.values() for symbol in end.free_symbols}
    return [ends[True], ends[False]] if len(ends) == 2 and not needed & optional else []


def _peak_ends(kernel: Kernel, convert: Converter, context: Context) -> Routine:
    name = context.routines.names.claim(ends_name(kernel.name))
    scheduler = Scheduler(context, name, [(convert(each), each.name) for each in kernel.inputs])
    return scheduler.build([(convert(end), "") for end in peak_ends(kernel)])
