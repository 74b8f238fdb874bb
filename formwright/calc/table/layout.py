"""Find a table's header, and settle which column gives which input."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

from ...errors import FormwrightError
from .. import limits
from ..fields import Field, plain
from ..messages import Notify, counted, listed, quoted
from ..units import Unit, fits, read_unit
from .grid import Grid, Row, as_text
from .headings import read_heading, split_heading


@dataclass(frozen=True)
class Naming:
    """The inputs to look for, and what the user has said about the table's columns."""

    inputs: Sequence[Field]
    renamed: Mapping[str, Field]
    """By heading, as typed."""
    kept: Collection[str]
    """Headings that give no input, whatever they look like."""

    def is_kept(self, heading: str) -> bool:
        return any(_same(each, heading) for each in self.kept)

    def read(self, heading: Any) -> tuple[Field, str] | None:
        if not isinstance(heading, str) or self.is_kept(heading):
            return None
        for typed, field in self.renamed.items():
            if _same(typed, heading):
                return field, split_heading(heading)[1] or _unit_at_end(heading, field)
        found = read_heading(heading, self.inputs)
        return None if found and found[0] in self.renamed.values() else found


@dataclass(frozen=True)
class Column:
    place: int
    field: Field
    unit: Unit
    states_unit: bool


@dataclass(frozen=True)
class Layout:
    grid: Grid
    last_header_line: int
    header: list[Any]
    """As the file has it."""
    headings: list[str]
    """With the units of a second header row put in."""
    columns: list[Column]

    def rows(self) -> Iterator[Row]:
        return (row for row in self.grid.rows() if row[0] > self.last_header_line)

    @cached_property
    def all_rows_trail(self) -> bool:
        """Whether every row ends in a delimiter, as some programs write them."""
        return all(len(cells) > len(self.header) for _, cells in self.rows())

    @property
    def delimiter(self) -> str:
        """Empty for a workbook, and for a single column, which shows none."""
        return self.grid.delimiter if len(self.header) > 1 else ""


def _same(typed: str, heading: str) -> bool:
    """A heading may be typed with or without its bracketed unit, in any case."""
    return plain(typed) in (plain(heading), plain(split_heading(heading)[0]))


def _unit_at_end(heading: str, field: Field) -> str:
    """As in "z_ft" or "weight of soil, pcf", under a name that is not the input's."""
    for gap in re.finditer(r"[ ,_/-]+", heading):
        if found := read_heading(field.name + heading[gap.start() :], [field]):
            return found[1]
    return ""


def find_layout(grids: Sequence[Grid], naming: Naming, notify: Notify) -> Layout:
    grid, top, place = _find_header(grids, naming, notify)
    line, header = top[place]
    if place:
        notify(f"Note: the header is on {grid.place(line)}, and what is above it is left out.")
    headings = list(map(as_text, header))
    for typed in (*naming.renamed, *naming.kept):
        if not any(_same(typed, each) for each in headings):
            raise FormwrightError(
                f"no column is headed {quoted(typed)}. {columns_sentence(headings)}"
            )
    named = {at: found for at, each in enumerate(header) if (found := naming.read(each))}
    _refuse_doubles(named, headings)

    following = top[place + 1] if place + 1 < len(top) else (line, [])
    units = _row_of_units(following[1], named, header)
    if units is not None:
        line = following[0]
        for at, unit in units.items():
            if at in named:
                _check_agreement(headings[at], *named[at], unit)
                named[at] = (named[at][0], unit)
            if not split_heading(headings[at])[1]:
                headings[at] += f" [{unit}]"
    elif 0 < len(following[1]) < len(header):
        _refuse_cut_headings(named, headings)
    columns = [_column(at, headings[at], *found) for at, found in named.items()]
    return Layout(grid, line, header, headings, columns)


