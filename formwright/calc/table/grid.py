"""Rows of cells, whatever kind of file they came from."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

Row = tuple[int, list[Any]]
"""The line on which it starts, and its cells. An empty cell is an empty string."""


@dataclass(frozen=True)
class Extras:
    """What a worksheet has beside its cells."""

    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merged_across: Mapping[int, list[range]] = field(default_factory=dict)
    """By row, the columns that share the first one's value."""
    comments: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Grid:
    """One way to read a file: a text file with a certain delimiter, or one worksheet."""

    rows: Callable[[], Iterator[Row]]
    """Each call starts again from the top. Empty rows are left out."""
    peek: Callable[[], Iterator[Row]]
    """The same for a look at the top, which may leave merged cells unfilled."""
    delimiter: str = ""
    worksheet: str = ""
    is_plain_utf8: bool = True
    has_quotes: Callable[[], bool] = lambda: True
    """If not, no cell can hold the delimiter."""
    extras: Callable[[], Extras] = Extras

    def place(self, line: int) -> str:
        return f"{'row' if self.worksheet else 'line'} {line}"


@dataclass(frozen=True)
class Shown:
    """A number whose format shows words beside it, as ``0.0" ft"`` and ``0%`` do."""

    value: float
    code: str
    number: str
    """As it is shown, but with all its digits."""
    words: str

    def __str__(self) -> str:
        return f"{self.number}{' ' * (self.words not in '%°')}{self.words}"


class UnsavedFormula(str):
    """A formula that no spreadsheet has calculated yet. It must not pass for empty or for zero."""


def as_text(cell: Any) -> str:
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return str(cell).upper() if isinstance(cell, bool) else str(cell)


def is_blank(cell: Any) -> bool:
    return isinstance(cell, str) and not cell.strip()


def cell_at(cells: list[Any], place: int) -> Any:
    return cells[place] if place < len(cells) else ""
