"""Read the entries of a sequence. A bare number stands for every entry."""

from __future__ import annotations

from typing import Any

from ..sequences import NO_SUCH_ENTRY, Entries
from .ball import Ball, exact
from .bounds import finite, whole
from .number import Void


def entry(sequence: Any, index: Any) -> Any:
    if type(sequence) is not Entries:
        return sequence
    if isinstance(index, Void):
        return index
    place = whole(finite(index))
    if place is None or not sequence.has(place):  # it may be read for a sum that has no terms
        return Void(ValueError(NO_SUCH_ENTRY))
    return sequence.at(place)


def length(sequence: Entries) -> Ball:
    return exact(sequence.count)


def listed(*values: Any) -> Entries:
    return Entries(values)
