"""A minimum, which is found in the base numbers and then given its slopes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..rebinding import Routine
from ..search.outcomes import FREE
from .bases import base
from .hollows import moving, unless_zero
from .number import Dual, dual
from .rules import keys_of, plain

_minima = base("minima")


def minimise(objective: Routine, *arguments: Any) -> tuple[Dual, ...]:
    *place, least = _minima.minimise(*map(plain, (objective, *arguments)))
    return _with_slopes(objective, place, least, [FREE, FREE], arguments)


def find_least(objective: Routine, ends: str, *arguments: Any) -> tuple[Dual, ...]:
    """Where another minimum is as low, the place may jump and the value may have a kink."""
    count = len(ends) // 2
    found = _minima.find_least(*map(plain, (objective, ends, *arguments)))
    place, least, (*sides, lead) = found[:count], found[count], found[count + 1 :]
    tie = unless_zero(lead, keys_of(arguments))
    results = _with_slopes(objective, place, least, sides, arguments)
    return *(x + tie for x in results), *map(dual, (*sides, lead))


def _with_slopes(
    objective: Routine,
    place: Sequence[Any],
    least: Any,
    sides: Sequence[Any],
    arguments: Sequence[Any],
) -> tuple[Dual, ...]:
    if not keys_of(arguments):
        return tuple(map(dual, (*place, least)))
    box = [
        (*arguments[3 * at : 3 * at + 2], dual(side), dual(x))
        for at, (side, x) in enumerate(zip(sides, place, strict=True))
    ]
    flat = (x for unknown in box for x in unknown)
    found: tuple[Dual, ...] = moving(objective, len(box), least, *flat, *arguments[3 * len(box) :])
    return found
