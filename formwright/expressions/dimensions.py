"""Dimensions such as ``force/length^3``: parsing, arithmetic and the matching default unit."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..errors import DerivationError

# word: (its unit in the consistent set that bare numbers use, its powers of the base dimensions)
_WORDS: dict[str, tuple[str, dict[str, int]]] = {
    "length": ("m", {"length": 1}),
    "force": ("kN", {"force": 1}),
    "stress": ("kPa", {"force": 1, "length": -2}),
    "time": ("s", {"time": 1}),
    "mass": ("t", {"force": 1, "time": 2, "length": -1}),
    "temperature": ("K", {"temperature": 1}),
    "angle": ("deg", {}),
    "1": ("1", {}),
}
_RATIO = r"[+-]?(?:[0-9]{1,3}/(?:[2-9]|[1-9][0-9]{1,2})(?![0-9])|[0-9]{0,3}\.?[0-9]{1,6})"
EXPONENT = rf"\^(?:\({_RATIO}\)|{_RATIO})"
"""As in ``^2``, ``^-0.5`` and ``^(1/3)``."""
_FACTOR = re.compile(rf"([*/])(?:(\w+)|(\())|(\))|({EXPONENT})")
Factors = list[tuple[str, Fraction]]


@dataclass(frozen=True)
class Dimension:
    powers: tuple[tuple[str, Fraction], ...] = ()

    def __mul__(self, other: Dimension) -> Dimension:
        total = dict(self.powers)
        for base, power in other.powers:
            total[base] = total.get(base, Fraction(0)) + power
        return Dimension(tuple(sorted(pair for pair in total.items() if pair[1])))

    def __pow__(self, exponent: Fraction | int) -> Dimension:
        return Dimension() * Dimension(tuple((b, power * exponent) for b, power in self.powers))

    @property
    def text(self) -> str:
        """As a Quantity declares it, such as ``force/length^3``."""
        return spelled(self.powers)

    def __str__(self) -> str:
        return "*".join(_raised(*pair) for pair in self.powers) or "dimensionless"


def _raised(word: str, power: Fraction) -> str:
    if power == 1:
        return word
    return f"{word}^{power}" if power.denominator == 1 else f"{word}^({power})"


def spelled(factors: Sequence[tuple[str, Fraction]]) -> str:
    """Words and their powers, as in ``force/length^3``."""
    above = "*".join(_raised(word, power) for word, power in factors if power > 0)
    return (above or "1") + "".join("/" + _raised(w, -power) for w, power in factors if power < 0)


def read_exponent(text: str) -> Fraction:
    """The value of text that matches ``EXPONENT``."""
    return Fraction(text.strip("^()"))


def _factors(text: str) -> Factors:
    """Each word with its power, in the order given."""
    joined = "*" + str(text).replace(" ", "").replace("**", "^").replace("(", "(*")
    joined = joined.replace("^(*", "^(")
    factors: Factors = []
    brackets: list[tuple[int, int]] = []  # where each open one starts, and the sign within it
    start = None  # of what an exponent would act on
    is_readable = not _FACTOR.sub("", joined)
    for operator, word, opening, closing, exponent in _FACTOR.findall(joined):
        sign = (brackets[-1][1] if brackets else 1) * (-1 if operator == "/" else 1)
        if word in _WORDS:
            start = len(factors)
            factors.append((word, Fraction(sign)))
        elif opening:
            brackets.append((len(factors), sign))
        elif closing and brackets:
            start = brackets.pop()[0]
        elif exponent and start is not None:
            factors[start:] = [(w, power * read_exponent(exponent)) for w, power in factors[start:]]
            start = None
        else:
            is_readable = False
    if brackets or not is_readable:
        raise DerivationError(
            f"cannot read the dimension {text!r}: join {', '.join(_WORDS)} with * / and ^, as in "
            "'force/length^3' or 'time/length^(1/3)'. If the number must be in one unit, give "
            "that as unit='MPa' or the like"
        )
    return factors


def parse_dimension(text: str) -> Dimension:
    result = Dimension()
    for word, power in _factors(text):
        result *= Dimension(tuple((b, Fraction(n)) for b, n in _WORDS[word][1].items())) ** power
    return result


def power_of_angle(text: str) -> Fraction:
    """How often degrees enter a dimension, which itself counts them as pure numbers."""
    return sum((power for word, power in _factors(text) if word == "angle"), Fraction(0))


def default_unit(text: str) -> str:
    """``force/length^3`` gives ``kN/m^3``; a pure number gives an empty string."""
    unit = spelled([(_WORDS[word][0], power) for word, power in _factors(text) if word != "1"])
    return "" if unit == "1" else unit
