"""How the calculation sheet words a minimum, a system of equations or a root in an open range."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..expressions.spans import latex_range, side_in_words
from ..lower.graph import Repeat
from .typeset import ATOM, PRODUCT, Piece, words

_MINIMA = ("minima.minimise", "minima.find_least")
SEARCHES = (*_MINIMA, "systems.solve_system", "open_roots.solve_open")


class Problem(NamedTuple):
    is_minimum: bool
    ends: str
    sides: list[Sequence[Piece]]
    """The low end, the high end and the start of each unknown."""
    captured: Sequence[Piece]

    @property
    def shown(self) -> int:
        """How many of the routine's results are shown. The others are their slopes."""
        return 1 if self.is_minimum else len(self.sides)

    def formulas(self, unknowns: Sequence[Piece], results: Sequence[Piece]) -> list[Piece]:
        """One for each of the solver's results."""
        box = r",\ ".join(
            latex_range(low.latex, x.latex, high.latex, self.ends[2 * place :][:2])
            for place, (x, (low, high, _)) in enumerate(zip(unknowns, self.sides, strict=True))
        )
        if not self.is_minimum:
            equations = r",\ ".join(f"{result.latex} = 0" for result in results)
            text = rf"{words('the solution of ')} {equations} {words(' with ')} {box}"
            return [replace(x, latex=text) for x in unknowns]
        least = rf"\min_{{{box}}} {results[0].held(PRODUCT)}"
        sides = (side_in_words(x.latex) + words(" at that minimum") for x in unknowns)
        return [
            *(replace(x, latex=rf"{x.latex} \text{{ at }} {least}") for x in unknowns),
            replace(results[0], latex=least),
            *(Piece(side, ATOM, None) for side in sides),
        ]


def problem_of(statement: Repeat, arguments: Sequence[Piece]) -> Problem:
    ends = "||||"
    if statement.runtime != "minima.minimise":
        ends, arguments = statement.arguments[0].data, arguments[1:]
    count = len(ends) // 2
    sides = [arguments[3 * place :][:3] for place in range(count)]
    return Problem(statement.runtime in _MINIMA, ends, sides, arguments[3 * count :])
