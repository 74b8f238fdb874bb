"""Measure a kernel against its twin, and the twin against itself and its equations."""

from __future__ import annotations

import math
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import mpmath

from ..catalogue import KernelInfo
from .errors import (
    condition_number,
    error_on_border,
    error_scales,
    peak_at_ends,
    relative_error,
    twin_beside,
    twin_between,
)
from .points import BORDER_ULPS, Case, Sampler, stepped
from .residuals import noting_roots, worst_root
from .subject import REFUSALS, Point, Subject

# An ill-conditioned kernel's budget grows with the condition number from this value on.
_WELL_CONDITIONED = 100
_TWIN_CHECK_EVERY = 5


@dataclass
class Worst:
    error: float = 0.0
    point: Point | None = None
    detail: str = ""

    def note(self, error: float, point: Point, detail: str) -> None:
        if self.point is None or error > self.error:
            self.error, self.point, self.detail = error, point, detail


@dataclass
class Measurement:
    kernel: str
    budget: float
    digits: int
    kinds: Counter[str] = field(default_factory=Counter)
    ours: Worst = field(default_factory=Worst)
    printed: Worst = field(default_factory=Worst)
    printed_failures: int = 0
    """How often the printed form gave NaN or a false infinity."""
    doubling: Worst = field(default_factory=Worst)
    """Like the residual, in units of the last of the twin's digits."""
    residual: Worst = field(default_factory=Worst)
    roots: Worst = field(default_factory=Worst)
    """What a root leaves of its own equation, where above 1 is too much."""

    @property
    def failures(self) -> list[str]:
        tests = {
            "no test point lies in its domain": not self.kinds,
            "it is past its budget": self.ours.error > self.budget,
            "its twin changes when the digits are doubled": self.doubling.error > 1,
            "its twin does not satisfy its governing equation": self.residual.error > 1,
            "a root does not solve its equation": self.roots.error > 1,
        }
        return [words for words, failed in tests.items() if failed]


def measure(kernel: KernelInfo, *, digits: int, count: int, seed: int) -> Measurement:
    subject = Subject(kernel)
    result = Measurement(kernel.name, kernel.record["budget"], digits)
    with mpmath.workdps(2 * digits + 20):
        for number, case in enumerate(Sampler(subject, seed).cases(count)):
            exact = _compare(subject, case, result)
            if exact and number % _TWIN_CHECK_EVERY == 0:
                _check_twin(subject, case, exact, result)
    return result


def _compare(subject: Subject, case: Case, result: Measurement) -> tuple[Any, ...] | None:
    """Note the errors at one point, and return the twin's values if the point is in the domain."""
    point = case.point
    try:
        with noting_roots(subject) as found:
            exact = subject.exact(point, result.digits)
    except REFUSALS as refusal:
        if not _is_out_of_range(refusal):
            result.ours.note(math.inf, point, f"the twin fails: {refusal}")
        return None
    if found:
        share, which = worst_root(subject, point, found, result.digits)
        result.roots.note(share, point, which)
    try:
        paths = subject.computed(point)
    except REFUSALS as refusal:
        too_large = any(sys.float_info.max < abs(value) < mpmath.inf for value in exact)
        on_edge = _is_out_of_range(refusal) and _is_near_a_computed_bound(subject, case, refusal)
        if not too_large and not on_edge:
            result.ours.note(math.inf, point, f"the kernel fails: {refusal}")
        return None
    result.kinds[case.kind] += 1
    scales = error_scales(subject, point, exact)
    for place, name in enumerate(subject.outputs):
        values = [path[place] for path in paths]
        error = max(relative_error(value, exact[place], scales[place]) for value in values)
        if error > result.budget and subject.record["peak_over"]:
            scales[place] = max(scales[place], peak_at_ends(subject, point, place, result.digits))
            error = max(relative_error(value, exact[place], scales[place]) for value in values)
        if error > result.budget and case.kind == "border":
            sides = [side[place] for side in (exact, *twin_beside(subject, case, result.digits))]
            error = max(error_on_border(value, sides, scales[place]) for value in values)
            if error > result.budget and subject.record["ill_conditioned"]:
                for value in set(values):  # the paths mostly agree, and each search is slow
                    sides += twin_between(subject, case, place, value, result.digits)
                error = max(error_on_border(value, sides, scales[place]) for value in values)
        if error > result.ours.error and subject.record["ill_conditioned"]:
            condition = condition_number(subject, point, place, scales[place])
            error /= max(1, condition / _WELL_CONDITIONED) if math.isfinite(error) else 1
        result.ours.note(error, point, name)
    for name, value in subject.printed(point).items():
        place = subject.outputs.index(name)
        if math.isfinite(error := relative_error(value, exact[place], scales[place])):
            result.printed.note(error, point, name)
        else:
            result.printed_failures += 1
    return exact


def _is_out_of_range(error: Exception) -> bool:
    return getattr(error, "argument", None) is not None


def _is_near_a_computed_bound(subject: Subject, case: Case, error: Any) -> bool:
    """Such a bound is rounded in the kernel, so the last few floats inside it may be refused."""
    if case.kind == "border":
        return True
    value = case.point.get(error.argument)
    if not isinstance(value, float):
        return False
    nudged = (case.point | {error.argument: stepped(value, way * BORDER_ULPS)} for way in (1, -1))
    return any(subject.regime(point) is not None for point in nudged)


def _check_twin(subject: Subject, case: Case, exact: Sequence[Any], result: Measurement) -> None:
    point, digits = case.point, result.digits
    last_digit = mpmath.mpf(10) ** -digits
    try:
        for name, one, other in zip(
            subject.outputs, exact, subject.exact(point, 2 * digits), strict=True
        ):
            gap = 0 if one == other else abs(one - other) / (max(abs(one), abs(other)) * last_digit)
            result.doubling.note(math.inf if mpmath.isnan(gap) else float(gap), point, name)
    except REFUSALS as error:
        result.doubling.note(math.inf, point, str(error))
    if case.kind == "inside" and all(map(mpmath.isfinite, exact)):
        for number, equation in enumerate(subject.record["equations"], start=1):
            try:
                terms = _terms(subject, equation, point, digits)
            except REFUSALS as error:
                result.residual.note(math.inf, point, f"equation {number} has no value: {error}")
                continue
            # Terms that all vanish are left with the noise of the differences, far below this floor.
            size = max(sum(map(abs, terms)), last_digit * max(map(abs, exact)), sys.float_info.min)
            result.residual.note(
                float(abs(sum(terms)) / (size * last_digit)), point, f"equation {number}"
            )


def _terms(
    subject: Subject, equation: dict[str, Any], point: Point, digits: int
) -> tuple[Any, ...]:
    """The terms of a governing equation, with derivatives by central differences of the twin."""
    derivatives = [tuple(key) for key in equation["arguments"] if isinstance(key, list)]
    working = (digits + 10) * (3 + max((order for _, _, order in derivatives), default=0))
    with mpmath.workdps(working):
        values: dict[Any, Any] = subject.with_defaults(point, working)
        values |= zip(subject.outputs, subject.exact(point, working), strict=True)
        for output, name, order in derivatives:
            step, place = (
                abs(point[name] or 1) * mpmath.mpf(10) ** -(digits + 10),
                subject.outputs.index(output),
            )
            samples = [
                subject.exact(point | {name: point[name] + (order / 2 - j) * step}, working)[place]
                for j in range(order + 1)
            ]
            difference = mpmath.fsum(
                (-1) ** j * math.comb(order, j) * y for j, y in enumerate(samples)
            )
            values[output, name, order] = difference / step**order
        return subject.probe(equation, values, working)
