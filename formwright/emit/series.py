"""How the sheet shows an infinite sum and a product."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..lower.graph import Repeat, Select
from ..runtime.summation import LIMITS
from ..stabilise.graph import Term
from .typeset import PRODUCT, Piece

TAILS = ("series.smooth", "series.stepwise")


@dataclass(frozen=True)
class Unshown:
    """Branches that only an argument which is not shown depends on. The twin still runs one."""

    select: Select

    @property
    def line(self) -> dict[str, Any]:
        blank = {"label": "", "condition": "", "lines": []}
        branches = [blank | {"routine": branch.routine} for branch in self.select.branches]
        return {"kind": "select", "branches": branches}


def shown_arguments(statement: Repeat) -> Sequence[Term]:
    """Without those that only tell a series how far to look."""
    arguments = statement.arguments
    return [arguments[0], *arguments[LIMITS - 2 :]] if statement.runtime in TAILS else arguments


def limit_count(statement: Repeat) -> int:
    """How many of the arguments that are shown are limits."""
    return 3 if statement.runtime in TAILS else 2


def total(statement: Repeat, index: str, limits: Sequence[Piece], term: Piece) -> Piece:
    if statement.runtime in TAILS:
        first, turns, phase = limits
        sign, wave = _wave(
            index, turns, phase, [x.data for x in statement.arguments[LIMITS - 2 : LIMITS]]
        )
        text = rf"\sum_{{{index} = {first.latex}}}^{{\infty}} {sign}{term.held(PRODUCT)}{wave}"
        return replace(term, latex=text)
    is_product = statement.runtime == "products.product"
    run = rf"_{{{index} = {limits[0].latex}}}^{{{limits[1].latex}}} {term.held(PRODUCT)}"
    if is_product:
        return replace(term, latex=rf"\prod{run}", dimension=None)
    return replace(term, latex=rf"\sum{run}")


def _wave(index: str, turns: Piece, phase: Piece, values: Sequence[object]) -> tuple[str, str]:
    """What stands before the amplitude, and what after it."""
    if values[1] == 0.5 and values[0] in (0, 1):
        return (rf"\left(-1\right)^{{{index}}}\," if values[0] else ""), ""
    angle = rf"{turns.held(PRODUCT)}\,{index}"
    if values[1] not in (0, 0.5):
        joint = "" if phase.latex.startswith("-") else "+"
        angle = rf"\left({angle} {joint} {phase.latex}\right)"
    return "", rf"\,\{'cos' if values[1] == 0.5 else 'sin'}\left(\pi\,{angle}\right)"
