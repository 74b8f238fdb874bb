"""Power series that solve a fourth-order equation."""

from __future__ import annotations

from math import factorial, log2
from typing import Any

from .bases import base, current
from .rules import smooth

_mp, _quartic = base("library"), base("quartic")


def _twice_through(n: Any, z: Any, s: Any, k: Any, value: Any) -> Any:
    """The series with ``1 / (1 - s w + k w**2)`` squared: the equation's response to its own.

    Its term ``j`` is within ``(j + 1) size**j / (2 j)!`` times the first.
    """
    numbers, order = current.numbers, current.numbers.whole(n)
    z = numbers.where_known(z, value)  # which keeps the series short
    near, far = s * z**2, k * z**4
    size = numbers.size(near) + numbers.size(far) ** 0.5 + 2.0**-40
    count, left_out = 0, 0.0
    while left_out > -numbers.bits or count**2 < size:
        count += 1
        left_out += log2(size * (count + 1) / (2 * count**2 * (2 * count - 1)))
    once = once_later = twice = later = numbers.zero
    for power in range(order + 2 * (count - 1), order - 1, -2):
        once, once_later = _mp.exact(1, factorial(power)) + near * once - far * once_later, once
        twice, later = once + near * twice - far * later, twice
    # By then each bound is less than half of the one before it.
    rest = numbers.within(_mp.exact(3, factorial(order) << numbers.bits))
    return (twice + rest) * z**order


quartic_response = smooth(
    _quartic.quartic_response,
    None,
    lambda n, z, s, k, _: _quartic.quartic_response(n - 1, z, s, k),
    lambda n, z, s, k, y: _twice_through(n + 2, z, s, k, y),
    lambda n, z, s, k, y: -_twice_through(n + 4, z, s, k, y),
)
