"""Turn SymPy expressions into terms, with their constants, conditions, branches, loops and calls."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from ..expressions.kernels import Call, Kernel
from ..expressions.loops import Loop, as_series
from ..expressions.names import public_name
from ..expressions.nodes import Cases, Named, as_cases, substitute, walk
from ..expressions.quantities import Input, Option
from ..expressions.sequences import Entry, Length, Listed, Sequential, for_each_entry
from ..expressions.series.nodes import Unending, holds_series
from ..expressions.wording import describe_range
from .call_ranges import open_conditions
from .conditions import as_branches, hazards
from .constants import as_root, fits_a_float, roundings_in, to_float
from .graph import BORDER, COMPARISONS, LITERALS, CallShape, Graph, LoopShape, Term
from .operations import Operations
from .refusals import refuse_fractional_limits, refuse_long_number
from .restating import restated, returns_of
from .rewrite.bodies import Body
from .smoothness import is_smooth
from .variants import Variant, variant_of

_MOST_NESTED = 32
_MOST_IN_A_ROW = 150  # Python compiles `elif` by recursion


class Converter:
    """Converts the expressions of one kernel.

    With ``exact`` false, constant parts are folded into floats. With it true they stay as
    operations, for the twin to compute at whatever precision it is asked for.

    A twin calls other kernels. Floats take in their formulas, so that error bounds pass through,
    unless neither kernel has a guard.
    """

    def __init__(self, graph: Graph, kernel: Kernel, *, exact: bool) -> None:
        self.graph = graph
        self.exact = exact
        self.is_unguarded = bool(kernel.accuracy.unguarded)
        self.inputs = {each.name: each for each in kernel.inputs}
        self.computed: set[sp.Basic] = set()
        """The parts of the outputs that are being converted."""
        self.steps: dict[Term, Named] = {}
        self.inexact: dict[float, float] = {}
        """The size of each constant that had to be rounded, with its error in roundings."""
        self.origins: dict[Term, sp.Basic] = {}
        self._known: dict[sp.Basic, Term] = {}
        self._arguments: dict[str, Term] = {}
        """The value of each input, if this is a kernel that another one calls."""
        self._bodies: Mapping[sp.Basic, Body] = {}
        self._stand_ins: Mapping[sp.Basic, Term] = {}
        self._called: dict[tuple[Kernel, tuple[Term, ...]], list[Term]] = {}

    def __call__(self, expression: sp.Basic) -> Term:
        if expression not in self._known:
            self._known[expression] = term = self._convert(as_cases(expression))
            self.origins.setdefault(term, expression)
        return self._known[expression]

    @property
    def _operations(self) -> Operations:
        return Operations(self, self.graph, self.exact, self.inputs, self.steps, self.computed)

    def _convert(self, node: sp.Basic) -> Term:
        term = self.graph.term
        if isinstance(node, Option):
            return term("word", data=node.name)
        if node in self._stand_ins:
            return self._stand_ins[node]
        if node.is_Dummy:
            return term("unknown", data=(node.name, node, *self._arguments.values()))
        if node.is_Symbol:
            return self._arguments.get(node.name) or term("input", data=node.name)
        if isinstance(node, sp.logic.boolalg.Boolean):
            return self._condition(node)
        if isinstance(node, Listed):
            return term("helper", *map(self, node.args), data="sequences.listed")
        if isinstance(node, Unending):
            return self(restated(node.lowered(for_floats=not self.exact)))
        if not (node.free_symbols or holds_series(node)) and (constant := self._constant(node)):
            return constant
        if isinstance(node, Named):
            value = self(node.value)
            if value.op not in LITERALS | {"input", "unknown"}:
                self.steps.setdefault(value, node)
            return value
        if isinstance(node, Entry):
            return term("helper", *map(self, node.args), data="sequences.entry")
        if isinstance(node, Length):
            sequence, _, surplus = node.args
            count = term("helper", self(sequence), data="sequences.length")
            return term("-", count, self(surplus)) if surplus else count
        if isinstance(node, Cases):
            return self._cases(node.branches)
        if isinstance(node, sp.Sum | Loop):
            return self._loop(node)
        if isinstance(node, Call):
            return self._call(node)
        if node.is_Add:
            return self._operations.sum(node)
        if node.is_Mul or node.is_Pow:
            return self._operations.product(node)
        return self._operations.function(node)

    def _loop(self, node: sp.Basic) -> Term:
        body = self._bodies.get(node)
        loop = body.loop if body else as_series(node) if isinstance(node, sp.Sum) else node
        refuse_fractional_limits(loop)
        runtime = "roots.solve_smooth" if not self.exact and is_smooth(loop) else loop.runtime
        arguments = getattr(loop, "arguments", loop.limits)
        counts = len(arguments), len(loop.unknowns), loop.result_count
        returns = body.form.expressions if body else returns_of(loop)
        parts = [
            *map(self, (*arguments, *loop.unknowns)),
            *map(self._within(body) if body else self, returns),
        ]
        whole = self.graph.term("loop", *parts, data=LoopShape(runtime, loop.role, *counts))
        return self.graph.term("item", whole, data=loop.result_index)

    def _within(self, body: Body) -> Converter:
        inner = copy(self)
        inner._known, inner._bodies = {}, body.form.bodies
        inner._stand_ins = {**self._stand_ins, body.stand_in: self(*body.loop.unknowns)}
        inner.computed = set(walk(*body.form.expressions))
        return inner

    def _constant(self, number: sp.Expr, direction: int = 0) -> Term | None:
        if number in (sp.oo, -sp.oo):
            infinity = self.graph.term("symbolic", data="inf")
            return infinity if number > 0 else self.graph.term("neg", infinity)
        self._operations.refuse_unsupported(number)
        refuse_long_number(number)
        is_held = fits_a_float(number)
        if self.exact:
            if number.is_Rational:
                return self.graph.number(Fraction(number.p, number.q))
            if number in (sp.pi, sp.E):
                return self.graph.term("symbolic", data="pi" if number is sp.pi else "e")
            return self(as_root(number)) if isinstance(number, sp.CRootOf) else None
        if not is_held:  # whatever needs it goes to the higher precisions
            return self.graph.term("helper", self.graph.number(1.0), data="control.beyond_floats")
        value = to_float(number, direction)
        if error := roundings_in(number, value):
            self.inexact[abs(value)] = max(error, self.inexact.get(abs(value), 0))
        if isinstance(number, Named) and not number.value.is_Integer:
            return self.graph.term("constant", data=(number.name, value))
        return (
            self.graph.term("symbolic", data="pi")
            if number is sp.pi and not direction
            else self.graph.number(value)
        )

    def _condition(self, node: Any) -> Term:
        if isinstance(node, sp.And | sp.Or):
            if (guarded := as_branches(node)) is not None:
                return self(guarded)
            op = "&" if isinstance(node, sp.And) else "|"
            return reduce(lambda a, b: self.graph.term(op, a, b), map(self, node.args))
        if node in (sp.true, sp.false):
            return self.graph.term("symbolic", data=str(node))
        if not isinstance(node, Relational):
            return self(node.to_nnf(simplify=False))
        if node.lhs.is_number and not node.rhs.is_number:
            node = node.reversed
        right = self._compared(node.rhs)
        if self.exact or node.rhs.free_symbols or node.rel_op in ("==", "!="):
            return self.graph.term(node.rel_op, self._compared(node.lhs), right)
        border = self._constant(node.rhs, -1 if node.rel_op in ("<=", ">") else 1) or right
        return self.graph.term(node.rel_op, self._compared(node.lhs), border, data=BORDER)

    def _compared(self, side: sp.Expr) -> Term:
        """A solver's trial points pass the driver by, so there a side must be tested for NaN."""
        is_tried = any(x.is_Dummy or x in self._stand_ins for x in side.free_symbols)
        if self.exact or not is_tried or not hazards(side):
            return self(side)
        return self.graph.term("helper", self(side), data="control.defined")

    def _cases(self, branches: list[tuple[str, Any, sp.Expr]]) -> Term:
        branches = self._possible(branches)
        if len(branches) == 1:
            return self(branches[0][2])
        labels = [label for label, _, _ in branches]
        conditions = [self(condition) for _, condition, _ in branches[:-1]]
        values = [self(value) for _, _, value in branches]
        if all(map(_is_plain, conditions + values)) and (
            not any(labels) or conditions[0].args[1].op == "word"
        ):
            pairs = reversed(list(zip(conditions, values, strict=False)))
            return reduce(
                lambda rest, pair: (
                    rest if pair[1] is rest else self.graph.term("where", *pair, rest)
                ),
                pairs,
                values[-1],
            )
        # A later condition that computes something may rely on the earlier ones as its guard.
        # A long table would then nest too deeply, so there one that always has a value is spared.
        is_table = len(conditions) > _MOST_NESTED
        for place in reversed(range(1, len(conditions))):
            when = branches[place][1]
            is_safe = _is_plain(conditions[place]) or self._retests(when, conditions[0])
            if place % _MOST_IN_A_ROW == 0 or not (is_safe or (is_table and not hazards(when))):
                rest = self.graph.term(
                    "cases", *conditions[place:], *values[place:], data=tuple(labels[place:])
                )
                conditions, values, labels = (
                    conditions[:place],
                    [*values[:place], rest],
                    [*labels[:place], ""],
                )
        return self.graph.term("cases", *conditions, *values, data=tuple(labels))

    def _possible(self, branches: list[tuple[str, Any, sp.Expr]]) -> list[tuple[str, Any, sp.Expr]]:
        """Without those that a caller's fixed choice rules out."""
        kept = []
        for label, condition, value in branches:
            sides = list(map(self, condition.args)) if isinstance(condition, sp.Eq) else []
            if not sides or any(side.op != "word" for side in sides):
                kept.append((label, condition, value))
            elif sides[0] is sides[1]:
                return [*kept, (label, sp.true, value)]
        return kept

    def _retests(self, condition: Any, first: Term) -> bool:
        """Whether it compares a constant with something that the first condition works out."""
        is_constant_test = isinstance(condition, Relational) and condition.rhs.is_number
        return is_constant_test and self(condition.lhs) in first.args

    def _call(self, call: Call) -> Term:
        kernel, given = call.kernel, call.arguments
        arguments, conditions, checks = [], [], []
        for place, each in enumerate(kernel.inputs):
            value = given[each.name]
            if kernel.is_optional(each) and value == substitute(kernel.defaults[each.name], given):
                arguments.append(self.graph.term("symbolic", data="None"))
                continue
            arguments.append(self(value))
            if unsettled := self._open_conditions(kernel, each, value):
                conditions.append(reduce(partial(self.graph.term, "&"), map(self, unsettled)))
                allowed = f"{describe_range(each)} where it is passed to {kernel.full_name}"
                checks.append((place, public_name(each.name), allowed))
        if not (self.exact or (self.is_unguarded and kernel.accuracy.unguarded)):
            return self._taken_in(kernel, arguments, conditions)[call.index]
        outputs = tuple(output.name for output in kernel.outputs)
        shape = CallShape(kernel.module, kernel.name, outputs, tuple(checks))
        term = self.graph.term("call", *arguments, *conditions, data=shape)
        return self.graph.term("item", term, data=call.index)

    def _open_conditions(self, kernel: Kernel, each: Input, value: sp.Expr) -> list[Any]:
        values = value.args if isinstance(value, Listed) else [value]
        found = [c for x in values for c in open_conditions(kernel.full_name, each, x, self.inputs)]
        return [for_each_entry(x, value) for x in found] if isinstance(value, Sequential) else found

    def _taken_in(self, kernel: Kernel, arguments: list[Term], tests: list[Term]) -> list[Term]:
        """A called kernel's outputs. If it would refuse its arguments, the twin is left to say so."""
        key = (kernel, (*arguments, *tests))
        if key not in self._called:
            inner = Converter(self.graph, kernel, exact=False)
            inner.is_unguarded = self.is_unguarded
            inner.steps, inner.inexact, inner.origins = self.steps, self.inexact, self.origins
            absent = self.graph.term("symbolic", data="None")
            pairs = zip(kernel.inputs, arguments, strict=True)
            inner._arguments = {each.name: term for each, term in pairs if term is not absent}
            omitted = tuple(e.name for e in kernel.inputs if e.name not in inner._arguments)
            variant = variant_of(kernel, omitted)
            tests = [*tests, *(inner(check.condition) for check in variant.checks)]
            outputs = inner.outputs(variant)
            if tests:
                is_allowed = reduce(partial(self.graph.term, "&"), tests)
                provided = partial(self.graph.term, "helper", data="control.provided")
                outputs = [provided(output, is_allowed) for output in outputs]
            self._called[key] = outputs
        return self._called[key]

    def outputs(self, variant: Variant) -> list[Term]:
        """As the author wrote them for a twin, and else as they were rewritten."""
        form = variant.outputs if self.exact else variant.rewritten.expressions
        expressions = form[: len(variant.outputs)]
        self._bodies = {} if self.exact else variant.rewritten.bodies
        self.computed = set(walk(*expressions))
        return list(map(self, expressions))


def _is_plain(term: Term) -> bool:
    """Whether it involves no arithmetic, so that working it out can never go wrong."""
    if term.op in (*COMPARISONS, "&", "|", "neg"):
        return all(map(_is_plain, term.args))
    return term.op in LITERALS | {"input", "unknown"}
