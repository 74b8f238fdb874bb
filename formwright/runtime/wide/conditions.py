"""Conditions on a block of rows, which Python's ``if``, ``and``, ``or`` and ``not`` can test."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np


class Unknown(Exception):
    """Nothing can be said of any row that is being worked."""


class Split(Exception):
    """The rows must be worked again in ``parts``. A row that is in no part is unknown."""

    def __init__(self, *parts: Any) -> None:
        self.size = parts[0].size
        self.parts = [rows for rows in map(np.flatnonzero, parts) if rows.size]


@dataclass(frozen=True)
class Condition:
    """Where it certainly holds, and where it certainly fails."""

    holds: Any
    fails: Any

    def __bool__(self) -> bool:
        holding, failing = np.count_nonzero(self.holds), np.count_nonzero(self.fails)
        if not holding + failing:
            raise Unknown
        if self.holds.size not in (holding, failing):
            raise Split(self.holds, self.fails)
        return bool(holding)

    def __getitem__(self, rows: Any) -> Condition:
        return Condition(self.holds[rows], self.fails[rows]) if self.holds.ndim else self


@dataclass(frozen=True, eq=False)
class Words:
    """A choice that differs from row to row."""

    words: Any

    def __eq__(self, other: object) -> Any:
        return rows_where(self.words == (other.words if isinstance(other, Words) else other))

    def __ne__(self, other: object) -> Any:
        return rows_where((self == other).fails)

    def __getitem__(self, rows: Any) -> Words | str:
        words = self.words[rows]
        return Words(words) if np.ndim(words) else str(words)


def rows_where(mask: Any) -> Condition:
    return Condition(mask, ~mask)


def insist(mask: Any) -> None:
    """Give up the rows outside ``mask``, with all of their results."""
    bool(Condition(mask, np.zeros_like(mask)))
