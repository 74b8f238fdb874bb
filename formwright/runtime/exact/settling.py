"""Raise the working precision until the bound on every result is small enough."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from ..errors import ConvergenceError
from .ball import ORDER, ZERO, ZERO_BITS, Ball
from .bounds import is_round_zero
from .infinite import Infinite
from .mild import run_mildly
from .mpf import as_mpf
from .number import Void
from .vast import EXPONENT_BITS
from .work import Undecided, begin_run, work

_GUARD_BITS = 64
# The bound must be this many bits below the last one that is returned.
_SPARE_BITS = 8
# The precision may rise this far above that which the request itself accounts for.
_MOST_BITS = 2**16
# Past this, go on only if what was absorbed could come into sight.
_HOPEFUL_BITS = 2**12
_ALLOWANCE = 150_000


class Unsettled(ConvergenceError):
    """``values`` holds the last run's numbers, and is empty if it did not end."""

    def __init__(self, reason: str, values: Sequence[Any], target: int) -> None:
        super().__init__(reason)
        self.values = values
        self.for_floats = _for_floats(values, target)


def settle(compute: Callable[[], Sequence[Any]], target: int, given_bits: int = 0) -> list[Any]:
    """What ``compute`` gives, once each value is good to ``target`` bits, or counts as zero.

    ``given_bits`` is the length of the longest argument.
    """
    bits = target + _GUARD_BITS
    most = _MOST_BITS + 4 * given_bits + ORDER * target
    before = dict(vars(work))
    work.meter, work.allowance = max(1000, 2 * bits), _ALLOWANCE
    try:
        steepest = 0
        while True:
            values, doubts, steepest = _run(compute, bits, target, steepest)
            if not doubts:
                return values
            hopeful = [doubt for doubt in doubts if _is_hopeful(doubt, bits, most)]
            if not hopeful:
                raise Unsettled(f"{doubts[0]}, even at {bits} bits", values, target)
            bits = min(most, max(_next_bits(doubt, bits, most) for doubt in hopeful))
    finally:
        vars(work).clear()
        vars(work).update(before)


def _run(
    compute: Callable[[], Sequence[Any]], bits: int, target: int, steepest: int
) -> tuple[list[Any], list[Undecided], int]:
    """The values at one precision, what is unsettled, and the ``steepest`` for the next run.

    That is 0 unless a run with milder exponentials could show a value to be zero.
    """
    mild = run_mildly(compute, bits, steepest) if steepest and bits > ZERO_BITS else None
    begin_run(bits)
    try:
        values = list(compute())
    except Undecided as error:
        return [], [error], 0
    judged = mild.stand_ins(values, work.decisions) if mild else values
    doubts = [doubt for value in judged if (doubt := _doubt(_plain_zero(value), target))]
    values = [ZERO if _plain_zero(x) is ZERO else v for x, v in zip(judged, values, strict=True)]
    may_be_zero = any(map(is_round_zero, mild.values if mild else values))
    return values, doubts, work.steepest if may_be_zero else 0


def _plain_zero(value: Any) -> Any:
    return ZERO if isinstance(value, Ball) and value.vanishes else value


def _is_settled(value: Any, target: int) -> bool:
    if isinstance(value, Ball):
        return value.rad << target + _SPARE_BITS <= abs(value.man)
    return isinstance(value, Infinite)


def _doubt(value: Any, target: int) -> Undecided | None:
    if _is_settled(value, target):
        return None
    if isinstance(value, Void):
        if isinstance(value.error, Undecided):
            return value.error
        raise value.error
    if not value.holds_zero:
        lacking = target + value.rad.bit_length() - value.man.bit_length()
        return Undecided("the bound on a result stays too wide", work.level + lacking + _SPARE_BITS)
    if value.top < -(1 << EXPONENT_BITS - 4):
        return Undecided("a result is too near zero for its exponent to be held", 0, value.depth)
    doubt: Undecided = value.undecided("a result cannot be told from zero")
    return doubt


def _is_hopeful(doubt: Undecided, bits: int, most: int) -> bool:
    return bits < (most if doubt.depth <= ORDER * most else min(most, _HOPEFUL_BITS))


def _next_bits(doubt: Undecided, bits: int, most: int) -> int:
    """Straight to where a decision is expected if that is near, and else a few times further."""
    if bits < doubt.bits <= 8 * bits:
        return max(doubt.bits + _GUARD_BITS, bits + bits // 2)
    in_sight = doubt.depth // ORDER + _HOPEFUL_BITS // 4  # where what was absorbed shows
    return in_sight if _HOPEFUL_BITS // 2 < bits < in_sight <= most else 3 * bits


def as_far_as_known(compute: Callable[[], Sequence[Any]], target: int) -> list[Any]:
    """As ``mpf`` values, with None for each that has no value or cannot be settled."""
    undefined: list[bool] = []

    def defined() -> list[Any]:
        values = compute()
        undefined[:] = (type(x) is Void and not isinstance(x.error, Undecided) for x in values)
        return [ZERO if is_void else x for is_void, x in zip(undefined, values, strict=True)]

    try:
        values: Sequence[Any] = settle(defined, target)
    except Unsettled as error:
        if not (values := error.values):
            raise
    values = [None if is_void else x for is_void, x in zip(undefined, values, strict=True)]
    return [as_mpf(x, target) if _is_settled(x, target) else None for x in values]


def _for_floats(values: Sequence[Any], target: int) -> list[Any] | None:
    """The values with zero for any that is below every float, if all the others are settled."""
    floored = [
        ZERO if isinstance(x, Ball) and x.holds_zero and x.top < -ZERO_BITS else x for x in values
    ]
    return floored if floored and all(_is_settled(x, target) for x in floored) else None