def _find_header(
    grids: Sequence[Grid], naming: Naming, notify: Notify
) -> tuple[Grid, list[Row], int]:
    """The row near the top that names the most inputs, in the reading that makes it name most."""
    found, faults = [], []
    first: list[Row] = []
    for grid in grids:
        top: list[Row] = []
        try:
            for row in islice(grid.rows(), limits.ROWS_ABOVE_HEADER + 2):
                top.append(row)
        except FormwrightError as fault:  # perhaps only because this is the wrong delimiter
            faults.append(fault)
        first = top[:1] or first
        scores = [_score(cells, naming) for _, cells in top[: limits.ROWS_ABOVE_HEADER + 1]]
        if scores and max(scores)[0]:
            found.append((max(scores), grid, top, scores.index(max(scores))))
    if not found:
        if faults or not first:
            raise faults[-1] if faults else FormwrightError("it is empty")
        raise FormwrightError(
            "no row near the top names an input "
            f"({listed((e.name for e in naming.inputs), 'or')}). "
            f"Its first row reads {quoted(', '.join(map(as_text, first[0][1])))}. "
            "Add a header, or name a column with --column INPUT=HEADING."
        )
    _, grid, top, place = max(found, key=lambda each: (each[0][0], each[0][1] > 1))
    if grid.worksheet and len(grids) > 1:
        notify(
            f"Note: of {counted(len(grids), 'worksheet')}, only {quoted(grid.worksheet)} is read. "
            "--worksheet can name another."
        )
    return grid, top, place


def _score(cells: list[Any], naming: Naming) -> tuple[int, int]:
    words = {each for each in cells if isinstance(each, str) and re.search(r"[^\W\d]", each)}
    count = len({found[0] for each in words if (found := naming.read(each))})
    return count, len(words)


def columns_sentence(headings: Sequence[str]) -> str:
    return f"Its columns are {listed(map(quoted, headings[:30]))}."


def _refuse_doubles(named: Mapping[int, tuple[Field, str]], headings: Sequence[str]) -> None:
    seen: dict[Field, int] = {}
    for place, (field, _) in named.items():
        if (first := seen.setdefault(field, place)) != place:
            raise FormwrightError(
                f"columns {first + 1} and {place + 1}, {quoted(headings[first])} and "
                f"{quoted(headings[place])}, both give {field.name}. Rename one of them."
            )


def _refuse_cut_headings(named: Mapping[int, tuple[Field, str]], headings: Sequence[str]) -> None:
    for place, (field, _) in named.items():
        after = "".join(headings[place + 1 : place + 2]).strip()
        if after and place + 1 not in named and fits(after, field):
            raise FormwrightError(
                f"{quoted(after)} heads a column of its own, but looks like the unit of "
                f"{field.name}. Write {field.name} [{after}]."
            )


def _row_of_units(
    cells: list[Any], named: Mapping[int, tuple[Field, str]], header: list[Any]
) -> dict[int, str] | None:
    """The units by column, if this row under the header holds units and no case."""
    # A heading that is merged down over both rows turns up in this one as well.
    pairs = enumerate(zip(cells, header, strict=False))
    texts = {at: as_text(cell).strip() for at, (cell, above) in pairs if cell != above}
    units = {at: re.sub(r"^[(\[](.*)[)\]]$", r"\1", text).strip() for at, text in texts.items()}
    given = [(unit, named[at][0]) for at, unit in units.items() if at in named and unit]
    has_number = any(re.match(r"[-+.,]?[0-9](?!/[^\W\d])", unit) for unit, _ in given)
    has_brackets = any(texts[at] != units[at] for at in named if at in texts)
    if has_number or not (has_brackets or any(fits(unit, field) for unit, field in given)):
        return None
    return {at: unit for at, unit in units.items() if unit.strip("-")}


def _check_agreement(heading: str, field: Field, first: str, second: str) -> None:
    above, below = (replace(_column(0, heading, field, x).unit, name="") for x in (first, second))
    if first and above != below:
        raise FormwrightError(f"{quoted(heading)} has another unit, {quoted(second)}, beneath it")


def _column(place: int, heading: str, field: Field, unit: str) -> Column:
    try:
        return Column(place, field, read_unit("" if field.options else unit, field), bool(unit))
    except FormwrightError as error:
        raise FormwrightError(f"in the heading {quoted(heading)}, {error}") from None
