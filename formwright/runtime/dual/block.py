"""The derivatives of a block of cases in wide numbers, as floats with bounds on their errors."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..arrays.control import subset
from ..rebinding import Routine
from ..signature import Signature
from ..wide.driver import read, rounded
from ..wide.number import Wide
from ..wide.rows import or_unknown
from . import seeds
from .bases import Rows, computing_in

# A number with its slopes has at most about this many entries, which keeps memory use flat.
_MOST_ENTRIES = 32_000
# A tenth of what is promised.
BUDGET = 1e-11
_NOISE = 1e-13


def most_rows(by: Sequence[int]) -> int:
    return max(1000, _MOST_ENTRIES // max(4, 1 + len(by)))


class Found(NamedTuple):
    """Each is indexed by input, output and case."""

    slopes: Any
    bounds: Any
    is_sure: Any
    is_noise: Any
    """Where one cannot be told from zero, and is a minute share of the result over the input."""


class Block(NamedTuple):
    signature: Signature
    routine: Routine
    by: Sequence[int]
    """The inputs of one run."""
    rows: Any
    """The places of its cases among all those of the call."""
    values: Sequence[Any]
    results: Any
    """The kernel's own, by output and case."""

    def part(self, at: Any) -> Block:
        values, results = subset(self.values, at), self.results[:, at]
        return self._replace(rows=self.rows[at], values=values, results=results)

    def enclosed(self) -> Found:
        with np.errstate(all="ignore"):
            return self.judged(self.numbers(list(map(read, self.values))))

    def numbers(self, arguments: Sequence[Any]) -> Sequence[Wide]:
        """The results, and then their slopes by each input in turn."""

        def flat(*arguments: Any) -> tuple[Wide, ...]:
            results = seeds.results(self.routine, self.values, self.by, arguments)
            slopes = (result.slope(place) for place in self.by for result in results)
            return *(result.value for result in results), *slopes

        with computing_in(Rows()):
            return or_unknown(flat, len(self.results) * (1 + len(self.by)), *arguments)

    def judged(self, numbers: Sequence[Wide]) -> Found:
        shape = len(self.by), *self.results.shape
        found = Found(
            np.empty(shape), np.empty(shape), np.empty(shape, bool), np.zeros(shape, bool)
        )
        for at, output in np.ndindex(shape[:2]):
            slope = numbers[shape[1] * (1 + at) + output]
            nearest, bound = rounded(slope)
            is_sure = bound <= BUDGET * np.maximum(abs(nearest), sys.float_info.min)
            is_sure &= np.isfinite(nearest)
            found.slopes[at, output], found.bounds[at, output] = nearest + 0.0, bound
            found.is_sure[at, output] = is_sure
            if not is_sure.all():
                is_minute = self._is_minute(bound, self.by[at], output, numbers[output])
                found.is_noise[at, output] = ~is_sure & (abs(nearest) <= bound) & is_minute
        return found

    def _is_minute(self, bound: Any, place: int, output: int, result: Wide) -> Any:
        """A result that is zero gives no scale. Near a field's zero, a kernel may give rounding."""
        x, size = self.values[place], abs(self.results[output])
        is_zero = ~(abs(result.sign()) > 0) & ((size == 0) | bool(self.signature.peak))
        return is_zero | (bound * (1 if x is None else np.where(x, abs(x), 1)) <= _NOISE * size)
