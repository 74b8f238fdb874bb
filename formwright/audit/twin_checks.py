"""Hold a twin against itself at twice the digits, and against its governing equations."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from typing import Any

import mpmath

from .measurement import Measurement
from .points import Case
from .subject import REFUSALS, Point, Subject, is_work_limit


def check_twin(subject: Subject, case: Case, exact: Sequence[Any], result: Measurement) -> None:
    point, digits = case.point, result.digits
    last_digit = mpmath.mpf(10) ** -digits
    try:
        for name, one, other in zip(
            subject.outputs, exact, subject.exact(point, 2 * digits), strict=True
        ):
            gap = 0 if one == other else abs(one - other) / (max(abs(one), abs(other)) * last_digit)
            result.doubling.note(math.inf if mpmath.isnan(gap) else float(gap), point, name)
    except REFUSALS as error:
        if not is_work_limit(error):
            result.doubling.note(math.inf, point, str(error))
    if case.kind == "inside" and all(map(mpmath.isfinite, exact)):
        for number, equation in enumerate(subject.record["equations"], start=1):
            try:
                terms = _terms(subject, equation, point, digits)
            except REFUSALS as error:
                if not is_work_limit(error):
                    why = f"equation {number} has no value: {error}"
                    result.residual.note(math.inf, point, why)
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
