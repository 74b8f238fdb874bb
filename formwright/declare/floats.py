"""Find the Floats in what an author declares, and say what they were taken for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import sympy as sp

from ..expressions.decimals import Reading, as_decimal, reading_of
from ..expressions.nodes import walk
from ..expressions.spelling import is_short

_MOST_NAMED = 4


def readings_in(*given: Any, only_short: bool = False) -> tuple[Reading, ...]:
    """Of every Float in these formulas and numbers, or in collections of them, less its sign."""
    found = (x for x in walk(*_formulas(given)) if x.is_Float and (not only_short or is_short(x)))
    return tuple(dict.fromkeys(reading_of(abs(number)) for number in found))


def _formulas(given: Any) -> Iterator[sp.Basic]:
    if isinstance(given, Mapping):
        given = list(given.values())
    if isinstance(given, list | tuple | sp.MatrixBase | sp.NDimArray):
        for each in given:
            yield from _formulas(each)
    elif isinstance(given, sp.Basic | float):
        yield sp.sympify(given)


def in_words(reading: Reading) -> str:
    """What finishes "the float ... is taken as"."""
    if reading.kind == "binary":
        return "its exact binary value"
    if reading.kind == "long":
        return "that decimal"
    divisor = reading.value.q > 9 and as_decimal(1 / reading.value)
    return as_decimal(reading.value) or (f"1/{divisor}" if divisor else str(reading.value))


def doubts(readings: Iterable[Reading], typed: Iterable[Reading] = ()) -> list[str]:
    """Why a verdict may not be of the numbers that were meant. ``typed`` went into the claim."""
    readings = list(readings)
    kept = {each.value for each in readings}
    taken = [f"{x.digits} as {in_words(x)}" for x in readings if x.kind != "typed"]
    folded = [
        x.digits for x in typed if x.value and x.value not in kept and 1 / x.value not in kept
    ]
    parts = [f"it takes {_few(taken)}"] * bool(taken)
    parts += [f"SymPy had folded {_few(folded)} into other numbers"] * bool(folded)
    advice = 'Arithmetic on decimals is rounded before it is read; Rational("0.1") stays exact'
    return [f"{', and '.join(parts)}. {advice}"] if parts else []


def _few(words: list[str]) -> str:
    more = len(words) - _MOST_NAMED
    return ", ".join(words[:_MOST_NAMED]) + f" and {more} more" * (more > 0)
