"""SciPy's special functions for blocks of values, each with ``NAME_error`` for the guard."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..special.table import Special, provider


def _as_numpy(values: tuple[Any, ...]) -> list[Any]:
    """Python's own floats raise where NumPy's give infinity."""
    return [x if isinstance(x, np.ndarray) else np.float64(x) for x in values]


def _value(special: Special) -> Callable[..., Any]:
    def value(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            result = special.taken(special.row.quick(*special.joined(_as_numpy(arguments))))
        is_finite = np.isfinite(result)
        # SciPy raises no flag. This raises NumPy's, and leaves NaN for a solver that ignores it.
        return result if is_finite.all() else result + np.sqrt(is_finite - 1.0)

    return value


def error_of(special: Special) -> Callable[..., Any]:
    """From the value, the arguments and their errors. A complex value comes as its two parts."""

    def error(*given: Any) -> Any:
        numbers, width = _as_numpy(given), 2 if special.part else 1
        count = (len(given) - width) // 2
        with np.errstate(all="ignore"):
            (value,), arguments, errors = map(
                special.joined, (numbers[:width], numbers[width:-count], numbers[-count:])
            )
            return special.row.bound(value, arguments, [*errors[:-1], abs(errors[-1])])

    return error


_provide = provider(__name__, _value, error_of)


def __getattr__(name: str) -> Any:
    return _provide(name)
