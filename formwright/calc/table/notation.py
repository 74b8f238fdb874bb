"""Numbers with a decimal point or a decimal comma, with or without thousands separators."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

from ...errors import FormwrightError
from .. import limits
from ..lists import list_items
from ..messages import quoted
from ..numbers import check_length, with_hyphens
from .grid import Shown
from .headings import tidy
from .layout import Layout

MARKS = {"point": ".", "comma": ","}

_GAPS = " '\N{RIGHT SINGLE QUOTATION MARK}\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}"
# As an East Asian keyboard types them. NFKC would also turn 10² into 102.
_FULL_WIDTH = {ord(each) + 0xFEE0: each for each in "0123456789+-.,"}
_CELL = re.compile(
    rf"'?([+-]?)((?:[0-9.,]|(?<=[0-9])[{_GAPS}](?=[0-9]{{3}}))+)([eE][+-]?[0-9]+)?\s*(.*)",
    re.DOTALL,
)
_UNGROUPED = {mark: re.compile(rf"[0-9]+[{mark}]?[0-9]*|[{mark}][0-9]+") for mark in ".,"}
_GROUPED = {
    # Thousands, or the Indian 1,25,000.
    ".": re.compile(
        rf"(?:[1-9][0-9]{{0,2}}(?:[,{_GAPS}][0-9]{{3}})+|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}})"
        r"(?:\.[0-9]*)?"
    ),
    ",": re.compile(rf"[1-9][0-9]{{0,2}}(?:[.{_GAPS}][0-9]{{3}})+(?:,[0-9]*)?"),
}
_SIMPLE = r" *+-?+[0-9]{1,30}+(?:\.[0-9]{1,30}+)?+(?:[eE][+-]?+[0-9]{1,2}+)?+ *+"
_SIMPLE_COLUMN = re.compile(rf"{_SIMPLE}(?:\n{_SIMPLE})*+")
_FEET_AND_INCHES = re.compile(
    r"""(-?)([0-9]{1,6}) ?(?:'|ft\.?|feet|foot)[ ,-]*([0-9]{1,2}(?:\.[0-9]{1,9})?(?![0-9/]))?"""
    r"""[ -]?(?:([0-9]{1,2})[/\N{FRACTION SLASH}](2|4|8|16|32|64))? ?(?:"|in\.?|inch|inches)""",
    re.IGNORECASE,
)
_COULD_BE_THOUSANDS = re.compile(r"^ *-?[1-9][0-9]{0,2}\.[0-9]{3} *$", re.MULTILINE)


def _readings(text: str) -> tuple[dict[str, str], str]:
    """The plain decimal that the text is under each decimal mark that fits, and what follows it."""
    found = _CELL.fullmatch(with_hyphens(text.strip()).translate(_FULL_WIDTH))
    if not found:
        return {}, ""
    sign, digits, exponent, rest = found.groups("")
    readings = {
        mark: sign + re.sub(rf"[^0-9{mark}]", "", digits).replace(mark, ".") + exponent
        for mark in ".,"
        if _UNGROUPED[mark].fullmatch(digits) or (not exponent and _GROUPED[mark].fullmatch(digits))
    }
    return readings, rest


def split_cell(cell: Any) -> tuple[str, str] | None:
    """A number that the cell can be read as, and the words after it."""
    if isinstance(cell, Shown):
        return cell.number, cell.words
    if type(cell) in (int, float):
        return (repr(cell), "") if cell - cell == 0 else None
    if type(cell) is not str or len(cell) > limits.NUMBER_LENGTH:
        return None
    if inches := _in_inches(cell):
        return inches, "in"
    readings, rest = _readings(cell)
    return (next(iter(readings.values())), rest) if readings else None


def _in_inches(text: str) -> str:
    """For feet and inches, as in 10'-6 1/2" or 10 ft 6 in. Empty for anything else."""
    found = not text[-1:].isdigit() and _FEET_AND_INCHES.fullmatch(tidy(text))
    if not found or not (found[3] or found[4]):
        return ""
    inches = Decimal(found[3] or 0) + Decimal(found[4] or 0) / Decimal(found[5] or 1)
    return f"{found[1]}{12 * int(found[2]) + inches}" if inches < 12 else ""


