"""SymPy's objects that are only another way to write a formula."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp
from sympy.codegen import cfunctions, numpy_nodes, scipy_nodes
from sympy.matrices.expressions.matexpr import MatrixElement

_PLAIN_FORMS: dict[type, Callable[..., Any]] = {
    sp.UnevaluatedExpr: lambda x: x,
    sp.Rem: lambda x, y: sp.sign(x) * sp.Mod(sp.Abs(x), sp.Abs(y)),
    cfunctions.Sqrt: sp.sqrt,
    cfunctions.Cbrt: sp.cbrt,
    cfunctions.fma: lambda x, y, z: x * y + z,
    numpy_nodes.minimum: sp.Min,
    numpy_nodes.maximum: sp.Max,
    numpy_nodes.logaddexp: lambda x, y: sp.log(sp.exp(x) + sp.exp(y)),
    numpy_nodes.logaddexp2: lambda x, y: sp.log(2**x + 2**y, 2),
    scipy_nodes.cosm1: lambda x: sp.cos(x) - 1,
    scipy_nodes.powm1: lambda x, y: x**y - 1,
}
_OF_MATRICES: dict[type, Callable[..., Any]] = {
    sp.Determinant: lambda a: a.det(method="laplace"),  # it needs no pivot, which could be zero
    sp.Trace: lambda a: a.trace(),
    sp.DotProduct: lambda a, b: a.dot(b),
    MatrixElement: lambda a, i, j: a[i, j],
}
_SETS = (sp.Interval, sp.FiniteSet, sp.Union, sp.Range)


def in_plain_form(node: sp.Basic) -> sp.Basic:
    kind = type(node)
    if kind in _PLAIN_FORMS:
        return _PLAIN_FORMS[kind](*node.args)
    if kind in _OF_MATRICES and not node.has(sp.MatrixSymbol):
        return _OF_MATRICES[kind](*(x.as_explicit() if x.is_Matrix else x for x in node.args))
    if isinstance(node, sp.AlgebraicNumber):
        return node.as_expr()
    if isinstance(node, sp.Contains):
        member, values = node.args
        if isinstance(values, _SETS) or values in (sp.Integers, sp.Naturals, sp.Naturals0):
            return values.as_relational(member)
    return node
