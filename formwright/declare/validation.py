"""Checks on a kernel's declaration: its symbols, its defaults, its dimensions and its angles."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from ..errors import DerivationError
from ..expressions.dimensions import Dimension, parse_dimension
from ..expressions.kernels import Accuracy, Call, Kernel
from ..expressions.loops import Loop, as_series
from ..expressions.nodes import Cases, Named, as_cases, exact, variables
from ..expressions.quantities import Choice, Input, Option, Quantity
from .angles import AngleChecker, declared_parts

_PURE = Dimension()
_SCALE = "the error scale of"
Scope = Mapping[Any, Dimension | None]


def validate(kernel: Kernel) -> None:
    inputs = {each.name: each for each in kernel.inputs}
    names = {output.name for output in kernel.outputs}
    if not inputs or not names:
        raise DerivationError(f"{kernel.name} needs at least one input and one output")
    if len(inputs) < len(kernel.inputs) or len(names) < len(kernel.outputs):
        raise DerivationError(f"{kernel.name} uses a name twice among its inputs or its outputs")
    is_wider = kernel.accuracy.budget > Accuracy.budget or kernel.accuracy.ill_conditioned
    if is_wider and not kernel.accuracy.reason:
        raise DerivationError(f"{kernel.name} widens its error budget without giving a reason")
    if not isinstance(kernel.accuracy.unguarded, str):
        raise DerivationError(f"{kernel.name}: unguarded= takes the reason, in words")
    with_default = [name in kernel.defaults for name in inputs]
    if with_default != sorted(with_default) or sum(with_default) != len(kernel.defaults):
        raise DerivationError(f"the defaults of {kernel.name} must belong to its last inputs")

    checker = _Checker({name: _declared(each) for name, each in inputs.items()})
    for what, expression, like in _stated(kernel):
        _check_symbols(exact(expression), inputs, what)
        found = checker.dimension(expression)
        wanted = None if like is None else _declared(like)
        if found is not None and wanted is not None and found != wanted:
            raise DerivationError(f"{what} is declared as {wanted}, but its formula is {found}")
    _check_equations(kernel)
    _check_angles(kernel)


def check_units(formula: sp.Expr) -> None:
    """The checks of dimensions and angles, unless the formula has a symbol that declares neither."""
    inputs = {each.name: each for each in variables(formula)}
    if all(isinstance(each, Quantity | Choice) for each in inputs.values()):
        _Checker({name: _declared(each) for name, each in inputs.items()}).dimension(formula)
        AngleChecker({name: declared_parts(each) for name, each in inputs.items()}).parts(formula)


def _check_angles(kernel: Kernel) -> None:
    checker = AngleChecker({e.name: declared_parts(e) for e in (*kernel.outputs, *kernel.inputs)})
    for what, expression, like in _stated(kernel):
        if like is None or what.startswith(_SCALE):  # any size will do for a scale
            checker.parts(exact(expression))
        else:
            checker.check_as(expression, like, what)
    for equation in kernel.satisfies:
        checker.parts(equation)


def _check_equations(kernel: Kernel) -> None:
    known = {each.name: each for each in (*kernel.inputs, *kernel.outputs)}
    checker = _Checker({name: _declared(each) for name, each in known.items()})
    for equation in kernel.satisfies:
        if not isinstance(equation, sp.Eq):
            raise DerivationError(f"{kernel.name} can only satisfy an Eq, not {equation}")
        for derivative in equation.atoms(sp.Derivative):
            names = {str(x) for x in derivative.variables}
            is_plain = str(derivative.expr) in map(str, kernel.outputs) and len(names) == 1
            if not is_plain or not names <= set(map(str, kernel.inputs)):
                raise DerivationError(f"{derivative} must be of one output by one input")
        _check_symbols(exact(equation), known, f"an equation that {kernel.name} satisfies")
        checker.dimension(equation)


def _stated(kernel: Kernel) -> Iterable[tuple[str, Any, Input | None]]:
    for output, expression in kernel.outputs.items():
        yield f"{kernel.name}'s output {output}", expression, output
    for output, expression in kernel.accuracy.scale.items():
        yield f"{_SCALE} {output}", expression, output
    for expression in kernel.accuracy.singular:
        yield f"a singular line of {kernel.name}", expression, None
    for requirement in kernel.requires:
        yield f"the requirement on {requirement.argument}", requirement.condition, None
    for each in kernel.inputs:
        if isinstance(each, Quantity):
            formulas = [bound.value for bound in each.bounds] + [kernel.defaults.get(each.name)]
            for formula in formulas:
                if formula is not None and not formula.is_number:
                    yield f"the range or default of {each}", formula, each


def _declared(each: Input) -> Dimension | None:
    return parse_dimension(each.declared.dimension) if isinstance(each, Quantity) else None


def _check_symbols(expression: sp.Basic, inputs: Mapping[str, Input], what: str) -> None:
    for symbol in variables(expression):
        declared = inputs.get(symbol.name)
        if declared is None or isinstance(declared, Choice) != isinstance(symbol, Choice):
            raise DerivationError(f"{what} uses the undeclared symbol {symbol}: it is not an input")
        if isinstance(declared, Quantity) and declared.declared.may_be_infinite:
            continue  # an output in a governing equation, which is only checked where it is finite
        # SymPy may have simplified with a sign that the input's range does not promise.
        for fact in ("positive", "negative", "nonnegative", "nonpositive", "integer"):
            if getattr(symbol, f"is_{fact}") and not getattr(declared, f"is_{fact}"):
                raise DerivationError(f"{what} takes {symbol} as {fact}, but its range does not")


class _Checker:
    """Finds dimensions. ``None`` stands for any: zero and infinity fit everywhere."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.known: dict[sp.Basic, Dimension | None] = {}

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
        inner = _Checker({**self.scope, **unknowns})
        inner.dimension(loop.body)
        return inner.dimension(loop.like)

    def _of_call(self, call: Call) -> Dimension | None:
        for each in call.kernel.inputs:
            found, wanted = self.dimension(call.arguments[each.name]), _declared(each)
            if None not in (found, wanted) and found != wanted:
                raise DerivationError(
                    f"dimensions clash: {call.kernel.full_name} takes {each} as {wanted}, not "
                    f"{found}"
                )
        return _declared(call.output)
