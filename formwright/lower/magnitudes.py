"""How far a kernel's temporaries can stray from 1, as a power of how far its inputs do.

Python's floats underflow without a word, so the plain-float path takes only inputs that are
moderate enough for the kernel at hand. NumPy does raise a flag, and handles the rest.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy as sp

from ..expressions.kernels import Call, Kernel
from ..expressions.loops import Loop, as_series
from ..expressions.nodes import Named, as_cases

# A float spans 308 decades each way. The rest is left for constants and for cancellation.
_DECADES = 250
_WIDEST = 30
# The count takes no credit for regimes that keep a value near 1, so it can run into the hundreds.
# This floor keeps everyday inputs on the quick path, and is safe up to a true power of 25.
_NARROWEST = 10

Degree = Fraction


def moderate_decades(kernel: Kernel) -> int:
    """The quick path takes inputs within this many powers of ten of 1."""
    gauge = _Gauge({each.name: Degree(1) for each in kernel.inputs}, [Degree(1)])
    for expression in kernel.outputs.values():
        gauge.degree(expression)
    return max(_NARROWEST, min(_WIDEST, int(_DECADES / max(gauge.seen))))


class _Gauge:
    def __init__(self, scope: Mapping[Any, Degree], seen: list[Degree]) -> None:
        self.scope = scope
        self.seen = seen
        self.known: dict[sp.Basic, Degree] = {}

    def degree(self, node: sp.Basic) -> Degree:
        if node not in self.known:
            self.known[node] = self._find(as_cases(node)) if node.free_symbols else Degree(0)
            self.seen.append(self.known[node])
        return self.known[node]

    def _find(self, node: sp.Basic) -> Degree:
        if node.is_Symbol:
            return self.scope.get(node if node.is_Dummy else node.name, Degree(0))
        if isinstance(node, Named):
            return self.degree(node.value)
        if isinstance(node, sp.Sum):
            return self.degree(as_series(node))
        if isinstance(node, Call):
            inner = _Gauge(
                {name: self.degree(value) for name, value in node.arguments.items()}, self.seen
            )
            return inner.degree(node.kernel.outputs[node.output])
        if isinstance(node, Loop):
            unknowns = dict.fromkeys(node.unknowns, max(map(self.degree, node.limits)))
            inner = _Gauge({**self.scope, **unknowns}, self.seen)
            inner.degree(node.body)
            return inner.degree(node.like)
        parts = [self.degree(part) for part in node.args]
        if node.is_Mul:
            return sum(parts, Degree(0))
        if node.is_Pow and node.exp.is_Rational:
            return parts[0] * abs(Degree(node.exp.p, node.exp.q))
        is_tame = isinstance(node, sp.logic.boolalg.Boolean | sp.log | sp.sign)
        return Degree(0) if is_tame else max(parts)
