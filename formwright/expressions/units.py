"""Units as engineers write them, and their exact sizes. Pint is given one name at a time."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from .dimensions import EXPONENT, Dimension, parse_dimension, read_exponent, spelled

_LONGEST = 60
_DIGITS = 1_050  # of a size that is irrational: more than any result is asked for

# Matched in any letter case. Pint lacks some, and reads others as something else: to it "kn" is a
# knot, "Nm" a count of yarn, "lb" a mass and "cfs" a time.
_SPELLINGS = {
    name.casefold(): name
    for name in ("m", "mm", "cm", "km", "ft", "in", "yd", "N", "kN", "MN", "Pa", "kPa", "MPa", "GPa",
                 "degC", "degF", "degR", "delta_degC", "delta_degF", "gal", "cP", "cSt")
} | {
    "lb": "lbf", "lbs": "lbf", "pound": "lbf", "pounds": "lbf", "kips": "kip", "lbm": "lb",
    "psf": "lbf/ft^2", "ksf": "kip/ft^2", "pcf": "lbf/ft^3", "kcf": "kip/ft^3", "pci": "lbf/in^3",
    "plf": "lbf/ft", "klf": "kip/ft", "tsf": "short_ton_force/ft^2",
    "knm": "kN*m", "mnm": "MN*m", "nmm": "N*mm", "knmm": "kN*mm",
    "gpm": "gal/min", "gph": "gal/hour", "gpd": "gal/day", "mgd": "Mgal/day",
    "cfs": "ft^3/s", "cusec": "ft^3/s", "cusecs": "ft^3/s", "cfm": "ft^3/min", "fps": "ft/s",
    "cumec": "m^3/s", "cumecs": "m^3/s", "lps": "L/s", "lpm": "L/min", "mld": "ML/day",
    "ac": "acre", "pas": "Pa*s",
    "°": "deg", "o": "deg", "degs": "deg", "gon": "grade", "'": "ft", '"': "in", "%": "percent",
}  # fmt: skip
_CASE_MATTERS = {"Nm": "N*m", "mN": "mN", "mPa": "mPa", "Mm": "Mm"}
# What a name means where its first reading has the wrong dimension.
_OR_ELSE = {
    "lb": "lb", "lbs": "lb", "pound": "lb", "pounds": "lb", "pcf": "lb/ft^3", "pci": "lb/in^3",
    "c": "degC", "f": "degF",
}  # fmt: skip
_AMBIGUOUS = {"ton", "tons", "ton_force", "force_ton"}
_RESPELLED = {
    "[\N{MINUS SIGN}\N{EN DASH}\N{NON-BREAKING HYPHEN}]": "-",
    r"\*\*": "^",
    "\N{PRIME}{2}|''|\N{RIGHT DOUBLE QUOTATION MARK}": '"',
    "[\N{PRIME}\N{RIGHT SINGLE QUOTATION MARK}]": "'",
    r"(?i)\b(?:square |sq[. _]*)(in|f[eo]*t|yd|[mc]?m)([a-z]*)\.?": r"\1\2^2",
    r"(?i)\b(?:cubic |cu[. _]*)(in|f[eo]*t|yd|[mc]?m(?!ec))([a-z]*)\.?": r"\1\2^3",
    r"(?:°|\bo|\bdeg(?:rees?)?) ?([CFR]|(?<!o)[cf])\b": r"deg\1",
    r"(?:°|\bdeg) ?K\b": "K",
    r"\s*\*?(?:√|sqrt)\(?([^\W\d]+)\)?": r"*\1^0.5",
}
_FACTOR = re.compile(rf"""([^\W\d]+|[°%'"]|1)(?:({EXPONENT})|(-?[1-9]))?\.?""")
_SLASH = re.compile(r"/(?![0-9])| per ")
_GREATEST_POWER = 9
_ROOTS = {
    "gram": "mass",
    "meter": "length",
    "second": "time",
    "kelvin": "temperature",
    "radian": "1",
}


class UnitError(Exception):
    """Finishes the sentence "the unit ..."."""


@dataclass(frozen=True)
class Measure:
    """A unit in Pint's root units, among which the radian keeps angles apart from ratios."""

    sizes: tuple[tuple[Fraction, Fraction], ...]
    """Its size is the product of these bases, each to its power."""
    roots: frozenset[tuple[str, Fraction]]
    zero: Fraction
    """Where a scale of temperature starts, in kelvins. Within a compound unit, it plays no part."""

    @property
    def dimension(self) -> Dimension:
        if others := sorted(root for root, _ in self.roots if root not in _ROOTS):
            raise UnitError(f"involves the {others[0]}, for which there is no dimension")
        return parse_dimension(spelled([(_ROOTS[root], power) for root, power in self.roots]))

    def over(self, other: Measure) -> Fraction:
        """How many of the other make one of this."""
        powers: dict[Fraction, Fraction] = {}
        for base, power in (*self.sizes, *((base, -power) for base, power in other.sizes)):
            powers[base] = powers.get(base, Fraction(0)) + power
        ratio = Fraction(1)
        for base, power in powers.items():
            ratio *= _raised(base, power)
        return ratio


def measure(text: str, like: str = "") -> Measure:
    """``like`` is a unit of the dimension that is wanted, which tells a pound of mass from force."""
    if not isinstance(text, str):
        raise UnitError("must be given as text, such as 'MPa'")
    if len(text) > _LONGEST:
        raise UnitError(f"is longer than {_LONGEST} characters")
    first = _measure(text, False)
    wanted = _measure(like, False).roots if like else first.roots
    second = first if first.roots == wanted else _measure(text, True)
    return second if second.roots == wanted else first


@lru_cache(maxsize=1024)
def _measure(text: str, otherwise: bool) -> Measure:
    sizes, zeros = [], []
    roots: dict[str, Fraction] = {}
    for word, power in _words(text):
        key = word.casefold()
        meant = (otherwise and _OR_ELSE.get(key)) or _CASE_MATTERS.get(word) or _SPELLINGS.get(key)
        for name, inner in _words(meant or word):
            size, own_roots, zero = _look_up(name)
            sizes.append((size, power * inner))
            zeros.append(zero)
            for root, count in own_roots.items():
                roots[root] = roots.get(root, Fraction(0)) + count * power * inner
    is_single = [power for _, power in sizes] == [1]
    kept = frozenset(pair for pair in roots.items() if pair[1])
    return Measure(tuple(sizes), kept, zeros[0] if is_single else Fraction(0))


def _words(text: str) -> Iterator[tuple[str, Fraction]]:
    """Each name with its power. Whatever follows a slash divides, up to the next slash."""
    text = unicodedata.normalize("NFKC", text)
    for old, new in _RESPELLED.items():
        text = re.sub(old, new, text)
    parts = _SLASH.split(text) if text else []
    for place, part in enumerate(each.strip().removeprefix("*") for each in parts):
        is_bracketed = part.startswith("(") and part.endswith(")")
        words = re.split(r"\s*[*·⋅]\s*|\s+|[-.](?=[^\W\d])", part[1:-1] if is_bracketed else part)
        if place and len(words) > 1 and not is_bracketed:
            raise UnitError("needs brackets round what it is divided by")
        for word in words:
            found = _FACTOR.fullmatch(word)
            if not found or (found[1] == "1" and (word != "1" or place or len(parts) == 1)):
                raise UnitError("cannot be read")
            power = read_exponent(found[2] or found[3] or "1")
            if not 0 < abs(power) <= _GREATEST_POWER:
                raise UnitError("cannot be read")
            if found[1] != "1":
                yield found[1], -power if place else power


def _look_up(name: str) -> tuple[Fraction, dict[str, Fraction], Fraction]:
    """Its size, its root units and its zero."""
    if name.casefold() in _AMBIGUOUS:
        raise UnitError("could be any of three tons (write tf, short_ton_force or long_ton_force)")
    registry = _registry()
    found = registry.parse_unit_name(name) or registry.parse_unit_name(name.lower())
    if not found:
        raise UnitError("is not known")
    prefix, stem, _ = found[0]
    try:
        zero, one = (registry.Quantity(Fraction(n), prefix + stem).to_root_units() for n in (0, 1))
    except (TypeError, ValueError):  # a logarithmic unit cannot even be worked in fractions
        raise UnitError("is a scale with a zero of its own") from None
    size = Fraction(one.magnitude - zero.magnitude)
    roots = {root: Fraction(power) for root, power in one.unit_items()}
    if roots.get("radian") == 1 and size.denominator > 10**12:  # Pint's own pi has only 50 digits
        size = (size / _pi()).limit_denominator(10**12) * _pi()
    return size, roots, Fraction(zero.magnitude)


def _raised(base: Fraction, power: Fraction) -> Fraction:
    if power.denominator == 1 or base == 1:
        return base**power.numerator
    return _closely(lambda mp: mp.root(mp.mpf(base.numerator) / base.denominator, power.denominator)
                    ** power.numerator)  # fmt: skip


@cache
def _pi() -> Fraction:
    return _closely(lambda mp: +mp.pi)


def _closely(compute: Any) -> Fraction:
    import mpmath

    with mpmath.workdps(_DIGITS):
        return Fraction(*map(int, mpmath.libmp.to_rational(compute(mpmath)._mpf_)))


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(non_int_type=Fraction)
