"""The parts of an integrand that may do something which samples would miss.

It can jump or bend only where a condition changes, and have a narrow peak only where a divisor or
the argument of a function vanishes or turns.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from ...expressions.integrals import Integrated, opened
from ...expressions.loops import Loop, Series, as_series
from .. import jumps
from .solving import at

MILD = 8
"""An exponent hides nothing while it varies by less than about ten times this."""
# The terms of a Sum are looked at one by one, if there are no more than this.
_MOST_TERMS = 24

STAIRS = (sp.floor, sp.ceiling, sp.frac, jumps.floor)
SAWS = (sp.Mod, jumps.mod)
WAVES = (sp.sin, sp.cos)
_ENDING_AT_ONE = (sp.asin, sp.acos, sp.atanh, sp.acosh)


class Feature(NamedTuple):
    """Something happens where ``gap`` is zero: a "jump", a "kink", a "pole" or a "peak"."""

    kind: str
    gap: sp.Expr
    is_buried: bool = False
    """Whether other terms may cover it up, which they cannot do to a factor of the whole."""


def indices(total: Series) -> range | None:
    first, last = total.limits
    is_short = first.is_Integer and last.is_Integer and 0 <= last - first < _MOST_TERMS
    return range(first, last + 1) if is_short else None


def features_of(body: sp.Basic, x: sp.Symbol) -> Iterator[Feature]:
    waiting, seen = [(body, False)], set()
    while waiting:
        node, is_buried = entry = waiting.pop()
        if entry in seen or x not in node.free_symbols:
            continue
        seen.add(entry)
        node = as_series(node) if isinstance(node, sp.Sum) else node
        is_loop = isinstance(node, Loop)
        found = _of_loop(node, x) if is_loop else _of_step(node)
        parts = node.limits if is_loop else node.args
        waiting += [(part, is_buried or not node.is_Mul) for part in reversed(parts)]
        for each in found:
            if x in each.gap.free_symbols:
                yield each._replace(is_buried=each.is_buried or is_buried)


def _of_step(node: sp.Basic) -> Iterator[Feature]:
    if isinstance(node, Relational):
        if node.rel_op not in ("==", "!="):
            yield Feature("jump", node.lhs - node.rhs)
    elif isinstance(node, sp.sign | sp.Heaviside | sp.Abs):
        yield Feature("kink" if isinstance(node, sp.Abs) else "jump", node.args[0])
    elif isinstance(node, sp.SingularityFunction):
        yield Feature("jump", node.args[0] - node.args[1])
    elif isinstance(node, sp.Min | sp.Max):
        yield from (Feature("kink", a - b) for a, b in combinations(node.args[:12], 2))
    elif isinstance(node, STAIRS + SAWS):
        steps = node.args[0] / (node.args[1] if isinstance(node, SAWS) else 1)
        yield Feature("jump", sp.sin(sp.pi * steps))
    elif node.is_Pow:
        if not (node.exp.is_Integer and 0 < node.exp <= MILD):
            yield Feature("pole", node.base)
        yield Feature("peak", node.exp)
    elif isinstance(node, sp.atan2):
        yield from (Feature("jump", node.args[0]), Feature("pole", node.args[1]))
    elif isinstance(node, sp.tan | sp.sec | sp.cot | sp.csc):
        yield Feature("pole", (sp.cos if isinstance(node, sp.tan | sp.sec) else sp.sin)(*node.args))
    elif isinstance(node, _ENDING_AT_ONE):
        yield from (Feature("pole", node.args[0] + side) for side in (-1, 1))
    elif isinstance(node, sp.Function) and not isinstance(node, (*WAVES, sp.Piecewise)):
        kind = "pole" if isinstance(node, sp.log) else "peak"
        yield from (Feature(kind, each) for each in node.args if isinstance(each, sp.Expr))


def _of_loop(loop: Loop, x: sp.Symbol) -> Iterator[Feature]:
    """A feature within an integral shows outside it where it meets a limit, or another one."""
    within = list(features_of(loop.body, x))
    marks = getattr(loop, "marks", ())
    places: list[sp.Expr] = []
    if isinstance(loop, Integrated):
        places = [*loop.limits, *marks, sp.S.Zero]
    elif type(loop) is Series:
        places = list(map(sp.Integer, indices(loop) or ()))
    for kind, gap, is_buried in within:
        is_buried |= not isinstance(loop, Integrated)
        if not places or loop.unknowns[0] not in gap.free_symbols:
            yield Feature(kind, gap, is_buried)
            continue
        kind = "kink" if kind == "jump" and isinstance(loop, Integrated) else kind
        values = [at(gap, loop.unknowns[0], each) for each in places if not each.is_infinite]
        yield from (
            Feature(kind, opened(value, x), is_buried) for value in values if value is not None
        )
    if marks:  # its limits may pass over them
        pairs = ((end, mark) for end in loop.limits if not end.is_infinite for mark in marks)
        yield from (Feature("kink", opened(end - mark, x)) for end, mark in pairs)
