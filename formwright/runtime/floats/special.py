"""SciPy's special functions for single floats, each with ``NAME_error`` for the guard."""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import Any

import numpy as np

from ..arrays.special import error_of
from ..special.row import FAINT
from ..special.table import Special, provider


def _value(special: Special) -> Callable[..., float]:
    def value(*arguments: float) -> float:
        with np.errstate(all="ignore"):
            whole = special.row.quick(*special.joined(list(map(np.float64, arguments))))
            size = abs(whole)
        if FAINT < size < inf or (size == 0 and not arguments[-1]):
            return float(special.taken(whole))
        raise FloatingPointError

    return value


def _error(special: Special) -> Callable[..., float]:
    bound = error_of(special)

    def error(*given: float) -> float:
        if (found := float(bound(*given))) >= 0:
            return found
        raise FloatingPointError

    return error


_provide = provider(__name__, _value, _error)


def __getattr__(name: str) -> Any:
    return _provide(name)
