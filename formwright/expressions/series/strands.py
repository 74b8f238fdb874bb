"""Take a series apart by the remainder of its index, as into its odd and its even terms."""

from __future__ import annotations

import math

import sympy as sp

from ..loops import put
from ..nodes import rebuild, walk
from .parts import varies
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
    """Of ``Mod(a*n + b, c)`` with whole constants, in SymPy's form or in the machine's."""
    if type(node).__name__.lower() != "mod" or not varies(node, n):
        return 0
    line = line_of(node.args[0], n)
    return abs(int(node.args[1])) if line and all(x.is_Integer for x in (*line, node.args[1])) else 0


def _worked(term: sp.Expr, k: sp.Symbol) -> sp.Expr:
    def work_out(node: sp.Basic) -> sp.Basic:
        return put(node.args[0], k, sp.S.Zero) % node.args[1] if _period(node, k) else node

    return rebuild(term, work_out)
