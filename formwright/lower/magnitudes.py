"""Keep plain floats from underflowing or overflowing, which they do without a word.

Each term gets the range of powers of ten that it can span when it is not zero. Where a product
could leave the range of a float, its operands are checked at run time, and an extreme one sends
the case to the array path. NumPy does raise a flag, and the case is then worked in other numbers.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from ..runtime.floats.control import INPUT_DECADES, MODERATE_DECADES
from ..stabilise.graph import Graph, Term


class Span(NamedTuple):
    low: float
    high: float

    def is_within(self, decades: float) -> bool:
        return -decades <= self.low and self.high <= decades


_SAFE = 300
_ANY = Span(-math.inf, math.inf)
# A sum that cancels, or a sine beside a multiple of pi, keeps at least this much of its operands.
_CANCELLED = 20
_CHECKED = {
    "control.like_input": INPUT_DECADES,
    "control.moderate": MODERATE_DECADES,
    "control.exp": MODERATE_DECADES,
    "control.power": MODERATE_DECADES,
}
_PRODUCTS = {"*": (1, 1), "/": (1, -1), "square": (2,), "atan2": (1, -1)}
_ROOTS = {"sqrt": 2, "cbrt": 3, "control.odd_root": 3}
_PASSING = ("neg", "abs", "min", "max", "control.defined", "sequences.listed")
_APART = ("cos", "cosh", "acos", "acosh", "log", "sign")  # not small for a small argument
_SLOWLY_FALLING = ("ratios.log_ratio", "ratios.log1p_ratio", "ratios.expm1_ratio_given")
_GROWING = ("sinh", "cosh", "expm1")
# Any other building block may hold powers of its arguments.
_SAFE_HELPERS = ("control.", "angles.", "ratios.", "elliptic.complete_", "sequences.")


class WatchedGraph(Graph):
    """Adds the checks while the terms of ``graph`` are being made."""

    def __init__(self, graph: Graph) -> None:
        self._plain = graph
        self._spans: dict[Term, Span] = {}
        self._moderated: dict[Term, Term] = {}
        """A check that has been paid for serves every later product too."""

    def term(self, op: str, *args: Term, data: Any = None) -> Term:
        name, parts = data if op in ("function", "helper") else op, list(args)
        if name in ("exp", "power"):
            op, data = "helper", f"control.{name}"
        elif name in _PRODUCTS:
            parts = [self._moderated.get(part, part) for part in parts]
            for place in sorted(range(len(parts)), key=lambda i: -self._width(parts[i])):
                if not self._product(name, parts).is_within(_SAFE):
                    checked = self._checked(parts[place], "control.moderate")
                    self._moderated[parts[place]] = parts[place] = checked
        elif name in ("+", "-", "hypot"):
            parts = [
                self._checked(part, "control.moderate") if self._spans[part].high > _SAFE else part
                for part in parts
            ]
        elif op == "call" or (op == "helper" and not name.startswith(_SAFE_HELPERS)):
            parts = [self._like_input(part) for part in parts]
        term = self._plain.term(op, *parts, data=data)
        self._spans[term] = self._span(term)
        return term

    def _checked(self, term: Term, check: str) -> Term:
        is_needless = self._spans[term].is_within(_CHECKED[check])
        return term if is_needless else self.term("helper", term, data=check)

    def _like_input(self, term: Term) -> Term:
        if term.data == "sequences.listed":
            return self.term("helper", *map(self._like_input, term.args), data=term.data)
        return self._checked(term, "control.like_input")

    def _width(self, term: Term) -> float:
        return max(map(abs, self._spans[term]))

    def _product(self, name: str, parts: Iterable[Term]) -> Span:
        ends = [
            sorted(power * end for end in self._spans[part])
            for power, part in zip(_PRODUCTS[name], parts, strict=True)
        ]
        return Span(sum(low for low, _ in ends), sum(high for _, high in ends))

    def _span(self, term: Term) -> Span:
        name = term.data if term.op in ("function", "helper") else term.op
        if name in ("number", "constant"):
            size = math.log10(abs(term.data if name == "number" else term.data[1]) or 1)
            return Span(size, size)
        if name == "input" or name in _CHECKED:
            decades = _CHECKED.get(name, INPUT_DECADES)
            return Span(-decades, decades)
        if name in ("where", "cases"):
            return self._union(term.args[len(term.args) // 2 :])
        if name == "sequences.length":
            return Span(0, 10)
        if name in ("control.provided", "sequences.entry"):
            return self._spans[term.args[0]]
        if name in _PASSING:
            return self._union(term.args)
        if name in _PRODUCTS:
            span = self._product(name, term.args)
            return Span(min(span.low, 0), 1) if name == "atan2" else span
        if name in ("+", "-", "hypot"):
            low, high = self._union(term.args)
            # Whatever the other operand, a constant leaves no less than its own last digit.
            fixed = [self._spans[x].low for x in term.args if x.op == "number" and x.data]
            return Span(max(fixed, default=low) - _CANCELLED, high + 0.31)
        if name in _ROOTS:
            low, high = self._spans[term.args[0]]
            return Span(min(low / _ROOTS[name], 0), max(high / _ROOTS[name], 0))
        if name == "angles.cos_deg":
            return Span(-_CANCELLED, 0)
        if name in _SLOWLY_FALLING:  # no less than 1 / x
            high = self._spans[term.args[1]].high if term.args[1:] else 3
            return Span(min(-self._spans[term.args[0]].high, 0) - 1, high)
        if term.op == "function":
            low = min(0 if name in _APART else self._spans[term.args[0]].low, -_CANCELLED)
            return Span(low, 309 if name in _GROWING else _CANCELLED if name == "tan" else 3)
        if term.op in ("unknown", "item", "helper") or term.data == "inf":
            return _ANY
        return Span(0, 0.5)  # pi, a word or a condition

    def _union(self, terms: Iterable[Term]) -> Span:
        lows, highs = zip(*(self._spans[term] for term in terms), strict=True)
        return Span(min(lows), max(highs))
