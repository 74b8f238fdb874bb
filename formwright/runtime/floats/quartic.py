"""Power series that solve a fourth-order equation, in floats."""

from __future__ import annotations

import math
from typing import Any

# Within this reach no root exceeds 4 / |z|, and the first term left out is below 1e-19.
REACH = 16
_TERMS = 18
# Plain floats underflow without a word, so a smaller power is left to the array path.
_FAINTEST = 1e-200
OUT_OF_REACH = f"quartic_response needs (|s| + 2 sqrt(|k|)) z^2 to be at most {REACH}"


def quartic_response(n: float, z: float, s: float, k: float) -> float:
    if reach(z, s, k) > REACH:
        raise ArithmeticError(OUT_OF_REACH)
    if z and abs(z) ** n < _FAINTEST:
        raise FloatingPointError
    return float(response_by_series(int(n), z, s, k))


def reach(z: Any, s: Any, k: Any) -> Any:
    return (abs(s) + 2 * abs(k) ** 0.5) * z * z


def response_by_series(n: int, z: Any, s: Any, k: Any) -> Any:
    """Clenshaw's summation, since each coefficient follows from the two before it."""
    square = z * z
    near, far = s * square, k * square * square
    total: Any = 0.0
    later: Any = 0.0
    for power in range(n + 2 * (_TERMS - 1), n - 1, -2):
        total, later = 1 / math.factorial(power) + near * total - far * later, total
    return total * z**n
