"""Cut a formula that a loop has built into named steps, as its author would on paper.

SymPy goes through a part once for each place where it stands, and through all that lies beneath
it at each level. It does not look into a named step.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import sympy as sp

from ..errors import DerivationError
from .nodes import Named, named, walk, with_children

_MOST_LEVELS = 2500
# A formula is left whole unless it is deeper than this, or repeats so many parts when written out.
_DEEPEST_WHOLE, _MOST_REPEATED = 60, 100_000
_STEP_DEPTH, _SHARED_STEP_SIZE = 16, 20


class _Extent(NamedTuple):
    """As it is written out, with each step standing as its name."""

    depth: int = 0
    size: int = 1


def _extent(node: sp.Basic, known: dict[sp.Basic, _Extent]) -> _Extent:
    if isinstance(node, Named | sp.CRootOf) or not node.args:
        return _Extent()
    depths, sizes = zip(*(known[child] for child in node.args), strict=True)
    return _Extent(max(depths) + 1, sum(sizes) + 1)


def _is_unwieldy(nodes: Sequence[sp.Basic]) -> bool:
    extents: dict[sp.Basic, _Extent] = {}
    levels: dict[sp.Basic, int] = {}
    for node in nodes:
        extents[node] = _extent(node, extents)
        levels[node] = 1 + max((levels.get(child, 0) for child in node.args), default=0)
    if (deepest := max(levels.values(), default=0)) > _MOST_LEVELS:
        raise DerivationError(
            f"the formula is nested {deepest} operations deep, and the most is {_MOST_LEVELS}"
        )
    most = _MOST_REPEATED + sum(len(node.args) for node in nodes)
    return any(each.depth > _DEEPEST_WHOLE or each.size > most for each in extents.values())


def in_steps(formulas: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The same formulas. Those of an ordinary shape come back as they are."""
    nodes = list(walk(*formulas))
    if not _is_unwieldy(nodes):
        return list(formulas)
    uses = Counter(child for node in nodes for child in node.args)
    taken = {node.name for node in nodes if isinstance(node, Named | sp.Symbol)}
    names = (name for n in count(1) if (name := f"part_{n}") not in taken)
    new: dict[sp.Basic, sp.Basic] = {}
    extents: dict[sp.Basic, _Extent] = {}
    for node in nodes:
        new[node] = with_children(node, new)
        extents[node] = depth, size = _extent(node, extents)
        is_due = depth >= _STEP_DEPTH or (uses[node] > 1 and size >= _SHARED_STEP_SIZE)
        if is_due and uses[node] and isinstance(node, sp.Expr):
            new[node], extents[node] = named(next(names), new[node]), _Extent()
    return [new[formula] for formula in formulas]
