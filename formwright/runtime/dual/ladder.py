"""Give each case of an array the cheapest arithmetic that is sure of its derivatives."""

from __future__ import annotations

from typing import Any

import numpy as np

from . import seeds
from .block import BUDGET, Block, Found, most_rows
from .lines import extrapolated, lines_through
from .table import Table

# The twin works this many cases in less than the overhead of a call in wide numbers.
_FEW = 6
# It takes this many on a singular line to pay for finding the line.
_MANY = 32
_LONG_LOOPS = (".exact.integrals", ".exact.series")


def fill(table: Table, results: Any) -> None:
    """``results`` are the kernel's own, by output and case."""
    step = most_rows(table.by)
    for start in range(0, table.size, step):
        rows = np.arange(start, min(start + step, table.size))
        if rows.size <= _FEW and not _has_long_loops(table.routine.__globals__):
            for row in rows.tolist():
                table.fill_case(row, table.by)
            continue
        values = table.values(rows)
        for by in seeds.runs(values, table.unfailed(table.by)):
            block = Block(table.signature, table.routine, by, rows, values, results[:, rows])
            _fill_block(table, block)


def _has_long_loops(names: dict[str, Any]) -> bool:
    """Whether a twin's module, or one that it calls, has a loop that wide numbers work side by side."""
    return any(
        _has_long_loops(vars(value))
        if name.startswith("_module_")
        else callable(value) and getattr(value, "__module__", "").endswith(_LONG_LOOPS)
        for name, value in names.items()
    )


def _fill_block(table: Table, block: Block) -> None:
    is_open = np.ones((len(block.by), block.rows.size), bool)
    is_open &= ~_stored(table, block, block.enclosed(), is_open)
    if (left := np.flatnonzero(is_open.any(axis=0))).size >= _MANY:
        is_open[:, left] = _without_lines(table, block.part(left), is_open[:, left])
    for at in np.flatnonzero(is_open.any(axis=0)):
        table.fill_case(block.rows[at], np.compress(is_open[:, at], block.by).tolist())


def _stored(table: Table, block: Block, found: Found, is_open: Any) -> Any:
    """Store what was open, and say for each input and case whether it is now settled."""
    slopes = np.where(found.is_noise, 0.0, found.slopes)
    for place, each, where in zip(block.by, slopes, is_open, strict=True):
        table.slopes[place][:, block.rows[where]] = each[:, where]
    return (found.is_sure | _vouched_zeros(table, block, found)).all(axis=1)


def _vouched_zeros(table: Table, block: Block, found: Found) -> Any:
    """Among cases with the same entries in noise, those that are zero in a few that are tried."""
    is_zero, noisy = found.is_noise.copy(), np.flatnonzero(found.is_noise.any(axis=(0, 1)))
    if not noisy.size:
        return is_zero
    loudness = np.frexp(np.where(is_zero, found.bounds, 0.0))[1].sum(axis=(0, 1))
    patterns = np.packbits(is_zero.reshape(-1, block.rows.size)[:, noisy], axis=0)
    kinds = np.unique(patterns, axis=1, return_inverse=True)[1].ravel()
    for kind in np.unique(kinds):
        alike = noisy[kinds == kind]
        places = np.compress(is_zero[:, :, alike[0]].any(axis=1), block.by).tolist()
        for row in block.rows[np.unique(alike[[0, -1, np.argmax(loudness[alike])]])]:
            table.fill_case(row, places)
            is_zero[:, :, alike] &= table.stored(block.by, [row]) == 0
    return is_zero


def _without_lines(table: Table, block: Block, is_open: Any) -> Any:
    """Store the cases on lines for which the twin vouches, and say what is still open."""
    for line, shared in lines_through(block):
        is_open &= np.isin(block.by, table.unfailed(block.by))[:, None]
        if (at := shared[is_open[:, shared].any(axis=0)]).size < _MANY:
            continue
        tried = at[[0, at.size // 2, -1]]
        for each in tried:
            table.fill_case(block.rows[each], np.compress(is_open[:, each], block.by).tolist())
        is_open[:, tried] = False
        right, found = (
            table.stored(block.by, block.rows[tried]),
            extrapolated(block.part(tried), line),
        )
        is_close = found.is_sure & (abs(found.slopes - right) <= 2 * BUDGET * abs(right))
        is_right = (is_close | (found.is_noise & (right == 0))).all(axis=(1, 2))
        if (is_wanted := is_open[:, at] & is_right[:, None]).any():
            part = block.part(at)
            is_open[:, at] &= ~(
                is_wanted & _stored(table, part, extrapolated(part, line), is_wanted)
            )
    return is_open
