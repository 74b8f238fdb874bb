"""Words that may be units, in text that could say anything: a title, a footnote or a remark."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from ..fields import Field
from ..units import as_weight, fits, read_unit

# Only everyday units count, since Pint also knows the "point", the "line" and the "are".
_US = (
    r"ft|feet|inch(?:es)?|yds?|yards|fathoms?|miles|lb[fs]?|pounds|kips?|[pk](?:sf|si|cf|lf)|tsf|pci"
    r"|gpm|cfs|mgd|acres|fahrenheit"
)
_METRIC = (
    r"[mck]?m|(?:milli|centi|kilo)?met(?:re|er)s?|(?:[kmg]|kilo|mega)?pa(?:scals?)?|[km]nm?|nm|kgf?"
    r"|tf|tonnes?|deg(?:rees?|[cf])?|°[cf]|celsius|rad(?:ians?)?|gon|percent|%"
    r"|years|days|hours|minutes"
)
_UNREADABLE = (
    r"imperial|(?:u\.?s\.?|english) (?:customary|units)|units\W{1,3}(?:u\.?s|english|fps)"
    r"|tons|fu(?:ß|ss)|zoll|pieds|pies"
)
_SHORT = r"in|foot|[ntgslhd]|mg|ml|sec|min|hr|day|yr|gal"
_POWER = r"(?:(?:sq|cu|square|cubic)\.? ?)?(?:{})(?:\^?-?[1-4])?(?![^\W_])"
_ANY = _POWER.format(f"{_US}|{_METRIC}|{_SHORT}")
_UNIT = (
    rf"{_ANY}(?:(?:[*·.-]| ?/ ?| per ){_ANY})+|{_POWER.format(f'{_US}|{_METRIC}')}"
    r"|(?:(?<=\bin )|(?<=[(\[]))(?:in|bars?|min|hr)(?=[).\],;]|$)"
)
_MENTION = re.compile(rf"(?<![^\W\d_])(?:({_UNREADABLE})\b|{_UNIT})", re.IGNORECASE | re.MULTILINE)
_CUSTOMARY = re.compile(rf"(?<![a-z])(?:{_US}|{_UNREADABLE})(?![a-z])", re.IGNORECASE)


def is_everyday(text: str) -> bool:
    return bool(re.fullmatch(rf"""{_UNIT}|in|['"°]""", text, re.IGNORECASE))


def is_customary(unit: str) -> bool:
    """Whether it belongs to a system in which none of the default units is used."""
    return bool(_CUSTOMARY.search(unit))


def mentions(text: str, *, is_about_table: bool) -> Iterator[str]:
    """In "300 mm lining" the unit is that number's. But "12 ft shaft" in a title says more."""
    text = unicodedata.normalize("NFKC", text)
    for found in _MENTION.finditer(text):
        word, before = found[0], text[max(0, found.start() - 8) : found.start()]
        has_number = re.search(r"[0-9][ -]?$", before) is not None
        is_introduced = re.search(r"(?:\bin |[(\[]|: ?)$", before, re.IGNORECASE)
        are_initials = re.fullmatch("[A-Z]{1,2}", word) and word != "FT" and not is_introduced
        if not are_initials and (not has_number or (is_about_table and is_customary(word))):
            yield word


def differs(unit: str, field: Field, usual: str = "") -> bool:
    """Whether the field could be in that unit, which is not the usual one."""
    if fits(unit, field):
        one, other = read_unit(unit, field), read_unit(usual, field)
        return (one.factor, one.offset) != (other.factor, other.offset)
    return fits(as_weight(unit), field)
