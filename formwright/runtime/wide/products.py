"""Finite products in wide numbers."""

from __future__ import annotations

from typing import Any

import numpy as np

from .conditions import insist
from .number import Wide, choose, exact, whole, wide
from .rows import Routine, compact, gathered, or_unknown, row_count, subset

_MOST_FACTORS = 2**20
_FIRST_RUN, _BLOCK = 8, 2**13


def product(factor: Routine, first: Wide, last: Wide, *arguments: Any) -> Wide:
    """As in SymPy, limits in reverse give one over the factors strictly between them."""
    start, stop = whole(first), whole(last) + 1
    insist(abs(stop - start) <= _MOST_FACTORS)
    size = row_count([first, last, *arguments])
    starts, counts = np.full(size, np.minimum(start, stop)), np.full(size, abs(stop - start))
    total, done, run = wide(np.ones(size)), 0, _FIRST_RUN
    while (going := np.flatnonzero(counts > done)).size:
        groups, products = np.array_split(going, -(-going.size * run // _BLOCK)), []
        for rows in groups:
            places = np.flatnonzero(np.arange(run) < counts[rows, None] - done)
            owners, offsets = np.divmod(places, run)
            index = wide(starts[rows][owners] + done + offsets)
            found = or_unknown(factor, 1, index, *subset(arguments, rows[owners]))
            more = gathered(rows.size * run, [places], found, exact(1))
            while more.high.size > rows.size:
                more = more[::2] * more[1::2]
            products.append(total[rows] * more)
        total, done, run = gathered(size, groups, products, total), done + run, min(2 * run, _BLOCK)
    result = compact(choose(stop < start, 1 / total, total))
    insist(~np.isnan(result.high))
    return result
