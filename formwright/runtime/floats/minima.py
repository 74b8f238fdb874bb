"""The search for a minimum in floats."""

from __future__ import annotations

import sys
from typing import Any

from ..descent import Box, Objective, find_minimum


def minimise(objective: Objective, *arguments: Any) -> tuple[float, float, float]:
    x_low, x_high, x, y_low, y_high, y, *rest = arguments
    box = Box(x_low, x_high, y_low, y_high)
    eps, bits = sys.float_info.epsilon, sys.float_info.mant_dig
    return find_minimum(lambda *point: objective(*point, *rest), box, x, y, eps, bits)
