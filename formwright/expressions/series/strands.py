"""Take a series apart by the remainder of its index, as into its odd and its even terms."""

from __future__ import annotations

import math

import sympy as sp

from ..loops import put
from ..nodes import rebuild, walk
from .waves import line_of

_LONGEST_PERIOD = 12


def strands_of(term: sp.Expr, n: sp.Symbol, first: sp.Expr) -> list[tuple[sp.Expr, sp.Symbol]]:
    """Terms, each with its index from 0, if that removes a remainder or a run of zeros."""
    if not first.is_Integer:
        return []
    periods = [period for node in walk(term) if (period := _period(node, n))]
    period = math.lcm(*periods) if periods else 2
    if period > _LONGEST_PERIOD:
        return []
    k = sp.Dummy(n.name, integer=True, nonnegative=True)
    terms = [_worked(put(term, n, period * k + first + rest), k) for rest in range(period)]
    return [(each, k) for each in terms if each != 0] if periods or 0 in terms else []


def _period(node: sp.Basic, n: sp.Symbol) -> int:
    """Of ``Mod(a*n + b, c)`` or ``floor(a*n + b)``, in SymPy's form or in the machine's."""
    if not (_kind(node) in ("mod", "floor") and (line := line_of(node.args[0], n)) and line[0]):
        return 0
    if not all(each.is_Rational for each in (*line, *node.args[1:])):
        return 0
    return int((line[0] / node.args[1] if node.args[1:] else line[0]).q)


def _kind(node: sp.Basic) -> str:
    return type(node).__name__.lower()


def _worked(term: sp.Expr, k: sp.Symbol) -> sp.Expr:
    def work_out(node: sp.Basic) -> sp.Basic:
        if _period(node, k) != 1:
            return node
        start = put(node.args[0], k, sp.S.Zero)
        return start % node.args[1] if _kind(node) == "mod" else node.args[0] - start % 1

    return rebuild(term, work_out)
