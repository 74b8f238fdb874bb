"""What remains to be checked when one kernel hands a value to another.

A call skips the public function, and with it the test of each constant range. Bounds that are
formulas are tested by the called routine itself.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy as sp

from ..errors import DerivationError
from ..expressions.nodes import Cases, Named, as_cases
from ..expressions.quantities import Bound, Choice, Input, Option, Quantity
from ..expressions.wording import describe_range


def open_conditions(
    callee: str, each: Input, value: sp.Expr, inputs: Mapping[str, Input]
) -> list[Any]:
    """What to test of ``value``, passed as ``each``, beyond what the caller's ``inputs`` ensure."""
    if isinstance(each, Choice):
        fits = _words(value, inputs) <= set(each.options)
        conditions = []
    else:
        if isinstance(value, Quantity):
            value = inputs.get(value.name, value)  # a governing equation may pass an output
        fixed = [bound for bound in each.bounds if bound.value.is_number]
        conditions = [bound.holds_for(value) for bound in fixed if not _keeps_to(value, bound)]
        fits = not (each.declared.integer and not value.is_integer)
        fits &= bool(value.free_symbols) or not conditions
    if not fits:
        raise DerivationError(
            f"{callee} needs {each} to be {describe_range(each)}, and {value} need not be"
        )
    return conditions


def _words(value: sp.Expr, inputs: Mapping[str, Input]) -> set[str]:
    value = as_cases(value)
    if isinstance(value, Named):
        return _words(value.value, inputs)
    if isinstance(value, Cases):
        return {word for _, _, branch in value.branches for word in _words(branch, inputs)}
    if isinstance(value, Choice):
        return set(inputs[value.name].options)
    return {value.name if isinstance(value, Option) else ""}


def _keeps_to(value: sp.Expr, bound: Bound) -> bool:
    def admits(end: sp.Expr) -> bool:
        return bool(bound.holds_for(end).doit())

    if not value.free_symbols:
        return admits(value.evalf(60) if value.has(Named) else value)
    ends = value.bounds if isinstance(value, Quantity) else []
    return any(
        own.is_lower == bound.is_lower and (own == bound or admits(own.value))
        for own in ends
        if own.value.is_number
    )
