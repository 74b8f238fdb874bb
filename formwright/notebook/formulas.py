"""Turn an expression from a notebook into one that a derivation could have declared."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from ..errors import DerivationError
from ..expressions.loops import put
from ..expressions.nodes import rebuild, walk
from .decimals import as_meant
from .definitions import defined
from .gaps import without_gaps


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
    """Give each Sum or Product an index that nothing else uses, since an argument may be the same symbol."""

    def renew(node: sp.Basic) -> sp.Basic:
        if not isinstance(node, sp.Sum | sp.Product):
            return node
        total = node.function
        for index, *ends in node.limits:
            own = sp.Dummy(index.name, **index.assumptions0)
            total = node.func(put(total, index, own), (own, *ends))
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
        if isinstance(node, sp.Derivative) and not node.has(AppliedUndef):
            slope = node.doit(deep=False)  # only now, when SymPy knows that the inputs are real
            return node if slope.has(sp.Derivative) else rebuild(slope, restate)
        node = defined(node)
        return without_gaps(node) if isinstance(node, sp.Piecewise) else node

    result = rebuild(rebuild(expression, _at_its_border), restate)
    for node in walk(result):
        if node in (sp.I, sp.nan, sp.zoo):
            raise DerivationError(f"the formula holds {node}, which is not a real number")
    return result


def _at_its_border(node: sp.Basic) -> sp.Basic:
    """In ``x <= 0.1``, both a tenth and the float 0.1 are on the border, as at the end of a range."""
    if not isinstance(node, Relational):
        return node
    test = node.reversed if node.lhs.is_Float else node
    if not (test.lhs.is_Symbol and test.rhs.is_Float):
        return node
    low, high = sorted([as_meant(test.rhs), sp.Rational(test.rhs)])
    if test.rel_op in ("==", "!="):
        joint = sp.Or if test.rel_op == "==" else sp.And
        return joint(test.func(test.lhs, low), test.func(test.lhs, high))
    return test.func(test.lhs, high if test.rel_op in ("<=", ">") else low)
