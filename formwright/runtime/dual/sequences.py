"""Read the entries of a sequence, each of which has its own slopes."""

from __future__ import annotations

from typing import Any

from ..floats.sequences import listed as listed
from .bases import base
from .number import Dual, dual
from .rules import counted_by

_sequences = base("sequences")


def entry(sequence: Any, index: Dual) -> Dual:
    return counted_by(_sequences.entry(sequence, index.value), index)


def length(sequence: Any) -> Dual:
    return dual(_sequences.length(sequence))
