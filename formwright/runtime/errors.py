"""The errors that a kernel raises, and their wording."""

from __future__ import annotations

import numpy as np

from .sequences import Entries

Index = tuple[int, ...]

NO_SIGN_CHANGE = "the equation does not change sign across the bracket given for its root"
NO_ROOT = "the equation changes sign by a jump or a pole, not at a root"


class DomainError(ValueError):
    """An argument lies outside the range in which the kernel's theory holds.

    Attributes
    ----------
    argument : str or None
        The argument at fault, or None if no single one is.
    value : object
        What was given.
    index : tuple of int
        Its place in an array; empty for a single value.
    allowed : str
        What the argument must be.
    """

    argument: str | None = None
    value: object = None
    index: Index = ()
    allowed: str = ""


class ConvergenceError(ArithmeticError):
    """A solver or a high-precision evaluation did not reach an answer that it could confirm."""


class NoValue(ArithmeticError):
    """A part of a formula has no value for these arguments. The driver names the case."""


class Refusal(Exception):
    """A routine found that its arguments do not fit together. The driver adds the index."""

    def __init__(self, argument: str, value: object, allowed: str, bound: object = None) -> None:
        super().__init__(argument, value, allowed, bound)
        self.argument = argument
        self.value = value
        self.allowed = allowed
        self.bound = bound

    def as_error(self, index: Index) -> DomainError:
        allowed = self.allowed.replace("{bound}", show(self.bound))
        return outside_domain(self.argument, self.value, index, allowed)


def show(value: object) -> str:
    """Spell a value briefly, without NumPy's or mpmath's type wrappers."""
    if isinstance(value, np.floating) or hasattr(value, "_mpf_"):
        return repr(float(value))  # type: ignore[arg-type]
    if isinstance(value, int) and value.bit_length() > 256:
        return f"an integer of {value.bit_length()} bits"
    if type(value) is list and all(isinstance(x, float) or hasattr(x, "_mpf_") for x in value):
        value = [float(x) for x in value]
    text = repr(str(value)) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def at_index(index: Index) -> str:
    return f" at index {index[0] if len(index) == 1 else index}" if index else ""


def outside_domain(argument: str, value: object, index: Index, allowed: str) -> DomainError:
    error = DomainError(f"{argument} = {show(value)}{at_index(index)}, but it must be {allowed}")
    error.argument, error.value, error.index, error.allowed = argument, value, index, allowed
    return error


def failed_case(kernel: str, case: dict[str, object], index: Index, cause: Exception) -> Exception:
    """The error for arguments that passed their checks but gave no number."""
    if isinstance(cause, Refusal):
        if isinstance(cause.value, Entries):
            cause.value = case.get(cause.argument, "a sequence")
        return cause.as_error(index)
    call = f"{kernel}({', '.join(f'{name}={show(value)}' for name, value in case.items())})"
    if isinstance(cause, ConvergenceError):
        return ConvergenceError(f"{call}{at_index(index)}: {cause}")
    error = DomainError(f"{call}{at_index(index)} has no finite result: {cause}")
    error.index = index
    return error
