"""Units as engineers write them, turned into exact factors. Pint is given one name at a time."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from ..errors import FormwrightError
from . import limits
from .fields import Field, find_field
from .messages import quoted
from .numbers import with_hyphens

# Matched in any letter case. Pint lacks some, and reads others as something else: to it "kn" is a
# knot, "Nm" a count of yarn and "lb" a mass.
_SPELLINGS = {
    name.casefold(): name
    for name in ("m", "mm", "cm", "km", "ft", "in", "yd", "N", "kN", "MN", "Pa", "kPa", "MPa", "GPa")
} | {
    "lb": "lbf", "lbs": "lbf", "pound": "lbf", "pounds": "lbf", "kips": "kip",
    "psf": "lbf/ft^2", "ksf": "kip/ft^2", "pcf": "lbf/ft^3", "kcf": "kip/ft^3", "pci": "lbf/in^3",
    "plf": "lbf/ft", "klf": "kip/ft", "tsf": "short_ton_force/ft^2",
    "knm": "kN*m", "mnm": "MN*m", "nmm": "N*mm", "knmm": "kN*mm",
    "°": "deg", "o": "deg", "degs": "deg", "gon": "grade", "'": "ft", '"': "in", "%": "percent",
}  # fmt: skip
_CASE_MATTERS = {"Nm": "N*m", "mN": "mN", "mPa": "mPa", "Mm": "Mm"}
_AMBIGUOUS = {"ton", "tons", "ton_force", "force_ton"}
_PURE = {"-", "1", "--", "none", "unitless", "dimensionless", "ratio"}
_FACTOR = re.compile(r"""([^\W\d]+|[°%'"]|1)(?:\^([+-]?[1-9])|(-?[1-9]))?(?![\w^])\.?""")
_US_NAMES = {"m": "ft", "kN": "lbf", "kPa": "psf", "t": "slug", "K": "degR"}
_US_HABITS = {"lbf/ft^3": "pcf"}


@dataclass(frozen=True)
class Unit:
    name: str
    factor: Fraction = Fraction(1)
    """Its size in the unit that bare numbers use."""

    def heading(self, name: str) -> str:
        return f"{name} [{self.name}]" if self.name else name


class _Unreadable(Exception):
    """Finishes the sentence "the unit ..."."""


def read_unit(text: str, field: Field) -> Unit:
    """The unit that ``text`` names, provided that it can measure the field."""
    name = text.strip()
    if not name or name == field.unit or (not field.unit and name.casefold() in _PURE):
        return Unit(field.unit)
    factor = _factor(name, field.unit)
    if isinstance(factor, str):
        wanted = f"in {field.unit} or the like" if field.unit else "a pure number"
        raise FormwrightError(f"the unit {quoted(name)} {factor}: {field.name} is {wanted}")
    return Unit(name, factor)


def fits(text: str, field: Field) -> bool:
    try:
        read_unit(text, field)
    except FormwrightError:
        return False
    return not field.options


def result_units(
    owner: str, outputs: Sequence[Field], system: str, requests: Sequence[str]
) -> list[Unit]:
    """A unit for each output: the one requested as ``name=unit``, or else that of the system."""
    names = {each.name: _us_name(each.unit) if system == "us" else each.unit for each in outputs}
    for request in requests:
        name, _, unit = request.partition("=")
        if not unit.strip():
            raise FormwrightError(f"--unit takes RESULT=UNIT, not {quoted(request)}")
        names[find_field(name, outputs, owner, "result").name] = unit
    return [read_unit(names[each.name], each) for each in outputs]


def pretty(unit: str) -> str:
    """``kN*m/m^3`` as it is printed in a book."""
    raised = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    text = re.sub(r"\^(-?\d+)", lambda power: power[1].translate(raised), unit).replace("*", "·")
    return "°" if text == "deg" else text


def _us_name(unit: str) -> str:
    name = re.sub(r"[A-Za-z]+", lambda word: _US_NAMES.get(word[0], word[0]), unit)
    return _US_HABITS.get(name, name)


@lru_cache(maxsize=1024)
def _factor(given: str, wanted: str) -> Fraction | str:
    """How many of ``wanted`` make one ``given``, or else why there is no such number."""
    try:
        (size, roots), (wanted_size, wanted_roots) = _measure(given), _measure(wanted)
    except _Unreadable as reason:
        return str(reason)
    if roots != wanted_roots:
        is_mass = roots.get("second", 0) - 2 == wanted_roots.get("second") and "gram" in roots
        return "has the wrong dimension" + (" (a mass is not a force)" if is_mass else "")
    if roots == {"radian": 1} and size.denominator < 10**12:
        return size * 180 / _pi()  # Pint's own pi has only 50 digits
    return size / wanted_size


def _pi() -> Fraction:
    import mpmath

    with mpmath.workdps(limits.DIGITS + 50):
        return Fraction(*map(int, mpmath.libmp.to_rational((+mpmath.pi)._mpf_)))


def _measure(text: str) -> tuple[Fraction, dict[str, int]]:
    """The size in Pint's root units, among which the radian keeps angles apart from ratios."""
    size = Fraction(1)
    roots: Counter[str] = Counter()
    for word, power in _words(text):
        spelled = _CASE_MATTERS.get(word) or _SPELLINGS.get(word.casefold(), word)
        for name, inner in _words(spelled):
            one_size, one_roots = _look_up(name)
            size *= one_size ** (power * inner)
            roots.update({root: n * power * inner for root, n in one_roots.items()})
    return size, {root: power for root, power in roots.items() if power}


def _words(text: str) -> Iterator[tuple[str, int]]:
    """Each name with its power. Whatever follows a slash divides, up to the next slash."""
    if len(text) > limits.UNIT_LENGTH:
        raise _Unreadable(f"is longer than {limits.UNIT_LENGTH} characters")
    spelled = with_hyphens(unicodedata.normalize("NFKC", text)).replace("**", "^")
    for place, part in enumerate(re.split(r"/| per ", spelled) if spelled else ()):
        part = part.strip()
        is_bracketed = part.startswith("(") and part.endswith(")")
        words = re.split(r"\s*[*·⋅]\s*|\s+|[-.](?=[^\W\d])", part[1:-1] if is_bracketed else part)
        if place and len(words) > 1 and not is_bracketed:
            raise _Unreadable("needs brackets round what it is divided by")
        for word in words:
            found = _FACTOR.fullmatch(word)
            if not found or (found[1] == "1" and (word != "1" or place or "/" not in spelled)):
                raise _Unreadable("cannot be read")
            if found[1] != "1":
                yield found[1], int(found[2] or found[3] or 1) * (-1 if place else 1)


def _look_up(name: str) -> tuple[Fraction, dict[str, int]]:
    if name.casefold() in _AMBIGUOUS:
        raise _Unreadable(
            "could be any of three tons (write tf, short_ton_force or long_ton_force)"
        )
    registry = _registry()
    found = registry.parse_unit_name(name) or registry.parse_unit_name(name.lower())
    if not found:
        raise _Unreadable("is not known")
    prefix, stem, _ = found[0]
    if not _is_proportional(stem):
        raise _Unreadable("is a scale with a zero of its own")
    size, roots = registry.get_root_units(prefix + stem)
    return Fraction(size), dict(registry.Quantity(1, roots).unit_items())


def _is_proportional(name: str) -> bool:
    try:
        return bool(_registry().Quantity(0, name).to_root_units().magnitude == 0)
    except (TypeError, ValueError):  # a logarithmic unit cannot even be worked in fractions
        return False


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(non_int_type=Fraction)
