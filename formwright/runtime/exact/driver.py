"""Run a routine in mpmath, raising the working precision until the answer stops changing."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

from ..errors import ConvergenceError, Index, Refusal, failed_case, outside_domain
from ..inputs import common_shape, read_choice, refuse_disguises
from ..signature import Choice, Number, Signature
from .context import mp

Routine = Callable[..., Any]

_GUARD_BITS = 40
_MOST_DOUBLINGS = 6
# A value that shrinks with the rounding error this many times running is an exact zero.
_SHRINKS_TO_ZERO = 3
# The working precision grows with the exponents of the arguments, so they need a limit.
_LARGEST_EXPONENT = 5000


def evaluate(signature: Signature, routine: Routine, *given: Any) -> Any:
    arrays = [_read(*pair) for pair in zip(signature.arguments, given, strict=True)]
    shape = common_shape(signature, arrays)
    arrays = [np.broadcast_to(array, shape) for array in arrays]
    outputs = [np.empty(shape, dtype=object) for _ in signature.outputs]
    for index in np.ndindex(shape):
        case = [array[index] for array in arrays]
        try:
            results = _settle(signature, routine, case, mpmath.mp.prec)
        except (ArithmeticError, ValueError, Refusal) as cause:
            reason = cause if str(cause) else ZeroDivisionError("division by zero")
            raise failed_case(signature.name, signature.case(case), index, reason) from None
        for output, result in zip(outputs, results, strict=True):
            output[index] = mpmath.mpf(result)
    return signature.pack([output[()] for output in outputs])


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


def _run(signature: Signature, routine: Routine, case: Sequence[Any], bits: int) -> list[Any]:
    with mp.workprec(bits):
        results = routine(*(mp.convert(v) if isinstance(v, Fraction) else v for v in case))
    values = list(results) if len(signature.outputs) > 1 else [results]
    for name, value in zip(signature.outputs, values, strict=True):
        if mp.isnan(value) or (mp.isinf(value) and name not in signature.may_be_infinite):
            raise FloatingPointError(f"the formula for {name} is undefined there")
    return values


def _settle(signature: Signature, routine: Routine, case: Sequence[Any], target: int) -> list[Any]:
    # Enough bits that no argument is rounded, nor lost when it is added to another.
    sizes = [
        max(value.numerator.bit_length(), value.denominator.bit_length())
        for value in case
        if isinstance(value, Fraction)
    ]
    bits = target + _GUARD_BITS + 2 * max(sizes, default=0)
    old = _run(signature, routine, case, bits)
    shrinks = [0] * len(old)
    settled: list[Any] = [None] * len(old)
    for _ in range(_MOST_DOUBLINGS):
        new = _run(signature, routine, case, 2 * bits)
        for place, (before, after) in enumerate(zip(old, new, strict=True)):
            if settled[place] is not None:
                continue
            finite = mp.isfinite(after)
            if before == after or (
                finite and abs(after - before) <= mp.ldexp(abs(after), -target - 8)
            ):
                settled[place] = after
            elif abs(after) <= mp.ldexp(abs(before), -bits // 2):
                shrinks[place] += 1
                if shrinks[place] == _SHRINKS_TO_ZERO:
                    settled[place] = 0
        if all(value is not None for value in settled):
            return settled
        old, bits = new, 2 * bits
    raise ConvergenceError(f"the result was still changing at {bits} bits")
