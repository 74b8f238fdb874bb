"""Errors that the toolkit reports in one line, with the place in the user's file if known."""

from __future__ import annotations

import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


class FormwrightError(Exception):
    """Something that the user can put right. The command line shows it without a traceback."""


@dataclass(frozen=True)
class Place:
    """A line of a derivation."""

    file: Path
    line: int

    def __str__(self) -> str:
        here = Path.cwd()
        shown = self.file.relative_to(here) if self.file.is_relative_to(here) else self.file
        return f"{shown}:{self.line}"


def calling_place() -> Place:
    """The nearest line up the stack that is not part of the toolkit."""
    frame = inspect.currentframe()
    assert frame is not None
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("formwright."):
        frame = frame.f_back
    return Place(Path(frame.f_code.co_filename), frame.f_lineno)


class DerivationError(FormwrightError):
    """A mistake in a derivation."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message, place)
        self.message = message
        self.place = place

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


def in_words(error: Exception) -> str:
    """What to say of an error that is not ours."""
    if isinstance(error, RecursionError):
        return "a formula is nested too deeply, or a function calls itself without end"
    words = f"{type(error).__name__}: {error}"
    if "CRootOf is not supported over" in words:
        return f"{words}. RootOf takes no parameters: use root(equation, unknown, between=(a, b))"
    return words


@contextmanager
def reported_at(place: Place, subject: str) -> Iterator[None]:
    """Whatever goes wrong with what a user declared, say where they declared it."""
    try:
        yield
    except DerivationError as error:
        if error.place:
            raise
        raise DerivationError(f"{subject}: {error.message}", place) from None
    except Exception as error:  # SymPy fails in many ways on an expression that it cannot handle
        raise DerivationError(f"{subject}: {in_words(error)}", place) from error
