"""Whether a formula is complex as it is written."""

from __future__ import annotations

from functools import lru_cache

import sympy as sp


class Part:
    """Marks a node that is real whatever it holds."""


@lru_cache(maxsize=1 << 14)
def is_complex(node: sp.Basic) -> bool:
    """``sqrt(x)`` is not: a kernel takes it for real, and raises where it is not."""
    if isinstance(node, Part | sp.re | sp.im | sp.Abs | sp.arg | sp.CRootOf):
        return False
    if node is sp.I or isinstance(node, sp.exp_polar | sp.polar_lift | sp.hankel1 | sp.hankel2):
        return True
    if (
        node.is_Pow
        and node.base is sp.S.NegativeOne
        and node.exp.is_Rational
        and node.exp.q % 2 == 0
    ):
        return True
    return any(map(is_complex, node.args))
