"""Functions that jump. Between their jumps they are flat or straight, and on one they have no slope."""

from __future__ import annotations

from typing import Any

from .bases import base
from .number import Dual, dual
from .rules import stepwise

_of = base("jumps")


def floor(x: Dual) -> Dual:
    whole = _of.floor(x.value)
    return stepwise(whole, x - dual(whole))


def mod(x: Dual, y: Dual) -> Dual:
    return Dual(_of.mod(x.value, y.value), (x - y * floor(x / y)).slopes)


def impulse(x: Dual) -> Dual:
    return dual(_of.impulse(x.value))


def no_branch(x: Dual, *name: Any) -> Dual:
    return dual(_of.no_branch(x.value, *name))
