"""The one rule for units: a bare number is in the default unit only if nothing suggests another.

What stands in the place of a unit must be understood. What merely may be one stops the run.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...errors import FormwrightError
from ..fields import Field
from ..messages import Notify, listed, quoted
from ..units import Unit, fits, read_unit
from .grid import Shown, as_text
from .headings import unit_in
from .hints import differs, is_customary, mentions
from .layout import Column, Layout, with_units
from .notation import split_cell
from .survey import Hint, Survey

_ALIKE = 5  # numbers within this factor of each other may well be in one unit
_IN_WORDS = {"'": "ft", '"': "inches", "in": "inches", "°": "deg"}


class _Doubt(FormwrightError):
    """Why the unit of a column is not certain."""


def settled(layout: Layout, survey: Survey, told: Mapping[Field, str], notify: Notify) -> Layout:
    """With each column's unit. ``told`` holds those that the user has stated."""
    if absent := [each.name for each in told if each not in [x.field for x in layout.columns]]:
        raise FormwrightError(f"--column-unit names {absent[0]}, which has no column")
    columns, doubts = [], {}
    for column in layout.columns:
        try:
            if column.field in told:
                unit = read_unit(told[column.field], column.field)
                columns.append(replace(column, unit=unit, states_unit=True, is_told=True))
            elif column.field.options:
                columns.append(column)
            else:
                columns.append(_stated(column))
                _check(columns[-1], layout, survey, notify)
        except _Doubt as doubt:
            doubts[column.field] = str(doubt)
    if doubts:
        options = " ".join(f"--column-unit {each.name}=UNIT" for each in doubts)
        raise FormwrightError(
            "\n  ".join(["a unit is not certain:", *doubts.values()])
            + f"\nState it in the heading, as in depth [ft], or pass {options}."
        )
    notify(f"Read {listed(_source(each, survey) for each in columns)}.")
    return with_units(layout, columns)


def _stated(column: Column) -> Column:
    try:
        units = [read_unit(each, column.field) for each in column.stated]
    except FormwrightError as error:
        raise _Doubt(f"in the heading {quoted(column.heading)}, {error}") from None
    for other in column.stated[1:]:
        if differs(other, column.field, column.stated[0]):
            raise _Doubt(f"{quoted(column.heading)} has another unit, {quoted(other)}, beside it")
    return replace(
        column, unit=units[0] if units else Unit(column.field.unit), states_unit=bool(units)
    )


def _check(column: Column, layout: Layout, survey: Survey, notify: Notify) -> None:
    field, kinds = column.field, survey.kinds.get(column.place, {})
    name = f"{quoted(column.heading)} has " + (
        f"the unit {column.unit.name}" if column.states_unit else "no unit"
    )
    for words, (line, cell) in kinds.items():
        if isinstance(cell, Shown) and words != "%":
            is_clear = fits(unit := unit_in(words), field)
            if not is_clear or (column.states_unit and differs(unit, field, column.unit.name)):
                where = layout.grid.place(line)
                raise _Doubt(f"{name}, but the number format on {where} shows {quoted(words)}")
    if "" not in kinds:
        return
    for hint in _hints(column, layout, survey):
        raise _Doubt(f"{name}, but it says {quoted(hint.unit)} {hint.where}")
    for words, (line, cell) in () if column.states_unit else kinds.items():
        if differs(unit_in(words), field) and not (isinstance(cell, Shown) and words == "%"):
            sentence = (
                f"{name}, but its cell on {layout.grid.place(line)} is {quoted(as_text(cell))}"
            )
            if not _is_exception(cell, kinds, field):
                raise _Doubt(sentence)
            notify(f"Warning: {sentence}. Its bare numbers are taken in the default unit.")


def _hints(column: Column, layout: Layout, survey: Survey) -> Iterator[Hint]:
    """Those that speak against the unit which its bare numbers would get."""
    field = column.field
    own = (Hint(x, "in that heading") for x in mentions(column.heading, is_about_table=True))
    explained = {unit.casefold() for each in layout.columns for unit in each.stated}
    for hint in sorted((*own, *survey.hints.values()), key=lambda each: each.place is None):
        if hint.place in (None, column.place) and (hint.is_binding or not column.states_unit):
            # Where one column is in feet with no heading to say so, the others are not in kN.
            is_foreign = is_customary(hint.unit) and hint.unit.casefold() not in explained
            is_sized = field.unit and not field.is_angle and not is_customary(column.unit.name)
            if differs(hint.unit, field, column.unit.name) or (
                is_foreign and is_sized and not column.states_unit
            ):
                yield hint


def _is_exception(cell: object, kinds: Mapping[str, tuple[int, object]], field: Field) -> bool:
    """Whether it has a unit because it is unlike the bare numbers, as 1.25 km is below 10."""
    (bare, _), (number, words) = (split_cell(x) or ("", "") for x in (kinds[""][1], cell))
    if next(iter(kinds)) or not bare or not fits(unit := unit_in(words), field):
        return False
    found = read_unit(unit, field)
    is_decimal = not found.offset and math.isclose((math.log10(found.factor) + 0.5) % 1, 0.5)
    low, high = sorted(abs(float(each)) for each in (bare, number))
    return is_decimal and high > _ALIKE * low > 0


def _source(column: Column, survey: Survey) -> str:
    """Which column gives the input, and the units of its numbers."""
    units = [column.unit.name] if column.is_told else []
    for words, (_, cell) in (survey.kinds.get(column.place) or {"": (0, "")}).items():
        if not words:
            is_default = column.unit.name and not column.states_unit
            units.append(column.unit.name + " (by default)" * bool(is_default))
        elif fits(unit_in(words), column.field):
            units.append(column.own_unit(cell, unit_in(words)))
    names = dict.fromkeys(_IN_WORDS.get(each, each) for each in units if each)
    source = f"{column.field.name} from {quoted(' '.join(column.heading.split()))}"
    return f"{source} in {' or '.join(names)}" if names else source
