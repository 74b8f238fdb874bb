"""One pass over a table before any case is computed, for all that is not a plain case."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, NamedTuple

from ...errors import FormwrightError
from ..fields import plain
from ..messages import Notify, counted, listed, quoted
from .grid import Row, Shown, as_text, cell_at, is_blank
from .hints import is_everyday, mentions
from .layout import Column, Layout, Naming
from .notation import split_cell

_BATCH = 250  # rows, few enough to spare the garbage collector
_BATCH_SIZE = 2_000_000  # in cells and characters, so that wide rows cannot fill the memory
_NUMBER = re.compile(r"""[\s'\[(]*[-+\N{MINUS SIGN}]?[.,]?\d""")
_PLAIN_NUMBERS = re.compile(r"[-+0-9.,\s]*")
_BARE_LIST = re.compile(r"[\[(\s]*[-+.]*\d[-+\d.,;eE\s]*[\])]?")
_NOTE = re.compile(r"\s*(?:[*†‡#](?![A-Z/]{3})|(?:notes?|n\.?b|remarks?|sources?|units?)\b)", re.I)
_TOTAL = re.compile(r"^ *(?:(?:grand |sub-?)?totals?|sum|average|mean|Σ)\b.*", re.I | re.M)
_OUR_ERROR = re.compile(r"(?:line|row) \d+: ")
_MOST_HINTS = 1000


class Hint(NamedTuple):
    """A word that may be the unit of some column, and where it stands."""

    unit: str
    where: str
    place: int | None = None
    """The one column that it is about, if there is one."""
    is_binding: bool = False
    """Whether it would also put in doubt a unit that a heading states."""


@dataclass
class Survey:
    width: int
    last_line: int = 0
    has_cases: bool = False
    all_rows_trail: bool = True
    """Whether every row ends in a delimiter, as some programs write them."""
    remarks: set[int] = field(default_factory=set)
    """The lines that hold words and no case."""
    totals: dict[int, str] = field(default_factory=dict)
    hints: dict[tuple[str, int | None, bool], Hint] = field(default_factory=dict)
    kinds: dict[int, dict[str, tuple[int, Any]]] = field(default_factory=dict)
    """For each input's column, the first line and cell in each unit. A bare number has none."""
    filled: set[int] = field(default_factory=set)
    not_errors: set[int] = field(default_factory=set)
    """The columns with a cell that is not the reason why a row had no result."""

    def add(self, hint: Hint) -> None:
        if hint.place is None or len(self.hints) < _MOST_HINTS:  # only those can be any word
            self.hints.setdefault((hint.unit, hint.place, hint.is_binding), hint)

    def read(self, text: str, where: str, *, is_about_table: bool = True, **more: Any) -> None:
        for unit in mentions(text, is_about_table=is_about_table):
            self.add(Hint(unit, where, **more))


def batches(layout: Layout, most: int) -> Iterator[list[Row]]:
    batch: list[Row] = []
    size, width = 0, len(layout.header)
    is_text = not layout.grid.worksheet
    for row in layout.rows():
        batch.append(row)
        size += width + len(row[1]) + (len("".join(row[1])) if is_text else 0)
        if len(batch) == most or size > _BATCH_SIZE:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def survey_of(layout: Layout, naming: Naming) -> Survey:
    survey = Survey(len(layout.header), layout.last_header_line)
    inputs = {each.place: each for each in layout.columns}
    pending: list[Row] = []  # remarks with no case below them so far
    for rows in batches(layout, _BATCH):
        cases = list(_cases(rows, layout, naming, survey, pending))
        survey.has_cases |= bool(cases)
        survey.all_rows_trail &= all(len(cells) > len(layout.header) for _, cells in cases)
        for place, cells in enumerate(zip_longest(*(row[1] for row in cases), fillvalue="")):
            lines = (line for line, _ in cases)
            if place in inputs:
                _look_at_input(inputs[place], zip(lines, cells, strict=True), cells, survey)
            elif cells.count("") < len(cells):
                _look_at_other(place, list(lines), cells, layout, survey)
    for line, words in (*layout.around, *pending):
        survey.read("\n".join(map(as_text, words)), f"on {layout.grid.place(line)}")
    for place, heading in enumerate(layout.headings):
        if place not in inputs and (place not in survey.filled or is_everyday(heading.strip())):
            survey.read(heading, "in the header")
    survey.read(layout.grid.worksheet, "in the worksheet's name")
    for comment in layout.grid.extras().comments:
        survey.read(comment, "in a comment or a margin")
    return survey


def _cases(
    rows: Sequence[Row], layout: Layout, naming: Naming, survey: Survey, pending: list[Row]
) -> Iterator[Row]:
    first = next((each.place for each in layout.columns if not each.field.options), 0)
    for line, cells in rows:
        is_apart = line > survey.last_line + 1 or survey.last_line in survey.remarks
        survey.last_line = line
        if len(cells) > survey.width:
            survey.width = max(
                survey.width, *(n for n, x in enumerate(cells, 1) if not is_blank(x))
            )
        cell = cell_at(cells, first)
        is_plain = type(cell) is not str or cell.replace(".", "").isdigit()
        if not is_plain and not any(_is_value(cell_at(cells, x.place), x) for x in layout.columns):
            _look_at_words((line, cells), layout, naming, survey)
            if _is_remark(cells, layout, naming, is_apart):
                survey.remarks.add(line)
                pending.append((line, cells))
                continue
        while pending:  # a remark between cases may change the units of those below it
            above, words = pending.pop()
            where = f"on {layout.grid.place(above)}"
            survey.read("\n".join(map(as_text, words)), where, is_binding=True)
        yield line, cells


def _is_value(cell: Any, column: Column) -> bool:
    """Whether it could be meant for one. "1) All depths in feet" could not."""
    if not isinstance(cell, str) or cell.startswith("="):
        return True
    if column.field.options:
        return plain(cell) in map(plain, column.field.options)
    return bool(_NUMBER.match(cell)) and len(re.findall(r"[^\W\d]{2,}(?: |$)", cell)) < 3


def _is_remark(cells: list[Any], layout: Layout, naming: Naming, is_apart: bool) -> bool:
    texts = [as_text(each) for each in cells if not is_blank(each)]
    words = max(len(re.findall(r"[^\W\d]{2,}", each)) for each in texts)
    is_beside = all(is_blank(cell_at(cells, each.place)) for each in layout.columns)
    if is_beside and all(x.field.optional or x.field.name in naming.typed for x in layout.columns):
        return bool(_NOTE.match(texts[0]))  # or else it is a case that needs none of its cells
    needed = (0 if is_beside else 2) if is_apart else 3 if is_beside else 4
    return words >= needed or bool(_NOTE.match(texts[0]))


def _look_at_words(row: Row, layout: Layout, naming: Naming, survey: Survey) -> None:
    """Under a header with other units or another order, every later row would be misread."""
    line, cells = row
    if len(naming.read_row(cells)) >= min(2, len(layout.columns)) and cells != layout.header:
        raise FormwrightError(
            f"{layout.grid.place(line)} is a second header, unlike the first. "
            "Put each table in a file of its own."
        )
    for column in layout.columns:
        text = as_text(cell_at(cells, column.place)).strip(" ()[]")
        if is_everyday(text):
            survey.add(Hint(text, f"on {layout.grid.place(line)}", column.place, True))
        else:
            survey.read(text, f"on {layout.grid.place(line)}", is_about_table=False)


def _look_at_input(
    column: Column, numbered: Iterator[tuple[int, Any]], cells: Sequence[Any], survey: Survey
) -> None:
    kinds = survey.kinds.setdefault(column.place, {})
    texts = "".join(each for each in cells if type(each) is str)
    are_bare = _PLAIN_NUMBERS.fullmatch(texts) and Shown not in set(map(type, cells))
    for line, cell in () if column.field.options else numbered:
        if are_bare and "" in kinds:
            break
        is_bare_list = type(cell) is str and column.field.sequence and _BARE_LIST.fullmatch(cell)
        parts = ("", "") if is_bare_list else split_cell(cell)
        if parts and (len(kinds) < _MOST_HINTS or not parts[1]):
            kinds.setdefault(parts[1], (line, cell))


def _look_at_other(
    place: int, lines: list[int], cells: Sequence[Any], layout: Layout, survey: Survey
) -> None:
    survey.filled.add(place)
    if place not in survey.not_errors:
        if not all(is_blank(each) or _OUR_ERROR.match(as_text(each)) for each in cells):
            survey.not_errors.add(place)
        else:
            return
    texts = dict.fromkeys(each for each in cells if isinstance(each, str))
    joined, heading = "\n".join(texts), as_text(cell_at(layout.header, place)).strip()
    if _PLAIN_NUMBERS.fullmatch(joined):
        return
    where = f"in the column {quoted(heading)}" if heading else f"in column {place + 1}"
    survey.read(joined, where, is_about_table=False)
    if not heading:  # a word with no heading, just right of a number, is likely to be its unit
        for text in (each.strip() for each in texts if re.fullmatch(r"\s*\S{1,12}\s*", each)):
            survey.add(Hint(text, where, place - 1, True))
    if _TOTAL.search(joined):
        pairs = zip(lines, map(as_text, cells), strict=True)
        survey.totals |= {line: text for line, text in pairs if _TOTAL.match(text)}


def report_oddities(layout: Layout, survey: Survey, notify: Notify) -> None:
    grid, extras = layout.grid, layout.grid.extras()
    hidden = [line for line in extras.hidden_rows if line > layout.last_header_line]
    for lines, what in (
        (sorted(survey.remarks), "words and no case, copied with no result"),
        (sorted(survey.totals), "labelled as a total or the like, but read as a case"),
        (hidden, "hidden, but read as a case"),
    ):
        if lines:
            more = [counted(len(lines) - 5, "other")] if len(lines) > 5 else []
            notify(f"Note: {listed([*map(grid.place, lines[:5]), *more])}: {what}.")
    for column in layout.columns:
        if any(column.place in span for span in extras.hidden_columns):
            notify(
                f"Note: the column {quoted(column.heading)} is hidden, and is read all the same."
            )
