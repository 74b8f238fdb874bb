"""Where a formula that holds ``I`` turns out not to be real."""

from __future__ import annotations

from ..errors import NoValue

NOT_REAL = "its formula has a complex value there"


def not_real(_: object) -> float:
    raise NoValue(NOT_REAL)
