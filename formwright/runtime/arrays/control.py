"""Branches, checks and sums over blocks of values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..errors import ConvergenceError, NoValue, Refusal
from ..floats.control import NOT_ALLOWED, NOT_WHOLE, is_countable

# How a routine says that a point has no value, other than by NaN.
NO_VALUE = (NoValue, Refusal, ConvergenceError)
UNDEFINED_STEP = "a step or a condition in the formula is undefined there"


def subset(values: Sequence[Any], rows: Any) -> list[Any]:
    return [value[rows] if np.ndim(value) else value for value in values]


def select(*branches: tuple[Any, ...]) -> Any:
    """Give each element to the first ``(condition, routine, *arguments)`` that it meets.

    A routine never sees an element outside its branch, so a guard really guards.
    """
    remaining: Any = np.True_
    pieces = []
    for condition, routine, *arguments in branches:
        taken = remaining & condition
        if taken.all():
            return routine(*arguments)
        if taken.any():
            rows = np.flatnonzero(taken)
            pieces.append((rows, routine(*subset(arguments, rows))))
            remaining = remaining & ~taken
    places = [rows for rows, _ in pieces]
    results = [result for _, result in pieces]
    if isinstance(results[0], tuple):
        return tuple(_merge(remaining.size, places, parts) for parts in zip(*results, strict=True))
    return _merge(remaining.size, places, results)


def _merge(size: int, places: Sequence[Any], parts: Sequence[Any]) -> Any:
    merged = np.empty(size, np.result_type(*parts))
    for rows, part in zip(places, parts, strict=True):
        merged[rows] = part
    return merged


def require(condition: Any, argument: str, value: Any, allowed: str, bound: Any = None) -> None:
    if not np.all(condition):
        row = np.argmin(condition)
        value, bound = subset([value, bound], row)
        raise Refusal(argument, np.asarray(value).item(), allowed, bound)


def on_trial(routine: Callable[..., Any]) -> Callable[..., Any]:
    """The routine for a solver that ignores NumPy's flags, since a trial point may have no value.

    If the caller would work again in other numbers, underflow and overflow still get through.
    """
    range_lost: Any = "raise" if np.geterr()["under"] == "raise" else "ignore"

    def tried(*arguments: Any) -> Any:
        with np.errstate(under=range_lost, over=range_lost):
            return routine(*arguments)

    return tried


def or_nan(routine: Callable[..., Any], count: int, *arguments: Any) -> Any:
    """The ``count`` results of a routine, with NaN for just those elements that it refuses."""
    try:
        return routine(*arguments)
    except NO_VALUE:
        size = max(map(np.size, arguments))
    if size == 1:
        return (np.float64(np.nan),) * count
    halves = np.array_split(np.arange(size), 2)
    results = [or_nan(routine, count, *subset(arguments, rows)) for rows in halves]
    return tuple(_merge(size, halves, parts) for parts in zip(*results, strict=True))


def at_least(floor: float, value: Any) -> Any:
    """Most floors only guard against rounding, and finding the least value is the cheaper pass."""
    return value if np.ndim(value) and value.min() > floor else np.maximum(floor, value)


def defined(value: Any) -> Any:
    """One side of a condition, which would take NaN for a no."""
    if np.isnan(value).any():
        raise NoValue(UNDEFINED_STEP)
    return value


def beyond_floats(_: Any) -> Any:
    """It stands for a constant that is too large or too small for a float."""
    raise FloatingPointError


def provided(value: Any, is_allowed: Any) -> Any:
    if not np.all(is_allowed):
        raise NoValue(NOT_ALLOWED)
    return value


def sums(
    terms: Callable[..., Any], width: int, first: Any, last: Any, *arguments: Any
) -> list[Any]:
    """Sum each result of ``terms(n, *arguments)``. The first gets Kahan's compensation."""
    if not np.all(is_countable(first) & is_countable(last)):
        raise NoValue(NOT_WHOLE)
    count, start = last - first + 1, np.minimum(first, last + 1)
    zeros = (np.float64(0),) * width
    lost, (total, *others) = zeros[0], zeros
    for done in range(int(np.max(abs(count)))):
        is_within = done < abs(count)
        value, *rest = select((is_within, terms, start + done, *arguments), (True, lambda: zeros))
        value = value - lost
        updated = total + value
        lost, total = (updated - total) - value, updated
        others = [so_far + more for so_far, more in zip(others, rest, strict=True)]
    return [np.sign(count) * total, *others]


def series(term: Callable[..., Any], first: Any, last: Any, *arguments: Any) -> Any:
    return sums(lambda *given: (term(*given),), 1, first, last, *arguments)[0]


def odd_root(x: Any, degree: Any) -> Any:
    return np.copysign(np.abs(x) ** (1 / degree), x)
