"""Carry values from step to step, and their slopes with them."""

from __future__ import annotations

from typing import Any

from ..rebinding import Routine
from .bases import base
from .number import Dual, dual
from .rules import counted_by

_recurrences = base("recurrences")


def recur(step: Routine, width: str, first: Dual, last: Dual, *arguments: Any) -> Any:
    found = _recurrences.recur(
        lambda index, *rest: step(dual(index), *rest), width, first.value, last.value, *arguments
    )
    if isinstance(found, tuple):
        return tuple(counted_by(x, first, last) for x in found)
    return counted_by(found, first, last)
