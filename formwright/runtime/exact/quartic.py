"""Power series that solve a fourth-order equation."""

from __future__ import annotations

from math import factorial
from typing import Any

from .ball import ORDER, ZERO
from .bounds import finite, series_depth, total, up_to, whole, with_depth, within
from .work import extra_bits, spend, work

_TERMS_PER_STEP = 24
_LARGEST_SIZE_BITS = 40


@total
def quartic_response(n: Any, z: Any, s: Any, k: Any) -> Any:
    order = power = whole(n) or 0
    near, far = finite(s * z**2), finite(k * z**4)
    # size^2 exceeds |near| and size^4 exceeds |far|, so the terms are within those of exp(2 size).
    tops = [-(-x.top // root) for x, root in ((near, 2), (far, 4)) if not x.is_zero]
    if not tops:
        return z**order / factorial(order)
    size = 1 << min(max(0, *tops), _LARGEST_SIZE_BITS)
    spend(size)
    with extra_bits(2 * size + 20):
        # Exact fractions would grow long, so the first term is given a radius.
        before, term, result, last_step = ZERO, 1 + up_to(-work.bits), ZERO, 1
        while power < 2 * size + 2 or not all(
            x.is_zero or x.top < -work.bits for x in (before, term)
        ):
            spend(1 / _TERMS_PER_STEP)
            result += term
            step = (power + 1) * (power + 2)
            before, term = term, (near * term - far * before / last_step) / step
            power, last_step = power + 2, step
        # From here on a term is at most half of the larger of the two before it.
        result += 3 * (within(before) + within(term))
    depth = max(series_depth(near), series_depth(far), 3 * ORDER * size)
    return with_depth(result, depth) * z**order / factorial(order)
