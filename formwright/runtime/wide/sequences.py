"""Read the entries of a sequence. A bare number stands for every entry."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..floats.sequences import listed as listed
from ..sequences import Entries
from .conditions import Split, insist
from .number import Wide, exact, whole


def entry(sequence: Any, index: Wide) -> Any:
    """Rows that read different entries are worked apart."""
    if type(sequence) is not Entries:
        return sequence
    places = whole(index)
    insist(sequence.has(places))
    if (different := np.unique(places)).size > 1:
        raise Split(*(places == each for each in different))
    return sequence.at(int(different[0]))


def length(sequence: Entries) -> Wide:
    return exact(sequence.count)
