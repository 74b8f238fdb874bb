"""Checks on a kernel's declaration: its symbols, its defaults, its dimensions and its angles."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from ..errors import DerivationError
from ..expressions.kernels import Accuracy, Kernel
from ..expressions.nodes import exact, variables
from ..expressions.quantities import Choice, Input, Quantity
from ..expressions.sequences import Sequential
from .angles import AngleChecker, declared_parts
from .dimension_check import DimensionChecker
from .stated_units import check_conversions

_SCALE = "the error scale of"


def validate(kernel: Kernel) -> None:
    inputs = {each.name: each for each in kernel.inputs}
    names = {output.name for output in kernel.outputs}
    if not inputs or not names:
        raise DerivationError(f"{kernel.name} needs at least one input and one output")
    if len(names) < len(kernel.outputs):
        raise DerivationError(f"{kernel.name} uses a name twice among its inputs or its outputs")
    is_wider = kernel.accuracy.budget > Accuracy.budget or kernel.accuracy.ill_conditioned
    if is_wider and not kernel.accuracy.reason:
        raise DerivationError(f"{kernel.name} widens its error budget without giving a reason")
    if not isinstance(kernel.accuracy.unguarded, str):
        raise DerivationError(f"{kernel.name}: unguarded= takes the reason, in words")
    with_default = [name in kernel.defaults for name in inputs]
    if with_default != sorted(with_default) or sum(with_default) != len(kernel.defaults):
        raise DerivationError(f"the defaults of {kernel.name} must belong to its last inputs")

    for each in kernel.inputs:
        if isinstance(each, Sequential) and not kernel.defaults.get(each.name, sp.S.One).is_number:
            raise DerivationError(f"the default of the sequence {each} must be one number for all")
    checker = DimensionChecker.of(inputs.values())
    for what, expression, like in _stated(kernel):
        _check_symbols(exact(expression), inputs, what)
        checker.check_as(expression, like, what)
    _check_equations(kernel)
    _check_angles(kernel)


def check_units(formula: sp.Expr) -> None:
    """The checks of dimensions and angles. Beside a plain symbol, only stated units are checked."""
    inputs = {each.name: each for each in variables(formula)}
    if all(isinstance(each, Quantity | Choice) for each in inputs.values()):
        DimensionChecker.of(inputs.values()).dimension(formula)
        AngleChecker({name: declared_parts(each) for name, each in inputs.items()}).parts(formula)
    else:
        quantities = [each for each in inputs.values() if isinstance(each, Quantity)]
        check_conversions(formula, None, "the result", quantities)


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
    checker = DimensionChecker.of(known.values())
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
