"""A root, with its slopes by the implicit function theorem."""

from __future__ import annotations

from typing import Any

from ..rebinding import Routine
from .bases import base
from .loops import implicit, unknowns
from .number import Dual, dual
from .rules import keys_of, plain

_roots = base("roots")


def solve(residual: Routine, low: Dual, high: Dual, start: Dual, *rest: Any) -> Dual:
    root = _roots.solve(*map(plain, (residual, low, high, start, *rest)))
    if not (keys := keys_of(rest)):
        return dual(root)
    at = unknowns([root])
    return implicit(at, residual(*at, *rest)[:1], keys)[0]
