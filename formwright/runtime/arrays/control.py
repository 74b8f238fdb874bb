"""Branches, checks and sums over blocks of values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..errors import Refusal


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


def at_least(floor: float, value: Any) -> Any:
    """Most floors only guard against rounding, and finding the least value is the cheaper pass."""
    return value if np.ndim(value) and value.min() > floor else np.maximum(floor, value)


def series(term: Callable[..., Any], first: Any, last: Any, *arguments: Any) -> Any:
    """Sum ``term(n, *arguments)`` from ``first`` to ``last``, with Kahan's compensation."""
    total: Any = np.float64(0)
    lost: Any = np.float64(0)
    for n in np.arange(np.min(first), np.max(last) + 1, dtype=np.float64):
        value = select(((first <= n) & (n <= last), term, n, *arguments), (True, float)) - lost
        updated = total + value
        lost = (updated - total) - value
        total = updated
    return total


def odd_root(x: Any, degree: Any) -> Any:
    return np.copysign(np.abs(x) ** (1 / degree), x)
