"""Many values of a special function from a few of mpmath's.

Doubtful cases gather, mostly round the zeros of a result. The axis of one argument is cut into
cells, each a small part of the distance over which the function changes. A cell that holds enough
rows gets the polynomial through mpmath's values at its Chebyshev points, which is good to some
17 to 25 digits. Its last two coefficients say how good: a singular point nearby keeps them large.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np

from ..errors import ConvergenceError
from ..special import precise
from ..special.row import to_whole
from ..special.table import Special, find
from .number import Wide, exact, float_exponent, nearest_float, provided, wide, within
from .rows import gathered, row_count, subset

_NODES, _BITS = 16, 120
# The twin takes about as long for so many rows as a cell does.
_FEWEST_ROWS = 12
# A complex point may lie in a corner of its square, where the polynomials grow by this much.
_CORNER = 3.0**_NODES
_LEAST_ERROR = 2.0**-84


def interpolated(special: Special, arguments: Sequence[Wide], is_wanted: Any) -> Wide | None:
    """Unknown in the rows that have too few neighbours, and None if all are such."""
    if (size := row_count(arguments)) < _FEWEST_ROWS or not np.any(is_wanted):
        return None
    place = _varying(special, arguments)
    moving = range(place, place + (2 if special.part else 1))
    keys = _keys(special, arguments, moving, size)
    rows = np.flatnonzero(np.isfinite(keys).all(axis=0) & is_wanted)
    rows = rows[np.lexsort(keys[:, rows])]
    is_first = np.ones(rows.size, bool)
    is_first[1:] = (np.diff(keys[:, rows]) != 0).any(axis=0)
    counts = np.diff(np.flatnonzero(is_first), append=rows.size)
    is_full = counts >= _FEWEST_ROWS
    if not is_full.any():
        return None
    name = special.name + "_re" * bool(special.part)
    cells = [_cell(name, place, tuple(key)) for key in keys[:, rows[is_first][is_full]].T.tolist()]
    rows, which = (
        rows[np.repeat(is_full, counts)],
        np.repeat(np.arange(len(cells)), counts[is_full]),
    )
    twos, *middles = keys[: 1 + len(moving), rows]
    offsets = [
        (x - wide(middle)).shifted(-twos.astype(np.int64))
        for x, middle in zip(subset([arguments[i] for i in moving], rows), middles, strict=True)
    ]
    parts = _polynomial(np.array(cells), which, offsets)
    return gathered(size, [rows], [parts[special.part == "imag"]])


def _varying(special: Special, arguments: Sequence[Wide]) -> int:
    """The last argument that is not the same in all rows."""
    if special.part:
        return len(arguments) - 2
    places = [place for place, x in enumerate(arguments) if np.ptp(nearest_float(x)) != 0]
    return places[-1] if places else len(arguments) - 1


def _keys(special: Special, arguments: Sequence[Wide], moving: range, size: int) -> Any:
    """For each row: its cell's half width as a power of 2, its middle, and the other arguments."""
    floats = [np.broadcast_to(nearest_float(x), size) for x in arguments]
    points = special.joined(floats)
    twos = np.floor(np.log2(_half_width(special, points, moving[0])))
    twos = np.where((abs(twos) < 800) & (abs(points[moving[0]]) < 2 ** (twos + 48)), twos, np.nan)
    columns = [twos, *(np.rint(floats[i] / 2 ** (twos + 1)) * 2 ** (twos + 1) for i in moving)]
    if special.part:  # a cut lies along the real axis, so no cell may reach across it
        width = 2 ** (twos + 1)
        columns[2] = (np.floor(floats[-1] / width) + 0.5) * width * abs(arguments[-1].sign())
        columns[2] = np.where(columns[2] == 0, np.nan, columns[2])
    for place, x in enumerate(arguments):
        if place not in moving:
            # Its radius is left out, so the function must not be steep in it.
            is_sharp = (x.radius == 0) | ((x.radius < 2.0**-96) & (to_whole(floats[place]) > 1e-2))
            is_sharp &= (x.high == 0) | (abs(x.exponent) < 200)
            low = np.ldexp(x.low, float_exponent(x))
            columns += [np.where(is_sharp, floats[place], np.nan), np.broadcast_to(low, size)]
    return np.array(columns)


