"""One case of a twin's routine, settled to the digits asked for. It needs no mpmath."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import inf, nan
from typing import Any

from ..errors import ConvergenceError, Refusal
from ..signature import Signature
from .ball import ZERO, ZERO_BITS, Ball, exact
from .branches import Branches, run_noting
from .infinite import Infinite
from .limits import Depths, NoLimit, limit_of
from .number import Real, Void, is_singular
from .settling import Unsettled, settle
from .surroundings import Settle, Surroundings

Routine = Callable[..., Any]

_FLOAT_BITS = 53


def as_floats(signature: Signature, routine: Routine, case: Sequence[Any]) -> list[float]:
    """The results for one float, word or None for each argument."""
    arguments = list(map(as_real, case))
    results = settled_case(signature, routine, arguments, _FLOAT_BITS, _settle_for_floats)
    floats = list(map(nearest_float, results))
    for name, x, nearest in zip(signature.outputs, results, floats, strict=True):
        if abs(nearest) == inf and not isinstance(x, Infinite):
            raise FloatingPointError(f"{name} is beyond the range of a 64-bit float")
    return floats


def settled_case(
    signature: Signature,
    routine: Routine,
    arguments: Sequence[Any],
    target: int,
    settle: Settle = settle,
) -> Sequence[Any]:
    """A kernel's results, good to ``target`` bits, with its limit for each that is singular."""
    branches: Branches = {}
    singular: dict[int, Exception] = {}

    def regular(*arguments: Any) -> tuple[Any, ...]:
        singular.clear()
        try:
            results = run_noting(branches, routine, arguments)
        except (ArithmeticError, ValueError) as error:
            if not is_singular(error):
                raise
            results = [Void(error)] * len(signature.outputs)
        for place, x in enumerate(results):
            if isinstance(x, Void) and is_singular(x.error):
                singular[place] = x.error
        return tuple(ZERO if place in singular else x for place, x in enumerate(results))

    try:
        results = list(settled(regular, arguments, target, settle))
    except Unsettled as error:
        raise ConvergenceError(str(error)) if singular else error from None
    for name, x in zip(signature.outputs, results, strict=True):
        if isinstance(x, Infinite) and name not in signature.may_be_infinite:
            raise ZeroDivisionError(f"{name} has a pole there, where its formula is infinite")
    if singular:
        around = Surroundings(signature, routine, arguments, branches, list(singular), settle)
        for place, limit in _limits(signature, around, Depths.of(arguments, target), singular):
            results[place] = limit
    return results


def _limits(
    signature: Signature, around: Surroundings, depths: Depths, singular: dict[int, Exception]
) -> Iterator[tuple[int, Any]]:
    direction = around.way_in(depths.first, depths.bits)
    for place, cause in singular.items():
        if direction is None:
            raise cause
        name = signature.outputs[place]
        try:
            yield (
                place,
                limit_of(around, direction, depths, place, name in signature.may_be_infinite),
            )
        except NoLimit as verdict:
            kind, reason = verdict.args
            raise kind(f"{cause}, and {reason.format(name)}") from None


def settled(
    routine: Routine, arguments: Sequence[Any], target: int, settle: Settle = settle
) -> Sequence[Any]:
    """Any routine's results at the very point, good to ``target`` bits."""
    lengths = [max(x.man.bit_length(), x.den.bit_length()) for x in arguments if type(x) is Ball]

    def compute() -> Sequence[Any]:
        results = routine(*arguments)
        return results if isinstance(results, tuple) else [results]

    try:
        return settle(compute, target, max(lengths, default=0))
    except Refusal as refusal:
        raise _with_true_digits(compute, refusal) from None


def _settle_for_floats(
    compute: Callable[[], Sequence[Any]], target: int, given_bits: int
) -> Sequence[Any]:
    """A value that is certainly below every float need not be told from zero."""
    try:
        return settle(compute, target, given_bits)
    except Unsettled as error:
        if error.for_floats is None:
            raise
        return error.for_floats


def as_real(value: Any) -> Any:
    """A float or a fraction as a twin's number. A word and None stay as they are."""
    if value is None or isinstance(value, str):
        return value
    if value in (inf, -inf):
        return Infinite(1 if value > 0 else -1)
    return exact(*map(int, value.as_integer_ratio()))


def nearest_float(x: Ball | Infinite) -> float:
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
            return nearest_float(*settle(quoted, _FLOAT_BITS))
        except (ArithmeticError, ValueError):
            return nan

    return Refusal(refusal.argument, shown("value"), refusal.allowed, shown("bound"))
