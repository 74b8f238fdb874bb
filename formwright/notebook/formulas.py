"""Turn an expression from a notebook into one that a derivation could have declared."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..errors import DerivationError
from ..expressions.loops import put
from ..expressions.nodes import named, rebuild, variables, walk
from ..expressions.quantities import Choice
from .decimals import as_meant


def as_expression(value: Any, what: str) -> sp.Expr:
    try:
        expression = sp.sympify(value, strict=True)
    except sp.SympifyError:
        expression = None
    if isinstance(expression, sp.Poly):
        return expression.as_expr()
    if isinstance(expression, sp.Expr) and not expression.is_Matrix:
        return expression
    advice = ""
    if isinstance(value, str):
        advice = "; sympy.sympify reads text"
    elif isinstance(expression, Boolean):
        advice = "; a condition belongs in a Piecewise, and an equation in root()"
    raise DerivationError(f"{what} must be a SymPy expression or a number, not {value!r}{advice}")


def plain_name(name: str) -> str:
    """The nearest name that generated code can use: ``alpha`` for ``\\alpha``."""
    text = unicodedata.normalize("NFKC", name).replace("'", "_prime")
    if not text.isidentifier():
        text = re.sub("_+", "_", "".join(c if f"_{c}".isidentifier() else "_" for c in text))
        text = text.rstrip("_")
    text = text.lstrip("_")
    return unicodedata.normalize("NFKC", text if text.isidentifier() else f"x{text}")


def with_own_indices(expression: sp.Expr) -> sp.Expr:
    """Give each Sum an index that nothing else uses, since an argument may be the same symbol."""

    def renew(node: sp.Basic) -> sp.Basic:
        if not isinstance(node, sp.Sum):
            return node
        total = node.function
        for index, *ends in node.limits:
            own = sp.Dummy(index.name, **index.assumptions0)
            total = sp.Sum(put(total, index, own), (own, *ends))
        return total

    return rebuild(expression, renew)


def restated(expression: sp.Expr, inputs: Mapping[sp.Basic, sp.Basic]) -> sp.Expr:
    """With the inputs put in, exact numbers, plain names for unknowns and no case left open."""

    def restate(node: sp.Basic) -> sp.Basic:
        if node in inputs:
            return inputs[node]
        if node.is_Float:
            return as_meant(node)
        if node.is_Dummy and plain_name(node.name) != node.name:
            return sp.Dummy(plain_name(node.name), **node.assumptions0)
        if isinstance(node, sp.Piecewise) and node.args[-1].cond is not sp.true:
            return sp.Piecewise(*node.args, (_no_value(node), True), evaluate=False)
        return node

    result = rebuild(expression, restate)
    for node in walk(result):
        if node in (sp.I, sp.nan, sp.zoo):
            raise DerivationError(f"the formula holds {node}, which is not a real number")
    return result


def _no_value(cases: sp.Piecewise) -> sp.Expr:
    """The root of a negative number. It must vary, or it would be refused as a constant."""
    numbers = [each for each in variables(cases) if not isinstance(each, Choice)]
    if not numbers:
        raise DerivationError("the last branch needs the condition True, to cover what is left")
    return sp.sqrt(named("no_branch_applies", -1 - abs(numbers[0])))
