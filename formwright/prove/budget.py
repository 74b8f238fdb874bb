"""A proof gives up by the work that it has done, never by the clock, so that verdicts repeat."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

T = TypeVar("T")

_SYMPY_CALLS = 1_500_000


class UndecidedError(Exception):
    """No exact argument that the prover knows applies."""


class TooLargeError(UndecidedError):
    """One step would be too large. Another way may still succeed."""


class SpentError(UndecidedError):
    """The budget is used up."""


class Budget:
    """Steps of work, each of about ten microseconds."""

    def __init__(self, steps: int) -> None:
        self.left = steps
        self._reserve = 0

    @property
    def spare(self) -> int:
        return self.left - self._reserve

    def spend(self, steps: int = 1) -> None:
        self.left -= steps
        if self.left < self._reserve:
            raise SpentError("no proof was found within the prover's budget")

    def afford(self, steps: int) -> None:
        """Pay in advance for a step that cannot be interrupted."""
        if steps > self.spare // 2:
            raise TooLargeError("a polynomial is too large")
        self.left -= steps

    @contextmanager
    def at_most(self, steps: int) -> Iterator[None]:
        """Leave the block, as if it had ended, once it has spent ``steps``."""
        outer, self._reserve = self._reserve, max(self._reserve, self.left - steps)
        try:
            yield
        except SpentError:
            if self.left < outer:
                raise
        finally:
            self._reserve = outer


class _Interrupted(BaseException):
    """It must pass through SymPy's own handlers."""


def ask_sympy(question: Callable[[], T]) -> T | None:
    """The answer, or None if SymPy fails or goes on for too many calls."""
    calls = 0

    def count(*_: Any) -> None:
        nonlocal calls
        calls += 1
        if calls > _SYMPY_CALLS:
            raise _Interrupted

    before = sys.gettrace()
    sys.settrace(count)
    try:
        return question()
    except (_Interrupted, Exception):
        return None
    finally:
        sys.settrace(before)
