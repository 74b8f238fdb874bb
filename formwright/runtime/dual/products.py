"""Finite products, by the sum of their logarithmic slopes."""

from __future__ import annotations

from typing import Any

from ..rebinding import Routine
from .bases import base, current
from .number import Dual, dual
from .rules import keys_of, plain

_products, _control = base("products"), base("control")


def product(factor: Routine, first: Dual, last: Dual, *captured: Any) -> Dual:
    """A factor of zero leaves no slope here, and points nearby then show it."""
    numbers, limits = current.numbers, (first.value, last.value)
    value = _products.product(plain(factor), *limits, *map(plain, captured))

    def slope(key: Any) -> Any:
        def share(n: Any, *rest: Any) -> Any:
            found = factor(dual(n), *rest)
            return found.slope(key) / found.value

        return value * _control.series(share, *limits, *captured)

    slopes = {key: numbers.attempt(slope, key) for key in keys_of(captured)}
    return Dual(value, slopes | dict.fromkeys(keys_of([first, last]), numbers.no_slope))
