"""Integrals for a block of cases, each with a bound on its error."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..quadrature.refining import Refinement
from .pieces import LEAST, ROUNDING, Integrand, Pieces, Routine, magnitudes

NODE_ROUNDINGS = 4
"""The relative error of a node."""
UNBOUNDED = 1e200


def integrate(integrand: Routine, trait: str, points: str, *arguments: Any) -> Any:
    """The integral of ``integrand(x, *rest)``, which may return gauges after its value.

    The arguments are so many ``points``, which are the two limits and the marks, and then the rest.
    """
    count = int(points)
    value, bound = _integral(
        Integrand(integrand, arguments[count:]), arguments[:count], [0] * count
    )
    # This raises NumPy's flag where there is no answer, and leaves NaN for a solver.
    return value * (trait != "odd") + np.sqrt(np.where(bound < UNBOUNDED, 0.0, -1.0))


def guarded(integrand: Routine, trait: str, points: str, share: Any, *arguments: Any) -> Any:
    """The same and its error bound, in roundings. The points are followed by their own bounds.

    After its value, the integrand returns its bound less ``share`` of its size, and where that holds.
    """
    count = int(points)
    blurs, rest = arguments[count : 2 * count], arguments[2 * count :]
    value, bound = _integral(Integrand(integrand, rest, share), arguments[:count], blurs)
    return (0 * value, bound * (bound >= UNBOUNDED)) if trait == "odd" else (value, bound)


def _integral(integrand: Integrand, points: Sequence[Any], blurs: Sequence[Any]) -> tuple[Any, Any]:
    given = [*points, *blurs, *integrand.rest]
    count, on_underflow = max(map(np.size, given)), np.geterr()["under"]
    value, bound, size = np.zeros((3, count))
    with np.errstate(all="ignore"):
        pieces = Pieces(integrand, count, points, blurs)
        refinement = Refinement(pieces, count)
        for finished in refinement:
            _, measures, case = finished
            sizes = np.bincount(case, magnitudes(measures.size), count)
            errors = magnitudes(measures.rough) + magnitudes(measures.noise)
            value += np.bincount(case, measures.value, count)
            bound += np.bincount(case, errors, count) / ROUNDING
            bound += sizes * np.bincount(case, minlength=count) / 2
            size += sizes
            if integrand.flags and on_underflow == "raise":
                pieces.check_range(finished, sizes)
        if (refinement.rest > -np.inf).any():
            bound += np.exp2(refinement.rest) / ROUNDING
        bound += np.bincount(pieces.case, pieces.edges, count)
        is_sound = (refinement.trouble == 0) & pieces.is_sound & (bound < UNBOUNDED)
        value = np.where(is_sound, value * pieces.way, 0)
        bound = np.where(is_sound, bound, UNBOUNDED)
    is_faint = (size < LEAST) & (bool(integrand.flags) | (size > 0))
    if (integrand.flags and on_underflow == "call") or is_faint.any():
        np.multiply(LEAST, LEAST)  # the caller is told of an underflow in the way that it asked
    return (value, bound) if any(map(np.ndim, given)) else (value[0], bound[0])
