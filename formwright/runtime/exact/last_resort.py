"""One case of a twin's routine, settled to the digits asked for. It needs no mpmath."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf, nan
from typing import Any

from ..errors import Refusal
from ..signature import Signature
from .ball import ZERO_BITS, Ball, exact
from .infinite import Infinite
from .number import Real
from .settling import Unsettled, settle

Routine = Callable[..., Any]

_FLOAT_BITS = 53


def as_floats(signature: Signature, routine: Routine, case: Sequence[Any]) -> list[float]:
    """The results for one float, word or None for each argument. One too large is infinite."""
    try:
        results = settled_case(signature, routine, list(map(as_real, case)), _FLOAT_BITS)
    except Unsettled as error:
        if error._for_floats is None:
            raise
        results = error.values
    return list(map(_nearest_float, results))


def settled_case(
    signature: Signature, routine: Routine, arguments: Sequence[Any], target: int
) -> Sequence[Any]:
    """A kernel's results, good to ``target`` bits."""
    results = settled(routine, arguments, target)
    for name, value in zip(signature.outputs, results, strict=True):
        if isinstance(value, Infinite) and name not in signature.may_be_infinite:
            raise ZeroDivisionError(f"the formula for {name} is undefined there")
    return results


def settled(routine: Routine, arguments: Sequence[Any], target: int) -> list[Any]:
    """Any routine's results at the very point, good to ``target`` bits."""
    lengths = [max(x.man.bit_length(), x.den.bit_length()) for x in arguments if type(x) is Ball]

    def compute() -> Sequence[Any]:
        results = routine(*arguments)
        return results if isinstance(results, tuple) else [results]

    try:
        return settle(compute, target, max(lengths, default=0))
    except Refusal as refusal:
        raise _with_true_digits(compute, refusal) from None


def as_real(value: Any) -> Any:
    """A float or a fraction as a twin's number. A word and None stay as they are."""
    if value is None or isinstance(value, str):
        return value
    if value in (inf, -inf):
        return Infinite(1 if value > 0 else -1)
    return exact(*map(int, value.as_integer_ratio()))


def _nearest_float(x: Ball | Infinite) -> float:
    if isinstance(x, Infinite):
        return x.sign() * inf
    if x.holds_zero or x.top < -ZERO_BITS:
        return 0.0
    try:
        if x.top < ZERO_BITS:  # Python divides integers with one rounding
            return (x.man << max(x.exp, 0)) / (x.den << max(-x.exp, 0)) + 0.0
    except OverflowError:
        pass
    return x.known_sign * inf


def _with_true_digits(compute: Callable[[], Any], refusal: Refusal) -> Refusal:
    """A few digits can decide a range check. The message needs all that it shows."""

    def shown(part: str) -> Any:
        def quoted() -> list[Any]:
            try:
                compute()
            except Refusal as again:
                if (again.argument, again.allowed) == (refusal.argument, refusal.allowed):
                    return [getattr(again, part)]
            return [getattr(refusal, part)]

        if not isinstance(getattr(refusal, part), Real):
            return getattr(refusal, part)
        try:
            return _nearest_float(*settle(quoted, _FLOAT_BITS))
        except (ArithmeticError, ValueError):
            return nan

    return Refusal(refusal.argument, shown("value"), refusal.allowed, shown("bound"))
