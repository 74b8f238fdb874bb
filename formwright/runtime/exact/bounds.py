"""Taking balls apart, and widening them."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

from .ball import ORDER, Ball, cut
from .fixed_point import shifted
from .infinite import Infinite
from .number import Void
from .work import Undecided, decided, spend, work


def nearest_whole(x: Ball) -> int:
    """To the midpoint."""
    return (shifted(x.man, x.exp + 1) // x.den + 1) // 2 if x.top >= 0 else 0


def somewhere(start: Ball, end: Ball) -> Ball:
    """A point between two others, which no formula has a reason to single out."""
    return finite(start + (end - start) * Ball(0x61C8_8647, 0, -32, 1, 0))


def split(x: Ball) -> tuple[Ball, Ball]:
    """An exact point of at most the working precision, and a ball round zero for the rest."""
    x = cut(x.man, x.rad, x.exp, x.den, 0, work.bits)
    return Ball(x.man, 0, x.exp, 1, 0), Ball(0, x.rad, x.exp, 1, 0)


def within(x: Ball) -> Ball:
    """The ball round zero that holds both ``x`` and ``-x``."""
    return cut(0, abs(x.man) + x.rad, x.exp, x.den, x.depth, work.bits)


def up_to(exponent: int) -> Ball:
    """The ball round zero whose radius is 2 to this power."""
    return Ball(0, 1, exponent, 1, 0)


def with_depth(x: Ball, depth: int) -> Ball:
    return Ball(x.man, x.rad, x.exp, x.den, depth) if x.rad else x


def series_depth(x: Ball) -> int:
    """The depth of a function of ``x``, whose series in x or 1/x has terms that may be absorbed."""
    return x.depth if x.holds_zero else max(x.depth, ORDER * abs(x.top))


def total(function: Callable[..., Any]) -> Callable[..., Any]:
    """Make a function give a ``Void`` where it has no value, and pass on one that it is given."""

    @wraps(function)
    def guarded(*arguments: Any) -> Any:
        for argument in arguments:
            if isinstance(argument, Void):
                return Void(argument.error)  # a function of a vast number need not be vast
        spend(1)
        try:
            return function(*arguments)
        except (Undecided, ValueError, ZeroDivisionError, OverflowError) as error:
            return Void(error)

    return guarded


def is_round_zero(value: Any) -> bool:
    return isinstance(value, Ball) and value.holds_zero


def finite(x: Any) -> Ball:
    if isinstance(x, Void):
        raise x.error
    if isinstance(x, Infinite):
        raise ValueError("a value that must be finite is infinite")
    ball: Ball = x
    return ball


def sign_of(x: Any, what: str) -> int:
    """``x.sign()``, saying ``what`` it is if that cannot be decided."""
    if isinstance(x, Ball) and x.holds_zero and not x.vanishes:
        raise x.undecided(f"{what} cannot be told from zero")
    sign: int = x.sign()
    return decided(sign)


def whole(x: Ball) -> int | None:
    """The integer that ``x`` is, if it is one."""
    if x.top > 64 * work.bits:
        raise OverflowError("a number that must be whole is too large")
    nearest = nearest_whole(x)
    return None if sign_of(x - nearest, "the fractional part of a number") else nearest
