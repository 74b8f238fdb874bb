"""A paper's formulas as an engineer would type them, for the precision check to compare with."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy.printing.numpy import NumPyPrinter

from ..declare.papers import Paper
from ..expressions.names import public_name
from ..expressions.nodes import unfold
from ..expressions.quantities import Option
from .banner import banner
from .package import Files, render
from .printers import quoted


class _Printer(NumPyPrinter):
    """What ``lambdify`` prints, with each argument looked up by name."""

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return (
            quoted(symbol.name)
            if isinstance(symbol, Option)
            else f"x[{quoted(public_name(symbol.name))}]"
        )

    _print_Quantity = _print_Symbol  # SymPy has a class of that name, with a method of its own


def plain_form_files(package: str, paper: Paper, origin: str) -> Files:
    if not paper.formulas:
        return {}
    forms: dict[str, Any] = {}
    for kernel, outputs in paper.formulas.items():
        defaults = {public_name(name): unfold(value) for name, value in kernel.defaults.items()}
        sources = [defaults, {public_name(name): unfold(value) for name, value in outputs.items()}]
        forms[f"{kernel.module}.{public_name(kernel.name)}"] = [
            {name: _Printer().doprint(value) for name, value in source.items()}
            for source in sources
        ]
    path = f"{package}/_audit/{paper.key.replace('-', '_')}_forms.py"
    return {path: banner(path, origin) + render("plain_forms.py.j2", paper=paper, forms=forms)}
