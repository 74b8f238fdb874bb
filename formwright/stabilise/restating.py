"""Restate a formula in what the machine can compute. The book goes on showing the author's form."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from ..expressions.complex_parts import in_parts
from ..expressions.loops import Loop
from ..expressions.nodes import exact, rebuild, rewritten, walk, with_children
from ..expressions.slopes import differentiable, plain
from .elementary import defined, refuse_integrated_impulse, with_wide_border, without_gaps
from .integrals.marks import marked
from .integrals.splitting import as_easier_integrals

# Each is given every node, children first, and returns the node itself unless it has a restatement.
# What one returns is gone through again, so it may use anything that another one restates.
_RESTATEMENTS: tuple[Callable[[sp.Basic], sp.Basic], ...] = (
    defined,
    in_parts,
    with_wide_border,
    without_gaps,
    refuse_integrated_impulse,
    as_easier_integrals,
    marked,
)


def restated(formula: Any) -> Any:
    return exact(rewritten(formula, _RESTATEMENTS))


def returns_of(loop: Loop) -> list[sp.Expr]:
    """What the routine of a restated loop gives. A solver's slopes are those between the jumps."""
    real = with_children(loop, {loop.body: differentiable(loop.body)})
    return [restated(_without_impulses(plain(each))) for each in real.returns]


def _without_impulses(slope: sp.Expr) -> sp.Expr:
    """Except those that an integral runs over, which add to its value."""
    integrals = (node for node in walk(slope) if isinstance(node, Loop) and node.op == "integral")
    run_over = {x for each in integrals for x in each.unknowns}

    def drop(node: sp.Basic) -> sp.Basic:
        is_idle = isinstance(node, sp.DiracDelta) and not node.free_symbols & run_over
        return sp.S.Zero if is_idle else node

    return rebuild(slope, drop)
