"""Print routines as Python for the twins."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import ClassVar

from ..lower.graph import Term
from .printers import _ATOM, _PRODUCT, Printer


class ExactPrinter(Printer):
    runtime = "exact"
    library = "mp"
    functions: ClassVar = {"cbrt": "control.cbrt"}

    def number(self, value: Fraction | float) -> tuple[str, int]:
        top, bottom = value.as_integer_ratio()
        whole = f"{self.from_library('mpf')}({top})"
        return (whole, _ATOM) if bottom == 1 else (f"{whole} / {bottom}", _PRODUCT)

    def operands(self, args: Sequence[Term], precedence: int) -> tuple[str, str]:
        """An integer may stand bare beside an mpf, but two together would divide as floats."""
        left, right = super().operands(args, precedence)
        whole = [arg.op == "number" and arg.data.denominator == 1 for arg in args]
        if whole[1]:
            return left, str(args[1].data)
        return (str(args[0].data) if whole[0] else left), right
