"""The derivatives of all the cases of a call, for floats or for the twin."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf
from typing import Any

import numpy as np

from ..errors import ConvergenceError, DomainError, Refusal, show
from ..errors import _at as at_index
from ..exact.last_resort import _nearest_float as nearest_float
from ..exact.mpf import as_mpf, load_mpmath
from ..inputs import common_shape
from ..rebinding import Routine
from ..signature import Signature
from . import block, seeds
from .case import derivatives
from .question import Question

_FLOAT_BITS = 53
# Each number of a block has several slopes, and all should stay in the processor's cache.
_BLOCK = 4000
# The twin works this many cases in less than the overhead of a call in wide numbers.
_FEW = 6


class Table:
    """Fills in the derivatives by the inputs at the places ``by``, for arguments that were read."""

    def __init__(
        self, signature: Signature, routine: Routine, arrays: Sequence[Any], by: Sequence[int]
    ) -> None:
        self._signature, self._routine, self._arrays = signature, routine, arrays
        self._shape = common_shape(signature, arrays)
        self._size = int(np.prod(self._shape))
        self._by, self._slopes = by, dict[int, Any]()
        self.errors: dict[int, Exception] = {}
        """For each input that lacks a derivative in some case, the first such."""

    def of(self, place: int) -> list[Any]:
        """By one input, for each output."""
        slopes = self._slopes[place]
        return [each.reshape(self._shape) if self._shape else each.item() for each in slopes]

    def fill_exactly(self) -> None:
        self._allocate(object)
        target = load_mpmath().mp.prec
        for row in range(self._size):
            self._fill_case(row, self._by, target, lambda x: as_mpf(x, target))

    def fill_with_floats(self) -> None:
        self._allocate(np.float64)
        for start in range(0, self._size, _BLOCK):
            rows = np.arange(start, min(start + _BLOCK, self._size))
            if rows.size <= _FEW:
                for row in rows:
                    self._fill_floats(row, self._by)
                continue
            values = self._values(rows)
            for by in seeds.runs(values, [p for p in self._by if p not in self.errors]):
                self._fill_block(rows, values, by)

    def _allocate(self, kind: Any) -> None:
        shape = len(self._signature.outputs), self._size
        self._slopes = {place: np.zeros(shape, kind) for place in self._by}

    def _values(self, rows: Any) -> list[Any]:
        """A lone value stays one, so that work on it is not repeated for each case."""
        return [
            x
            if x is None
            else x.item()
            if x.size == 1
            else np.broadcast_to(x, self._shape).flat[rows]
            for x in self._arrays
        ]

    def _fill_block(self, rows: Any, values: Sequence[Any], by: Sequence[int]) -> None:
        count = len(self._signature.outputs)
        found = block.enclosed(self._routine, values, by, count, rows.size)
        for place, slopes in zip(by, np.where(found.is_noise, 0.0, found.slopes), strict=True):
            self._slopes[place][:, rows] = slopes
        is_open = ~(found.is_sure | self._vouched_zeros(rows, by, found)).all(axis=1)
        for at in np.flatnonzero(is_open.any(axis=0)):
            self._fill_floats(rows[at], np.compress(is_open[:, at], by).tolist())

    def _vouched_zeros(self, rows: Any, by: Sequence[int], found: block.Found) -> Any:
        """Among cases with the same entries in noise, those that are zero in a few that are tried."""
        is_noise = found.is_noise
        is_zero, noisy = is_noise.copy(), np.flatnonzero(is_noise.any(axis=(0, 1)))
        if not noisy.size:
            return is_zero
        loudness = np.frexp(np.where(is_noise, found.bounds, 0.0))[1].sum(axis=(0, 1))
        patterns = np.packbits(is_noise.reshape(-1, rows.size)[:, noisy], axis=0)
        kinds = np.unique(patterns, axis=1, return_inverse=True)[1].ravel()
        for kind in np.unique(kinds):
            alike = noisy[kinds == kind]
            places = np.compress(is_noise[:, :, alike[0]].any(axis=1), by).tolist()
            for at in np.unique(alike[[0, -1, np.argmax(loudness[alike])]]):
                self._fill_floats(rows[at], places)
                tried = np.array([self._slopes[place][:, rows[at]] for place in by])
                is_zero[:, :, alike] &= (tried == 0)[:, :, None]
        return is_zero

    def _fill_floats(self, row: int, by: Sequence[int]) -> None:
        self._fill_case(row, by, _FLOAT_BITS, nearest_float)

    def _fill_case(
        self, row: int, by: Sequence[int], target: int, convert: Callable[[Any], Any]
    ) -> None:
        case = [x.item() if isinstance(x, np.generic) else x for x in self._values(row)]
        question = Question(self._signature, self._routine, case, target, convert is nearest_float)
        for place, found in derivatives(question, [p for p in by if p not in self.errors]).items():
            if not isinstance(found, Exception):
                self._slopes[place][:, row] = slopes = list(map(convert, found))
                if not (question.for_floats and inf in map(abs, slopes)):
                    continue
                found = OverflowError("it is beyond the range of a 64-bit float")
            self.errors[place] = self._error(case, row, place, found)

    def _error(self, case: Sequence[Any], row: int, place: int, cause: Exception) -> Exception:
        index = tuple(int(i) for i in np.unravel_index(row, self._shape))
        if isinstance(cause, Refusal):
            return cause.as_error(index)
        name, given = self._signature.arguments[place].name, self._signature.case(case)
        listed = ", ".join(f"{each}={show(value)}" for each, value in given.items())
        call = f"{self._signature.name}({listed}){at_index(index)}"
        if isinstance(cause, ConvergenceError):
            return ConvergenceError(f"{call}: no derivative by {name} could be confirmed: {cause}")
        error = DomainError(f"{call} has no derivative by {name}: {cause}")
        error.argument, error.value, error.index = name, case[place], index
        return error
