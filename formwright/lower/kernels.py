"""Lower a whole module: each kernel's checks, its defaults and its outputs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import sympy as sp

from ..declare.modules import Module
from ..errors import reported_at
from ..expressions.kernels import Kernel
from ..expressions.names import entry_name, public_name
from ..expressions.nodes import substitute, walk
from ..expressions.quantities import Quantity
from ..expressions.wording import describe_range
from ..stabilise.convert import Converter
from ..stabilise.graph import Graph
from .graph import Require, Routine, UseDefault
from .magnitudes import GuardedGraph
from .schedule import Context, Routines, Scheduler


def lower_module(module: Module, *, exact: bool, guarded: bool = False) -> list[Routine]:
    """The module's routines, each after those that it calls.

    ``exact`` is for the twin, and ``guarded`` for plain floats, which have no driver to watch them.
    """
    graph, routines = Graph(), Routines()
    for kernel in module.kernels.values():
        routines.names.claim(entry_name(kernel.name))
    for kernel in module.kernels.values():
        with reported_at(kernel.place, kernel.full_name):
            converter = Converter(GuardedGraph(graph) if guarded else graph, kernel, exact=exact)
            entry = _lower(kernel, {}, converter, Context(graph, routines, converter.steps))
        routines.all.append(entry)
    return routines.all


def _lower(
    kernel: Kernel, omitted: Mapping[str, sp.Expr], convert: Converter, context: Context
) -> Routine:
    """The routine for a kernel whose ``omitted`` inputs take their default formulas.

    A default goes in symbolically: rounding it first could cost digits that the formula keeps.
    """
    inputs = [each for each in kernel.inputs if each.name not in omitted]
    name = entry_name(kernel.name) + "".join(f"_default_{each}" for each in omitted)
    scheduler = Scheduler(context, name, [(convert(each), each.name) for each in inputs])
    outputs = {output.name: substitute(value, omitted) for output, value in kernel.outputs.items()}
    convert.computed = set(walk(*outputs.values()))
    results = [(convert(value), output) for output, value in outputs.items()]
    if isinstance(graph := convert.graph, GuardedGraph):
        results = [(graph.unsigned_zero(term), output) for term, output in results]
    routine = scheduler.build(results, list(_checks(kernel, omitted, convert)))

    handovers = []
    for each, parameter in zip(inputs, routine.parameters, strict=True):
        if kernel.is_optional(each):
            default = {each.name: substitute(kernel.defaults[each.name], omitted)}
            variant = context.routines.add(_lower(kernel, {**omitted, **default}, convert, context))
            others = tuple(other for other in routine.parameters if other != parameter)
            handovers.append(UseDefault(parameter, variant, others))
    return replace(routine, statements=(*handovers, *routine.statements))


def _checks(
    kernel: Kernel, omitted: Mapping[str, sp.Expr], convert: Converter
) -> Iterator[Require]:
    """The bounds that depend on other inputs, then the stated requirements."""
    for each in kernel.inputs:
        if not isinstance(each, Quantity) or each.name in omitted:
            continue
        for bound in each.bounds:
            if not bound.value.is_number:
                bound_here = replace(bound, value=substitute(bound.value, omitted))
                condition = convert(bound_here.holds_for(each, each.declared.slack))
                allowed = describe_range(each, marked=bound)
                yield Require(
                    condition,
                    public_name(each.name),
                    convert(each),
                    allowed,
                    convert(bound_here.value),
                )
    for requirement in kernel.requires:
        condition = convert(substitute(sp.sympify(requirement.condition), omitted))
        value = convert(substitute(requirement.argument, omitted))
        yield Require(
            condition, public_name(requirement.argument.name), value, requirement.allowed, None
        )
