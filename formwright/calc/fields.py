"""A kernel's inputs and outputs, and how the names that people type are matched to them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, TypeVar

from ..catalogue import KernelInfo, suggestion
from ..errors import FormwrightError
from ..expressions.dimensions import default_unit
from .messages import listed, quoted

T = TypeVar("T")

DEFAULT_WORDS = ("default", "none")
"""What may be typed for an optional input to leave it to its default."""
_DIFFERENCE = re.compile(
    r"\b(changes?|differen(ce|tial)|rise|drop|fall|(in|de)cre(ase|ment)|range|delta|excess|amplitude"
    r"|swing|variation|lmtd)\b|^d ?t\b|^deltat\b|\N{GREEK SMALL LETTER DELTA}"
)
_CLAUSE = re.compile(r"\b(?:after|before|during|at|for|when|with|that|which|from)\b")


def plain(text: str) -> str:
    """Without case, spacing or punctuation, so that "Unit Weight" matches ``unit_weight``."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


@dataclass(frozen=True)
class Field:
    """One input or output."""

    name: str
    meaning: str
    latex: str
    allowed: str
    dimension: str = "1"
    unit: str = ""
    options: tuple[str, ...] = ()
    integer: bool = False
    downward: bool = False
    optional: bool = False
    default: float | str | None = None
    """None if there is no default, or if it is a formula."""
    default_formula: str = ""
    """Empty if it is in terms that only the derivation explains."""
    default_latex: str = ""
    default_value: str = ""
    """What the formula comes to in the cases at hand, if that is known."""
    states_unit: bool = False
    """Whether the formula is for that unit alone."""
    sequence: str = ""
    """For an input that is a list, its length, such as ``n + 1``."""
    field: str = ""
    index: tuple[int, ...] = ()
    """For an entry of a vector or a matrix, the name of the whole and its place there."""

    @property
    def default_unit(self) -> str:
        return default_unit(self.dimension)

    @property
    def is_difference(self) -> bool:
        """Whether a temperature is a difference of two, as its unit, name or meaning may say."""
        subject = _CLAUSE.split(self.meaning.casefold())[0]
        words = f"{self.name} {self.unit}".replace("_", " ").casefold()
        return bool(_DIFFERENCE.search(f"{words} {subject}"))

    @property
    def is_angle(self) -> bool:
        return self.dimension == "angle"

    @property
    def stem(self) -> str:
        """The name, less the ``_deg`` of an angle."""
        return self.name.removesuffix("_deg")

    @property
    def default_text(self) -> str:
        if isinstance(self.default, float):
            return f"{self.default:.15g} {self.unit}".rstrip()
        if self.default_value:
            return f"{self.default_value} {self.unit}".rstrip() + " from its formula"
        return self.default or self.default_formula or "from its formula"

    def option(self, text: str) -> str:
        """The option that the text spells, in any case and spacing."""
        found = [each for each in self.options if plain(each) == plain(text)]
        if text in self.options or len(found) == 1:
            return text if text in self.options else found[0]
        raise FormwrightError(
            f"{self.name} is {quoted(text)}, but it must be {listed(self.options, 'or')}."
            + suggestion(text, self.options)
        )


def _field(record: dict[str, Any]) -> Field:
    known = {name: record[name] for name in Field.__dataclass_fields__ if name in record}
    more: dict[str, Any] = {
        "options": tuple(record.get("options", ())),
        "index": tuple(record.get("index", ())),
        "optional": "default" in record,
    }
    return Field(**(known | more))


def defaults_sentence(fields: Sequence[Field]) -> str:
    return f"By default, {listed(f'{each.name} is {each.default_text}' for each in fields)}."


def inputs_of(kernel: KernelInfo) -> list[Field]:
    fields = list(map(_field, kernel.record["inputs"]))
    # A formula spells a keyword such as lambda without its underscore.
    known = {"pi", *(each.name.removesuffix("_") for each in fields)}
    return [
        each
        if known.issuperset(re.findall(r"[^\W\d]\w*+(?!\()", each.default_formula))
        else replace(each, default_formula="")
        for each in fields
    ]


def outputs_of(kernel: KernelInfo) -> list[Field]:
    return list(map(_field, kernel.record["outputs"]))


def states_units(kernel: KernelInfo) -> bool:
    """Whether its formulas hold only for numbers in the units that it gives."""
    fields = (*inputs_of(kernel), *outputs_of(kernel))
    return any(each.states_unit and each.dimension not in ("1", "angle") for each in fields)


def by_result(
    outputs: Sequence[Field], values: Iterable[T]
) -> Iterator[tuple[Field, list[list[T]]]]:
    """Each result as a whole, and the rows of its values. A single number is one row of one."""
    for _, group in groupby(zip(outputs, values, strict=True), lambda x: x[0].field or x[0].name):
        entries = list(group)
        first = entries[0][0]
        rows = [
            [value for _, value in row] for _, row in groupby(entries, lambda x: x[0].index[:1])
        ]
        yield replace(first, name=first.field or first.name), rows


def match_field(name: str, fields: Sequence[Field]) -> Field | None:
    """The one field of that name. Case and ``_deg`` count only if they tell two fields apart."""
    key = plain(name)
    for found in (
        [each for each in fields if each.name == name.strip()],
        [each for each in fields if plain(each.name) == key],
        [each for each in fields if plain(each.stem) == key],
    ):
        if len(found) == 1:
            return found[0]
    return None


def find_field(name: str, fields: Sequence[Field], owner: str, role: str) -> Field:
    """As ``match_field``, or else an error that says what ``owner`` has in that ``role``."""
    found = match_field(name, fields)
    if found is None:
        names = [each.name for each in fields]
        raise FormwrightError(
            f"{owner} has no {role} {quoted(name)}.{suggestion(name, names)} It has "
            f"{listed(names)}."
        )
    return found
