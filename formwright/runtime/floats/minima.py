"""The search for a minimum in floats."""

from __future__ import annotations

import sys
from typing import Any

from ..descent import Box, Objective, find_minimum
from ..errors import ConvergenceError
from ..search.driver import least_or_raise
from ..search.outcomes import parts_of_objective
from .systems import posed


def minimise(objective: Objective, *arguments: Any) -> tuple[float, float, float]:
    x_low, x_high, x, y_low, y_high, y, *rest = arguments
    box = Box(x_low, x_high, y_low, y_high)
    eps, bits = sys.float_info.epsilon, sys.float_info.mant_dig
    return find_minimum(lambda *point: objective(*point, *rest), box, x, y, eps, bits)


def find_least(objective: Objective, ends: str, *arguments: Any) -> tuple[float, ...]:
    """Where only single floats have no value the minimum could lie, so it is left to arrays."""
    fatal = FloatingPointError, OverflowError, ConvergenceError
    problem = posed(objective, parts_of_objective(len(ends) // 2), ends, arguments, fatal)
    return tuple(least_or_raise(*problem)[:, 0].tolist())
