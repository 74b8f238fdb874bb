"""Put back a condition that SymPy has lifted out of the sum, integral or root that it belongs to.

``Sum`` and ``Integral`` bring every ``Piecewise`` in their symbol to the top, even from within
an inner loop whose own symbol it tests. ``Cases`` stay where they are.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import sympy as sp

from ..errors import DerivationError
from ..expressions.complexity import is_complex
from ..expressions.loops import Loop
from ..expressions.nodes import Cases, as_cases, rebuild, walk, with_children

_TOTALS = sp.Sum | sp.Product | sp.Integral


def _bound_by(node: sp.Basic) -> set[sp.Symbol]:
    if isinstance(node, Loop):
        return set(node.unknowns)
    return set(node.variables) if isinstance(node, _TOTALS) else set()


def _tested(cases: sp.Piecewise) -> set[sp.Symbol]:
    return set().union(*(branch.cond.free_symbols for branch in cases.args))


def with_conditions_held(node: sp.Basic) -> sp.Basic:
    """So that nothing which is built round this loop can lift a test of its symbol out."""
    if not (own := _bound_by(node)) or is_complex(node):
        return node

    def hold(part: sp.Basic) -> sp.Basic:
        return as_cases(part) if isinstance(part, sp.Piecewise) and _tested(part) & own else part

    return with_children(node, {each: rebuild(each, hold) for each in node.args})


def with_conditions_in_place(formula: Any, inputs: Collection[str]) -> Any:
    """``inputs`` are the names that a condition could mean, apart from a loop's symbol."""
    if not isinstance(formula, sp.Basic):
        return formula

    def restore(node: sp.Basic) -> sp.Basic:
        if not (isinstance(node, _TOTALS) and isinstance(cases := node.function, sp.Piecewise)):
            return node
        within = [set().union(*map(_bound_by, walk(branch.expr))) for branch in cases.args]
        if not (lifted := _tested(cases).intersection(*within)):
            return node
        is_plain = all(x in formula.free_symbols and str(x) not in inputs for x in lifted)
        if not is_plain or (function := _pushed_in(cases, lifted)) is None:
            name = min(x.name for x in lifted)
            raise DerivationError(
                f"a condition on {name} stands outside the inner sum, integral or root over {name}, "
                "and SymPy lifts a Piecewise out so by mistake. Write one that belongs inside with "
                "regimes(); if it belongs outside, give the inner loop another symbol"
            )
        return node.func(function, *node.limits)

    return rebuild(formula, restore)


def _pushed_in(cases: sp.Piecewise, lifted: set[sp.Symbol]) -> sp.Expr | None:
    """If the branches differ only in the body of one loop, that loop with the branches as its body."""
    hole, frames, bodies = sp.Dummy(), set(), []
    for value, _ in cases.args:
        loop = next(node for node in walk(value) if _bound_by(node) & lifted)
        place = 1 if isinstance(loop, Loop) else 0
        bodies.append(loop.args[place])
        emptied = loop.func(*loop.args[:place], hole, *loop.args[place + 1 :])
        frames.add(value.xreplace({loop: emptied}))
    if len(frames) > 1 or not all(isinstance(body, sp.Expr) for body in bodies):
        return None
    body = Cases.of(("", x.cond, each) for x, each in zip(cases.args, bodies, strict=True))
    function = frames.pop().xreplace({hole: body})
    return None if function.free_symbols & lifted else function
