"""Read a twin's arguments as exact numbers, and run its routine on each case."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

from ..errors import Index, Refusal, failed_case, outside_domain
from ..inputs import common_shape, read_choice, refuse_disguises
from ..labels import refuse_mispairing
from ..signature import Choice, Number, Signature
from ..spreading import has_sequences, spread
from .ball import Ball, exact
from .last_resort import Routine, as_real, settled, settled_case
from .mpf import as_mpf, load_mpmath
from .settling import Unsettled

# The working precision may grow with the exponents of the arguments, so they need a limit.
_LARGEST_EXPONENT = 5000


def evaluate(signature: Signature, routine: Routine, *given: Any) -> Any:
    target = load_mpmath().mp.prec
    refuse_mispairing(signature, given)
    arrays = [read_exactly(*pair) for pair in zip(signature.arguments, given, strict=True)]
    if has_sequences(signature):
        signature, _, arrays = spread(signature, routine, arrays)
        routine = getattr(signature.twin(), routine.__name__)
    shape = common_shape(signature, arrays)
    arrays = [np.broadcast_to(array, shape) for array in arrays]
    outputs = [np.empty(shape, dtype=object) for _ in signature.outputs]
    for index in np.ndindex(shape):
        case = [array[index] for array in arrays]
        try:
            results = settled_case(signature, routine, list(map(_as_real, case)), target)
        except (ArithmeticError, ValueError, Refusal) as cause:
            error = failed_case(signature.name, signature.case(_shown(case)), index, cause)
            if (
                isinstance(cause, Unsettled) and cause.for_floats
            ):  # all that a check of floats needs
                vars(error)["_for_floats"] = [as_mpf(x, target) for x in cause.for_floats]
            raise error from None
        for output, result in zip(outputs, results, strict=True):
            output[index] = as_mpf(result, target)
    return signature.pack([output[()] for output in outputs])


def _shown(case: Sequence[Any]) -> list[Any]:
    """An argument that is a float reads best as one."""
    return [
        float(x) if isinstance(x, Fraction) and abs(x) < sys.float_info.max and float(x) == x else x
        for x in case
    ]


def at_point(routine: Routine, case: Sequence[Any], target: int) -> list[Any]:
    """Any routine's results, as ``mpf`` values that are right to ``target`` bits."""
    return [as_mpf(x, target) for x in settled(routine, list(map(_as_real, case)), target)]


def _as_real(value: Any) -> Any:
    if hasattr(value, "_mpf_") and value._mpf_[1]:  # its exponent may be too large for a fraction
        negative, man, exp, _ = map(int, value._mpf_)
        return Ball(-man if negative else man, 0, exp, 1, exact(man).depth)
    return as_real(float(value) if hasattr(value, "_mpf_") else value)


def read_exactly(argument: Number | Choice, value: Any) -> Any:
    if isinstance(argument, Choice):
        return read_choice(argument, value)
    refuse_disguises(argument, value)
    elements = np.array(value, dtype=object)
    if value is not None or not argument.optional:
        for index, element in np.ndenumerate(elements):
            elements[index] = _read_element(argument, element, index)
    return elements


def _read_element(argument: Number, value: Any, index: Index) -> Fraction:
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
        mpmath = load_mpmath()
        if (
            not mpmath.isfinite(value)
            or abs(value._mpf_[2] + value._mpf_[3]) > 4 * _LARGEST_EXPONENT
        ):
            raise OverflowError
        return Fraction(*map(int, mpmath.libmp.to_rational(value._mpf_)))
    if isinstance(value, Rational):  # NumPy's integers and SymPy's fractions among them
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(*value.as_integer_ratio())
