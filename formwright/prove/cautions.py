"""Warn where SymPy may have changed the meaning of a formula before we saw it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import sympy as sp

from ..declare.modules import Claim, Module, Ranges
from ..errors import DerivationError
from ..expressions import terms as t
from ..expressions.evaluation import NotNumericError
from ..expressions.kernels import Kernel
from ..expressions.nodes import is_odd_root, substitute, walk
from ..expressions.wording import text
from .search import FailureError, Search
from .space import symbols_of


def cautions(module: Module) -> Iterator[str]:
    """Each is a line that begins with its place in the derivation."""
    for claim in module.claims:
        for words in of_claim(claim):
            yield f'{claim.place}: the claim "{claim.statement}": {words}'
    for kernel in module.kernels.values():
        for words in of_kernel(kernel):
            yield f"{kernel.place}: {kernel.full_name}: {words}"


def of_claim(claim: Claim) -> list[str]:
    return _odd_roots(claim.conditions, claim.odd_bases, claim.over, [])


def of_kernel(kernel: Kernel) -> list[str]:
    return _odd_roots(list(kernel.outputs.values()), kernel.odd_bases, {}, kernel.inputs)


def _odd_roots(
    formulas: Sequence[Any], written: Iterable[sp.Expr], over: Ranges, inputs: Sequence[sp.Symbol]
) -> list[str]:
    left = [n.base for n in walk(*formulas) if n.is_Pow and is_odd_root(n.exp)]
    own = {each.name: each for each in inputs}
    return [
        f"it takes an odd root of {text(base)}, which may be negative. The root is taken as real, "
        "but SymPy rewrites it as if it were complex, and turns sqrt(cbrt(x)**2) into cbrt(x). "
        "The safe way to write it is real_root(x, 3), which is sign(x)*cbrt(Abs(x))"
        for base in dict.fromkeys([*written, *left])
        if not base.is_nonnegative and _may_be_negative(substitute(base, own), over)
    ]


def _may_be_negative(value: sp.Expr, over: Ranges) -> bool:
    try:
        symbols = symbols_of(value, over)
        translate = symbols.translator({c.name: c.option(c.options[0]) for c in symbols.choices})
        search = Search(t.has_sign(translate(value), t.NONNEGATIVE), symbols.axes(translate))
        search.draw(2)
        search.briefly()
    except (FailureError, NotNumericError, DerivationError):
        return True
    return False
