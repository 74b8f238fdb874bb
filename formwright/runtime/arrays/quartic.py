"""Power series that solve a fourth-order equation, for blocks of values."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..errors import NoValue
from ..floats.quartic import OUT_OF_REACH, REACH, reach, response_by_series


def quartic_response(n: Any, z: Any, s: Any, k: Any) -> Any:
    if np.any(reach(z, s, k) > REACH):
        raise NoValue(OUT_OF_REACH)
    return response_by_series(int(n), z, s, k)
