"""A paper's equations and figures as printed, each beside what a derivation gives for it."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import sympy as sp

from ..errors import DerivationError, Place, calling_place
from ..expressions.kernels import Kernel
from ..expressions.nodes import exact as exact_expression
from ..expressions.nodes import variables
from .floats import doubts, readings_in
from .modules import Ranges, exact_ranges
from .watching import take_numbers


@dataclass(frozen=True)
class Entry:
    label: str
    kind: Literal["equation", "statement", "figure", "definition", "not-checkable"]
    note: str
    printed: tuple[Any, ...] = ()
    derived: tuple[Any, ...] = ()
    over: Ranges = field(default_factory=dict)
    exact: bool = False
    place: Place = field(default_factory=calling_place)


def _several(parts: Any) -> Sequence[Any]:
    return parts if isinstance(parts, list | tuple) else [parts]


def _with_doubts(note: str, *given: Any) -> str:
    found = doubts(readings_in(*given), take_numbers())
    return " ".join([note, *(f"{each[0].upper()}{each[1:]}." for each in found)]).lstrip()


@dataclass(frozen=True, eq=False)
class Paper:
    """The transcription of one paper. Whether an entry agrees is computed, never declared.

    Each method takes the entry's label as printed, such as ``"65b"`` or ``"Table 2"``. Where one
    label covers several things, ``printed`` and ``derived`` are lists of equal length.
    """

    key: str
    citation: str
    entries: dict[str, Entry] = field(default_factory=dict, init=False, repr=False)
    formulas: dict[Kernel, Mapping[str, Any]] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]*", self.key):
            raise DerivationError(
                f"a paper's key holds letters, digits and hyphens, unlike {self.key!r}"
            )

    def equation(
        self,
        label: str,
        printed: Any,
        derived: Any,
        *,
        over: Ranges | None = None,
        exact: bool = True,
        note: str = "",
    ) -> None:
        """A printed expression that should equal a derived one, over ranges as in a claim.

        A proof is tried first, unless ``exact=False``, and then a check at high precision.
        """
        sides = (tuple(map(exact_expression, _several(side))) for side in (printed, derived))
        note = _with_doubts(note, printed, derived, over)
        self._add(
            Entry(label, "equation", note, next(sides), next(sides), exact_ranges(over), exact)
        )

    def statement(
        self,
        label: str,
        condition: Any,
        *,
        over: Ranges | None = None,
        exact: bool = True,
        note: str = "",
    ) -> None:
        """A printed inequality, with derived expressions put in for its symbols."""
        conditions = tuple(map(exact_expression, _several(condition)))
        self._add(
            Entry(
                label,
                "statement",
                _with_doubts(note, condition, over),
                conditions,
                (sp.true,) * len(conditions),
                exact_ranges(over),
                exact,
            )
        )

    def figure(
        self, label: str, printed: str | Sequence[str], derived: Any, *, note: str = ""
    ) -> None:
        """A number as printed, which agrees if the derived one rounds or truncates to it."""
        if not all(isinstance(text, str) for text in _several(printed)):
            raise DerivationError(
                f"give the figure of {label} as a string, with the digits as printed"
            )
        self._add(
            Entry(
                label,
                "figure",
                _with_doubts(note, derived),
                tuple(_several(printed)),
                tuple(map(exact_expression, _several(derived))),
            )
        )

    def definition(self, label: str, note: str) -> None:
        """A premise or a piece of notation, which there is nothing to compare with."""
        self._add(Entry(label, "definition", note))

    def not_checkable(self, label: str, reason: str) -> None:
        self._add(Entry(label, "not-checkable", reason))

    def formula(self, kernel: Kernel, **outputs: Any) -> None:
        """Printed forms of a kernel's outputs, in its inputs.

        ``formwright precision`` shows their error in plain float64 beside the kernel's.
        """
        forms = {name: exact_expression(form) for name, form in outputs.items()}
        used = {symbol.name for form in forms.values() for symbol in variables(form)}
        strangers = (used - set(map(str, kernel.inputs))) | (
            set(forms) - set(map(str, kernel.outputs))
        )
        if strangers:
            raise DerivationError(f"{kernel.full_name} has no {', '.join(sorted(strangers))}")
        self.formulas[kernel] = forms

    def _add(self, entry: Entry) -> None:
        if entry.label in self.entries:
            raise DerivationError(f"{self.key} already has an entry {entry.label}")
        if len(entry.printed) != len(entry.derived):
            raise DerivationError(
                f"entry {entry.label} needs as many derived parts as printed ones"
            )
        self.entries[entry.label] = entry
