"""Decimal numbers, read exactly and written briefly. Text is never evaluated as an expression."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from ..errors import FormwrightError
from . import limits
from .messages import quoted

DECIMAL = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
SHOWN_DIGITS = 6

# Word processors and PDFs put a true minus sign or a dash where a hyphen was typed.
_DASHES = str.maketrans(dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{NON-BREAKING HYPHEN}", "-"))


def with_hyphens(text: str) -> str:
    return text.translate(_DASHES)


def check_length(text: str, name: str) -> None:
    if len(text) > limits.NUMBER_LENGTH:
        raise FormwrightError(f"{name} is longer than {limits.NUMBER_LENGTH:,} characters")


def exact(text: str, name: str) -> Fraction:
    """The value of text that matches ``DECIMAL``."""
    exponent = text.lower().partition("e")[2]
    if exponent and abs(int(exponent)) > limits.EXPONENT:
        raise FormwrightError(
            f"{name} is {quoted(text)}, but an exponent may be at most {limits.EXPONENT:,} in size"
        )
    return Fraction(Decimal(text))


def nearest_float(top: int, bottom: int, name: str) -> float:
    """The quotient, rounded once. It may neither overflow nor turn into zero."""
    try:
        value = top / bottom
    except OverflowError:
        value = 0.0
    if top and not value:
        raise FormwrightError(f"{name} is beyond the range of a 64-bit float")
    return value


def brief(value: float | str | Sequence[float], digits: int = SHOWN_DIGITS) -> str:
    """For reading. Text, which is a choice or a number from the twin, stays as it is."""
    if isinstance(value, str):
        return value
    if isinstance(value, Sequence):
        return f"[{', '.join(brief(each, digits) for each in value)}]"
    text = f"{value + 0.0:.{digits}g}"
    return f"{float(text):.0f}" if re.search(r"e\+0[0-8]$", text) else text


def in_json(value: float | str) -> str:
    """JSON has no word for infinity, but parsers read a number this large as infinite."""
    if isinstance(value, float):
        return repr(value) if math.isfinite(value) else in_json(str(value))
    return value.replace("inf", "1e999")
