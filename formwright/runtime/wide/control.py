"""Sums, and odd roots, which are real for a negative number too."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .conditions import insist
from .number import Wide, choose, exact, leaning, normal, whole, wide
from .primitives import exp, log
from .rows import Routine, compact, gathered, or_unknown, row_count, subset

_MOST_TERMS = 2**20
# Terms are worked side by side, in runs that double in length, and about this many at once.
_FIRST_RUN, _BLOCK = 8, 2**13


def series(term: Routine, first: Wide, last: Wide, *arguments: Any) -> Wide:
    """As in SymPy, limits in reverse give minus the sum of the terms strictly between them."""
    start, stop = whole(first), whole(last) + 1
    insist(abs(stop - start) <= _MOST_TERMS)
    size = row_count([first, last, *arguments])
    starts, counts = np.full(size, np.minimum(start, stop)), np.full(size, abs(stop - start))
    total, done, run = wide(np.zeros(size)), 0, _FIRST_RUN
    while (going := np.flatnonzero(counts > done)).size:
        groups = np.array_split(going, -(-going.size * run // _BLOCK))
        sums = [
            total[rows] + _run(term, starts[rows] + done, counts[rows] - done, run, rows, arguments)
            for rows in groups
        ]
        total, done, run = gathered(size, groups, sums, total), done + run, min(2 * run, _BLOCK)
    result = compact(total)
    insist(~np.isnan(result.high))
    return result.signed(np.where(stop < start, -1.0, 1.0))


def _run(
    term: Routine, starts: Any, counts: Any, length: int, rows: Any, arguments: Sequence[Any]
) -> Wide:
    """For each row, the sum of up to ``length`` terms, added in pairs."""
    places = np.flatnonzero(np.arange(length) < counts[:, None])
    owners, offsets = np.divmod(places, length)
    index = wide(starts[owners] + offsets)
    terms = or_unknown(term, 1, index, *subset(arguments, rows[owners]))
    total = gathered(rows.size * length, [places], terms, exact(0))
    while total.high.size > rows.size:
        total = total[::2] + total[1::2]
    return total


def odd_root(x: Wide, degree: Wide) -> Wide:
    root = exp(log(abs(x)) / degree).signed(leaning(x))
    zero, reach = np.float64(0), np.sign(abs(x.high) + x.radius) + 0 * x.high
    about_zero = normal(zero, zero, reach, -(-x.exponent // int(whole(degree))))
    return choose(abs(x.sign()) > 0, root, about_zero)


def cbrt(x: Wide) -> Wide:
    return odd_root(x, exact(3))
