"""Power series that solve a fourth-order equation."""

from __future__ import annotations

from math import factorial

import numpy as np

from .number import Wide, exact, farthest, nearest_float, provided, whole, wide, within

# Beyond this the terms may cancel by more digits than there are to spare.
_REACH = 1024


def quartic_response(n: Wide, z: Wide, s: Wide, k: Wide) -> Wide:
    """Term ``j`` is within ``size**j / (2 j)!`` times the first, which is the ``bound``."""
    order, square = int(whole(n)), z * z
    near, far = s * square, k * square * square
    near_size, far_size = (nearest_float(farthest(x)) for x in (near, far))
    sizes = near_size + np.sqrt(far_size) + 2.0**-40
    size = float(np.max(sizes, where=sizes <= _REACH, initial=0))
    count, bound = 0, 1.0
    while bound > 2.0**-110:
        count += 1
        bound *= size / (2 * count * (2 * count - 1))
    total = later = exact(0)
    for power in range(order + 2 * (count - 1), order - 1, -2):
        total, later = exact(1, factorial(power)) + near * total - far * later, total
    # By then each bound is less than half of the one before it.
    left_out = within(wide(3 * bound)) / factorial(order)
    return provided(total + left_out, sizes <= _REACH) * z**order
