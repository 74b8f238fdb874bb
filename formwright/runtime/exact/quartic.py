"""Power series that solve a fourth-order equation, in mpmath."""

from __future__ import annotations

from typing import Any

from .context import mp


def quartic_response(n: Any, z: Any, s: Any, k: Any) -> Any:
    # No root of the equation exceeds size / |z|, so the terms are within those of exp(size).
    size = abs(z) * mp.sqrt(abs(s) + mp.sqrt(abs(k)))
    with mp.extraprec(int(2 * size) + 20):
        near, far = s * z**2, k * z**4
        power = int(n)
        before, term, total = mp.zero, mp.one, mp.zero
        last_step = 1
        while power < 2 * size or max(mp.mag(term), mp.mag(before)) > -mp.prec:
            total += term
            step = (power + 1) * (power + 2)
            before, term = term, (near * term - far * before / last_step) / step
            power, last_step = power + 2, step
        return total * z ** int(n) / mp.factorial(n)
