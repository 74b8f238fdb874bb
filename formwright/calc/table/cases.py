"""Turn a batch of rows into a kernel's arguments, with a reason for each row that will not do."""

from __future__ import annotations

import datetime
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from typing import Any

from ...errors import FormwrightError
from ..arguments import looks_like_radians, radians_warning
from ..calculator import Calculator
from ..fields import DEFAULT_WORDS, Field
from ..messages import counted, quoted
from ..numbers import exact, nearest_float
from ..units import read_unit
from .grid import Row, as_text, is_blank
from .layout import Column, Layout, Naming
from .notation import Notation
from .workbook import UnsavedFormula


class CaseReader:
    """``typed`` holds the values from the command line, which fill in what the table lacks."""

    def __init__(
        self,
        layout: Layout,
        naming: Naming,
        notation: Notation,
        calculator: Calculator,
        typed: Mapping[str, Any],
    ) -> None:
        self.layout, self.naming, self.notation = layout, naming, notation
        self.calculator, self.typed = calculator, typed
        self._defaulted: dict[Field, list[int]] = {}  # the first line, and how many
        self._radians: dict[Field, str] = {}

    def read(self, rows: Sequence[Row]) -> tuple[dict[str, Any], dict[int, str]]:
        """The arguments, and the errors by place in the batch. Rows are cut to the header's width."""
        width = len(self.layout.header)
        errors: dict[int, str] = {}
        for place, (_, cells) in enumerate(rows):
            if len(cells) != width:
                if fault := self._wrong_width(cells):
                    errors[place] = fault
                cells[:] = (cells + [""] * width)[:width]
        columns = {
            each.field.name: self._column(each, rows, errors) for each in self.layout.columns
        }
        for place in errors:
            self._refuse_second_header(rows[place])
        return {**self.typed, **columns}, errors

    def remarks(self) -> list[str]:
        """What the user should know, once every row has been read."""
        return [
            f"Note: {field.name} is empty in {counted(count, 'row')}, first on "
            f"{self.layout.grid.place(line)}, and is there {field.default_text} by default."
            for field, (line, count) in self._defaulted.items()
        ] + list(self._radians.values())

    def _wrong_width(self, cells: list[Any]) -> str:
        """A cell too many or too few may have shifted the others into the wrong columns."""
        layout, width = self.layout, len(self.layout.header)
        fault = f"it has {counted(len(cells), 'cell')}, but the header has {width}"
        if len(cells) < width:
            lacks_input = any(each.place >= len(cells) for each in layout.columns)
            return fault if lacks_input and not layout.grid.worksheet else ""
        extra = [as_text(each) for each in cells[width:] if not is_blank(each)]
        hint = " (is a comma in a number or a text not in quotes?)" * (layout.delimiter == ",")
        if extra:
            return f"{fault}; left over: {', '.join(map(repr, extra))}{hint}"
        # An empty cell at the end is harmless, unless a number was cut in two and pushed it there.
        ends_in_need = any(e.place == width - 1 and not e.field.optional for e in layout.columns)
        is_pushed = hint and not ends_in_need and re.fullmatch(r"[-0-9. ]+", cells[width - 1])
        return fault + hint if is_pushed and not self._all_rows_trail else ""

    @cached_property
    def _all_rows_trail(self) -> bool:
        """Whether every row ends in a delimiter, as some programs write them."""
        return all(len(cells) > len(self.layout.header) for _, cells in self.layout.rows())

    def _refuse_second_header(self, row: Row) -> None:
        """Under a header with other units or another order, every later row would be misread."""
        line, cells = row
        if any(re.match(r"\s*[-+.,]?[0-9]", as_text(cells[e.place])) for e in self.layout.columns):
            return
        named = sum(bool(self.naming.read(cell)) for cell in cells)
        if named >= min(2, len(self.layout.columns)) and cells != self.layout.header:
            raise FormwrightError(
                f"{self.layout.grid.place(line)} is a second header, unlike the first. "
                "Put each table in a file of its own."
            )

    def _column(self, column: Column, rows: Sequence[Row], errors: dict[int, str]) -> Any:
        field = column.field
        cells = [each[column.place] for _, each in rows]
        is_numeric = not (field.options or self.calculator.digits)
        if is_numeric and (decimals := self.notation.read_simple(cells)):
            values: list[Any] = _converted(decimals, column)
        else:
            values = self._one_by_one(column, rows, errors)
        if field.is_angle and not column.states_unit and field not in self._radians:
            self._look_for_radians(field, values, cells, rows)
        return self.calculator.column(field, values)

    def _one_by_one(self, column: Column, rows: Sequence[Row], errors: dict[int, str]) -> list[Any]:
        values = []
        # By type as well, since TRUE equals 1 and a formula is text.
        value_of = lru_cache(maxsize=None, typed=True)(partial(self._value, column))
        for place, (line, cells) in enumerate(rows):
            cell = cells[column.place]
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
        field, unit = column.field, column.unit
        if isinstance(cell, UnsavedFormula):
            raise FormwrightError(
                f"{field.name} is the formula {quoted(cell)}, with no saved value: open the "
                "workbook in a spreadsheet and save it"
            )
        text = as_text(cell).strip()
        if (
            field.optional
            and text.casefold() in DEFAULT_WORDS
            and text.casefold() not in field.options
        ):
            return self._default(field)
        if field.options:
            return field.option(text)
        if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
            raise FormwrightError(f"{field.name} is the date or time {text}, not a number")
        if type(cell) not in (int, float) or text.endswith(("inf", "nan")):
            text, unit_name = self.notation.read(text, field.name)
            if unit_name:
                unit = read_unit(unit_name, field)
        elif type(cell) is float and unit.factor == 1 and not self.calculator.digits:
            return cell
        value = exact(text, field.name) * unit.factor
        return (
            value
            if self.calculator.digits
            else nearest_float(*value.as_integer_ratio(), field.name)
        )

    def _look_for_radians(
        self, field: Field, values: list[Any], cells: list[Any], rows: Sequence[Row]
    ) -> None:
        for place, value in enumerate(values):
            # A cell that states its own unit ends in a letter or a sign.
            if value and looks_like_radians(value) and as_text(cells[place]).strip()[-1:].isdigit():
                where = f"on {self.layout.grid.place(rows[place][0])}, {field.name}"
                remedy = f"head the column {field.stem} [rad]"
                self._radians[field] = radians_warning(where, float(value), remedy)
                return


def _converted(decimals: Sequence[str], column: Column) -> list[float]:
    """Rounded once, as a typed value is, so that a row and a command give the same number."""
    if column.unit.factor == 1:
        return list(map(float, decimals))
    over, under = column.unit.factor.as_integer_ratio()
    ratios = (Decimal(each).as_integer_ratio() for each in decimals)
    return [nearest_float(a * over, b * under, column.field.name) for a, b in ratios]
