"""Restate a formula in what the machine can compute. The book goes on showing the author's form."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from ..expressions.nodes import rebuild

# Each is given every node, children first, and returns the node itself unless it has a restatement.
# What one returns is gone through again, so it may use anything that another one restates.
_RESTATEMENTS: tuple[Callable[[sp.Basic], sp.Basic], ...] = ()


def restated(formula: Any) -> Any:
    return rebuild(formula, _restate)


def _restate(node: sp.Basic) -> sp.Basic:
    for restatement in _RESTATEMENTS:
        if (other := restatement(node)) != node:
            return restated(other)
    return node
