"""Write rows as CSV or as a workbook. Text stays text: no spreadsheet will run it."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from ...errors import FormwrightError
from .. import limits
from ..files import STREAM
from .grid import Shown, as_text

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")

WriteRows = Callable[[Iterable[Sequence[Any]]], None]

_FORMULA_SIGNS = ("=", "+", "-", "@")
_SUSPECT_STARTS = frozenset((*_FORMULA_SIGNS, " ", "\t", "\r", "\n"))
_HARMLESS = re.compile(r"[-+]?[0-9.,]+(?:[eE][-+]?[0-9]+)?|-+")
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass(frozen=True)
class Dialect:
    delimiter: str = ","
    decimal_comma: bool = False
    byte_order_mark: bool = False
    """Without one, Excel takes UTF-8 for the local code page."""


class Digits(str):
    """A number with more digits than a float or a spreadsheet's cell can hold."""


def is_workbook_name(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def check_table_name(path: Path) -> None:
    # A name with no suffix may be a pipe or a device, and gets CSV.
    if path.suffix and path.suffix.lower() not in SUFFIXES:
        raise FormwrightError(f"--out {path}: the name must end in .csv, .tsv, .txt or .xlsx")


@contextmanager
def table_writer(file: IO[bytes], path: Path, dialect: Dialect) -> Iterator[WriteRows]:
    """The first row that is written is the header."""
    if is_workbook_name(path):
        with _workbook(file) as write:
            yield write
        return
    delimiter = "\t" if path.suffix.lower() == ".tsv" else dialect.delimiter
    if dialect.byte_order_mark and path != STREAM:
        file.write("\ufeff".encode())
    convert = _with_commas if dialect.decimal_comma else _for_csv

    def write_rows(rows: Iterable[Sequence[Any]]) -> None:
        text = io.StringIO()
        # Told that lines end in "\n" alone, the writer would leave a "\r" in a cell unquoted.
        writer = csv.writer(_UnixLines(text), delimiter=delimiter)
        writer.writerows(
            [
                cell if type(cell) is str and cell[:1] not in _SUSPECT_STARTS else convert(cell)
                for cell in row
            ]
            for row in rows
        )
        file.write(text.getvalue().encode("utf-8", "replace"))

    yield write_rows


@dataclass(frozen=True)
class _UnixLines:
    text: IO[str]

    def write(self, line: str) -> None:
        self.text.write(line[:-2] + "\n")


def _for_csv(cell: Any) -> str:
    if type(cell) is float or isinstance(cell, Digits):
        return str(cell)
    text = "" if cell is None else as_text(cell)
    bare = text.strip()
    return f"'{text}" if bare.startswith(_FORMULA_SIGNS) and not _HARMLESS.fullmatch(bare) else text


def _with_commas(cell: Any) -> str:
    text = _for_csv(cell)
    return text.replace(".", ",") if isinstance(cell, float | Digits) else text


@contextmanager
def _workbook(file: IO[bytes]) -> Iterator[WriteRows]:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Results")
    count = 0

    def as_cell(value: Any) -> Any:
        if isinstance(value, Shown):
            cell = WriteOnlyCell(sheet, value.value)
            cell.number_format = value.code
            return cell
        if isinstance(value, float) and not math.isfinite(value):
            value = str(value)
        if not isinstance(value, str) or not value:
            return None if value == "" else value
        if len(value) > limits.CELL_LENGTH:
            raise FormwrightError(
                f"a workbook's cell holds at most {limits.CELL_LENGTH:,} characters: write CSV"
            )
        cell = WriteOnlyCell(sheet, _CONTROLS.sub("\N{REPLACEMENT CHARACTER}", value))
        cell.data_type = "s"  # openpyxl takes a leading = for a formula
        if count == 1:
            cell.font = Font(bold=True)
        return cell

    def write_rows(rows: Iterable[Sequence[Any]]) -> None:
        nonlocal count
        for row in rows:
            count += 1
            if count > limits.SHEET_ROWS or len(row) > limits.SHEET_COLUMNS:
                raise FormwrightError(
                    f"a workbook holds at most {limits.SHEET_ROWS:,} rows of "
                    f"{limits.SHEET_COLUMNS:,} columns: write CSV"
                )
            if count == 1:
                sheet.freeze_panes = "A2"
                for number, heading in enumerate(row, 1):
                    width = min(max(len(heading) + 3, 12), 40)
                    sheet.column_dimensions[get_column_letter(number)].width = width
            sheet.append(list(map(as_cell, row)))

    try:
        yield write_rows
    except BaseException:
        sheet.close()  # or its half-written XML would complain when it is collected
        raise
    book.save(file)
