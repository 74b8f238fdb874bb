"""What SymPy makes of a condition that the prover cannot settle. It never counts as a proof."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..expressions.nodes import rebuild, unfold, walk
from .budget import ask_sympy

_LARGEST = 300
_UNDONE = (sp.Limit, sp.Sum, sp.Product, sp.Integral, sp.Derivative, sp.Subs, sp.MatrixExpr)


def has_work(condition: Any) -> bool:
    return any(isinstance(node, _UNDONE) for node in walk(condition))


def worked_out(condition: Any) -> Any:
    """The condition with its limits, sums and integrals done, or None if that changes nothing."""

    def done(node: sp.Basic) -> sp.Basic:
        is_undone = isinstance(node, _UNDONE) or any(isinstance(a, _UNDONE) for a in node.args)
        return node.doit() if is_undone and isinstance(node, sp.Expr) else node

    if not has_work(condition):
        return None
    plain = ask_sympy(lambda: rebuild(unfold(condition), done))
    return None if plain == condition else plain


def agrees(condition: Any) -> bool:
    def is_true() -> bool:
        plain = unfold(condition)
        if sum(1 for _ in walk(plain)) > _LARGEST or not plain.is_Relational:
            return plain is sp.true
        if isinstance(plain, sp.Eq):
            return plain.lhs == plain.rhs or bool(sp.simplify(plain.lhs - plain.rhs) == 0)
        return plain.func(*plain.args) is sp.true

    return bool(ask_sympy(is_true))
