"""Read a twin's arguments as exact numbers, and run its routine on each case."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from math import inf, nan
from typing import Any

import mpmath
import numpy as np

from ..errors import Index, Refusal, failed_case, outside_domain
from ..inputs import common_shape, read_choice, refuse_disguises
from ..signature import Choice, Number, Signature
from .ball import Ball, exact
from .bounds import from_raw
from .infinite import Infinite
from .number import Real
from .settling import Unsettled, as_far_as_known, as_mpf, settle

Routine = Callable[..., Any]

# The working precision may grow with the exponents of the arguments, so they need a limit.
_LARGEST_EXPONENT = 5000
_FLOAT_BITS = 53


def evaluate(signature: Signature, routine: Routine, *given: Any) -> Any:
    arrays = [_read(*pair) for pair in zip(signature.arguments, given, strict=True)]
    shape = common_shape(signature, arrays)
    arrays = [np.broadcast_to(array, shape) for array in arrays]
    outputs = [np.empty(shape, dtype=object) for _ in signature.outputs]
    target = mpmath.mp.prec
    for index in np.ndindex(shape):
        case = [array[index] for array in arrays]
        try:
            results = at_point(routine, case, target)
            _refuse_infinities(signature, results)
        except (ArithmeticError, ValueError, Refusal) as cause:
            error = failed_case(signature.name, signature.case(_shown(case)), index, cause)
            if isinstance(cause, Unsettled):  # all that a comparison with floats needs
                vars(error)["_for_floats"] = cause._for_floats
            raise error from None
        for output, result in zip(outputs, results, strict=True):
            output[index] = result
    return signature.pack([output[()] for output in outputs])


def _shown(case: Sequence[Any]) -> list[Any]:
    """An argument that is a float reads best as one."""
    return [
        float(x) if isinstance(x, Fraction) and abs(x) < sys.float_info.max and float(x) == x else x
        for x in case
    ]


def at_point(routine: Routine, case: Sequence[Any], target: int) -> list[Any]:
    """Any routine's results, as ``mpf`` values that are right to ``target`` bits."""
    arguments = list(map(_as_real, case))
    lengths = [max(x.man.bit_length(), x.den.bit_length()) for x in arguments if type(x) is Ball]

    def compute() -> Sequence[Any]:
        results = routine(*arguments)
        return results if isinstance(results, tuple) else [results]

    try:
        results = settle(compute, target, max(lengths, default=0))
    except Refusal as refusal:
        raise _with_true_digits(compute, refusal, target) from None
    return [as_mpf(result, target) for result in results]


def _as_real(value: Any) -> Any:
    if value is None or isinstance(value, str):
        return value
    if value in (inf, -inf):
        return Infinite(1 if value > 0 else -1)
    if hasattr(value, "_mpf_"):  # its exponent may be too large for a fraction
        point = from_raw(value._mpf_)
        return Ball(point.man, 0, point.exp, 1, exact(point.man).depth)
    return exact(*map(int, value.as_integer_ratio()))


def _with_true_digits(compute: Callable[[], Any], refusal: Refusal, target: int) -> Refusal:
    """A few digits can decide a range check. The message needs all that it shows."""

    def quoted() -> list[Any]:
        try:
            compute()
        except Refusal as again:
            if (again.argument, again.allowed) == (refusal.argument, refusal.allowed):
                return _numbers_of(again)
        return _numbers_of(refusal)

    shown = (nan if x is None else x for x in as_far_as_known(quoted, max(target, _FLOAT_BITS)))
    value, bound = (
        next(shown) if isinstance(each, Real) else each for each in (refusal.value, refusal.bound)
    )
    return Refusal(refusal.argument, value, refusal.allowed, bound)


def _numbers_of(refusal: Refusal) -> list[Any]:
    return [each for each in (refusal.value, refusal.bound) if isinstance(each, Real)]


def _refuse_infinities(signature: Signature, results: Sequence[Any]) -> None:
    for name, value in zip(signature.outputs, results, strict=True):
        if mpmath.isinf(value) and name not in signature.may_be_infinite:
            raise FloatingPointError(f"the formula for {name} is undefined there")


def _read(argument: Number | Choice, value: Any) -> Any:
    if isinstance(argument, Choice):
        return read_choice(argument, value)
    refuse_disguises(argument, value)
    elements = np.array(value, dtype=object)
    if value is not None or not argument.optional:
        for index, element in np.ndenumerate(elements):
            elements[index] = _read_exactly(argument, element, index)
    return elements


def _read_exactly(argument: Number, value: Any, index: Index) -> Fraction:
    refuse_disguises(argument, value, index)
    try:
        number = _fraction(value)
    except (ArithmeticError, AttributeError, TypeError, ValueError):
        allowed = f"a real number with an exponent within ±{_LARGEST_EXPONENT}, {argument.allowed}"
        raise outside_domain(argument.name, value, index, allowed) from None
    if not argument.admits(number) or (argument.integer and number.denominator != 1):
        raise outside_domain(argument.name, value, index, argument.allowed)
    return number


def _fraction(value: Any) -> Fraction:
    if isinstance(value, str):
        if "/" in value:
            return Fraction(value)
        value = Decimal(value)
    if isinstance(value, Decimal) and abs(value.adjusted()) > _LARGEST_EXPONENT:
        raise OverflowError
    if hasattr(value, "_mpf_"):
        if (
            not mpmath.isfinite(value)
            or abs(value._mpf_[2] + value._mpf_[3]) > 4 * _LARGEST_EXPONENT
        ):
            raise OverflowError
        return Fraction(*map(int, mpmath.libmp.to_rational(value._mpf_)))
    return (
        Fraction(int(value))
        if isinstance(value, np.integer)
        else Fraction(*value.as_integer_ratio())
    )
