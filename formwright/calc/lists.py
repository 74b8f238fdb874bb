"""The text of a list, for an input that has a value for each of several layers or the like."""

from __future__ import annotations

import re

from ..errors import FormwrightError
from .messages import quoted

_BRACKETED = re.compile(r"\[(.*)\]\s*(.*)|\((.*?)\)\s*(.*)", re.DOTALL)
# A space parts two items only before a number, and "1/m" is none.
_SPACE = re.compile(r"\s+(?=[-+.]?[0-9](?!/))")


def list_items(text: str, name: str, *, at_commas: bool = True) -> list[str] | None:
    """The items of ``2,3,4`` or ``[2; 3; 4] ft``, each with its unit. None if it is no list."""
    found = _BRACKETED.fullmatch(text)
    body, unit = (found[1] or found[3] or "", found[2] or found[4] or "") if found else (text, "")
    mark = ";" if ";" in body else "," if at_commas and "," in body else ""
    items = [each.strip() for each in (body.split(mark) if mark else _SPACE.split(body.strip()))]
    if len(items) == 1 and not found:
        return None
    is_bare = [each[-1:].isdigit() and not re.search(r"[^\W\deE]", each) for each in items]
    fault = ""
    if not all(items):
        fault = "an item is missing"
    elif any(re.match("0[0-9]", each) for each in items):
        fault = "a list takes no thousands separator"
    elif (any(is_bare) and not all(is_bare)) or (unit and not all(is_bare)):
        fault = "its items must all have a unit, or share one as in [2,3,4]ft, or have none"
    if fault:
        raise FormwrightError(f"{name} is {quoted(text)}, but {fault}")
    return [f"{each} {unit}".rstrip() for each in items]
