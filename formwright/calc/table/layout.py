"""Find a table's header, and settle which column gives which input."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from ...errors import FormwrightError
from .. import limits
from ..fields import Field, plain
from ..messages import Notify, counted, listed, quoted
from ..units import Unit, fits
from .grid import Grid, Row, Shown, as_text, cell_at, is_blank
from .headings import Heading, is_alias, read_heading, split_heading, tidy, unit_in, units_after
from .hints import is_everyday

_ROWS_BENEATH = 2  # one of symbols and one of units


@dataclass(frozen=True)
class Naming:
    """The inputs to look for, and what the user has said about the table's columns."""

    inputs: Sequence[Field]
    typed: Collection[str]
    renamed: Mapping[str, Field]
    """By heading, as typed."""
    kept: Collection[str]
    """Headings that give no input, whatever they look like."""

    def is_kept(self, heading: str) -> bool:
        return any(_same(each, heading) for each in self.kept)

    def read(self, heading: Any) -> Heading | None:
        if not isinstance(heading, str) or self.is_kept(heading):
            return None
        for typed, field in self.renamed.items():
            if _same(typed, heading):
                return Heading(field, _units_at_end(tidy(heading), field))
        found = read_heading(heading, self.inputs)
        return None if found and found.field in self.renamed.values() else found

    def read_row(self, cells: Sequence[Any]) -> dict[int, Heading]:
        """A symbol may mean something else, so it serves only for an input that nothing else gives."""
        found = {at: each for at, cell in enumerate(cells) if cell and (each := self.read(cell))}
        given = {*self.typed, *(x.field.name for x in found.values() if not x.is_symbol)}
        return {at: x for at, x in found.items() if not (x.is_symbol and x.field.name in given)}


@dataclass(frozen=True)
class Column:
    place: int
    field: Field
    heading: str
    stated: tuple[str, ...]
    """What its heading, and the header's other rows, have in the place of a unit."""
    unit: Unit = Unit("")  # noqa: RUF009
    """That of its bare numbers, once it has been settled."""
    states_unit: bool = False
    is_told: bool = False
    """Whether the user gave its unit, which then outweighs a number format."""

    def own_unit(self, cell: Any, unit: str) -> str:
        """The unit beside a cell's number, unless the user has overruled it."""
        return "" if self.is_told and isinstance(cell, Shown) and unit != "%" else unit


@dataclass(frozen=True)
class Layout:
    grid: Grid
    last_header_line: int
    header: list[Any]
    """As the file has it."""
    columns: list[Column]
    beside: dict[int, str]
    """The units that the header's other rows give, by column."""
    around: list[Row]
    """The rows above the header, and its other rows."""

    @property
    def headings(self) -> list[str]:
        return list(map(as_text, self.header))

    def rows(self) -> Iterator[Row]:
        return (row for row in self.grid.rows() if row[0] > self.last_header_line)

    @property
    def delimiter(self) -> str:
        """Empty for a workbook, and for a single column, which shows none."""
        return self.grid.delimiter if len(self.header) > 1 else ""


def _same(typed: str, heading: str) -> bool:
    """A heading may be typed with or without its bracketed unit, in any case."""
    return plain(typed) in (plain(heading), plain(split_heading(heading)[0]))


def _units_at_end(heading: str, field: Field) -> tuple[str, ...]:
    """As in "z_ft" or "weight of soil, pcf", under a name that is not the input's."""
    ends = (found.end() for found in re.finditer(r"[^\W_]+|$", heading))
    units = next(found for end in ends if (found := units_after(heading[end:], field)) is not None)
    bracketed = units_after(f"({split_heading(heading)[1]})", field) or ()
    return units or bracketed


def find_layout(grids: Sequence[Grid], naming: Naming, notify: Notify) -> Layout:
    grid, header_line = _find_header(grids, naming, notify)
    top = list(islice(grid.rows(), limits.ROWS_ABOVE_HEADER + _ROWS_BENEATH + 2))
    place = [line for line, _ in top].index(header_line)
    header = top[place][1]
    headings = list(map(as_text, header))
    for typed in (*naming.renamed, *naming.kept):
        if not any(_same(typed, each) for each in headings):
            raise FormwrightError(
                f"no column is headed {quoted(typed)}. {columns_sentence(headings)}"
            )
    named = naming.read_row(header)
    _refuse_doubles(named, headings)

    tiers, last = [], place
    if place and (above := _tier(grid, top[place - 1], named, header, is_above=True)):
        tiers.append(above)
    titles = top[: place - len(tiers)]
    for row in top[place + 1 : place + 1 + _ROWS_BENEATH]:
        if (beneath := _tier(grid, row, named, header, is_above=False)) is None:
            break
        tiers.append(beneath)
        last += 1
    if last == place and 0 < len(top[place + 1 :] and top[place + 1][1]) < len(header):
        _refuse_cut_headings(named, headings)
    if titles:
        texts = (", ".join(as_text(x) for x in cells if not is_blank(x)) for _, cells in titles)
        notify(
            f"Note: the header is on {grid.place(header_line)}. What is above it is not copied: "
            f"{'; '.join(map(quoted, texts))}."
        )
    columns = [
        Column(at, each.field, headings[at], (*each.units, *(x[at] for x in tiers if at in x)))
        for at, each in named.items()
    ]
    beside = {at: unit for tier in tiers for at, unit in tier.items()}
    return Layout(
        grid, top[last][0], header, columns, beside, top[:place] + top[place + 1 : last + 1]
    )


