"""Finds the dimension of a formula, and refuses one whose parts clash."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from ..errors import DerivationError
from ..expressions.dimensions import Dimension, parse_dimension
from ..expressions.kernels import Call
from ..expressions.loops import Loop, as_series
from ..expressions.nodes import Cases, Named, as_cases
from ..expressions.quantities import Input, Option, Quantity

_PURE = Dimension()
Scope = Mapping[Any, Dimension | None]


def declared_dimension(each: Input) -> Dimension | None:
    return parse_dimension(each.declared.dimension) if isinstance(each, Quantity) else None


def dimension_of(expression: sp.Basic, inputs: Iterable[Input]) -> Dimension | None:
    """None if any would fit, as for zero. Its ``text`` can be declared in a Quantity."""
    return DimensionChecker.of(inputs).dimension(expression)


class DimensionChecker:
    """Finds dimensions. ``None`` stands for any: zero and infinity fit everywhere."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.known: dict[sp.Basic, Dimension | None] = {}

    @classmethod
    def of(cls, inputs: Iterable[Input]) -> DimensionChecker:
        return cls({each.name: declared_dimension(each) for each in inputs})

    def check_as(self, expression: sp.Basic, like: Input | None, what: str) -> None:
        """Check a value that is given for a declared quantity, or for none."""
        found = self.dimension(expression)
        wanted = None if like is None else declared_dimension(like)
        if found is not None and wanted is not None and found != wanted:
            raise DerivationError(f"{what} is declared as {wanted}, but its formula is {found}")

    def dimension(self, expression: sp.Basic) -> Dimension | None:
        if expression not in self.known:
            self.known[expression] = self._find(as_cases(expression))
        return self.known[expression]

    def shared(self, parts: Iterable[sp.Basic]) -> Dimension | None:
        found = [(part, d) for part in parts if (d := self.dimension(part)) is not None]
        for part, dimension in found[1:]:
            if dimension != found[0][1]:
                raise DerivationError(
                    f"dimensions clash: {found[0][0]} is {found[0][1]}, but {part} is {dimension}"
                )
        return found[0][1] if found else None

    def _find(self, node: sp.Basic) -> Dimension | None:
        if isinstance(node, Option) or node in (sp.S.Zero, sp.oo, -sp.oo):
            return None
        if node.is_Symbol:
            return self.scope.get(node if node.is_Dummy else node.name, _PURE)
        if isinstance(node, Named):
            return self.dimension(node.value)
        if not node.free_symbols:
            return _PURE
        if isinstance(node, Cases):
            for _, condition, _ in node.branches:
                self.dimension(condition)
            return self.shared(value for _, _, value in node.branches)
        if isinstance(node, sp.Sum):
            return self.dimension(as_series(node))
        if isinstance(node, Loop):
            return self._of_loop(node)
        if isinstance(node, Call):
            return self._of_call(node)
        if isinstance(node, sp.Integral):
            raise DerivationError(f"{node} cannot be generated: SymPy has to integrate it first")
        if isinstance(node, sp.Derivative):
            return self.dimension(node.expr / sp.Mul(*node.variables))
        return self._of_operation(node)

    def _of_operation(self, node: sp.Basic) -> Dimension | None:
        if isinstance(node, sp.Add | sp.Min | sp.Max | sp.Abs):
            return self.shared(node.args)
        if isinstance(node, Relational | sp.atan2 | sp.sign):
            self.shared(node.args)
            return _PURE
        parts = [self.dimension(part) for part in node.args]
        if isinstance(node, Boolean):
            return _PURE
        if node.is_Mul:
            product = _PURE
            for part in parts:
                if part is None:
                    return None
                product *= part
            return product
        if node.is_Pow and node.exp.is_Rational:
            return None if parts[0] is None else parts[0] ** Fraction(node.exp.p, node.exp.q)
        for part, dimension in zip(node.args, parts, strict=True):
            if dimension not in (None, _PURE):
                raise DerivationError(
                    f"dimensions clash: {node} needs a pure number, but {part} is {dimension}"
                )
        return _PURE

    def _of_loop(self, loop: Loop) -> Dimension | None:
        each = len(loop.limits) // len(loop.unknowns)
        unknowns = {
            unknown: self.shared(loop.limits[place * each : (place + 1) * each])
            for place, unknown in enumerate(loop.unknowns)
        }
        inner = DimensionChecker({**self.scope, **unknowns})
        inner.dimension(loop.body)
        return inner.dimension(loop.like)

    def _of_call(self, call: Call) -> Dimension | None:
        for each in call.kernel.inputs:
            found, wanted = self.dimension(call.arguments[each.name]), declared_dimension(each)
            if None not in (found, wanted) and found != wanted:
                raise DerivationError(
                    f"dimensions clash: {call.kernel.full_name} takes {each} as {wanted}, not "
                    f"{found}"
                )
        return declared_dimension(call.output)
