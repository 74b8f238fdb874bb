"""Every combination of the values that were typed, computed: one case or a sweep."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from ..errors import FormwrightError
from . import limits
from .arguments import Argument
from .calculator import BATCH, Calculator
from .defaults import with_default_values
from .fields import Field
from .headings import result_headings
from .numbers import brief


@dataclass(frozen=True)
class Study:
    calculator: Calculator
    arguments: dict[str, Argument]
    varied: list[Argument]
    """The inputs with several values. From one case to the next, the last changes fastest."""
    results: list[list[Any]]

    @cached_property
    def defaulted(self) -> list[Field]:
        return with_default_values(self.calculator.kernel, self.arguments)

    @property
    def headings(self) -> list[str]:
        given = [each.unit.heading(each.field.name) for each in self.varied]
        return given + result_headings(self.calculator, [each.field.name for each in self.varied])

    def rows(self) -> Iterator[list[Any]]:
        """The values under ``headings``."""
        cases = product(*map(shown_values, self.varied))
        for case, results in zip(cases, zip(*self.results, strict=True), strict=True):
            yield [*(brief(x, 15) if isinstance(x, tuple) else x for x in case), *results]


def shown_values(argument: Argument) -> list[Any]:
    return ["default" if each is None else each for each in argument.values(unit=argument.unit)]


def with_unit(argument: Argument, value: Any) -> str:
    """``depth = 33 ft``, for one of the argument's shown values."""
    unit = "" if isinstance(value, str) else argument.unit.name
    return f"{argument.field.name} = {brief(value, 10)} {unit}".rstrip()


def varied_arguments(arguments: dict[str, Argument]) -> list[Argument]:
    """Repeated values come before ranges, so that each compared case keeps its rows together."""
    varied = [each for each in arguments.values() if each.count > 1]
    return sorted(varied, key=lambda each: each.count > len(each.parts))


def run_study(calculator: Calculator, arguments: dict[str, Argument]) -> Study:
    varied = varied_arguments(arguments)
    shape = [each.count for each in varied]
    count = math.prod(shape)
    most = limits.EXACT_CASES if calculator.digits else limits.CASES
    if count > most:
        with_digits = " with --digits" if calculator.digits else ""
        raise FormwrightError(f"that makes {count:,} cases, and the limit{with_digits} is {most:,}")

    values = {
        name: each.values(exactly=bool(calculator.digits)) for name, each in arguments.items()
    }
    columns = {name: each[0] for name, each in values.items()}
    axes = {e.field.name: calculator.column(e.field, values[e.field.name]) for e in varied}
    results: list[list[Any]] = [[] for _ in calculator.outputs]
    for start in range(0, count, BATCH):
        cases = np.arange(start, min(start + BATCH, count))
        places = np.unravel_index(cases, shape) if shape else ()
        columns |= {name: axis[at] for (name, axis), at in zip(axes.items(), places, strict=True)}
        outcome = calculator.run(columns, len(cases))
        if outcome.errors:
            first = min(outcome.errors)
            pairs = zip(varied, places, strict=True)
            case = ", ".join(with_unit(each, shown_values(each)[at[first]]) for each, at in pairs)
            raise FormwrightError(f"in the case {case}: " * bool(case) + outcome.errors[first])
        for whole, part in zip(results, outcome.results, strict=True):
            whole += part
    return Study(calculator, arguments, varied, results)
