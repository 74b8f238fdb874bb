"""What one column heading says: which input, in which unit, or which input it only resembles."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Sequence

from ..fields import Field, match_field, plain
from ..units import fits

_LONGEST = 200
_BRACKETED = re.compile(r"(.*?)[(\[{](.*)[)\]}]")
_SIGNED = re.compile(r"""(.*?)([°%'"])""")
# With no brackets round it, only an everyday unit counts. "in" may as well mean inner or input.
_EVERYDAY = re.compile(
    r"(?:(?:[mck]?m|met(?:re|er)s?|ft|feet|inch(?:es)?|(?<=[/.*·-])in|[kmg]?pa|[km]?nm?|lb[fs]?|kips?"
    r"|[pk](?:sf|si|cf|lf)|deg(?:rees?|[cf])?|°[cf]|rad(?:ians?)?|kg|gpm|cfs|mgd"
    r"|(?<=[/.*·-])(?:s|min|h|hr|day|yr)|[lgt](?=/))(?![a-z])|[-/^*·.0-9])+",
    re.IGNORECASE,
)
_LABELS = {"case", "cases", "name", "note", "notes", "date", "phase", "error"}
_LEAST_LIKENESS = 0.75


def _tidy(heading: str) -> str:
    text = unicodedata.normalize("NFKC", heading[:_LONGEST].replace("º", "°"))
    text = text.replace("\N{PRIME}" * 2, '"').replace("\N{PRIME}", "'")
    return " ".join(text.split()).rstrip("*: ")


def split_heading(heading: str) -> tuple[str, str]:
    """The name, and whatever is in brackets after it."""
    found = _BRACKETED.fullmatch(_tidy(heading))
    return (
        (found[1].strip(), found[2].strip().removeprefix("in ")) if found else (_tidy(heading), "")
    )


def read_heading(heading: str, inputs: Sequence[Field]) -> tuple[Field, str] | None:
    """The input that a heading names, and the name of its unit if there is one."""
    name, unit = split_heading(heading)
    if field := _named(name, inputs):
        # A prime is feet on a length, and on a strength it marks effective stress.
        sign = found[2] if (found := _SIGNED.fullmatch(name)) else ""
        return field, unit or (sign if sign != "'" or fits(sign, field) else "")
    for gap in re.finditer(r"[ ,_/-]+(?:in[ _](?=\w))?", "" if unit else name):
        field = _named(name[: gap.start()], inputs)
        rest = re.sub("_per_|_", "/", name[gap.end() :])
        if field and field.unit and _EVERYDAY.fullmatch(rest) and fits(rest, field):
            return field, rest
    return None


def _named(name: str, inputs: Sequence[Field]) -> Field | None:
    by_meaning = [each for each in inputs if plain(each.meaning) == plain(name) != ""]
    return match_field(name, inputs) or (by_meaning[0] if len(by_meaning) == 1 else None)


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
        or _spelled_out(key) in _symbols(field)
    )


def holds_units(heading: str, inputs: Sequence[Field]) -> bool:
    """Whether it heads a column of units, such as "unit" or "depth units"."""
    found = re.fullmatch("(.*?)units?", plain(heading))
    return bool(found and (not found[1] or match_field(found[1], inputs)))


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())


def _spelled_out(key: str) -> str:
    """With Greek letters by name, as LaTeX has them."""
    names = (unicodedata.name(letter, "").lower() for letter in key)
    spelled = (
        n.split()[-1] if n.startswith("greek") else k for n, k in zip(names, key, strict=True)
    )
    return "".join(spelled).replace("lamda", "lambda")


def _symbols(field: Field) -> set[str]:
    bare = re.sub(r"\\(?:mathrm|text|circ|var)", "", field.latex)
    return {plain(bare), plain(bare.partition("_")[0])}
