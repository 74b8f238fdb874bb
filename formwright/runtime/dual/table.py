"""The derivatives of all the cases of a call, as they are found."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf, prod
from typing import Any

import numpy as np

from ..errors import ConvergenceError, DomainError, Refusal, at_index, show
from ..exact.last_resort import nearest_float
from ..exact.mpf import as_mpf
from ..inputs import common_shape
from ..rebinding import Routine
from ..signature import Signature
from .case import derivatives
from .question import Question

_FLOAT_BITS = 53


class Table:
    """For arguments that were read, and the inputs at the places ``by``.

    It holds ``mpf`` values of so many ``bits``, or floats if that is None.
    """

    def __init__(
        self,
        signature: Signature,
        routine: Routine,
        arrays: Sequence[Any],
        by: Sequence[int],
        bits: int | None,
    ) -> None:
        self.signature, self.routine, self.by = signature, routine, by
        self._arrays, self._bits, self._shape = arrays, bits, common_shape(signature, arrays)
        self.size = prod(self._shape)
        shape = len(signature.outputs), self.size
        self.slopes = {place: np.zeros(shape, object if bits else float) for place in by}
        self.errors: dict[int, Exception] = {}
        """For each input that lacks a derivative in some case, the reason."""

    def result(self, place: int) -> Any:
        """The derivatives by one input, in the shape of the kernel's result."""
        slopes = self.slopes[place]
        return self.signature.pack(
            [each.reshape(self._shape) if self._shape else each.item() for each in slopes]
        )

    def stored(self, by: Sequence[int], rows: Any) -> Any:
        return np.array([self.slopes[place][:, rows] for place in by])

    def unfailed(self, by: Sequence[int]) -> list[int]:
        return [place for place in by if place not in self.errors]

    def values(self, rows: Any) -> list[Any]:
        """A lone value stays one, so that work on it is not repeated for each case."""

        def picked(x: Any) -> Any:
            return x.item() if x.size == 1 else np.broadcast_to(x, self._shape).flat[rows]

        return [None if x is None else picked(x) for x in self._arrays]

    def fill_case(self, row: int, by: Sequence[int]) -> None:
        """In the twin's own numbers."""
        case = [x.item() if isinstance(x, np.generic) else x for x in self.values(row)]
        bits = self._bits
        question = Question(self.signature, self.routine, case, bits or _FLOAT_BITS, not bits)
        for place, found in derivatives(question, self.unfailed(by)).items():
            if not isinstance(found, Exception):
                slopes = [as_mpf(x, bits) if bits else nearest_float(x) for x in found]
                self.slopes[place][:, row] = slopes
                if inf not in map(abs, slopes):
                    continue
                found = OverflowError("it is beyond the range of a 64-bit float")
            self.errors[place] = self._error(case, row, place, found)

    def _error(self, case: Sequence[Any], row: int, place: int, cause: Exception) -> Exception:
        index = tuple(int(i) for i in np.unravel_index(row, self._shape))
        if isinstance(cause, Refusal):
            return cause.as_error(index)
        argument, given = self.signature.arguments[place], self.signature.case(case)
        name = argument.name
        if getattr(argument, "length", None):
            name += f"[{place - self.signature.arguments.index(argument)}]"
        listed = ", ".join(f"{each}={show(value)}" for each, value in given.items())
        call = f"{self.signature.name}({listed}){at_index(index)}"
        if isinstance(cause, ConvergenceError):
            return ConvergenceError(f"{call}: no derivative by {name} could be confirmed: {cause}")
        error = DomainError(f"{call} has no derivative by {name}: {cause}")
        error.argument, error.value, error.index = argument.name, case[place], index
        return error
