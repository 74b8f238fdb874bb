"""Warn where SymPy may have changed the meaning of a formula before we saw it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from ..declare.floats import doubts
from ..declare.modules import Claim, Module, Ranges
from ..errors import DerivationError
from ..expressions import terms as t
from ..expressions.evaluation import NotNumericError
from ..expressions.kernels import Kernel
from ..expressions.loops import Loop, bound_symbols
from ..expressions.nodes import is_odd_root, substitute, walk
from ..expressions.wording import text
from .cases import implies
from .search import FailureError, LackError, Search
from .space import symbols_of


@dataclass(frozen=True)
class Scope:
    """The points at which a formula is used."""

    over: Ranges
    inputs: Sequence[sp.Symbol] = ()
    requirements: Sequence[Any] = ()

    def may_be_negative(self, value: sp.Expr) -> bool:
        """Whether the search finds it so."""
        if value.is_extended_nonnegative:
            return False
        own = {each.name: each for each in self.inputs}
        value, *premises = parts = substitute(sp.Tuple(value, *self.requirements), own)
        try:
            symbols = symbols_of(parts, self.over)
            translate = symbols.translator(
                {c.name: c.option(c.options[0]) for c in symbols.choices}
            )
            sign = t.has_sign(translate(value), t.NONNEGATIVE)
            search = Search(implies(list(map(translate, premises)), sign), symbols.axes(translate))
            search.draw(2)
            search.briefly()
        except (LackError, NotNumericError, DerivationError):
            pass
        except FailureError:
            return True
        return False


def cautions(module: Module) -> Iterator[str]:
    """Each is a line that begins with its place in the derivation."""
    for claim in module.claims:
        for words in of_claim(claim):
            yield f'{claim.place}: the claim "{claim.statement}": {words}'
    for kernel in module.kernels.values():
        for words in of_kernel(kernel):
            yield f"{kernel.place}: {kernel.full_name}: {words}"


def of_claim(claim: Claim) -> list[str]:
    roots = _odd_roots(claim.conditions, claim.odd_bases, Scope(claim.over))
    return [*roots, *doubts(claim.numbers, claim.typed)]


def of_kernel(kernel: Kernel) -> list[str]:
    formulas = list(kernel.outputs.values())
    scope = Scope({}, kernel.inputs, tuple(each.condition for each in kernel.requires))
    return [*_odd_roots(formulas, kernel.odd_bases, scope), *overruns(formulas, scope)]


def overruns(formulas: Sequence[Any], scope: Scope) -> list[str]:
    """Where a root, a sum or an integral takes its symbol beyond what SymPy assumed of it."""
    runs = [(node, *each) for node in walk(*formulas) for each in bound_symbols(node)]
    free = sp.Tuple(*formulas).free_symbols
    # The limits of an inner one may hold the symbol of an outer one.
    outer = {
        x: (ends[0], ends[1])
        for node, x, ends in runs
        if isinstance(node, sp.Sum | sp.Integral) and len(ends) == 2 and x not in free
    }
    scope = replace(scope, over={**outer, **scope.over})
    found = []
    for node, symbol, ends in runs:
        way = 1 if symbol.is_nonnegative else -1 if symbol.is_nonpositive else 0
        if way and any(scope.may_be_negative(way * end) for end in ends):
            words = "at least 0" if way > 0 else "at most 0"
        elif symbol.is_integer and isinstance(node, sp.Integral):
            words = "a whole number"
        else:
            continue
        found.append(
            f"{symbol} runs through values that are not {words}, but SymPy has taken it to be so, "
            "as it is declared; use a symbol that is only real"
        )
    return list(dict.fromkeys(found))


def _odd_roots(formulas: Sequence[Any], written: Iterable[sp.Expr], scope: Scope) -> list[str]:
    left = [n.base for n in walk(*formulas) if n.is_Pow and is_odd_root(n.exp)]
    runs = {
        unknown: (ends[0], ends[1])
        for loop in walk(*formulas)
        if isinstance(loop, Loop)
        for unknown, (_, ends) in zip(loop.unknowns, bound_symbols(loop), strict=True)
        if ends[0] != ends[1]  # the state of a recurrence only starts there
    }
    scope = replace(scope, over={**runs, **scope.over})
    return [
        f"it takes an odd root of {text(base)}, which may be negative. The root is taken as real, "
        "but SymPy rewrites it as if it were complex, and turns sqrt(cbrt(x)**2) into cbrt(x). "
        "The safe way to write it is real_root(x, 3), which is sign(x)*cbrt(Abs(x))"
        for base in dict.fromkeys([*written, *left])
        if scope.may_be_negative(base)
    ]
