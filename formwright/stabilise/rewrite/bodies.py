"""Rewrite the equations of roots and the terms of sums too, each as a formula of its own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

import sympy as sp

from ...expressions.integrals import Integrated
from ...expressions.kernels import Call
from ...expressions.loops import Loop, Root, Series, as_series, put
from ...expressions.quantities import Input, Quantity
from ..restating import returns_of
from .revising import Change, rewrite

# So that a formula with very many of them is not slow to generate.
_MOST_LOOPS = 8


@dataclass(frozen=True)
class Body:
    """What a loop's routine returns, in terms of an input that stands for its unknown."""

    loop: Loop
    stand_in: Quantity
    form: MachineForm


@dataclass(frozen=True)
class MachineForm:
    expressions: tuple[sp.Expr, ...]
    bodies: Mapping[sp.Basic, Body]
    """Those that have changed, by the root or the sum as it stands in the expressions."""
    changes: tuple[Change, ...] = ()


def machine_form(
    expressions: Sequence[sp.Expr], inputs: Sequence[Input], scales: Mapping[int, int] | None = None
) -> MachineForm:
    found = rewrite(expressions, inputs, scales)
    bodies, changes = {}, list(found.changes)
    for node in list(_outermost_loops(found.expressions))[:_MOST_LOOPS]:
        loop = as_series(node) if isinstance(node, sp.Sum) else node
        stand_in = _stand_in(loop, inputs)
        returns = [put(each, loop.unknowns[0], stand_in) for each in returns_of(loop)]
        if (form := machine_form(returns, [*inputs, stand_in])).changes:
            bodies[node] = Body(loop, stand_in, form)
            changes += form.changes
    return MachineForm(found.expressions, bodies, tuple(changes))


def _outermost_loops(expressions: Sequence[sp.Basic]) -> Iterator[sp.Basic]:
    waiting, seen = list(reversed(expressions)), set()
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen.add(node)
            if isinstance(node, Root | Series | Integrated | sp.Sum):
                yield node
            elif not isinstance(node, Loop):
                waiting += reversed(node.args)


def _stand_in(loop: Loop, inputs: Sequence[Input]) -> Quantity:
    (unknown,), (low, high) = loop.unknowns, loop.limits[:2]
    taken = {each.name for each in inputs}
    name = next(f"unknown_{n}" for n in count(1) if f"unknown_{n}" not in taken)
    # The index of a sum in reverse lies between its limits the other way round.
    is_in_order = isinstance(loop, Root) or (high - low + 1).is_nonnegative
    if isinstance(loop, Integrated):
        is_in_order = (high - low).is_extended_nonnegative
    ends = {"at_least": low, "at_most": high} if is_in_order else {}
    ends = {key: end for key, end in ends.items() if not end.is_infinite}
    plain = {key: end for key, end in ends.items() if not end.has(Loop, sp.Sum, Call)}
    return Quantity(name, "", integer=isinstance(loop, Series), symbol=sp.latex(unknown), **plain)
