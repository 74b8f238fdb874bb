"""Sums and roots that ``math`` lacks, and the types that take the quick path."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import Refusal

PLAIN = frozenset({float, int, np.float64})
FAILURES = (ArithmeticError, ValueError, Refusal)


def series(term: Callable[..., float], first: float, last: float, *arguments: Any) -> float:
    return math.fsum(term(float(n), *arguments) for n in range(int(first), int(last) + 1))


def odd_root(x: float, degree: float) -> float:
    return math.copysign(math.pow(abs(x), 1 / degree), x)


def sign(x: float) -> float:
    return math.copysign(1.0, x) if x else 0.0
