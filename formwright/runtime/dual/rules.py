"""How a helper of the twin is given its slopes, and a twin's routines in dual numbers."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from ..rebinding import Rebinding, Routine
from ..wide.rows import branching, mapped
from .bases import base, current
from .number import Dual, Slopes, added, by_sign, dual, scaled


def smooth(function: Routine, *partials: Routine | None) -> Routine:
    """``function`` for duals, from its partial derivative by each argument, or None for no rule.

    Each takes base numbers: the arguments, and then the function's value.
    """

    def on_duals(*arguments: Dual) -> Dual:
        values, numbers = [x.value for x in arguments], current.numbers
        value, slopes = function(*values), Slopes()
        for x, partial in zip(arguments, partials, strict=True):
            if x.slopes:
                factor = numbers.attempt(partial, *values, value) if partial else numbers.no_slope
                slopes = added(slopes, scaled(x.slopes, factor))
        return Dual(value, slopes)

    return on_duals


def stepwise(value: Any, gap: Dual) -> Dual:
    """A base number that stays as it is until ``gap`` passes zero, and then jumps."""
    flat = dual(value)
    return Dual(value, by_sign(gap, flat, flat))


def counted_by(x: Dual, *counts: Dual) -> Dual:
    """What rests on whole numbers has no slope by an input that moves them."""
    keys = keys_of(counts)
    return Dual(x.value, x.slopes | dict.fromkeys(keys, current.numbers.no_slope)) if keys else x


def plain(x: Any) -> Any:
    """A dual, a sequence of them or a routine for them, in the base numbers. Others are kept."""
    if hasattr(x, "original"):
        return current.numbers.routine(x.original)
    return mapped(lambda each: each.value if type(each) is Dual else each, x)


def keys_of(arguments: Sequence[Any]) -> list[Hashable]:
    """The inputs by which any of them has a slope."""
    keys = Slopes()

    def note(x: Any) -> Any:
        keys.update(x.slopes if type(x) is Dual else {})
        return x

    for argument in arguments:
        mapped(note, argument)
    return list(keys)


def without_rule(file: str, name: str) -> Routine:
    """The helper's value alone. Derivatives that pass through it come from points nearby."""

    def on_duals(*arguments: Any) -> Any:
        found = getattr(base(file), name)(*map(plain, arguments))
        slopes = dict.fromkeys(keys_of(arguments), current.numbers.no_slope)
        if isinstance(found, tuple):
            return tuple(Dual(value, slopes) for value in found)
        return Dual(found, slopes)

    return on_duals


def _refusal(*details: Any) -> Exception:
    error: Exception = current.numbers.refusal(*map(plain, details))
    return error


dualised = Rebinding("dual", without_rule, _refusal, branching)
