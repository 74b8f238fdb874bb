"""Print routines as Python for the twins."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import ClassVar

from ..stabilise.graph import Term
from .printers import _ATOM, Printer


class ExactPrinter(Printer):
    runtime = "exact"
    library = "mp"
    functions: ClassVar = {"cbrt": "control.cbrt", "min": "minimum", "max": "maximum"}

    def _atom(self, term: Term) -> str:
        text = super()._atom(term)
        # A constant such as pi is worked out anew at each precision.
        return f"{text}()" if term.op == "symbolic" and text != term.data else text

    def passed(self, callee: str, arguments: list[str]) -> list[str]:
        return [f"*{self.helper('passing.passed')}({', '.join([callee, *arguments])})"]

    def number(self, value: Fraction | float) -> tuple[str, int]:
        top, bottom = value.as_integer_ratio()
        parts = f"{top}" if bottom == 1 else f"{top}, {bottom}"
        return f"{self.from_library('exact')}({parts})", _ATOM

    def operands(self, args: Sequence[Term], precedence: int) -> tuple[str, str]:
        """An integer may stand bare beside a ball, but two together would divide as floats."""
        left, right = super().operands(args, precedence)
        whole = [arg.op == "number" and arg.data.denominator == 1 for arg in args]
        if whole[1]:
            return left, str(args[1].data)
        return (str(args[0].data) if whole[0] else left), right
