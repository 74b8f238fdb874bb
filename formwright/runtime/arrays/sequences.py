"""Read the entries of a sequence, for a block of cases. A bare number stands for every entry."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..errors import NoValue
from ..floats.sequences import listed as listed
from ..sequences import NO_SUCH_ENTRY, Entries


def entry(sequence: Any, index: Any) -> Any:
    if type(sequence) is not Entries:
        return sequence
    if not np.all(sequence.has(index)):
        raise NoValue(NO_SUCH_ENTRY)
    first, last = int(np.min(index)), int(np.max(index))
    if first == last:
        return sequence.at(first)
    table = np.array(np.broadcast_arrays(*map(sequence.at, range(first, last + 1))))
    places = index.astype(np.intp) - first
    return table[places] if table.ndim == 1 else table[places, np.arange(places.size)]


def length(sequence: Entries) -> Any:
    return np.float64(sequence.count)
