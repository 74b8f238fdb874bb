"""What the book says of each claim beyond its verdict: the very conditions that were decided."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from ..declare.modules import Claim
from ..expressions.nodes import Named, variables
from ..expressions.wording import latex

_LONGEST = 90  # nodes


def _is_short(expression: Any) -> bool:
    stack, count = [expression], 0
    while stack and count <= _LONGEST:
        node = stack.pop()
        count += 1
        if isinstance(node, sp.CRootOf):
            return False
        stack += () if isinstance(node, Named) else node.args
    return not stack


def conditions(claim: Claim) -> list[str]:
    """In LaTeX, as SymPy handed them over, and then the ranges that ``over=`` gives."""
    lines = []
    for number, condition in enumerate(claim.conditions, start=1):
        if condition is not sp.true and _is_short(condition):
            label = rf"({number})\quad " if len(claim.conditions) > 1 else ""
            lines.append(label + latex(condition))
    used = {symbol.name for symbol in variables(sp.Tuple(*claim.conditions))}
    ranges = [
        rf"{latex(symbol)} \text{{ from }} {latex(low)} \text{{ to }} {latex(high)}"
        for symbol, (low, high) in claim.over.items()
        if symbol.name in used and _is_short(sp.Tuple(low, high))
    ]
    return [*lines, r"\text{for } " + r",\ ".join(ranges)] if lines and ranges else lines


def omissions(claim: Claim) -> Iterator[str]:
    """Sentences on the conditions that are not shown, or that SymPy had already reduced."""
    kinds: dict[str, Callable[[Any], Any]] = {
        "SymPy found {} true as it was built, so nothing was left to prove.": lambda c: (
            c is sp.true
        ),
        "SymPy had already rewritten both sides of {} to one expression.": lambda c: (
            c.is_Relational and c.lhs == c.rhs
        ),
        "There is no room to show {}.": lambda c: not _is_short(c),
    }
    for sentence, applies in kinds.items():
        numbers = [str(n) for n, each in enumerate(claim.conditions, start=1) if applies(each)]
        if numbers:
            which = f"{'each of ' * (len(numbers) > 1)}({'), ('.join(numbers)})"
            yield sentence.format(which if len(claim.conditions) > 1 else "the condition")
    if claim.numbers or claim.typed:
        yield "Its decimals are taken as exact, as they stood after SymPy's arithmetic in floats."
