"""Measure a kernel against its twin, and the twin against itself and its governing equations."""

from __future__ import annotations

import contextlib
import math
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import mpmath
import numpy as np

from ..catalogue import KernelInfo
from .points import BORDER_ULPS, Case, Sampler, stepped
from .subject import REFUSALS, Point, Subject, as_tuple

# An ill-conditioned kernel's budget grows with the condition number from this value on.
_WELL_CONDITIONED = 100
_NUDGE_DIGITS = 25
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

    @property
    def failures(self) -> list[str]:
        tests = {
            "no test point lies in its domain": not self.kinds,
            "it is past its budget": self.ours.error > self.budget,
            "its twin changes when the digits are doubled": self.doubling.error > 1,
            "its twin does not satisfy its governing equation": self.residual.error > 1,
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
        exact = subject.exact(point, result.digits)
    except REFUSALS as refusal:
        if not _is_out_of_range(refusal):
            result.ours.note(math.inf, point, f"the twin fails: {refusal}")
        return None
    try:
        paths = subject.computed(point)
    except REFUSALS as refusal:
        too_large = any(sys.float_info.max < abs(value) < mpmath.inf for value in exact)
        on_edge = _is_out_of_range(refusal) and _is_near_a_computed_bound(subject, case, refusal)
        if not too_large and not on_edge:
            result.ours.note(math.inf, point, f"the kernel fails: {refusal}")
        return None
    result.kinds[case.kind] += 1
    scales = _scales(subject, point, exact)
    for place, name in enumerate(subject.outputs):
        values = [path[place] for path in paths]
        error = max(_error(value, exact[place], scales[place]) for value in values)
        if error > result.budget and subject.record["peak_over"]:
            scales[place] = max(scales[place], _peak_at_ends(subject, point, place, result.digits))
            error = max(_error(value, exact[place], scales[place]) for value in values)
        if error > result.budget and case.kind == "border":
            sides = [side[place] for side in (exact, *_beside(subject, case, result.digits))]
            error = max(_error_on_border(value, sides, scales[place]) for value in values)
        if error > result.ours.error and subject.record["ill_conditioned"]:
            condition = _condition_number(subject, point, place, scales[place])
            error /= max(1, condition / _WELL_CONDITIONED) if math.isfinite(error) else 1
        result.ours.note(error, point, name)
    for name, value in subject.printed(point).items():
        place = subject.outputs.index(name)
        if math.isfinite(error := _error(value, exact[place], scales[place])):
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


def _error(value: float, exact: Any, scale: Any) -> float:
    if value == exact:
        return 0.0
    if not math.isfinite(value) or mpmath.isinf(exact):
        return math.inf
    return float(abs(value - exact) / max(scale, sys.float_info.min))


def _error_on_border(value: float, sides: Sequence[Any], scale: Any) -> float:
    """Against the nearest side of a jump. Next to a pole, anything beyond the finite side is right."""
    if any(map(mpmath.isinf, sides)) and min(sides) <= value <= max(sides):
        return 0.0
    return min(
        _error(value, side, scale if mpmath.isfinite(scale) else abs(side)) for side in sides
    )


def _scales(subject: Subject, point: Point, exact: Sequence[Any]) -> list[Any]:
    """What each output's error is measured against: itself, its peak or its declared scale."""
    scales = [abs(value) for value in exact]
    if along := subject.record["peak_over"]:
        low, high = subject.range_of(along, point)
        shares = np.r_[
            np.linspace(0, 1, 65), np.geomspace(1e-9, 0.1, 33), 1 - np.geomspace(1e-9, 0.1, 33)
        ]
        with contextlib.suppress(*REFUSALS):
            places = np.clip(low + (high - low) * shares, low, high)
            fields = as_tuple(subject.kernel.function(**point | {along: places}))
            scales = [
                max(scale, float(abs(each).max()))
                for scale, each in zip(scales, fields, strict=True)
            ]
    for name, probe in subject.record["scales"].items():
        place = subject.outputs.index(name)
        scales[place] = max(
            scales[place], abs(subject.probe(probe, subject.with_defaults(point))[0])
        )
    return scales


def _peak_at_ends(subject: Subject, point: Point, place: int, digits: int) -> Any:
    """A field can peak in a layer so thin that few floats lie in it, or none. The twin gets in."""
    along = subject.record["peak_over"]
    low, high = map(mpmath.mpf, subject.range_of(along, point))
    peak = mpmath.mpf(0)
    for halvings in range(30, 120, 2):  # from 1e-9 of the range to 1e-36
        gap = mpmath.ldexp(high - low, -halvings)
        for position in (low + gap, high - gap):
            with contextlib.suppress(*REFUSALS):
                value = abs(subject.exact(point | {along: position}, digits)[place])
                peak = max(peak, value) if mpmath.isfinite(value) else peak
    return peak


def _beside(subject: Subject, case: Case, digits: int) -> Iterator[tuple[Any, ...]]:
    """The twin just to either side. At a jump, a float within rounding may land on either."""
    for name, value in subject.continuous(case.point).items():
        for way in (1, -1) if value else ():
            with contextlib.suppress(*REFUSALS):
                yield subject.exact(case.point | {name: stepped(value, way * BORDER_ULPS)}, digits)


def _condition_number(subject: Subject, point: Point, place: int, scale: Any) -> float:
    """By how much an output magnifies small relative changes in all the inputs together."""
    digits, nudge = _NUDGE_DIGITS + 10, mpmath.mpf(10) ** -_NUDGE_DIGITS
    middle, total = subject.exact(point, digits)[place], 0.0
    for name, value in subject.continuous(point).items():
        for way in (-1, 1):
            with contextlib.suppress(*REFUSALS):
                moved = subject.exact(point | {name: value * (1 + way * nudge)}, digits)[place]
                if mpmath.isfinite(moved - middle):
                    total += float(abs(moved - middle) / (nudge * max(scale, sys.float_info.min)))
                    break
    return total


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
