"""Sums and products of floats, each returned with exactly what its rounding lost."""

from __future__ import annotations

from typing import Any

Pair = tuple[Any, Any]

# No rounding errs by more than this share of its result.
UNIT = 2.0**-53
_SPLITTER = 2.0**27 + 1


def two_sum(a: Any, b: Any) -> Pair:
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def ordered_sum(large: Any, small: Any) -> Pair:
    total = large + small
    return total, small - (total - large)


def halves(a: Any) -> Pair:
    """Two floats that add up to ``a``, and are so short that their products are exact."""
    spread = _SPLITTER * a
    head = spread - (spread - a)
    return head, a - head


def two_product(a: Any, b: Any, halves_of_a: Pair | None = None) -> Pair:
    (a_head, a_tail), (b_head, b_tail) = halves_of_a or halves(a), halves(b)
    product = a * b
    lost = a_head * b_head - product + a_head * b_tail + a_tail * b_head + a_tail * b_tail
    return product, lost
