"""What minima, systems of equations and roots in an open range have in common as expressions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.core.symbol import Str

from . import terms as t
from .loops import Loop, new_unknown, put
from .nodes import Option, named, rebuild, with_children
from .slopes import differentiable, plain
from .spans import Span, latex_range, text_range
from .translation import Translator


class Solved(Loop):
    """``args`` ends with the index of a result, and a word for the kinds of the ends.

    The word has two characters for each unknown, as ``runtime/search/box.py`` describes.
    """

    op = "solution"

    @classmethod
    def posed(cls, unknowns: Sequence[sp.Symbol], body: Any, spans: Sequence[Span]) -> Any:
        """The first of its results."""
        bound = list(map(new_unknown, unknowns))
        for old, new in zip(unknowns, bound, strict=True):
            body = put(body, old, new)
        limits = sp.Tuple(*(limit for span in spans for limit in span[:3]))
        return cls(sp.Tuple(*bound), body, limits, sp.S.Zero, Str("".join(s.ends for s in spans)))

    @property
    def ends(self) -> str:
        return str(self.args[4].name)

    @property
    def arguments(self) -> tuple[sp.Basic, ...]:
        """What the runtime function is given before the captured values."""
        return Option(self.ends), *self.limits

    @property
    def ranges(self) -> list[tuple[sp.Expr, ...]]:
        return [self.limits[3 * place :][:2] for place in range(len(self.unknowns))]

    def result(self, index: int) -> sp.Expr:
        return self.func(*self.args[:3], sp.Integer(index), *self.args[4:])

    def at_solution(self, expression: Any) -> Any:
        """With the results in place of the unknowns, which the results themselves bind."""
        stand_ins = [sp.Dummy(real=True) for _ in self.unknowns]
        found = [
            named(f"found_{place + 1}", self.result(place), f"{{{sp.latex(x)}}}^{{*}}")
            for place, x in enumerate(self.unknowns)
        ]
        for old, new in zip([*self.unknowns, *stand_ins], [*stand_ins, *found], strict=True):
            expression = put(expression, old, new)
        return expression

    def as_term(self, translate: Translator) -> t.Term:
        """One bound variable stands for all the unknowns. The body lists what the routine gives."""
        (point,), _ = translate.binding([sp.Dummy()], sp.S.Zero)
        entries = [t.make("entry", [point], place) for place in range(len(self.unknowns))]
        parts = []
        for each in with_children(self, {self.body: differentiable(self.body)}).returns:
            unknowns, part = translate.binding(self.unknowns, between_jumps(each))
            parts.append(t.replace(part, dict(zip(unknowns, entries, strict=True))))
        data = self.runtime, self.ends, self.result_index
        limits = map(translate, self.limits)
        return t.bind("solution", [point], t.make("list", parts), *limits, data=data)

    def _text_ranges(self, printer: Any) -> list[str]:
        return [
            text_range(printer._print(low), printer._print(high), self.ends[2 * place :][:2])
            for place, (low, high) in enumerate(self.ranges)
        ]

    def _latex_box(self, printer: Any) -> str:
        sides = []
        for place, (x, ends) in enumerate(zip(self.unknowns, self.ranges, strict=True)):
            low, high = map(printer._print, ends)
            sides.append(latex_range(low, printer._print(x), high, self.ends[2 * place :][:2]))
        return r",\ ".join(sides)


def between_jumps(slope: sp.Expr) -> Any:
    """A slope of a `differentiable` formula, as it is away from the formula's kinks and jumps."""
    return rebuild(plain(slope), lambda node: sp.S.Zero if type(node) is sp.DiracDelta else node)
