"""A stand-in for an integral while a formula is traced. A few samples show where it is delicate."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from .watched import plain

_SHARES = (0.1127, 0.49, 0.8873)
_WEIGHTS = (5 / 18, 8 / 18, 5 / 18)


def rough_integral(integrand: Callable[..., Any], _: str, points: str, *arguments: Any) -> Any:
    (low, high), rest = arguments[:2], arguments[int(points) :]
    if math.isinf(plain(low)):
        low = math.copysign(3, plain(low)) + (0 if math.isinf(plain(high)) else high)
    if math.isinf(plain(high)):
        high = low + math.copysign(5, plain(high))
    samples = [integrand(low + (high - low) * share, *rest) for share in _SHARES]
    heights = [each[0] if isinstance(each, tuple) else each for each in samples]
    return (high - low) * sum(w * height for w, height in zip(_WEIGHTS, heights, strict=True))
