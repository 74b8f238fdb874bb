"""Text files: CSV and its relatives."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ...errors import FormwrightError
from .. import limits
from ..messages import Notify
from .decoding import choose_encoding
from .grid import Grid, Row

# A comma is the likeliest to be there for another reason, so it loses a tie.
DELIMITERS = (";", "\t", "|", ",")


def text_grids(path: Path, encoding: str | None, notify: Notify) -> list[Grid]:
    """The file as each delimiter would cut it. The header tells which is right."""
    encoding = choose_encoding(path, encoding, notify)
    return [
        Grid(
            rows := partial(_rows, path, encoding, delimiter),
            rows,
            delimiter,
            is_plain_utf8=encoding == "utf-8",
            has_quotes=lambda: any(b'"' in block for block in _blocks(path)),
        )
        for delimiter in DELIMITERS
    ]


def _blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(partial(file.read, 1 << 20), b"")


def _rows(path: Path, encoding: str, delimiter: str) -> Iterator[Row]:
    start = 1
    held: list[str] = []  # the lines of the row that is being read

    def lines() -> Iterator[str]:
        size = 0
        while line := file.readline(limits.LINE_LENGTH + 1):
            size = size + len(line) if held else len(line)
            if size > limits.LINE_LENGTH:
                raise FormwrightError(
                    f"line {start} is longer than {limits.LINE_LENGTH:,} characters"
                )
            held.append(line)
            # Joined files keep a byte-order mark each, and old editors end a file with Ctrl-Z.
            yield line.lstrip("\ufeff").rstrip("\x1a")

    with path.open(encoding=encoding, newline="") as file:
        try:
            for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
                if len(held) > 1:
                    _check_quotes("".join(held), delimiter, start)
                if "".join(cells).strip() and not (start == 1 and held[0][:4].lower() == "sep="):
                    yield start, cells
                start += len(held)
                held.clear()
        except csv.Error:
            raise FormwrightError(
                f"line {start} has a cell longer than {csv.field_size_limit():,} characters, or a "
                "quotation mark that is never closed"
            ) from None
        except UnicodeError:
            raise FormwrightError(
                f"at or after line {start} it is not valid {encoding}; --encoding can name another"
            ) from None


def _check_quotes(row: str, delimiter: str, line: int) -> None:
    """A stray quotation mark would swallow the rows after it, and they would go missing."""
    mark = re.escape(delimiter)
    cell = rf'(?> *"(?:[^"]|"")*+" *|(?! *")[^{mark}\r\n]*)'
    if not re.fullmatch(rf"\ufeff?{cell}(?:{mark}{cell})*+[\r\n\x1a]*", row):
        raise FormwrightError(f"line {line} opens a quotation mark that is not properly closed")
    lone = re.compile(rf'(?:^|{mark}) *" *(?:{mark}|$)')
    first, *_, last = row.splitlines()
    if lone.search(first) and lone.search(last) and delimiter in last:
        raise FormwrightError(
            f'line {line} and a later one have a cell that is only ", which would join them into '
            "one row. Put the value in the place of each ditto mark"
        )
