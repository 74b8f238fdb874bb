"""Reading xlsx workbooks."""

from __future__ import annotations

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from pathlib import Path
from typing import Any

from ...catalogue import suggestion
from ...errors import FormwrightError
from .. import limits
from ..messages import listed, quoted
from .grid import Grid, Row, is_blank

_FORMULA = re.compile(rb"<(?:\w+:)?f[ />]")
_MERGE = re.compile(
    rb"""<(?:\w+:)?mergeCell ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']"""
)


class UnsavedFormula(str):
    """A formula that no spreadsheet has calculated yet. It must not pass for an empty cell."""


def is_workbook(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(8)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise FormwrightError(
            "it is an old .xls workbook or has a password: save it as xlsx or CSV"
        )
    return start.startswith(b"PK\x03\x04")


@contextmanager
def workbook_grids(path: Path, worksheet: str | None) -> Iterator[list[Grid]]:
    """The worksheet that is named, or else each visible one."""
    with ExitStack() as stack:
        # openpyxl warns of styles and extensions that it drops, none of which holds a value.
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", module="openpyxl")
        with _reading():
            _check_size(path)
            book = _load(path, stack, values=True)
        sheets = {each.title: each for each in book.worksheets}
        names = [name for name, sheet in sheets.items() if sheet.sheet_state == "visible"]
        if worksheet is not None:
            names = [name for name in sheets if name.casefold() == worksheet.casefold()]
            if not names:
                raise FormwrightError(
                    f"it has no worksheet {quoted(worksheet)}.{suggestion(worksheet, sheets)} "
                    f"It has {listed(map(quoted, sheets))}."
                )
        readers = [_Worksheet(path, stack, sheets[name]) for name in names]
        yield [Grid(each.rows, each.length, worksheet=each.sheet.title) for each in readers]


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except FormwrightError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in zipfile, XML or openpyxl
        raise FormwrightError(f"it is not a readable xlsx workbook ({quoted(error)})") from None


def _check_size(path: Path) -> None:
    # zipfile never unpacks more than the size that an entry declares.
    with zipfile.ZipFile(path) as archive:
        size = sum(each.file_size for each in archive.infolist())
        is_other_kind = "[Content_Types].xml" not in archive.namelist()
    if size > limits.WORKBOOK_BYTES:
        raise FormwrightError(
            f"it unpacks to {size / 1e6:,.0f} MB, and the limit is "
            f"{limits.WORKBOOK_BYTES / 1e6:,.0f} MB: save it as CSV, which may be of any size"
        )
    if is_other_kind:
        raise FormwrightError("it is a zip archive but no xlsx workbook: save it as xlsx or CSV")


def _load(path: Path, stack: ExitStack, *, values: bool) -> Any:
    from openpyxl import load_workbook

    file = stack.enter_context(path.open("rb"))
    book = load_workbook(file, read_only=True, data_only=values, keep_links=False)
    return stack.enter_context(closing(book))


@dataclass(frozen=True)
class _Features:
    has_formulas: bool
    merged: dict[int, list[tuple[int, int]]]
    """For a row in which merged cells start: the column and the last row of each."""


class _Worksheet:
    def __init__(self, path: Path, stack: ExitStack, sheet: Any) -> None:
        self.path, self.stack, self.sheet = path, stack, sheet
        self._stated_length: int | None = sheet.max_row
        # Some programs state too small a size, and rows beyond it would be dropped.
        sheet.reset_dimensions()

    def length(self) -> int | None:
        return self._stated_length

    @cached_property
    def features(self) -> _Features:
        """What openpyxl's streaming reader does not report, from one quick pass over the XML."""
        from openpyxl.utils import column_index_from_string

        has_formulas, tail = False, b""
        merged: dict[int, list[tuple[int, int]]] = {}
        with self.sheet._get_source() as source:
            while block := source.read(1 << 20):
                text, tail = tail + block, block[-100:]
                has_formulas = has_formulas or bool(_FORMULA.search(text))
                for column, first, last in _MERGE.findall(text) if b"mergeCell" in text else ():
                    place = column_index_from_string(column.decode()) - 1
                    merged.setdefault(int(first), []).append((place, int(last)))
        return _Features(has_formulas, merged)

    @cached_property
    def formulas(self) -> Any:
        sheet = _load(self.path, self.stack, values=False)[self.sheet.title]
        sheet.reset_dimensions()
        return sheet

    def rows(self) -> Iterator[Row]:
        with _reading():
            typed = self.formulas.iter_rows() if self.features.has_formulas else repeat(())
            spans: dict[int, tuple[int, Any]] = {}
            for line, (row, sources) in enumerate(
                zip(self.sheet.iter_rows(), typed, strict=False), 1
            ):
                if line > limits.SHEET_ROWS:
                    raise FormwrightError(f"it has more than {limits.SHEET_ROWS:,} rows")
                cells = ["" if each.value is None else each.value for each in row]
                for place, source in enumerate(sources):
                    if (
                        source.data_type == "f"
                        and cells[place] == ""
                        and row[place].data_type == "n"
                    ):
                        cells[place] = UnsavedFormula(getattr(source.value, "text", source.value))
                while cells and is_blank(cells[-1]):
                    cells.pop()
                for place, last in self.features.merged.get(line, ()):
                    spans[place] = (last, cells[place] if place < len(cells) else "")
                if cells:
                    yield line, _with_merged(cells, line, spans)


def _with_merged(cells: list[Any], line: int, spans: dict[int, tuple[int, Any]]) -> list[Any]:
    """A cell that is merged down over several rows holds its value for each of them."""
    for place, (last, value) in spans.items():
        if line <= last and value != "":
            cells += [""] * (place + 1 - len(cells))
            cells[place] = value
    return cells
