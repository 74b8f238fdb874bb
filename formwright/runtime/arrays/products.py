"""Finite products over blocks of values."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import NoValue
from ..floats.control import NOT_WHOLE, is_countable
from ..floats.products import inverse, times
from .control import select

_ONE: tuple[Any, Any] = (np.float64(1), np.float64(0))


def product(factor: Callable[..., Any], first: Any, last: Any, *arguments: Any) -> Any:
    return guarded_product(lambda *given: (factor(*given), _ONE[1]), first, last, *arguments)[0]


def guarded_product(factor: Callable[..., Any], first: Any, last: Any, *arguments: Any) -> Any:
    """The product, and a bound on its error from those that ``factor`` gives."""
    if not np.all(is_countable(first) & is_countable(last)):
        raise NoValue(NOT_WHOLE)
    count, start = last - first + 1, np.minimum(first, last + 1)
    found = _ONE
    for done in range(int(np.max(abs(count)))):
        is_within = done < abs(count)
        more = select((is_within, factor, start + done, *arguments), (True, lambda: _ONE))
        value, error = times(*found, *more)
        found = value, np.where(is_within, error, found[1])[()]
    return select((count < 0, inverse, *found), (True, lambda *pair: pair, *found))
