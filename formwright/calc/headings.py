"""Names for result columns that no other column has."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, count

from .calculator import Calculator
from .fields import plain


def unused_name(name: str, taken: Iterable[str], suffix: str = "") -> str:
    """``name``, or else ``name suffix``, or else that with a number."""
    keys = set(map(plain, taken))
    longer = f"{name} {suffix}".rstrip()
    choices = chain([name, longer], (f"{longer} {number}" for number in count(2)))
    return next(each for each in choices if plain(each) not in keys)


def result_headings(calculator: Calculator, taken: Iterable[str]) -> list[str]:
    """``pressure [kPa]``, or ``pressure result [kPa]`` if there is a column of that name."""
    others = list(taken)
    return [
        unit.heading(unused_name(output.name, others, "result"))
        for output, unit in zip(calculator.outputs, calculator.units, strict=True)
    ]