def _find_header(grids: Sequence[Grid], naming: Naming, notify: Notify) -> tuple[Grid, int]:
    """The row near the top that names the most inputs, in the reading that makes it name most."""
    found, faults = [], []
    first: list[Row] = []
    for grid in grids:
        top: list[Row] = []
        try:
            for row in islice(grid.peek(), limits.ROWS_ABOVE_HEADER + 1):
                top.append(row)
        except FormwrightError as fault:  # perhaps only because this is the wrong delimiter
            faults.append(fault)
        first = top[:1] or first
        scores = [_score(cells, naming) for _, cells in top]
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
    score, grid, top, place = max(
        found, key=lambda each: (each[0][0], len(each[2][each[3]][1]) > 1)
    )
    for column in range(3):
        if _score([cell_at(cells, column) for _, cells in top], naming)[1] > score[0] == 1:
            raise FormwrightError(
                "its inputs are named down a column, and each needs a column of its own: transpose "
                "the table, so that each case is a row"
            )
    if grid.worksheet and len(grids) > 1:
        notify(
            f"Note: of {counted(len(grids), 'worksheet')}, only {quoted(grid.worksheet)} is read. "
            "--worksheet can name another."
        )
    return grid, top[place][0]


def _score(cells: list[Any], naming: Naming) -> tuple[int, int, int]:
    """How many inputs it names, how many of them not by a symbol, and how many words it has."""
    words = list({each for each in cells if isinstance(each, str) and re.search(r"[^\W\d]", each)})
    found = naming.read_row(words).values()
    by_name = len({each.field for each in found if not each.is_symbol})
    return (
        by_name if _has_number(cells) else len({each.field for each in found}),
        by_name,
        len(words),
    )


def _has_number(cells: Sequence[Any]) -> bool:
    """Beside a number, a letter is the label of a case and not a symbol."""
    return any(re.fullmatch(r"[-+]?[0-9][0-9.,]*", as_text(each).strip()) for each in cells)


def columns_sentence(headings: Sequence[str]) -> str:
    return f"Its columns are {listed(map(quoted, headings[:30]))}."


def _refuse_doubles(named: Mapping[int, Heading], headings: Sequence[str]) -> None:
    seen: dict[Field, int] = {}
    for place, (field, _, _) in named.items():
        if (first := seen.setdefault(field, place)) != place:
            raise FormwrightError(
                f"columns {first + 1} and {place + 1}, {quoted(headings[first])} and "
                f"{quoted(headings[place])}, both give {field.name}. Rename one of them."
            )


def _refuse_cut_headings(named: Mapping[int, Heading], headings: Sequence[str]) -> None:
    for place, (field, _, _) in named.items():
        after = "".join(headings[place + 1 : place + 2]).strip()
        if after and place + 1 not in named and fits(after, field):
            raise FormwrightError(
                f"{quoted(after)} heads a column of its own, but looks like the unit of "
                f"{field.name}. Write {field.name} [{after}]."
            )


def _tier(
    grid: Grid, row: Row, named: Mapping[int, Heading], header: list[Any], *, is_above: bool
) -> dict[int, str] | None:
    """The units by column, if this row beside the header holds units or symbols, and no case."""
    line, cells = row
    shared = {at: span[0] for span in grid.extras().merged_across.get(line, ()) for at in span}
    units, is_tier = {}, False
    for at, heading in enumerate(header):
        cell = cell_at(cells, shared.get(at, at))
        # A heading that is merged down over both rows turns up in this one as well.
        text = "" if cell == heading else tidy(as_text(cell))
        unit = unit_in(re.sub(r"^[(\[](.*)[)\]]$", r"\1", text))
        if at in named and text:
            field = named[at].field
            if re.match(r"[-+.,]?[0-9](?!/[^\W\d])", unit):
                return None
            again = None if fits(unit, field) else read_heading(text, [field])
            if again or (not fits(unit, field) and is_alias(text, field)):
                unit = " ".join(again.units if again else ())
                is_tier |= not _has_number(cells)
            elif is_above:  # where a title may be called "Line" or "(draft)"
                is_tier |= is_everyday(unit) and fits(unit, field)
            else:
                is_tier |= text[0] in "([" or fits(unit, field)
        if unit.strip("-"):
            units[at] = unit
    return units if is_tier else None


def with_units(layout: Layout, columns: list[Column]) -> Layout:
    """So that the output says of each column what the header's other rows or an option said."""
    units = layout.beside | {
        x.place: x.unit.name for x in columns if x.states_unit and not x.stated
    }
    headings = [
        f"{heading} [{units[at]}]" if units.get(at) and not split_heading(heading)[1] else heading
        for at, heading in enumerate(layout.headings)
    ]
    return replace(layout, columns=columns, header=headings)
