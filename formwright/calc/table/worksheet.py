"""The cells of one worksheet. Its XML is parsed once, into a file that is quick to read again."""

from __future__ import annotations

import datetime
import pickle
import re
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from ...errors import FormwrightError
from .. import limits
from ..messages import quoted
from .formats import Reading
from .grid import Extras, Row, UnsavedFormula, cell_at, is_blank

_BLOCK = 1 << 14
_BATCH = 1000
# A cell with nothing but a format, and then a row with no cells. The rest say where they are.
_EMPTY_CELLS = re.compile(rb'(?:<c r="\w++"[^<>/]*+/>){1,99}(?=<c r=|</row>)')
_EMPTY_ROWS = re.compile(rb'(?:<row r="\d++"[^<>/]*+(?:/>|></row>)){1,99}(?=<row r=|</sheetData>)')
# In a page's header or footer, these set the font or the place, or stand for such as the date.
_MARGIN_CODE = re.compile(r'&(?:"[^"]*"|K\w{6}|\d+|\w)')
_ESCAPE = re.compile("_x(0[0-9A-Fa-f]{3})_")


@dataclass(frozen=True)
class Book:
    archive: zipfile.ZipFile
    strings: list[str]
    readings: Mapping[str | None, Reading]
    """By a cell's style, if that shows more than a number."""
    is_uncalculated: bool
    """A program that cannot calculate asks the spreadsheet to, and stores 0 meanwhile."""


@contextmanager
def reading() -> Iterator[None]:
    try:
        yield
    except (FormwrightError, OSError):
        raise
    except Exception as error:  # a damaged file can fail anywhere in zipfile or the XML
        raise FormwrightError(f"it is not a readable xlsx workbook ({quoted(error)})") from None


def children(archive: zipfile.ZipFile, part: str, within: str = "") -> Iterator[Element]:
    """Each element at the top of a file, or in the one called ``within``, and then no longer kept."""
    builder = TreeBuilder()
    top = builder.start("top", {})
    parser = XMLParser(target=builder)
    with archive.open(part) as file:
        while True:
            block = file.read(_BLOCK)
            has_empty = b"/>" in block or b'"></row>' in block
            parser.feed(_EMPTY_ROWS.sub(b"", _EMPTY_CELLS.sub(b"", block)) if has_empty else block)
            if not block:
                parser.close()
            for root in top:
                for each in root[:]:
                    is_whole = not block or each is not root[-1]
                    if each.tag.endswith(f"}}{within}"):
                        count = len(each) if is_whole else -1
                        yield from each[:count]
                        del each[:count]
                    elif is_whole:
                        yield each
                del root[:-1]
            if not block:
                return


def text_of(item: Element) -> str:
    """Plain or in runs of several fonts, but without the guide to its pronunciation."""
    runs = (x for each in item if not each.tag.endswith("}rPh") for x in each.iter())
    return _unescaped("".join(each.text or "" for each in runs if each.tag.endswith("}t")))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


@cache
def _column(letters: str) -> int:
    place = sum(26**n * (ord(each) - 64) for n, each in enumerate(reversed(letters.upper()))) - 1
    if not 0 <= place < limits.SHEET_COLUMNS:
        raise ValueError(f"no column is called {letters}")
    return place


@dataclass
class Worksheet:
    book: Book
    part: str
    spool: Path
    comments: list[str]
    _hidden: list[int] = field(default_factory=list)
    _others: list[Element] = field(default_factory=list)

    def peek(self) -> Iterator[Row]:
        self._hidden, self._others, line = [], [], 0
        with reading():
            for row in children(self.book.archive, self.part, "sheetData"):
                if not row.tag.endswith("}row"):
                    self._others.append(row)
                    continue
                line = int(row.get("r", line + 1))
                if line > limits.SHEET_ROWS:
                    raise FormwrightError(f"it has more than {limits.SHEET_ROWS:,} rows")
                if cells := self._cells(row):
                    self._hidden += [line] * (row.get("hidden") in ("1", "true"))
                    yield line, cells

    def rows(self) -> Iterator[Row]:
        """A cell that is merged down over several rows holds its value for each of them."""
        starts: dict[int, list[tuple[int, int]]] = {}
        for columns, first, last in self._merged:
            starts.setdefault(first, []).append((columns[0], last))
        spans: dict[int, tuple[int, Any]] = {}
        with self.spool.open("rb") as file:
            while batch := pickle.load(file):  # what `_merged` has just written
                for line, cells in batch:
                    for place, last in starts.get(line, ()):
                        spans[place] = (last, cell_at(cells, place))
                    for place, (last, value) in spans.items():
                        if line <= last and value != "":
                            cells += [""] * (place + 1 - len(cells))
                            cells[place] = value
                    yield line, cells

    def extras(self) -> Extras:
        across: dict[int, list[range]] = {}
        for columns, first, _ in self._merged:
            across.setdefault(first, []).append(columns)
        with reading():
            hidden = [
                range(int(each.attrib["min"]) - 1, int(each.attrib["max"]))
                for each in self._named("col")
                if each.get("hidden") in ("1", "true")
            ]
        margins = (x for each in self._others if each.tag.endswith("}headerFooter") for x in each)
        printed = [_MARGIN_CODE.sub(" ", each.text or "") for each in margins]
        return Extras(self._hidden, hidden, across, self.comments + printed)

    @cached_property
    def _merged(self) -> list[tuple[range, int, int]]:
        """The columns, first row and last row of each block. They are listed after all the cells."""
        rows = self.peek()
        with self.spool.open("wb") as file:
            while True:
                pickle.dump(batch := list(islice(rows, _BATCH)), file)
                if not batch:
                    break
        with reading():
            blocks = (re.findall(r"[A-Z]+|\d+", x.attrib["ref"]) for x in self._named("mergeCell"))
            return [
                (range(_column(x[0]), _column(x[-2]) + 1), int(x[1]), int(x[-1])) for x in blocks
            ]

    def _named(self, tag: str) -> Iterator[Element]:
        return (each for group in self._others for each in group.iterfind(f"{{*}}{tag}"))

    def _cells(self, row: Element) -> list[Any]:
        cells: list[Any] = []
        place = -1
        for cell in row:
            name = cell.get("r")
            place = _column(name.rstrip("0123456789")) if name else place + 1
            if len(cell) and (value := self._value(cell)) != "":
                if place != len(cells):
                    cells += [""] * (place - len(cells))
                cells[place : place + 1] = [value]
        while cells and is_blank(cells[-1]):
            cells.pop()
        return cells

    def _value(self, cell: Element) -> Any:
        kind, text, formula = cell.get("t", "n"), "", None
        for part in cell:
            if part.tag.endswith("}v"):
                text = part.text or ""
            elif part.tag.endswith("}f"):
                formula = part.text or "(a copy of another)"
            elif part.tag.endswith("}is"):
                return text_of(part)
        if (
            formula
            and kind == "n"
            and (not text or (self.book.is_uncalculated and not float(text)))
        ):
            return UnsavedFormula(f"={formula}")
        if not text:
            return ""
        if kind == "n":
            number = int(text) if text.lstrip("-").isdigit() and len(text) < 20 else float(text)
            shown = self.book.readings.get(cell.get("s"))
            return shown(number) if shown else number
        if kind == "s":
            return self.book.strings[int(text)]
        if kind == "d" and text[4:5] == "-":
            return datetime.datetime.fromisoformat(text).replace(tzinfo=None)
        return text in ("1", "true") if kind == "b" else _unescaped(text)
