"""A minimum, whose place moves so as to keep the gradient zero."""

from __future__ import annotations

from typing import Any

from ..rebinding import Routine
from .bases import base
from .loops import implicit, unknowns
from .number import Dual, dual
from .rules import keys_of, plain

_minima = base("minima")


def minimise(objective: Routine, *arguments: Any) -> tuple[Dual, ...]:
    """To first order, the least value does not feel that its place has moved."""
    *place, least = _minima.minimise(*map(plain, (objective, *arguments)))
    if not (keys := keys_of(arguments[6:])):
        return tuple(map(dual, (*place, least)))
    at = unknowns(place)
    value, *derivatives = objective(*at, *arguments[6:])
    slopes = {key: value.slope(key) for key in keys if value.moves_with(key)}
    return *implicit(at, derivatives[:2], keys), Dual(least, slopes)
