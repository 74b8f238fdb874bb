"""Read the entries of a sequence. A bare number stands for every entry."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..errors import NoValue
from ..sequences import NO_SUCH_ENTRY, Entries
from .control import PLAIN


def entry(sequence: Any, index: Any) -> Any:
    if type(sequence) is not Entries:
        return sequence
    if not sequence.has(index):
        raise NoValue(NO_SUCH_ENTRY)
    return sequence.at(int(index))


def length(sequence: Entries) -> float:
    return float(sequence.count)


def listed(*values: Any) -> Entries:
    return Entries(values)


def alike(is_fixed: bool, *given: tuple[Any, int]) -> list[Any]:
    """Lists of plain numbers for arguments that share a length, each given with its surplus.

    All are None unless they are one case and fit together.
    """
    rows = [(x.tolist() if _is_row(x) else x, n) for x, n in given]
    counts = {len(x) - n for x, n in rows if type(x) in (list, tuple)}
    count = max(counts, default=0)
    if len(counts) == 1 and (count == 0 if is_fixed else count > 0):
        rows = [([x] * (count + n) if type(x) in PLAIN else x, n) for x, n in rows]
        if all(type(x) in (list, tuple) and x for x, _ in rows):
            return [x for x, _ in rows]
    return [None] * len(given)


def _is_row(x: Any) -> bool:
    return type(x) is np.ndarray and x.ndim == 1 and x.dtype.kind in "fiu"


def as_entries(values: list[Any]) -> Entries:
    return Entries(map(float, values))