class Notation:
    """Reads the numbers of one table. It searches the table for clues only if it has to."""

    def __init__(self, layout: Layout, stated: str | None, *, has_lists: bool = True) -> None:
        self.layout, self._stated = layout, stated
        self._has_lists = has_lists

    @cached_property
    def clues(self) -> set[str]:
        """The decimal marks for which some input cell leaves no doubt."""
        if self._stated:
            return {self._stated}
        if self.layout.delimiter == "," and not self.layout.grid.has_quotes():
            return {"."}
        numeric = [each for each in self.layout.columns if not each.field.options]
        places = [each.place for each in numeric if not (each.field.sequence and self._has_lists)]
        found: set[str] = set()
        for _, cells in self.layout.rows():
            for place in places:
                cell = cells[place] if place < len(cells) else None
                if not isinstance(cell, str):
                    continue
                marks = "." * cell.count(".") + "," * cell.count(",")
                if marks and marks not in found and len(cell) < 100:
                    readings, _ = _readings(cell)
                    found.update(readings if len(readings) == 1 else ())
        return found

    @property
    def writes_commas(self) -> bool:
        """Whether the table's owner would expect decimal commas back."""
        if self.layout.delimiter == ";":
            return "." not in self.clues
        return self.layout.delimiter == "\t" and self.clues == {","}

    def _mark_of(self, text: str) -> str | None:
        """The decimal mark for a number such as 1,250 or 1.250, if there is a clue to it."""
        if len(self.clues) == 1:
            return next(iter(self.clues))
        # Where commas part the cells, and no cell has a decimal comma, a point is a decimal point.
        is_english = self.layout.delimiter in (",", "|", "") and not self.layout.grid.worksheet
        return "." if is_english and not self.clues and "," not in text else None

    def read(self, text: str, name: str) -> tuple[str, str]:
        """A cell as a plain decimal and the name of its unit."""
        check_length(text, name)
        if inches := _in_inches(text):
            return inches, "in"
        readings, rest = _readings(text)
        if not readings or re.match(r"[-+*/^_(:0-9]", rest):
            raise FormwrightError(f"{name} is {quoted(text)}, which is not a number")
        if self._stated and self._stated not in readings:
            raise FormwrightError(f"{name} is {quoted(text)}, which does not fit --decimal")
        if len(set(readings.values())) == 1:
            return readings.popitem()[1], rest
        if mark := self._mark_of(text):
            return readings[mark], rest
        small, large = sorted(readings.values(), key=len, reverse=True)
        why = (
            "the table has both decimal marks" if self.clues else "nothing else in the table tells"
        )
        raise FormwrightError(
            f"{name} is {quoted(text)}, which is ambiguous: it could be {float(small):g} or "
            f"{large}, and {why}. Pass --decimal point or --decimal comma"
        )

    def items(self, text: str, name: str) -> list[str] | None:
        """The items of a cell that holds a list. A comma parts them only if it is no decimal mark."""
        items = list_items(text, name, at_commas="," not in self.clues)
        readings, rest = _readings(text)
        if items and readings and not re.search("[;,0-9]", rest):
            if (
                "." in readings
                or " " in text[: len(text) - len(rest)].strip()
                or not self._mark_of(".")
            ):
                raise FormwrightError(
                    f"{name} is {quoted(text)}, which could be a list or one number. Put a list in "
                    "square brackets, and write a number with no separator but a decimal point"
                )
        return items

    def read_simple(self, cells: Sequence[Any]) -> list[str] | None:
        """A whole column as plain decimals, if each cell is a simple one. It is many times faster."""
        if self.layout.grid.worksheet:
            are_numbers = set(map(type, cells)) <= {int, float} and all(map(math.isfinite, cells))
            return list(map(repr, cells)) if are_numbers else None
        text = "\n".join(cells)
        if "," in text:
            if "." in text or self.clues != {","}:
                return None
            text = text.replace(",", ".")
        elif "." in text and (self._stated == "," or _COULD_BE_THOUSANDS.search(text)):
            if self._mark_of(".") != ".":
                return None
        if text.count("\n") >= len(cells) or not _SIMPLE_COLUMN.fullmatch(text):
            return None
        return text.split("\n")

    def as_number(self, text: str) -> float | str:
        """The cell as a float if it is a bare number that a float can hold, or else as it is."""
        try:
            decimal, rest = self.read(text, "")
        except FormwrightError:
            return text
        is_held = len(decimal) < 25 and not re.search(r"[eE][+-]?[0-9]{3}", decimal)
        return float(decimal) if is_held and not rest else text
