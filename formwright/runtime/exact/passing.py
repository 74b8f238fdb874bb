"""Displace what is passed to a kernel, where no argument of the case can lead off a singular line.

That is so if a caller passes a constant, or if a default formula lies on the line.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from ..signature import Choice, Number, Signature
from .ball import Ball, exact
from .work import work

Routine = Callable[..., Any]


def passed(routine: Routine, *arguments: Any) -> Sequence[Any]:
    """A twin's calls go through here. Except near a limit, the arguments stay as they are."""
    return arguments if work.on_call is None else work.on_call(routine, arguments)


def can_move(argument: Number | Choice) -> bool:
    return isinstance(argument, Number) and not argument.integer


def signature_of(routine: Routine) -> Signature:
    kernel = routine.__name__.removeprefix("_compute_")
    signature: Signature = getattr(routine.__globals__["_arrays"], f"_SIGNATURE_{kernel.upper()}")
    return signature


def displaced(routine: Routine, arguments: Sequence[Any], shares: Sequence[Ball]) -> list[Any]:
    """Each argument or default moved by a share of itself, or of 1 if it is zero."""
    kernel, moved = routine.__name__.removeprefix("_compute_"), list(arguments)
    for place, (each, share) in enumerate(
        zip(signature_of(routine).arguments, shares, strict=True)
    ):
        x = moved[place]
        if x is None:
            x = routine.__globals__[f"_default_{place}_for_{kernel}"](*moved)
        if isinstance(each, Number) and isinstance(x, Ball) and not share.is_zero:
            x, step = (x, x * share) if x.sign() else (0 * x, share)
            x = x + step if _is_within_ends(x + step, each) else x - step
        moved[place] = x
    return moved


def _is_within_ends(x: Ball, argument: Number) -> bool:
    ends = {1: argument.at_most, -1: argument.at_least}
    return not any(
        end - end == 0 and (x - exact(*end.as_integer_ratio())).sign() == side
        for side, end in ends.items()
    )
