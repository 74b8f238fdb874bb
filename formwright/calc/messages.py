"""Wording that errors and notes share."""

from __future__ import annotations

from collections.abc import Callable, Iterable

Notify = Callable[[str], None]
"""Tells the user something that does not stop the calculation."""


def quoted(text: object) -> str:
    """Someone's own text for a message: short, on one line, with control characters spelled out."""
    whole = str(text)
    return repr(whole if len(whole) <= 60 else whole[:57] + "...")


def listed(words: Iterable[str], last: str = "and") -> str:
    *most, final = words
    return f"{', '.join(most)} {last} {final}" if most else final


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
