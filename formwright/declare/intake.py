"""Read a formula as its author typed it, into the form that the later stages work on."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from ..expressions.borders import exact_but_for_borders
from ..expressions.nodes import rebuild
from .calculus import sifted, without_idle_impulses, worked_out


def _unwrapped(node: sp.Basic) -> sp.Basic:
    return node.args[0] if isinstance(node, sp.UnevaluatedExpr) else node


# Each is given every node, children first, and returns the node itself unless it has a reading.
# What one returns is gone through again, so it may hold anything that an author could have typed.
_READINGS: tuple[Callable[[sp.Basic], sp.Basic], ...] = (
    _unwrapped,
    worked_out,
    without_idle_impulses,
    sifted,
)


def as_declared(formula: Any) -> Any:
    return rebuild(exact_but_for_borders(formula), _read)


def _read(node: sp.Basic) -> sp.Basic:
    for reading in _READINGS:
        if (other := reading(node)) != node:
            return rebuild(other, _read)
    return node
