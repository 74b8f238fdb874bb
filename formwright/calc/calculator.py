"""Run a kernel, or its twin, on many cases, so that a bad case costs only its own result."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ..catalogue import KernelInfo
from .fields import Field, inputs_of, outputs_of
from .units import Unit

Columns = Mapping[str, Any]
"""For each input that is given, one value for all cases or an array with one for each.

Numbers are floats, or fractions for the twin. In an array of floats, NaN asks for the default
formula, as None does elsewhere. The entries of a list are a tuple.
"""

BATCH = 8192
"""Cases to hand over at a time."""
_SPLIT = 16
_GUARD_DIGITS = 10
_NUDGE, _JUMP = 1e-13, 1e-9


@dataclass(frozen=True)
class Outcome:
    results: list[list[Any]]
    """For each output and case: a float, the twin's digits as text, or None if the case failed."""
    errors: dict[int, str]


class Calculator:
    """Gives results in the chosen units; with ``digits``, from the twin."""

    def __init__(self, kernel: KernelInfo, units: Sequence[Unit], digits: int | None) -> None:
        self.kernel, self.units, self.digits = kernel, list(units), digits
        self.inputs, self.outputs = inputs_of(kernel), outputs_of(kernel)
        self._function = kernel.twin if digits else kernel.function
        package = kernel.library.package
        self.refusals: tuple[type[Exception], ...] = (package.DomainError, package.ConvergenceError)

    def column(self, field: Field, values: Sequence[Any]) -> Any:
        """The values as an array for ``run``."""
        if field.sequence:
            return np.fromiter(values, dtype=object, count=len(values))
        return np.array(values, dtype=object if self.digits else str if field.options else float)

    def run(self, columns: Columns, count: int, known_errors: Mapping[int, str] = {}) -> Outcome:
        """Compute each of ``count`` cases, but for those already known to be bad."""
        errors = dict(known_errors)
        cases = np.delete(np.arange(count), list(errors))
        results = np.zeros((len(self.outputs), count), dtype=object if self.digits else float)
        if self.digits:
            self._run_twin(columns, cases, results, errors)
        else:
            self._run_kernel(columns, cases, results, errors)
            if self.kernel.record.get("rounds"):
                self._run_jumps(columns, np.delete(np.arange(count), list(errors)), results, errors)
            self._convert(results, errors)
        lists = results.tolist()
        for each in lists:
            for case in errors:
                each[case] = None
        return Outcome(lists, errors)

    def explain(self, error: Exception) -> str:
        """A kernel's own message, with the unit in which it speaks."""
        argument = getattr(error, "argument", None)
        unit = next((each.unit for each in self.inputs if each.name == argument), "")
        value, allowed = getattr(error, "value", None), getattr(error, "allowed", "")
        if not argument or isinstance(value, str):
            return str(error)
        try:
            number = f"{float(value):.15g}"  # type: ignore[arg-type]
        except (OverflowError, TypeError):
            return str(error)
        index, lists = getattr(error, "index", ()), {x.name for x in self.inputs if x.sequence}
        if argument in lists:
            argument = f"entry {index[-1] + 1} of {argument}" if index else argument
        return f"{argument} = {f'{number} {unit}'.rstrip()}, but it must be {allowed}"

    def _call(self, columns: Columns, which: Any) -> Sequence[Any]:
        result = self._function(**_pick(columns, which))
        return result if len(self.outputs) > 1 else [result]

    def _run_kernel(
        self, columns: Columns, cases: Any, results: Any, errors: dict[int, str]
    ) -> None:
        # The lists of several cases may differ in length, and so make no array.
        is_ragged = any(
            x.sequence and isinstance(columns.get(x.name), np.ndarray) for x in self.inputs
        )
        for group, given in _by_default(columns, cases):
            for part in group[:, None] if is_ragged else [group]:
                self._run_floats(given, part, results, errors)

    def _run_jumps(
        self, columns: Columns, cases: Any, results: Any, errors: dict[int, str]
    ) -> None:
        """6 / 0.15 is 40, but not in floats. So a case on a jump is worked in its decimals."""
        real = [each for each in self.inputs if not (each.options or each.integer)]
        columns = {**{each.name: each.default for each in real}, **columns}
        is_steady = np.ones(results.shape[1], dtype=bool)
        for way in (_NUDGE, -_NUDGE):
            # Each by its own share, so that no ratio of them stays as it is.
            shares = {each.name: 1 + way * (place + 2) ** 0.5 for place, each in enumerate(real)}
            moved = {name: _mapped(columns[name], share.__mul__) for name, share in shares.items()}
            beside = np.full_like(results, np.nan)
            self._run_kernel({**columns, **moved}, cases, beside, {})
            is_steady &= np.isclose(beside, results, rtol=_JUMP, atol=0).all(axis=0)
        for case in cases[~is_steady[cases]].tolist():
            typed = {name: _mapped(x, _as_typed) for name, x in _pick(columns, case).items()}
            try:
                found = self.kernel.twin(**typed)
                results[:, case] = list(map(float, found if len(self.outputs) > 1 else [found]))
            except self.refusals as error:
                errors[case] = self.explain(error)

    def _run_floats(
        self, columns: Columns, cases: Any, results: Any, errors: dict[int, str]
    ) -> None:
        """A kernel stops at its first bad case, so a batch that fails is tried in smaller parts."""
        which = int(cases[0]) if len(cases) == 1 else cases
        try:
            values = self._call(columns, which)
        except self.refusals as error:
            if isinstance(which, int):
                errors[which] = self.explain(error)
                return
        else:
            for row, value in zip(results, values, strict=True):
                row[which] = value
            return
        size = 1 if len(cases) <= 2 * _SPLIT else -(-len(cases) // _SPLIT)
        for start in range(0, len(cases), size):
            self._run_floats(columns, cases[start : start + size], results, errors)

    def _convert(self, results: Any, errors: dict[int, str]) -> None:
        for row, output, unit in zip(results, self.outputs, self.units, strict=True):
            was_finite = np.isfinite(row)
            with np.errstate(over="ignore", under="ignore"):
                row[:] = (row - float(unit.offset)) / float(unit.factor) + 0.0  # no -0.0
            for case in np.flatnonzero(was_finite & np.isinf(row)).tolist():
                errors[case] = f"{output.name} in {unit.name} is beyond the range of a 64-bit float"

    def _run_twin(self, columns: Columns, cases: Any, results: Any, errors: dict[int, str]) -> None:
        import mpmath

        assert self.digits
        with mpmath.workdps(self.digits + _GUARD_DIGITS):
            for case in cases.tolist():
                try:
                    values = self._call(columns, case)
                except self.refusals as error:
                    errors[case] = self.explain(error)
                    continue
                for row, value, unit in zip(results, values, self.units, strict=True):
                    top, bottom = unit.inverse.convert(value, 1)
                    text = mpmath.nstr(top / bottom, self.digits, strip_zeros=False)
                    row[case] = re.sub(r"^\+|\.(?=e|$)", "", text)


def _pick(columns: Columns, which: Any) -> Columns:
    return {
        name: (value.item(which) if isinstance(which, int) else value[which])
        if isinstance(value, np.ndarray)
        else value
        for name, value in columns.items()
    }


def _mapped(value: Any, change: Callable[[float], Any]) -> Any:
    """With each float changed, wherever it is."""
    if isinstance(value, np.ndarray):
        return np.fromiter((_mapped(x, change) for x in value.tolist()), value.dtype, len(value))
    if isinstance(value, tuple):
        return tuple(map(change, value))
    return change(value) if isinstance(value, float) else value


def _as_typed(value: float) -> Fraction | None:
    return None if math.isnan(value) else Fraction(repr(value))


def _by_default(columns: Columns, cases: Any) -> Iterator[tuple[Any, Columns]]:
    """Group the cases by the inputs that they leave to a formula, which holds for a whole call."""
    if not len(cases):
        return
    for name, value in columns.items():
        if isinstance(value, np.ndarray) and value.dtype.kind == "f":
            if (omitted := np.isnan(value[cases])).any():
                yield from _by_default({**columns, name: None}, cases[omitted])
                yield from _by_default(columns, cases[~omitted])
                return
    yield cases, columns
