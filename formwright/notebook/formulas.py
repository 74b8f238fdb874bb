"""Turn an expression from a notebook into one that a derivation could have declared."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping

import sympy as sp

from ..expressions.borders import exact_but_for_borders
from ..expressions.loops import put
from ..expressions.nodes import rebuild


def plain_name(name: str) -> str:
    """The nearest name that generated code can use: ``alpha`` for ``\\alpha``."""
    text = unicodedata.normalize("NFKC", name).replace("'", "_prime")
    if not text.isidentifier():
        text = re.sub("_+", "_", "".join(c if f"_{c}".isidentifier() else "_" for c in text))
        text = text.rstrip("_")
    text = text.lstrip("_")
    return unicodedata.normalize("NFKC", text if text.isidentifier() else f"x{text}")


def with_own_indices(expression: sp.Expr) -> sp.Expr:
    """Give each Sum, Product or Integral a symbol of its own, since an argument may be the same one."""

    def renew(node: sp.Basic) -> sp.Basic:
        if not isinstance(node, sp.Sum | sp.Product | sp.Integral):
            return node
        if any(len(limit) < 3 for limit in node.limits):  # it is refused, by its symbol's own name
            return node
        total = node.function
        for index, *ends in node.limits:
            own = sp.Dummy(index.name, **index.assumptions0)
            total = node.func(put(total, index, own), (own, *ends))
        return total

    return rebuild(expression, renew)


def restated(expression: sp.Expr, inputs: Mapping[sp.Basic, sp.Basic]) -> sp.Expr:
    """With exact numbers, then the inputs put in, and plain names for unknowns."""

    def restate(node: sp.Basic) -> sp.Basic:
        if node in inputs:
            return inputs[node]
        if node.is_Dummy and plain_name(node.name) != node.name:
            return sp.Dummy(plain_name(node.name), **node.assumptions0)
        return node

    return rebuild(exact_but_for_borders(expression), restate)
