"""The root solver in floats."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any

from ..scalar_roots import find_root


def solve(residual: Callable[..., Any], low: float, high: float, start: float, *rest: Any) -> float:
    eps, bits = sys.float_info.epsilon, sys.float_info.mant_dig
    return float(find_root(lambda x: residual(x, *rest), low, high, start, eps, bits))
