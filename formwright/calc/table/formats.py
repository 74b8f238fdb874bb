"""What a cell's number format makes of its number: a date, or a number with words beside it."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

from .grid import Shown

Reading = Callable[[float], Any]

# Text in quotes, an escaped letter, padding, a currency, a colour or condition, or else one sign.
_TOKEN = re.compile(
    r'"([^"]*)"?|\\(.)|[_*].|\[\$([^-\]]*)[^\]]*\]|\[[^\]]*\]|General|E[-+]|(.)', re.I
)
_DIGITS = "0#?"


def reading_of(code: str, is_1904: bool) -> Reading | None:
    """None if it shows the number alone."""
    from openpyxl.styles.numbers import is_date_format, is_timedelta_format

    if is_date_format(code):
        return partial(_date, is_1904, is_timedelta_format(code))
    sections = [["", ""]]  # the words of each, and its other signs
    for text, letter, currency, sign in _TOKEN.findall(code):
        if sign == ";":
            sections.append(["", ""])
        elif sign and sign in f"{_DIGITS}.,/@%":
            sections[-1][1] += sign
        else:
            sections[-1][0] += text + letter + currency + sign
    # A third section is for zero and a fourth for text, unless conditions say otherwise.
    shown = sections[: 3 if re.search(r"\[[<>=]", code) else 2]
    words = [" ".join(f"{x.strip('()-+ ')} {'%' * y.count('%')}".split()) for x, y in shown if y]
    words = words or [shown[0][0].strip()]
    if not any(words):
        return None
    thousands = re.search(rf"[{_DIGITS}](,*)[^{_DIGITS}]*$", shown[0][1])
    power = 2 * shown[0][1].count("%") - 3 * len(thousands[1] if thousands else "")
    kinds = list(dict.fromkeys(filter(None, words)))
    return partial(_shown, code, " or ".join(kinds), power if len(kinds) == 1 else 0)


def _shown(code: str, words: str, power: int, value: float) -> Shown:
    number = f"{Decimal(repr(value)).scaleb(power):f}" if power else repr(value)
    return Shown(value, code, number, words)


def _date(is_1904: bool, is_duration: bool, value: float) -> Any:
    from openpyxl.utils.datetime import from_excel

    epoch = datetime.datetime(1904, 1, 1) if is_1904 else datetime.datetime(1899, 12, 30)
    try:
        return from_excel(value, epoch, is_duration)
    except (OverflowError, ValueError):
        return "#VALUE!"
