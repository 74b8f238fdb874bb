"""The search for a minimum at mpmath's working precision."""

from __future__ import annotations

from typing import Any

from ..descent import Box, Objective, find_minimum
from .context import mp


def minimise(objective: Objective, *arguments: Any) -> tuple[Any, Any, Any]:
    x_low, x_high, x, y_low, y_high, y, *rest = arguments
    box = Box(x_low, x_high, y_low, y_high)
    return find_minimum(lambda *point: objective(*point, *rest), box, x, y, +mp.eps, mp.prec)
