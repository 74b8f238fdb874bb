"""What one column heading says: which input, in which unit, or which input it only resembles."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from ..fields import Field, match_field, plain
from ..units import as_weight, fits
from .hints import is_everyday

_LONGEST = 200
_BRACKETS = re.compile(r"[(\[{]((?:[^()\[\]{}]|\([^()]*\))*)[)\]}]")
_DATUM = re.compile(
    r"(?:\b|(?<=\bm)|(?<=\bft))[ ,]*(?:b\.?g\.?[ls]\b\.?|below (?:ground|grade|surface|g\.?l\b\.?)"
    r"(?: level| surface)?)",
    re.IGNORECASE,
)
_MARKS = " ,;:*†‡_/=-."
_LABELS = {"case", "cases", "name", "note", "notes", "date", "phase", "error"}
_LEAST_LIKENESS = 0.75


class Heading(NamedTuple):
    field: Field
    units: tuple[str, ...]
    """Whatever it has in the place of a unit, readable or not."""
    is_symbol: bool = False


def tidy(heading: str) -> str:
    text = re.sub(
        "[\N{RIGHT SINGLE QUOTATION MARK}\N{LEFT SINGLE QUOTATION MARK}\N{ACUTE ACCENT}]",
        "'",
        heading[:_LONGEST],
    )
    text = unicodedata.normalize("NFKC", text.replace("º", "°"))
    text = re.sub(
        "\N{PRIME}{2}|''|[\N{LEFT DOUBLE QUOTATION MARK}\N{RIGHT DOUBLE QUOTATION MARK}]", '"', text
    ).replace("\N{PRIME}", "'")
    return " ".join(text.split()).rstrip("*: ")


def split_heading(heading: str) -> tuple[str, str]:
    """The name, and whatever is in brackets in it."""
    text = tidy(heading)
    return _BRACKETS.sub("", text).strip(), " ".join(_BRACKETS.findall(text)).strip()


def unit_in(text: str) -> str:
    """Without the words that often go with one, as in "in m bgl"."""
    text = re.sub(r"^in[ _](?=\w)", "", tidy(text), flags=re.IGNORECASE)
    return _DATUM.sub("", text).strip() or text


def read_heading(heading: str, inputs: Sequence[Field]) -> Heading | None:
    """A heading is an input's name or symbol, and then nothing that is not about its unit."""
    text = tidy(heading)
    ends = [found.end() for found in re.finditer(r"[^\W_]+", text)]
    for end in reversed(ends):
        name, rest = text[:end], text[end:]
        if re.search(r"""[(\[{%°"]""", name) and not _named(name, inputs, whole=True):
            continue
        if (field := _named(name, inputs)) and (units := units_after(rest, field)) is not None:
            return Heading(field, units)
        for field in _by_symbol(name, inputs):
            units = units_after(rest, field)
            # R may stand for r0, but q is too common to be taken for q0 with nothing to go by.
            is_sure = units or not field.optional or _is_own_symbol(name, field)
            if (
                units is not None
                and is_sure
                and all(fits(as_weight(x), field) or fits(x, field) for x in units)
            ):
                return Heading(field, units, is_symbol=True)
    return None


def units_after(rest: str, field: Field) -> tuple[str, ...] | None:
    """The units in what follows a name. None if it has other words outside any brackets."""
    inside = [each for each in _BRACKETS.findall(rest) if each.strip()]
    outside = _DATUM.sub("", _BRACKETS.sub(" ", rest)).strip(_MARKS)
    first, _, others = outside.partition(" ")
    if is_alias(first, field):
        outside = others.strip(_MARKS)
    # A prime is feet on a length, and on a strength it marks effective stress.
    if outside.startswith("'") and not fits("ft", field):
        outside = outside.lstrip("'").strip(_MARKS)
    outside = re.sub("_per_|_", "/", unit_in(outside))
    is_unit = is_everyday(outside) and outside.casefold() != "in"  # which may be inner or input
    if outside and not (is_unit and (fits(outside, field) or fits(as_weight(outside), field))):
        if outside not in ("%", "°", '"'):
            return None
    stated = [unit_in(each) for each in inside if fits(each, field) or not is_alias(each, field)]
    return (*stated, outside) if outside else tuple(stated)


def is_alias(text: str, field: Field) -> bool:
    """Whether it is one more name for the field, as the z of "Depth z (m)" is."""
    return bool(plain(text) and (_named(text, [field]) or _by_symbol(text, [field])))


def _named(name: str, inputs: Sequence[Field], *, whole: bool = False) -> Field | None:
    by_meaning = [each for each in inputs if plain(each.meaning) == plain(name) != ""]
    named = None if whole else match_field(name, inputs)
    return named or (by_meaning[0] if len(by_meaning) == 1 else None)


def _by_symbol(name: str, inputs: Sequence[Field]) -> list[Field]:
    """The one input that has this symbol, or else one like it in another case or with a suffix."""
    found = [each for each in inputs if _is_own_symbol(name, each)]
    found = found or [each for each in inputs if _letters(name).casefold() in _symbols(each)]
    return found if len(found) == 1 else []


def _is_own_symbol(name: str, field: Field) -> bool:
    return _letters(name) == _letters(field.latex)


def _letters(symbol: str) -> str:
    """From LaTeX or from plain text, with Greek letters by name."""
    bare = re.sub(r"\\(?:mathrm|text|circ|var)", "", unicodedata.normalize("NFKC", symbol))
    names = ((each, unicodedata.name(each, "")) for each in bare if each.isalnum())
    spelled = (
        (n.split()[-1].title() if "CAPITAL" in n else n.split()[-1].lower()) if "GREEK" in n else x
        for x, n in names
    )
    return "".join(spelled).replace("amda", "ambda")


def _symbols(field: Field) -> set[str]:
    return {_letters(each).casefold() for each in (field.latex, field.latex.partition("_")[0])}


def resembles(heading: str, field: Field) -> bool:
    """Whether it could be a slip, an abbreviation, a longer name or the symbol for the field."""
    name = split_heading(heading)[0]
    key, wanted = plain(name), plain(field.stem)
    if not key or key in _LABELS:
        return False
    words = set(_words(name))
    return (
        difflib.SequenceMatcher(None, key, wanted).ratio() >= _LEAST_LIKENESS
        or sorted(key) == sorted(wanted)
        or (len(key) >= 3 and wanted.startswith(key))
        or (len(wanted) >= 5 and wanted in plain(heading))
        or any(
            len(word) >= 5 and difflib.get_close_matches(word, [wanted], 1, 0.8) for word in words
        )
        or set(_words(field.stem)) <= words
        or (len(words) > 1 and words <= set(_words(field.meaning)))
        or _letters(name).casefold() in _symbols(field)
    )


def holds_units(heading: str, inputs: Sequence[Field]) -> bool:
    """Whether it heads a column of units, such as "unit" or "depth units"."""
    found = re.fullmatch("(.*?)units?", plain(heading))
    return bool(found and (not found[1] or match_field(found[1], inputs)))


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())
