"""What a driver needs to know about a kernel: its arguments, their ranges and its outputs."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from math import inf, prod
from typing import Any, NamedTuple

import numpy as np

# Fills a named tuple directly, which takes a third of the time of calling its class.
new_tuple = tuple.__new__


class Number(NamedTuple):
    """A numeric argument with its constant bounds. Routines check bounds that vary."""

    name: str
    allowed: str
    above: float = -inf
    at_least: float = -inf
    below: float = inf
    at_most: float = inf
    integer: bool = False
    optional: bool = False
    length: tuple[str, int] | None = None
    """For a sequence: the symbol that counts its entries, if any, and how many more it has."""

    def admits(self, value: Any) -> Any:
        """Whether a number, or each element of an array, lies in range. NaN never does."""
        return (
            (value > self.above)
            & (value >= self.at_least)
            & (value < self.below)
            & (value <= self.at_most)
        )


class Choice(NamedTuple):
    """An argument that is one of a few words."""

    name: str
    options: tuple[str, ...]

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(map(repr, self.options))


class Signature(NamedTuple):
    name: str
    arguments: tuple[Number | Choice, ...]
    outputs: tuple[str, ...]
    result: Any = None
    may_be_infinite: tuple[str, ...] = ()
    twin: Any = None
    """A function that gives the module of its twin, for the cases that floats leave in doubt."""
    budget: float = 1e-13
    peak: Any = None
    """For a field: which argument it runs along, and a routine for the two ends of that."""
    shapes: tuple[tuple[int, ...], ...] = ()
    """The shape of each result, if any is a matrix. ``outputs`` then names every entry."""

    def pack(self, values: Sequence[Any]) -> Any:
        """What a caller gets, from a value for each output."""
        if self.shapes:
            rest = iter(values)
            values = [stacked(list(islice(rest, prod(shape))), shape) for shape in self.shapes]
        return values[0] if self.result is None else self.result(*values)

    def unpack(self, result: Any) -> list[Any]:
        """The reverse of `pack`."""
        fields = [result] if self.result is None else list(result)
        return [
            field[(..., *index)][()] if shape else field
            for field, shape in zip(fields, self.shapes or [()] * len(fields), strict=True)
            for index in np.ndindex(shape)
        ]

    def case(self, values: Sequence[object]) -> dict[str, Any]:
        """The values by name. The entries of a sequence that was spread come as a list."""
        case: dict[str, Any] = {}
        for each, value in zip(self.arguments, values, strict=True):
            if isinstance(each, Number) and each.length:
                case.setdefault(each.name, []).append(value)
            else:
                case[each.name] = value
        return case


def stacked(entries: Sequence[Any], shape: tuple[int, ...]) -> Any:
    if not shape:
        return entries[0]
    if isinstance(entries[0], np.ndarray):
        return np.stack(entries, axis=-1).reshape(entries[0].shape + shape)
    return np.array(entries).reshape(shape)
