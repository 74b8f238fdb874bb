"""The arguments of a call, which the twin may displace to find a limit, and the defaults."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..rebinding import Routine
from .bases import base
from .number import Dual
from .rules import dualised, plain

_passing = base("passing")


def default_of(routine: Routine, place: int) -> Routine:
    """The twin's routine for the default formula of one argument. It takes all the arguments."""
    kernel = routine.__name__.removeprefix("_compute_")
    default: Routine = routine.__globals__[f"_default_{place}_for_{kernel}"]
    return default


def passed(routine: Any, *arguments: Any) -> Sequence[Any]:
    values = _passing.passed(*map(plain, (routine, *arguments)))
    return with_values(routine.original, arguments, values)


def with_values(routine: Routine, arguments: Sequence[Any], values: Sequence[Any]) -> list[Any]:
    """The arguments with other values and the same slopes, which may be those of a default."""
    moved = list(arguments)
    for place, value in enumerate(values):
        if moved[place] is None and value is not None:
            moved[place] = dualised(default_of(routine, place))(*moved)
        if type(moved[place]) is Dual and value is not None:
            moved[place] = Dual(value, moved[place].slopes)
    return moved
