"""Rows of cells, whatever kind of file they came from."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

Row = tuple[int, list[Any]]
"""The line on which it starts, and its cells. An empty cell is an empty string."""


@dataclass(frozen=True)
class Grid:
    """One way to read a file: a text file with a certain delimiter, or one worksheet."""

    rows: Callable[[], Iterator[Row]]
    """Each call starts again from the top. Empty rows are left out."""
    length: Callable[[], int | None]
    """About how many lines there are."""
    delimiter: str = ""
    worksheet: str = ""
    is_plain_utf8: bool = True
    has_quotes: Callable[[], bool] = lambda: True
    """If not, no cell can hold the delimiter."""

    def place(self, line: int) -> str:
        return f"{'row' if self.worksheet else 'line'} {line}"


def as_text(cell: Any) -> str:
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return str(cell).upper() if isinstance(cell, bool) else str(cell)


def is_blank(cell: Any) -> bool:
    return isinstance(cell, str) and not cell.strip()
