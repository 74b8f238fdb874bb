"""Read a formula as its author typed it, into the form that the later stages work on."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from ..expressions.nodes import exact, rebuild

# Each is given every node, children first, and returns the node itself unless it has a reading.
_READINGS: tuple[Callable[[sp.Basic], sp.Basic], ...] = ()


def as_declared(formula: Any) -> Any:
    def read(node: sp.Basic) -> sp.Basic:
        for reading in _READINGS:
            node = reading(node)
        return node

    return rebuild(exact(formula), read)
