"""Small tools for taking a term apart."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..loops import Loop, Root, put
from ..nodes import Cases, Named, as_cases, rebuild


def varies(node: sp.Basic, index: sp.Symbol) -> bool:
    return index in node.free_symbols


def is_unending(node: sp.Basic) -> bool:
    """Whether it is an infinite sum."""
    return isinstance(node, Loop) and node.op == "sum" and any(x.is_infinite for x in node.limits)


def first_that_holds(*branches: tuple[Any, Any]) -> sp.Expr:
    return Cases.of(("", when, sp.S(value)) for when, value in branches)


def by_sign(x: sp.Expr, negative: Any, zero: Any, positive: Any) -> sp.Expr:
    """With only the tests that SymPy cannot settle."""
    if (negative, zero, positive) == (-1, 0, 1):
        return (
            sp.S.One
            if x.is_positive
            else -sp.S.One
            if x.is_negative
            else sp.sign(x, evaluate=False)
        )
    tests = [(sp.Lt, x.is_negative, negative), (sp.Gt, x.is_positive, positive)]
    branches = [
        (sp.true if known else test(x, 0, evaluate=False), value)
        for test, known, value in tests
        if known is not False and value != zero
    ]
    return first_that_holds(*branches, (sp.true, zero))


def largest(values: list[sp.Expr]) -> sp.Expr:
    """SymPy's own ``Max`` would try to order each pair."""
    numbers = [each for each in values if each.is_Rational]
    distinct = list(dict.fromkeys(each for each in values if not each.is_Rational))
    distinct += [max(numbers)] if numbers else []
    return sp.Max(*distinct, evaluate=False) if len(distinct) > 1 else distinct[0]


def opened(term: sp.Expr, index: sp.Symbol) -> sp.Expr:
    """With each step that holds the index written out."""

    def open_up(node: sp.Basic) -> sp.Basic:
        if not varies(node, index):
            return node
        return node.value if isinstance(node, Named) else as_cases(node)

    return rebuild(term, open_up)


def modelled(term: sp.Expr, index: sp.Symbol) -> sp.Expr:
    """A plain formula that grows as the term does.

    A root is taken at the middle of its bracket, and an inner series as its first term.
    """

    def model(node: sp.Basic) -> sp.Basic:
        if not varies(node, index):
            return node
        if isinstance(node, Root):
            low, high = node.limits[:2]
            return node if (low + high).is_infinite else (low + high) / 2
        if is_unending(node):
            if any(varies(end, index) for end in node.limits):
                return node
            start = next((end for end in node.limits if not end.is_infinite), sp.S.One)
            first = put(node.body, node.unknowns[0], start)
            return first if varies(first, index) and not first.has(sp.zoo, sp.nan) else node
        if hasattr(node, "definition") and not isinstance(node, Loop):  # a block or a call
            return modelled(node.definition(), index)
        return node

    return rebuild(opened(term, index), model)
