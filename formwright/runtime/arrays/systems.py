"""A system of equations for a block of cases, and how a search calls a routine for arrays."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..search.box import Box, box_of
from ..search.driver import solutions_or_raise, spread
from .control import on_trial, or_nan, subset

__all__ = ["Posed", "posed", "solve_system", "spread"]


class Posed(NamedTuple):
    routine: Callable[..., Any]
    strict: Callable[..., Any]
    """The same, but it raises where a step leaves the floats, if the caller would work again."""
    width: int
    """How many results the routine has."""
    box: Box
    rest: Sequence[Any]
    is_single: bool

    def look(self, points: Any, cases: Any) -> Any:
        table = np.empty((self.width, cases.size))
        if cases.size:
            given = *np.ascontiguousarray(points.T), *subset(self.rest, cases)
            for row, part in zip(table, or_nan(self.routine, self.width, *given), strict=True):
                row[:] = part
        return table.T

    def strict_look(self, points: Any, cases: Any) -> Any:
        return self._replace(routine=self.strict).look(points, cases)

    def thorough_look(self, points: Any, cases: Any) -> Any:
        """A point that lacks a value only by overflow or underflow must not pass for a gap."""
        table = self.look(points, cases)
        is_lost = np.isnan(table[:, : self.box.unknowns + 1]).any(axis=1) & (table[:, 0] != np.inf)
        self.strict_look(points[is_lost], cases[is_lost])
        return table

    def results(self, table: Any) -> tuple[Any, ...]:
        """The search ignores NumPy's flags. An underflow at the solution must be noticed."""
        with np.errstate(all="ignore"):
            self.strict_look(table[: self.box.unknowns].T, np.arange(table.shape[1]))
        return tuple(table[:, 0] if self.is_single else table)


def posed(routine: Callable[..., Any], width: int, ends: str, arguments: Sequence[Any]) -> Posed:
    count = len(ends) // 2 * 3
    box = box_of(ends, arguments[:count], max(map(np.size, arguments)))
    is_single = not any(map(np.ndim, arguments))
    return Posed(routine, on_trial(routine), width, box, arguments[count:], is_single)


def solve_system(equations: Callable[..., Any], ends: str, *arguments: Any) -> tuple[Any, ...]:
    """The unknowns at which the residuals of ``equations(*unknowns, *rest)`` vanish.

    The arguments are low, high and start for each unknown, and then the rest. After the residuals,
    the routine returns their Jacobian by rows.
    """
    count = len(ends) // 2
    problem = posed(equations, count * (count + 1), ends, arguments)
    return problem.results(solutions_or_raise(problem.look, problem.box))
