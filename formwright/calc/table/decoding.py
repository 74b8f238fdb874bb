"""Which encoding a text file is in."""

from __future__ import annotations

import codecs
import io
import re
from functools import partial
from pathlib import Path
from typing import Any

from ...errors import FormwrightError
from ..messages import Notify, quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_OTHER_SCRIPTS = [
    "cp1251", "gb18030", "cp932", "cp949", "cp950", "cp1253", "cp1255", "cp1256", "cp874"
]  # fmt: skip
_BLOCK = 1 << 16


def choose_encoding(path: Path, given: str | None, notify: Notify) -> str:
    """What the file's own mark says, else what the user says, else what its bytes allow."""
    with path.open("rb") as file:
        start = file.read(_BLOCK)
    if marked := next((name for mark, name in _MARKS.items() if start.startswith(mark)), None):
        return marked
    if given:
        return _checked(given)
    if wide := _unmarked_wide(start):
        return wide
    if b"\0" in start:
        raise FormwrightError("it holds a zero byte, so it is neither text nor an xlsx workbook")
    sample = _first_not_utf8(path)
    if sample is None:
        return "utf-8"
    _refuse_mixture(path)
    guess = _code_page(sample)
    notify(f"Note: the table is not UTF-8, so it is read as {guess}. --encoding can name another.")
    return guess


def _checked(name: str) -> str:
    try:
        io.TextIOWrapper(io.BytesIO(), name)
    except (LookupError, ValueError):
        raise FormwrightError(
            f"there is no encoding {quoted(name)}; try cp1252 or utf-16"
        ) from None
    return name


def _unmarked_wide(start: bytes) -> str | None:
    """In UTF-16 and UTF-32, digits and separators leave a pattern of zero bytes."""
    zeros = tuple(start[place::4].count(0) > len(start) / 10 for place in range(4))
    return {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }.get(zeros)  # type: ignore[arg-type]


def _first_not_utf8(path: Path) -> bytes | None:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with path.open("rb") as file:
        block = b""
        try:
            while more := file.read(_BLOCK):
                block = more
                decoder.decode(block)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            return block + file.readline(_BLOCK)
    return None


def _refuse_mixture(path: Path) -> None:
    """Text in a code page is almost never valid UTF-8, so a file that mostly is has a fault."""
    good = bad = first_bad_line = 0
    with path.open(encoding="utf-8", errors="replace") as file:
        for line, text in enumerate(iter(partial(file.readline, _BLOCK), ""), 1):
            if not text.isascii():
                faults = text.count("\N{REPLACEMENT CHARACTER}")
                first_bad_line = first_bad_line or (line if faults else 0)
                bad += faults
                good += len(text) - len(text.encode("ascii", "ignore")) - faults
    if good > 1.5 * bad:
        raise FormwrightError(
            f"it is UTF-8 but for line {first_bad_line}. Retype that line, or pass --encoding"
        )


def _code_page(sample: bytes) -> str:
    """Numbers read the same in all of them, so a wrong guess can spoil only other text.

    A statistical guess is unreliable for a few accents among Latin letters. It is asked for only
    where whole words are in another script.
    """
    words = b" ".join(word for word in re.findall(rb"[@-\xff]+", sample) if not word.isascii())
    if len(words) > 3 and len(re.findall(rb"[\x80-\xff]", words)) > 0.7 * len(words):
        from charset_normalizer import from_bytes

        if matches := list(from_bytes(words, cp_isolation=_OTHER_SCRIPTS)):
            return min(matches, key=_implausibility).encoding
    for name in ("cp1252", "cp1250"):
        if "\N{REPLACEMENT CHARACTER}" not in sample.decode(name, "replace"):
            return name
    return "cp850"


def _implausibility(match: Any) -> tuple[float, float, int]:
    return round(match.chaos, 1), -match.coherence, _OTHER_SCRIPTS.index(match.encoding)
