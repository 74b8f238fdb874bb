"""Sums, and odd roots."""

from __future__ import annotations

from typing import Any

from ..rebinding import Routine
from .bases import base, current
from .loops import slopes_under
from .number import Dual
from .rules import keys_of, plain, smooth

_control = base("control")

odd_root = smooth(_control.odd_root, lambda x, degree, y: y / (degree * x), None)
cbrt = smooth(_control.cbrt, lambda x, y: y / (3 * x))


def series(term: Routine, first: Dual, last: Dual, *arguments: Any) -> Dual:
    """Its limits are whole, so there is no slope by an input that moves them."""
    limits = first.value, last.value
    value = _control.series(plain(term), *limits, *map(plain, arguments))
    slopes = slopes_under(_control.series, term, limits, arguments)
    return Dual(value, slopes | dict.fromkeys(keys_of([first, last]), current.numbers.no_slope))
