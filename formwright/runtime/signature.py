"""What a driver needs to know about a kernel: its arguments, their ranges and its outputs."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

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

    def pack(self, values: Sequence[Any]) -> Any:
        return values[0] if self.result is None else self.result(*values)

    def case(self, values: Sequence[object]) -> dict[str, Any]:
        return {each.name: value for each, value in zip(self.arguments, values, strict=True)}