def _half_width(special: Special, points: Sequence[Any], place: int) -> Any:
    """A rate that is steady is that of an exponential. Any other tells of a singular point."""
    value, x = special.row.quick(*points), points[place]

    def rate(at: Any) -> Any:
        found = special.row.rates[place](value, *points[:place], at, *points[place + 1 :])
        return np.fmax(found, 2 / (1 + abs(at)))

    reach = 1 / rate(x)
    if special.part:
        return reach / 8
    ratios = np.array([rate(x + way * reach) * reach for way in (-3, -1.3, 1.3, 3)])
    return reach / np.where((abs(np.log(ratios)) < 0.25).all(axis=0), 2, 8)


@cache
def _transform() -> tuple[list[Any], list[list[Any]], list[list[int]]]:
    """The points, the weights that give Chebyshev's coefficients, and his polynomials."""
    mp = precise.context()
    with mp.workprec(_BITS):
        angles = [mp.pi * (2 * k + 1) / (2 * _NODES) for k in range(_NODES)]
        weights = [
            [mp.cos(n * a) * (2 if n else 1) / _NODES for a in angles] for n in range(_NODES)
        ]
        points = list(map(mp.cos, angles))
    units = np.eye(_NODES)
    powers = [np.polynomial.chebyshev.cheb2poly(unit).astype(int).tolist() for unit in units]
    return points, weights, [each + [0] * (_NODES - len(each)) for each in powers]


@lru_cache(maxsize=4096)
def _cell(name: str, place: int, key: tuple[float, ...]) -> Any:
    """Rows for the real and the imaginary coefficients, each as a pair of floats, and one more.

    That holds the bound on the error, and the power of 2 by which all are to be multiplied.
    """
    special, mp = find(name), precise.context()
    assert special is not None
    points, weights, powers = _transform()
    table, width = np.zeros((5, _NODES)), 2 if special.part else 1
    with mp.workprec(_BITS):
        middle = mp.mpc(*key[1:3]) if special.part else mp.mpf(key[1])
        pairs = zip(key[1 + width :: 2], key[2 + width :: 2], strict=True)
        fixed = [mp.fadd(high, low, exact=True) for high, low in pairs]
        nodes = [mp.fadd(middle, mp.ldexp(t, int(key[0])), exact=True) for t in points]
        try:
            values = [
                precise.value_at(special, [*fixed[:place], x, *fixed[place:]], _BITS) for x in nodes
            ]
        except (ConvergenceError, ValueError):
            return table * np.nan
        scale = max(map(mp.mag, values))
        if not abs(scale) < 2**40 or (not special.part and any(v.imag for v in values)):
            return table * np.nan
        series = [mp.fdot(row, values) / mp.ldexp(1, scale) for row in weights]
        for power, column in enumerate(zip(*powers, strict=True)):
            coefficient = mp.fdot(column, series)
            for at, part in ((0, coefficient.real), (2, coefficient.imag)):
                table[at : at + 2, power] = float(part), float(part - float(part))
        left_out = float(abs(series[-1]) + abs(series[-2])) * (_CORNER if special.part else 1)
    table[4, :2] = (left_out + _LEAST_ERROR if left_out < 2.0**-50 else np.nan), scale
    return table


def _polynomial(cells: Any, which: Any, offsets: Sequence[Wide]) -> list[Wide]:
    """The real part, and the imaginary one if there are two offsets."""

    def coefficient(row: int, power: int) -> Wide:
        return (wide(cells[:, row, power]) + wide(cells[:, row + 1, power]))[which]

    parts = [exact(0)] * len(offsets)
    for power in reversed(range(_NODES)):
        if len(offsets) == 1:
            parts = [parts[0] * offsets[0] + coefficient(0, power)]
        else:
            (a, b), (x, y) = parts, offsets
            parts = [a * x - b * y + coefficient(0, power), a * y + b * x + coefficient(2, power)]
    error, scale = cells[which, 4, 0], np.nan_to_num(cells[which, 4, 1]).astype(np.int64)
    is_inside = np.all([(abs(x) < wide(1.01)).holds for x in offsets], axis=0)
    return [provided(part + within(wide(error)), is_inside).shifted(scale) for part in parts]
