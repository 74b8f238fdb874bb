"""Roots in ranges with an end that is infinite or left out, for a block of cases."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..bracketing import TINY_STEP
from ..errors import ConvergenceError
from ..search.box import Box
from ..search.ladder import NO_CROSSING, first_brackets, float_brackets
from .control import NO_VALUE, or_nan, subset
from .roots import Residual, solved_alone, solved_quickly
from .systems import posed


def solve_open(residual: Residual, ends: str, *arguments: Any) -> Any:
    """``ends`` says which are left out."""
    problem = posed(residual, 2, ends, arguments)
    with np.errstate(all="ignore"):
        low, high = first_brackets(problem.look, problem.box)
        roots, rows = np.full(low.size, np.nan), np.flatnonzero(~np.isnan(low))
        if rows.size:
            given = subset([low, high, low / 2 + high / 2, *problem.rest], rows)
            with suppress(*NO_VALUE):
                roots[rows] = solved_quickly(problem.strict, TINY_STEP, roots[rows], *given)
        for row in np.flatnonzero(np.isnan(roots)):
            box, rest = problem.box.part([row]), subset(problem.rest, row)
            roots[row] = _in_any_bracket(residual, problem.strict, box, rest)
    return roots[0] if problem.is_single else roots


def _in_any_bracket(residual: Residual, trial: Residual, box: Box, rest: Sequence[Any]) -> Any:
    for low, high in float_brackets(lambda x: or_nan(residual, 2, np.float64(x), *rest), box):
        with suppress(*NO_VALUE):
            limits = np.array([low, high, low / 2 + high / 2])
            return solved_alone(trial, TINY_STEP, *limits, *rest)
    raise ConvergenceError(NO_CROSSING)
