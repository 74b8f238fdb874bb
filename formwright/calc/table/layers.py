"""A table with a row for each layer, as the lists that could have been typed in its place."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import Any

from ...catalogue import KernelInfo
from ...errors import FormwrightError
from ..fields import inputs_of
from ..messages import Notify, counted, listed, quoted
from .cases import cell_number, width_fault
from .coverage import unread
from .grid import cell_at, is_blank
from .layout import Column
from .notation import MARKS, Notation
from .opening import TableOptions, opened_table


def layer_words(
    kernel: KernelInfo, source: Path, typed: Collection[str], options: TableOptions, notify: Notify
) -> list[str]:
    """``typed`` names the inputs that are given elsewhere."""
    inputs = [each for each in inputs_of(kernel) if each.sequence]
    if not inputs:
        raise FormwrightError(f"{kernel.name} takes no list. For a case in each row, use --table")
    with opened_table(source, kernel, inputs, typed, options, notify) as (layout, survey):
        if twice := [each.field.name for each in layout.columns if each.field.name in typed]:
            raise FormwrightError(f"it has a column for {twice[0]}, which is also typed")
        for line, label in survey.totals.items():
            raise FormwrightError(
                f"{layout.grid.place(line)} says {quoted(label)}, and so may be no layer: "
                "delete that row, or rename it"
            )
        rows = [row for row in layout.rows() if row[0] not in survey.remarks]
        for line, cells in rows:
            if fault := width_fault(layout, survey, cells):
                raise FormwrightError(f"{layout.grid.place(line)}: {fault}")
        notation = Notation(layout, MARKS.get(options.decimal or ""), has_lists=False)
        words = [_word(each, rows, notation) for each in layout.columns]
    others = unread(layout)[:30]
    rest = f" Not read: {listed(map(quoted, others))}." if others else ""
    notify(f"Note: the lists are from {counted(len(rows), 'row')}, from the top down.{rest}")
    return words


def _word(column: Column, rows: list[tuple[int, list[Any]]], notation: Notation) -> str:
    field = column.field
    cells = [(line, cell_at(row, column.place)) for line, row in rows]
    # Beside a list of n + 1 entries, one of n ends a row sooner. The kernel checks the lengths.
    is_shorter = len({each.field.sequence for each in notation.layout.columns}) > 1
    while is_shorter and len(cells) > 1 and is_blank(cells[-1][1]):
        cells.pop()
    items = []
    for line, cell in cells:
        try:
            if is_blank(cell):
                raise FormwrightError(f"{field.name} is empty")
            items.append(cell_number(cell, column, notation))
        except FormwrightError as error:
            raise FormwrightError(f"{notation.layout.grid.place(line)}: {error}") from None
    if not any(unit for _, unit in items):
        shared = column.unit.name if column.states_unit else ""
        return f"{field.name}=[{','.join(number for number, _ in items)}]{shared}"
    return f"{field.name}=[{','.join(f'{x} {unit or column.unit.name}' for x, unit in items)}]"
