"""Where a formula that holds ``I`` turns out not to be real."""

from __future__ import annotations

from ..floats.complex_parts import NOT_REAL
from .number import Void


def not_real(_: object) -> Void:
    return Void(ValueError(NOT_REAL))
