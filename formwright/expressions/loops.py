"""Values that a generated loop finds: the root of an equation, the sum of a series."""

from __future__ import annotations

from functools import cached_property
from typing import Any, ClassVar

import sympy as sp
from sympy.core.cache import cacheit

from ..errors import DerivationError
from .nodes import Node, rebuild, replaced
from .slopes import slope_of
from .terms import Term, bind
from .translation import Translator


class Loop(Node):
    """A runtime function that calls a generated routine again and again.

    ``args`` is (unknowns, body, limits), and may end with the index of one of several results.
    The generated call is ``runtime(routine, *limits, *captured)``, where
    ``routine(*unknowns, *captured)`` returns ``returns``. A new kind of loop needs only a
    subclass and its three runtime functions.
    """

    runtime: ClassVar[str]
    role: ClassVar[str]
    """A word for the routine's name."""
    op: ClassVar[str]
    """The kind of term that it is."""

    @property
    def unknowns(self) -> tuple[sp.Dummy, ...]:
        return tuple(self.args[0])

    @property
    def body(self) -> sp.Expr:
        return self.args[1]

    @property
    def limits(self) -> tuple[sp.Expr, ...]:
        """Expressions worked out before the loop, an equal number for each unknown in turn."""
        return tuple(self.args[2])

    @property
    def returns(self) -> tuple[sp.Expr, ...]:
        return (self.body,)

    @property
    def result_count(self) -> int:
        return 1

    @property
    def result_index(self) -> int:
        return int(self.args[3]) if len(self.args) > 3 else 0

    @property
    def like(self) -> sp.Expr:
        """The part whose dimension the result has."""
        return self.unknowns[self.result_index]

    def as_term(self, translate: Translator) -> Term:
        index = self.result_index if self.result_count > 1 else None
        unknowns, body = translate.binding(self.unknowns, self.body)
        return bind(self.op, unknowns, body, *map(translate, self.limits), data=index)

    @cached_property
    def _free(self) -> frozenset[sp.Symbol]:
        return frozenset(self.body.free_symbols - set(self.unknowns) | self.args[2].free_symbols)


_stood_for: dict[sp.Dummy, sp.Symbol] = {}


def new_unknown(symbol: sp.Symbol) -> sp.Dummy:
    unknown = sp.Dummy(symbol.name, real=True)
    _stood_for[unknown] = symbol
    return unknown


def bound_symbols(node: sp.Basic) -> list[tuple[sp.Symbol, tuple[sp.Expr, ...]]]:
    """Each symbol that the node runs over, as its author declared it, with the ends of its run."""
    if isinstance(node, Loop):
        each = len(node.limits) // len(node.unknowns)
        return [
            (_stood_for.get(x, x), node.limits[place * each : place * each + 2])
            for place, x in enumerate(node.unknowns)
        ]
    if isinstance(node, sp.Subs):
        return [(x, (value,)) for x, value in zip(node.variables, node.point, strict=True)]
    is_total = isinstance(node, sp.Sum | sp.Product | sp.Integral)
    return [(x, tuple(ends)) for x, *ends in node.limits] if is_total else []


def put(expression: sp.Expr, symbol: sp.Symbol, value: sp.Expr) -> sp.Expr:
    """Replace a free symbol, leaving alone any loop that binds the same one."""
    bound: dict[sp.Basic, sp.Basic] = {}

    def shield(node: sp.Basic) -> sp.Basic:
        if isinstance(node, Loop) and symbol in node.unknowns:
            return bound.setdefault(node, sp.Dummy())
        return node

    shielded = rebuild(expression, shield)
    values = {stand_in: loop for loop, stand_in in bound.items()} | {symbol: value}
    return replaced(shielded, values)


class Root(Loop):
    runtime = "roots.solve"
    role = "residual"
    op = "root"

    @cached_property
    def returns(self) -> tuple[sp.Expr, ...]:
        return self.body, self.body.diff(self.unknowns[0])

    @cacheit
    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        (x,) = self.unknowns
        return put(-slope_of(self.body, symbol) / slope_of(self.body, x), x, self)

    def _sympystr(self, printer: Any) -> str:
        body, x, low, high = map(printer._print, (self.body, *self.unknowns, *self.limits[:2]))
        return f"root({body}, {x}, between=({low}, {high}))"

    def _latex(self, printer: Any) -> str:
        body, x, low, high = map(printer._print, (self.body, *self.unknowns, *self.limits[:2]))
        return rf"\left[\, {x} \text{{ from }} {low} \text{{ to }} {high} : {body} = 0 \,\right]"


class Series(Loop):
    """What a finite ``sympy.Sum`` is lowered as."""

    runtime = "control.series"
    role = "term"
    op = "sum"

    @property
    def like(self) -> sp.Expr:
        return self.body


@cacheit
def as_series(total: sp.Sum) -> sp.Expr:
    result = total.function
    for index, first, last in total.limits:
        if first.is_infinite or last.is_infinite:
            raise DerivationError("an infinite Sum cannot be generated: give it a last term")
        n = sp.Dummy(index.name, integer=True)
        result = Series(sp.Tuple(n), put(result, index, n), sp.Tuple(first, last))
    return result
