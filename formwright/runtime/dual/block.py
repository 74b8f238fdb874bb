"""The derivatives of a block of cases in wide numbers, as floats with bounds on their errors."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..rebinding import Routine
from ..wide.driver import read, rounded
from ..wide.number import Wide
from ..wide.rows import or_unknown
from . import seeds
from .bases import Rows, computing_in

# A tenth of what is promised.
_BUDGET = 1e-11
_NOISE_BITS = 70


class Found(NamedTuple):
    """Each is indexed by input, output and case."""

    slopes: Any
    bounds: Any
    is_sure: Any
    is_noise: Any
    """Where one cannot be told from zero, and is a minute share of the result over the input."""


def enclosed(
    routine: Routine, values: Sequence[Any], by: Sequence[int], count: int, size: int
) -> Found:
    """For the inputs of one run. There are ``count`` outputs and ``size`` cases."""

    def flat(*arguments: Any) -> tuple[Wide, ...]:
        results = seeds.results(routine, values, by, arguments)
        slopes = (result.slope(place) for place in by for result in results)
        return *(result.value for result in results), *slopes

    shape = len(by), count, size
    found = Found(np.empty(shape), np.empty(shape), np.empty(shape, bool), np.zeros(shape, bool))
    with np.errstate(all="ignore"), computing_in(Rows()):
        arguments = list(map(read, values))
        numbers = or_unknown(flat, count * (1 + len(by)), *arguments)
        for at, output in np.ndindex(shape[:2]):
            slope = numbers[count * (1 + at) + output]
            nearest, bound = rounded(slope)
            is_sure = bound <= _BUDGET * np.maximum(abs(nearest), sys.float_info.min)
            is_sure &= np.isfinite(nearest)
            found.slopes[at, output], found.bounds[at, output] = nearest + 0.0, bound
            found.is_sure[at, output] = is_sure
            if not is_sure.all():
                is_noise = _is_noise(slope, numbers[output], arguments[by[at]])
                found.is_noise[at, output] = is_noise & ~is_sure
    return found


def _is_noise(slope: Wide, result: Wide, x: Wide | None) -> Any:
    """A result that may itself be zero gives no scale."""
    scale = result.exponent - (0 if x is None else np.where(x.high == 0, 0, x.exponent))
    is_minute = (slope.exponent < scale - _NOISE_BITS) | ~(abs(result.sign()) > 0)
    return np.isnan(slope.sign()) & np.isfinite(slope.high) & is_minute
