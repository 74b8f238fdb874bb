"""The two functions that can underflow even the widest type, and a way to see if that matters."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

import numpy as np

_ROUNDS_UP = ContextVar("rounds_up", default=False)
_LEAST = np.finfo(np.longdouble).smallest_subnormal


def exp(x: Any) -> Any:
    return np.exp(x) + _LEAST * np.isfinite(x) if _ROUNDS_UP.get() else np.exp(x)


def power(base: Any, exponent: Any) -> Any:
    result = np.power(base, exponent)
    return result + np.copysign(_LEAST, result) * (base != 0) if _ROUNDS_UP.get() else result


def is_harmless(routine: Callable[..., Any], values: list[Any], results: Any) -> bool:
    """Whether the results stay the same if what underflowed is rounded up instead."""
    token = _ROUNDS_UP.set(True)
    try:
        with np.errstate(all="ignore"):
            others = routine(*values)
            pairs = zip(results, others if len(results) > 1 else [others], strict=True)
            least = np.finfo(np.float64).tiny
            return all(np.allclose(*pair, rtol=1e-14, atol=least) for pair in pairs)
    finally:
        _ROUNDS_UP.reset(token)
