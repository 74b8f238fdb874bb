"""Find the limits of a block of cases, and have the twin vouch for each kind of case among them.

Cases are of one kind if they take the same branches, and each step of the formula vanishes or
grows to the same order in them. Only the twin looks all round a point, and it does so for one case
of each kind. The others must reach one value on two paths, from opposite sides.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from ..arrays.control import subset
from ..errors import Refusal
from ..rebinding import Rebinding
from ..signature import Choice, Number, Signature
from ..wide.conditions import Split, Unknown, Words
from ..wide.number import Wide, nearest_float, wide
from ..wide.twin import left_to_the_twin
from .number import DEPTH, Near, mixed, near

Routine = Callable[..., Any]

# The side and the depth of each path.
_PATHS = ((1, DEPTH), (-1, DEPTH // 8))
_AGREED_BITS = 56
_BELOW_FLOATS = -1100
_GOLDEN = 0.6180339887498949

_rebound = Rebinding("near", left_to_the_twin, Unknown)


def limits(
    signature: Signature,
    routine: Routine,
    values: Sequence[Any],
    by_twin: Callable[[int], Sequence[float]],
) -> Iterator[tuple[Any, Any]]:
    """Some of the rows, each time with their results. ``by_twin`` gives those of one row."""
    routine = _rebound(routine)
    pending = [np.arange(max(map(np.size, values)))]
    while pending:
        rows = pending.pop()
        try:
            with np.errstate(all="ignore"):
                results, kinds, is_sure = _on_both_paths(signature, routine, values, rows)
        except Split as split:
            pending += [rows[part] for part in split.parts]
            continue
        except Unknown:
            continue
        sure = np.flatnonzero(is_sure)
        sure = sure[np.argsort(kinds[sure], kind="stable")]
        for alike in np.split(sure, np.flatnonzero(np.diff(kinds[sure])) + 1):
            if alike.size > 1 and _is_confirmed(results[:, alike[0]], by_twin, rows[alike[0]]):
                yield rows[alike], results[:, alike]


def _is_confirmed(results: Any, by_twin: Callable[[int], Sequence[float]], row: int) -> bool:
    try:
        right = by_twin(row)
    except (ArithmeticError, ValueError, Refusal):  # it is raised when the case has its turn
        return False
    with np.errstate(all="ignore"):
        return bool(np.all(abs(results - right) <= np.spacing(abs(results))))


def _on_both_paths(
    signature: Signature, routine: Routine, values: Sequence[Any], rows: Any
) -> tuple[Any, Any, Any]:
    """The results, each row's kind, and whether the paths agree in it."""
    pairs = list(zip(signature.arguments, subset(values, rows), strict=True))
    runs = []
    for side, depth in _PATHS:
        # Steps in a simple ratio could stay on a line such as x = 2*y.
        factors = side * (1 + np.arange(1, len(pairs) + 1) ** 0.5 * _GOLDEN % 1)
        factors *= 1 + side * np.arange(len(pairs)) / 1024
        found = routine(*(_moved(*pair, f, depth) for pair, f in zip(pairs, factors, strict=True)))
        runs.append(found if isinstance(found, tuple) else (found,))
    results, is_sure = [], np.ones(rows.size, bool)
    for first, second in zip(*runs, strict=True):
        results.append(np.broadcast_to(nearest_float(first.total), rows.size))
        is_sure &= _agree(first.total, second.total) & np.isfinite(results[-1])
    return np.array(results), mixed(np.zeros(rows.size, np.int64), *runs[0]), is_sure


def _agree(a: Wide, b: Wide) -> Any:
    gap = a - b
    is_faint = np.maximum(a.exponent, b.exponent) < _BELOW_FLOATS
    return np.isfinite(gap.high) & (is_faint | (gap.exponent < a.exponent - _AGREED_BITS))


def _moved(argument: Number | Choice, value: Any, factor: float, depth: int) -> Any:
    if value is None or isinstance(value, str):
        return value
    if isinstance(argument, Choice):
        return Words(value)
    if argument.integer:
        return near(value)
    inward = np.where(value == argument.at_least, 1, np.where(value == argument.at_most, -1, 0))
    step = wide(np.where(inward == 0, factor, inward * abs(factor)))
    return Near(wide(value), step.shifted(np.frexp(value)[1].astype(np.int64) - depth))
