"""What the stage did to a kernel, for the report of a generation and for the book."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from ..expressions.kernels import Kernel
from .convert import Converter
from .graph import COMPARISONS, Graph, Term, name_of
from .kernels import stabilise
from .rewrite.revising import Change
from .variants import variant_of

_KINDS = {
    **dict.fromkeys(("+", "-"), "sum"),
    **dict.fromkeys((*COMPARISONS, "sign"), "condition"),
    **dict.fromkeys(("exp", "expm1", "sinh", "cosh"), "exponential"),
    **dict.fromkeys(("log", "log1p"), "logarithm"),
    "power": "power",
    "residual": "root",
    "objective": "minimum",
    "term": "series",
    "integrand": "integral",
}
_PLURALS = {"minimum": "minima", "series": "series"}


@dataclass(frozen=True)
class Risk:
    """A step whose error the ranges alone do not keep within the budget."""

    kind: str
    part: sp.Basic | None


@dataclass(frozen=True)
class Account:
    changes: tuple[Change, ...]
    risks: tuple[Risk, ...]
    is_guarded: bool
    waiver: str
    """The author's reason for going without the stage."""

    def __str__(self) -> str:
        if self.waiver:
            return "as written, with no guard, at its author's word"
        named = (name for change in self.changes for name in change.rule.split(", "))
        rules = ", ".join(dict.fromkeys(named))
        counts = Counter(risk.kind for risk in self.risks)
        watched = ", ".join(
            f"{count} {kind if count == 1 else _PLURALS.get(kind, kind + 's')}"
            for kind, count in counts.items()
        )
        guards = f"guards {watched or 'every case'}" if self.is_guarded else "needs no guard"
        return f"{f'rewrote ({rules})' if rules else 'as written'}; {guards}"


@lru_cache(maxsize=64)
def account_of(kernel: Kernel) -> Account:
    """With every argument given. A default formula can only simplify matters."""
    if kernel.accuracy.unguarded:
        return Account((), (), False, kernel.accuracy.unguarded)
    variant, graph = variant_of(kernel), Graph()
    convert = Converter(graph, kernel, exact=False)
    found = stabilise(variant, convert, graph, "cases")
    origins = dict(convert.origins)
    for term in reversed(list(convert.origins)):
        _pass_down(term, origins)
    risks = dict.fromkeys(Risk(_kind(term), origins.get(term)) for term in found.watched)
    return Account(tuple(variant.rewritten.changes), tuple(risks), found.is_sure is not None, "")


def _pass_down(term: Term, origins: dict[Term, sp.Basic]) -> None:
    """A partial sum belongs to the whole sum."""
    waiting = [term] if term.op in ("+", "-") else []
    while waiting:
        parts = [x for x in waiting.pop().args if x.op in ("+", "-") and x not in origins]
        origins |= dict.fromkeys(parts, origins[term])
        waiting += parts


def _kind(term: Term) -> str:
    return _KINDS.get(term.args[0].data.role if term.op == "item" else name_of(term), "function")
