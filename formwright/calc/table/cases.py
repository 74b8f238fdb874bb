"""Turn a batch of rows into a kernel's arguments, with a reason for each row that will not do."""

from __future__ import annotations

import datetime
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, partial
from itertools import starmap
from typing import Any

from ...errors import FormwrightError
from ..arguments import looks_like_radians, radians_warning
from ..calculator import Calculator
from ..fields import DEFAULT_WORDS, Field
from ..messages import counted, quoted
from ..numbers import exact, nearest_float
from ..units import Unit, caution, read_unit
from .grid import Row, UnsavedFormula, as_text, is_blank
from .headings import unit_in
from .layout import Column, Layout
from .notation import Notation, split_cell
from .survey import Survey


class CaseReader:
    """``typed`` holds the values from the command line, which fill in what the table lacks."""

    def __init__(
        self,
        layout: Layout,
        survey: Survey,
        notation: Notation,
        calculator: Calculator,
        typed: Mapping[str, Any],
    ) -> None:
        self.layout, self.survey, self.notation = layout, survey, notation
        self.calculator, self.typed = calculator, typed
        self._defaulted: dict[Field, list[int]] = {}  # the first line, and how many
        self._radians: dict[Field, str] = {}
        self._units: dict[tuple[Field, Unit | None], None] = {}  # those met, in order
        self._has_list = False

    def read(self, rows: Sequence[Row]) -> tuple[dict[str, Any], dict[int, str]]:
        """The arguments, and the errors by place in the batch. Rows are brought to one width."""
        width, errors = self.survey.width, {}
        for place, (line, cells) in enumerate(rows):
            if line in self.survey.remarks:
                errors[place] = ""
            elif len(cells) != len(self.layout.header):
                if fault := width_fault(self.layout, self.survey, cells):
                    errors[place] = fault
            if len(cells) != width:
                cells[:] = (cells + [""] * width)[:width]
        columns = {
            each.field.name: self._column(each, rows, errors) for each in self.layout.columns
        }
        return {**self.typed, **columns}, errors

    def remarks(self) -> list[str]:
        """What the user should know, once every row has been read."""
        cautions = dict.fromkeys(filter(None, starmap(caution, self._units)))
        if any(each.field.sequence for each in self.layout.columns) and not self._has_list:
            cautions[
                "Warning: each row is a case of its own. For a row to each layer, use --layers."
            ] = None
        return (
            [*cautions]
            + [
                f"Note: {field.name} is empty in {counted(count, 'row')}, first on "
                f"{self.layout.grid.place(line)}, and is there {field.default_text} by default."
                for field, (line, count) in self._defaulted.items()
            ]
            + list(self._radians.values())
        )

    def _column(self, column: Column, rows: Sequence[Row], errors: dict[int, str]) -> Any:
        field = column.field
        cells = [each[column.place] for _, each in rows]
        is_numeric = not (field.options or field.sequence or self.calculator.digits)
        if is_numeric and (decimals := self.notation.read_simple(cells)):
            values: list[Any] = _converted(decimals, column)
            self._units[field, column.unit if column.states_unit else None] = None
        else:
            values = self._one_by_one(column, rows, errors)
        if field.is_angle and not column.states_unit and field not in self._radians:
            self._look_for_radians(field, values, cells, rows)
        return self.calculator.column(field, values)

    def _one_by_one(self, column: Column, rows: Sequence[Row], errors: dict[int, str]) -> list[Any]:
        values: list[Any] = []
        # By type as well, since TRUE equals 1 and a formula is text.
        value_of = lru_cache(maxsize=None, typed=True)(partial(self._value, column))
        for place, (line, cells) in enumerate(rows):
            cell = cells[column.place]
            if line in self.survey.remarks:
                values.append(None)
                continue
            try:
                values.append(self._fill(column.field, line) if is_blank(cell) else value_of(cell))
            except FormwrightError as error:
                errors.setdefault(place, str(error))
                values.append(None)
        return values

    def _fill(self, field: Field, line: int) -> Any:
        if field.name in self.typed:
            return self.typed[field.name]
        if not field.optional:
            raise FormwrightError(f"{field.name} is empty")
        self._defaulted.setdefault(field, [line, 0])[1] += 1
        return self._default(field)

    def _default(self, field: Field) -> Any:
        if self.calculator.digits and isinstance(field.default, float):
            return Fraction(Decimal(repr(field.default)))
        return field.default

    def _value(self, column: Column, cell: Any) -> Any:
        field = column.field
        _refuse_unsaved(cell, field)
        text = as_text(cell).strip()
        if (
            field.optional
            and text.casefold() in DEFAULT_WORDS
            and text.casefold() not in field.options
        ):
            return self._default(field)
        if field.options:
            return field.option(text)
        if (
            field.sequence
            and type(cell) is str
            and (items := self.notation.items(text, field.name))
        ):
            self._has_list = True
            return tuple(self._number(column, each) for each in items)
        return self._number(column, cell)

    def _number(self, column: Column, cell: Any) -> Any:
        field = column.field
        text, unit_name = cell_number(cell, column, self.notation)
        unit = read_unit(unit_name, field) if unit_name else column.unit
        self._units[field, unit if unit_name or column.states_unit else None] = None
        if type(cell) is float and not (unit.converts or self.calculator.digits):
            return cell
        ratio = unit.convert(*exact(text, field.name).as_integer_ratio())
        return Fraction(*ratio) if self.calculator.digits else nearest_float(*ratio, field.name)

    def _look_for_radians(
        self, field: Field, values: list[Any], cells: list[Any], rows: Sequence[Row]
    ) -> None:
        for place, value in enumerate(values):
            value = max(value) if isinstance(value, tuple) else value
            # A cell that states its own unit ends in a letter or a sign.
            if (
                value
                and looks_like_radians(value)
                and as_text(cells[place]).strip(" ]")[-1:].isdigit()
            ):
                where = f"on {self.layout.grid.place(rows[place][0])}, {field.name}"
                remedy = f"head the column {field.stem} [rad]"
                self._radians[field] = radians_warning(where, float(value), remedy)
                return


