"""Turn what a caller passed into checked arrays, or say what is wrong with it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .errors import DomainError, Index, outside_domain
from .signature import Choice, Number, Signature

_PLAIN = {float, int, np.float64}


def first_index(mask: Any) -> Index:
    return tuple(int(i) for i in np.unravel_index(np.argmax(mask), np.shape(mask)))


def _carries_unit(value: object) -> bool:
    # A pandas column answers to the names of its rows, so only its dtype can be asked.
    holder = getattr(value, "dtype", None) if hasattr(value, "iloc") else value
    # A labelled array may wrap one that has a unit.
    holders = [holder, getattr(value, "data", None)] if hasattr(type(value), "dims") else [holder]
    return any(getattr(x, name, None) is not None for x in holders for name in ("units", "unit"))


def refuse_disguises(argument: Number | Choice, value: Any, index: Index = ()) -> None:
    """Refuse what ``np.asarray`` would silently turn into plain numbers."""
    fault = None
    if isinstance(value, list | tuple):
        if not set(map(type, value)) <= _PLAIN:
            for position, element in enumerate(value):
                refuse_disguises(argument, element, (*index, position))
    elif _carries_unit(value):
        fault = "a bare number, with no unit attached"
    elif isinstance(value, bool | np.bool_):
        fault = "a number, not a truth value"
    elif isinstance(value, np.ndarray) and np.any(getattr(value, "mask", False)):
        where = (*index, *first_index(value.mask))  # type: ignore[attr-defined]
        raise outside_domain(argument.name, np.ma.masked, where, f"unmasked and {argument.allowed}")
    if fault:
        allowed = argument.allowed if isinstance(argument, Choice) else fault
        raise outside_domain(argument.name, value, index, allowed)


def _as_array(argument: Number | Choice, value: Any) -> Any:
    refuse_disguises(argument, value)
    try:
        return np.asarray(value)
    except (TypeError, ValueError):
        raise outside_domain(argument.name, value, (), "one value or a rectangular array") from None


def _convert_each(argument: Number, value: Any) -> Any:
    """The slow way, for Decimals, Fractions and mixtures, naming the first that is no number."""
    elements = np.asarray(value)
    if elements.dtype.kind not in "mM":  # as objects, times would pass for integers
        elements = np.asarray(value, dtype=object)
    numbers = np.empty(elements.shape)
    for index, element in np.ndenumerate(elements):
        refuse_disguises(argument, element, index)
        not_real = str | bytes | complex | np.complexfloating | np.datetime64 | np.timedelta64
        try:
            if isinstance(element, not_real):
                raise TypeError
            numbers[index] = float(element)
        except (TypeError, ValueError, OverflowError):
            allowed = f"a real number, {argument.allowed}"
            raise outside_domain(argument.name, element, index, allowed) from None
    return numbers


def is_in_range(argument: Number, array: Any) -> Any:
    """NaN spreads to both extremes, so two passes without temporaries check everything."""
    least, most = float(np.minimum.reduce(array, None)), float(np.maximum.reduce(array, None))
    return argument.admits(least) and argument.admits(most)


def read_number(argument: Number, value: Any) -> Any:
    """A real array whose elements are all in range. It keeps its dtype, to spare memory."""
    array = _as_array(argument, value)
    if array.dtype.kind not in "fiu":
        array = _convert_each(argument, value)
    if array.size == 0:
        return array
    if not argument.integer and is_in_range(argument, array):
        return array
    with np.errstate(all="ignore"):
        numbers = array.astype(np.float64)
    good = argument.admits(numbers)
    if argument.integer:
        good &= numbers == np.floor(numbers)
    if good.all():
        return array
    index = first_index(~good)
    raise outside_domain(argument.name, array[index].item(), index, argument.allowed)


def read_choice(argument: Choice, value: Any) -> Any:
    array = _as_array(argument, value)
    words = array.astype(str, copy=False) if array.dtype.kind in "UO" else np.full(array.shape, "")
    if array.dtype.kind == "T":  # NumPy's variable-width strings
        words = array.astype(object).astype(str)
    good = np.isin(words, argument.options)
    if good.all():
        return words
    index = first_index(~good)
    raise outside_domain(argument.name, array[index], index, argument.allowed)


def common_shape(signature: Signature, arrays: Sequence[Any]) -> Index:
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays if array is not None))
    except ValueError:
        shapes = ", ".join(
            f"{name} has shape {np.shape(array[0])} before its last axis"
            if isinstance(array, list)
            else f"{name} has shape {np.shape(array)}"
            for name, array in signature.case(arrays).items()
            if np.ndim(array) > isinstance(array, list)
        )
        raise DomainError(f"the arguments do not broadcast together: {shapes}") from None
