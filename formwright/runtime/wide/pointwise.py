"""mpmath's value of a special function, for rows whose arguments are exact."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ..errors import ConvergenceError
from ..special import precise
from ..special.table import Special, find
from .number import Wide, normal
from .rows import compact, gathered, row_count

# Some of mpmath's functions lose digits beside a zero, and an argument may be within 2**-106 of one.
_BITS, _ERROR = 220, 2.0**-100


def pointwise(special: Special, arguments: Sequence[Wide], is_wanted: Any) -> Wide | None:
    """Unknown in the other rows, and None if all are such."""
    size = row_count(arguments)
    parts = np.array([np.broadcast_to(part, size) for x in arguments for part in x.parts])
    is_exact = (
        (parts[2::4] == 0)
        & np.isfinite(parts[::4])
        & ((abs(parts[3::4]) < 1000) | (parts[::4] == 0))
    )
    if not (rows := np.flatnonzero(is_exact.all(axis=0) & is_wanted)).size:
        return None
    found = [_value(special.full_name, tuple(key)) for key in parts[:, rows].T.tolist()]
    high, low, radius, exponent = np.array(found).T
    return compact(gathered(size, [rows], [normal(high, low, radius, exponent.astype(np.int64))]))


@lru_cache(maxsize=4096)
def _value(name: str, parts: tuple[float, ...]) -> tuple[float, float, float, int]:
    special, mp = find(name), precise.context()
    assert special is not None
    point = [
        mp.ldexp(mp.fadd(high, low, exact=True), int(exponent) if high else 0)
        for high, low, exponent in zip(parts[::4], parts[1::4], parts[3::4], strict=True)
    ]
    if special.part:
        point[-2:] = [precise.joined(*point[-2:])]
    try:
        value = precise.value_at(special, point, _BITS)
    except (ConvergenceError, ValueError):
        value = mp.nan
    if not (value and mp.isfinite(value) and abs(scale := mp.mag(value)) < 2**40) or (
        value.imag and not special.part
    ):
        return np.nan, 0.0, 0.0, 0
    with mp.workprec(_BITS):
        part = mp.ldexp(special.taken(value), -scale)
        return float(part), float(part - float(part)), _ERROR, int(scale)
