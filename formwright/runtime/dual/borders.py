"""Conditions that are on their border, so that the branch which is taken may not show the slope.

A tie does no harm in a range check, since there is no other formula beyond it. Whether it is one
is known only when the condition is tested, which may be long after it was worked out.
"""

from __future__ import annotations

import dis
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from types import CodeType, FrameType
from typing import Any

from ..wide.conditions import Condition


@dataclass(frozen=True)
class Tie:
    """For one case. A branch on it calls ``note``."""

    holds: bool
    note: Callable[[], None]

    def __bool__(self) -> bool:
        if not _is_range_check(sys._getframe(1)):
            self.note()
        return self.holds


@dataclass(frozen=True)
class Ties(Condition):
    """For many. A branch on it gives up the rows that are tied."""

    is_tied: Any

    def __bool__(self) -> bool:
        is_clear = _is_range_check(sys._getframe(1)) | ~self.is_tied
        return bool(Condition(self.holds & is_clear, self.fails & is_clear))

    def __getitem__(self, rows: Any) -> Condition:
        if not self.holds.ndim:
            return self
        return Ties(self.holds[rows], self.fails[rows], self.is_tied[rows])


def _is_range_check(asker: FrameType) -> bool:
    return asker.f_lineno + 1 in _refusing_lines(asker.f_code)


@lru_cache(maxsize=256)
def _refusing_lines(code: CodeType) -> set[int | None]:
    """A range check is printed on one line, and ``raise _Refusal`` on the next."""
    steps = [step for step in dis.get_instructions(code) if step.argval == "_Refusal"]
    return {step.positions.lineno for step in steps if step.positions}