def cell_number(cell: Any, column: Column, notation: Notation) -> tuple[str, str]:
    """A cell as a plain decimal, and the name of its unit if it has one."""
    name = column.field.name
    _refuse_unsaved(cell, column.field)
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise FormwrightError(f"{name} is the date or time {as_text(cell)}, not a number")
    parts = None if isinstance(cell, str) else split_cell(cell)
    number, words = parts or notation.read(as_text(cell).strip(), name)
    return number, words and column.own_unit(cell, unit_in(words))


def _refuse_unsaved(cell: Any, field: Field) -> None:
    if isinstance(cell, UnsavedFormula):
        raise FormwrightError(
            f"{field.name} is the formula {quoted(cell)}, with no saved value: open the "
            "workbook in a spreadsheet and save it"
        )


def width_fault(layout: Layout, survey: Survey, cells: list[Any]) -> str:
    """A cell too many or too few may have shifted the others into the wrong columns."""
    width = len(layout.header)
    fault = f"it has {counted(len(cells), 'cell')}, but the header has {width}"
    if layout.grid.worksheet:
        return ""
    if len(cells) <= width:
        return fault if any(each.place >= len(cells) for each in layout.columns) else ""
    ends_in_input = any(each.place == width - 1 for each in layout.columns)
    extra = [as_text(each) for each in cells[width:] if not is_blank(each)]
    hint = " (is a comma in a number or a text not in quotes?)" * (layout.delimiter == ",")
    if extra:
        # Words may stand beside a table: after an empty cell, or after one that must be a number.
        if is_blank(cells[width]) or (ends_in_input and not any(map(split_cell, extra))):
            return ""
        return f"{fault}; left over: {', '.join(map(repr, extra))}{hint}"
    # An empty cell at the end is harmless, unless a number was cut in two and pushed it there.
    ends_in_need = any(e.place == width - 1 and not e.field.optional for e in layout.columns)
    is_pushed = hint and not ends_in_need and re.fullmatch(r"[-0-9. ]+", cells[width - 1])
    return fault + hint if is_pushed and not survey.all_rows_trail else ""


def _converted(decimals: Sequence[str], column: Column) -> list[float]:
    """Rounded once, as a typed value is, so that a row and a command give the same number."""
    if not column.unit.converts:
        return list(map(float, decimals))
    ratios = (column.unit.convert(*Decimal(each).as_integer_ratio()) for each in decimals)
    return [nearest_float(*ratio, column.field.name) for ratio in ratios]
