"""The borders on which a formula in one unknown may have a kink, and its form beside each."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from .loops import Loop
from .nodes import rebuild, walk

_HIDE_KINKS = (Loop, sp.Sum, sp.Integral, sp.floor, sp.ceiling, sp.frac, sp.Mod)


def borders(formula: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Expressions that vanish where the unfolded formula changes its form."""
    found: list[sp.Expr] = []
    for gap in (gap for node in walk(formula) for gap in _gaps(node)):
        is_plain = x in gap.free_symbols and gap.free_symbols <= formula.free_symbols
        if is_plain and gap not in found and -gap not in found:
            found.append(gap)
    return found


def may_hide_kinks(formula: sp.Expr, x: sp.Symbol) -> bool:
    """Whether it may have one that is on none of its `borders`."""
    return any(isinstance(node, _HIDE_KINKS) and x in node.free_symbols for node in walk(formula))


def _gaps(node: sp.Basic) -> Iterator[sp.Expr]:
    if isinstance(node, sp.Min | sp.Max):
        yield from (a - b for a, b in combinations(node.args, 2))
    elif isinstance(node, Relational) and node.rel_op not in ("==", "!="):
        yield node.lhs - node.rhs
    elif isinstance(node, sp.Abs | sp.sign | sp.Heaviside):
        yield node.args[0]


def beside(formula: sp.Expr, border: sp.Expr) -> Any:
    """The formula as it is where ``border`` is just above zero, with no kink there."""
    ways = {border: sp.S.One, -border: sp.S.NegativeOne}

    def smoothed(node: Any) -> Any:
        way = next((ways[gap] for gap in _gaps(node) if gap in ways), None)
        if way is None:
            return node
        if isinstance(node, sp.Min | sp.Max):
            a, b = next((a, b) for a, b in combinations(node.args, 2) if a - b in ways)
            loser = b if (way > 0) == isinstance(node, sp.Max) else a
            return node.func(*(each for each in node.args if each != loser))
        if isinstance(node, Relational):
            return node.func(way, 0)
        return way * node.args[0] if isinstance(node, sp.Abs) else node.func(way)

    return rebuild(formula, smoothed)
