"""Sums, and odd roots."""

from __future__ import annotations

from typing import Any

from ..rebinding import Routine
from ..sequences import Entries
from .bases import base
from .loops import slopes_under
from .number import Dual, dual
from .recurrences import recur
from .rules import counted_by, plain, smooth

_control = base("control")

odd_root = smooth(_control.odd_root, lambda x, degree, y: y / (degree * x), None)
cbrt = smooth(_control.cbrt, lambda x, y: y / (3 * x))


def series(term: Routine, first: Dual, last: Dual, *arguments: Any) -> Dual:
    if any(isinstance(x, Entries) for x in arguments):
        return _term_by_term(term, first, last, arguments)
    limits = first.value, last.value
    value = _control.series(plain(term), *limits, *map(plain, arguments))
    slopes = slopes_under(_control.series, term, limits, arguments)
    return counted_by(Dual(value, slopes), first, last)


def _term_by_term(term: Routine, first: Dual, last: Dual, arguments: tuple[Any, ...]) -> Dual:
    """A sequence brings many inputs, of which each term feels few. Limits may be in reverse."""

    def step(index: Dual, total: Dual) -> Any:
        return total + term(index, *arguments)

    forwards: Dual = recur(step, "1", first, last, dual(0))
    backwards: Dual = recur(step, "1", last + 1, first - 1, dual(0))
    return forwards - backwards
