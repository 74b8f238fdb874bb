"""A root, with its slopes by the implicit function theorem."""

from __future__ import annotations

from typing import Any

from ..rebinding import Routine
from .bases import base
from .loops import solved
from .number import Dual
from .rules import plain

_roots = base("roots")


def solve(residual: Routine, low: Dual, high: Dual, start: Dual, *rest: Any) -> Dual:
    root = _roots.solve(*map(plain, (residual, low, high, start, *rest)))
    return solved(residual, [root], rest)[0]


def solve_open(residual: Routine, ends: str, *arguments: Any) -> Dual:
    root = _roots.solve_open(*map(plain, (residual, ends, *arguments)))
    return solved(residual, [root], arguments[3:])[0]
