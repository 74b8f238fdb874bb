"""Judge a kernel at one point: both of its paths must give what its twin gives, or refuse with it."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import mpmath

from ..runtime.floats.jumps import NOT_REMOVABLE
from .errors import (
    condition_number,
    error_on_border,
    error_scales,
    is_on_border,
    neighbours,
    peak_at_ends,
    relative_error,
    twin_beside,
    twin_between,
)
from .measurement import Measurement
from .points import Case
from .removable import missed_limit
from .residuals import OutOfTrials, noting_roots, worst_root
from .subject import REFUSALS, Point, Subject, is_out_of_range, is_work_limit

# An ill-conditioned kernel's budget grows with the condition number from this value on.
_WELL_CONDITIONED = 100
# An error up to this is reported as it is: a condition number costs a twin for each input.
_ROUNDING = 2e-15
# A root takes a twin some tens of trials. To be sure that there is none can take thousands.
_SHORT_SEARCH, _LONG_SEARCH = 150, 1500


@dataclass
class Judge:
    subject: Subject
    result: Measurement
    _has_searched_in_vain: bool = False

    def judge(self, case: Case) -> tuple[Any, ...] | None:
        """Note what happens at one point, and return the twin's values if the kernel has some."""
        point, result = case.point, self.result
        exact = self._twin(point)
        if isinstance(exact, Exception) and is_out_of_range(exact):
            return None
        if isinstance(exact, Exception) and is_work_limit(exact):
            result.not_judged.note(0, point, _reason(exact))
            return None
        paths = self.subject.computed(point)
        numbers = [path for path in paths if not isinstance(path, Exception)]
        refusals = [path for path in paths if isinstance(path, Exception)]
        if isinstance(exact, Exception):
            if numbers:
                values = ", ".join(map(repr, numbers[0]))
                result.false_numbers.note(0, point, f'{values} for "{_reason(exact)}"')
            elif _may_be_removable(exact) and (limit := missed_limit(self.subject, point)):
                values = ", ".join(repr(float(each)) for each in limit)
                result.false_refusals.note(0, point, f"the limit is {values}")
                refusals = []
        elif refusals and not any(sys.float_info.max < abs(x) < mpmath.inf for x in exact):
            if all(map(is_out_of_range, refusals)) and self._is_accepted_nearby(point):
                return None
            result.false_refusals.note(0, point, f'"{_reason(refusals[0])}"')
            refusals = []
        result.kinds[case.kind] += 1
        result.refused += bool(refusals) and not numbers
        if isinstance(exact, Exception) or not numbers:
            return None
        self._compare(point, exact, numbers)
        return exact

    def _twin(self, point: Point) -> tuple[Any, ...] | Exception:
        """After one long search has ended with no root, the next is made only against a number."""
        try:
            trials = _SHORT_SEARCH if self._has_searched_in_vain else _LONG_SEARCH
            return self._twin_within(point, trials)
        except OutOfTrials:
            if self._has_searched_in_vain and all(
                isinstance(path, Exception) for path in self.subject.computed(point)
            ):
                return ArithmeticError("the kernel finds no root, nor the twin in a short search")
        exact = self._twin_within(point, math.inf)
        self._has_searched_in_vain |= isinstance(exact, ArithmeticError)
        return exact

    def _twin_within(self, point: Point, trials: float) -> tuple[Any, ...] | Exception:
        try:
            with noting_roots(self.subject, trials) as found:
                exact = self.subject.exact(point, self.result.digits)
        except REFUSALS as refusal:
            return refusal
        if found:
            share, which = worst_root(self.subject, point, found, self.result.digits)
            self.result.roots.note(share, point, which)
        return exact

    def _is_accepted_nearby(self, point: Point) -> bool:
        """A computed bound is rounded, so the last few floats inside it may be refused."""
        beside = (point | {name: x} for name, x in neighbours(self.subject, point))
        return any(not isinstance(self.subject.computed(each)[0], Exception) for each in beside)

    def _compare(self, point: Point, exact: Sequence[Any], paths: list[tuple[float, ...]]) -> None:
        subject, result = self.subject, self.result
        scales = error_scales(subject, point, exact)
        for place, name in enumerate(subject.outputs):
            values = sorted({path[place] for path in paths})
            error = max(relative_error(value, exact[place], scales[place]) for value in values)
            if error > result.budget and subject.record["peak_over"]:
                peak = peak_at_ends(subject, point, place, result.digits)
                scales[place] = max(scales[place], peak)
            error = self._error(point, place, values, exact[place], scales[place])
            result.ours.note(error, point, name)
        for name, value in subject.printed(point).items():
            place = subject.outputs.index(name)
            if math.isfinite(error := relative_error(value, exact[place], scales[place])):
                result.printed.note(error, point, name)
            else:
                result.printed_failures += 1

    def _error(
        self, point: Point, place: int, values: list[float], exact: Any, scale: Any
    ) -> float:
        """Of one output. The allowances are worked out only as needed, the cheapest first."""
        subject, result = self.subject, self.result
        is_ill_conditioned, allowance = subject.record["ill_conditioned"], 1.0

        def allowed(error: float) -> float:
            return error / allowance if math.isfinite(error) else error

        error = max(relative_error(value, exact, scale) for value in values)
        if is_ill_conditioned and error > min(max(result.ours.error, _ROUNDING), result.budget):
            allowance = max(1, condition_number(subject, point, place, scale) / _WELL_CONDITIONED)
        if allowed(error) > result.budget and is_on_border(subject, point):
            sides = [exact, *(side[place] for side in twin_beside(subject, point, result.digits))]
            error = max(error_on_border(value, sides, scale) for value in values)
            if allowed(error) > result.budget and is_ill_conditioned:
                for value in values:
                    sides += twin_between(subject, point, place, value, result.digits)
                error = max(error_on_border(value, sides, scale) for value in values)
        return allowed(error)


def _may_be_removable(refusal: Exception) -> bool:
    return isinstance(refusal, ValueError) and not str(refusal).endswith(NOT_REMOVABLE)


def _reason(refusal: Exception) -> str:
    """Its words, without the arguments, which the report gives anyway."""
    return str(refusal).split(": ", 1)[-1]
