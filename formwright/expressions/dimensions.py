"""Dimensions such as ``force/length^3``: parsing, arithmetic and the matching default unit."""

from __future__ import annotations

import re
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
_FACTOR = re.compile(r"([*/])(\w+)(?:\^(\d+))?")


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
        above = "*".join(_raised(base, power) for base, power in self.powers if power > 0)
        below = "".join("/" + _raised(base, -power) for base, power in self.powers if power < 0)
        return (above or "1") + below

    def __str__(self) -> str:
        factors = [base if power == 1 else f"{base}^{power}" for base, power in self.powers]
        return "*".join(factors) or "dimensionless"


def _raised(word: str, power: Fraction) -> str:
    if power == 1:
        return word
    return f"{word}^{power}" if power.denominator == 1 else f"{word}^({power})"


def _factors(text: str) -> list[tuple[str, int]]:
    spelled = "*" + text.replace(" ", "").replace("**", "^")
    factors = _FACTOR.findall(spelled)
    if _FACTOR.sub("", spelled) or any(word not in _WORDS for _, word, _ in factors):
        raise DerivationError(
            f"cannot read the dimension {text!r}: join {', '.join(_WORDS)} with * / and ^, "
            "as in 'force/length^3'"
        )
    return [(word, int(power or 1) * (-1 if sign == "/" else 1)) for sign, word, power in factors]


def parse_dimension(text: str) -> Dimension:
    result = Dimension()
    for word, power in _factors(text):
        result *= Dimension(tuple((b, Fraction(n)) for b, n in _WORDS[word][1].items())) ** power
    return result


def power_of_angle(text: str) -> int:
    """How often degrees enter a dimension, which itself counts them as pure numbers."""
    return sum(power for word, power in _factors(text) if word == "angle")


def default_unit(text: str) -> str:
    """``force/length^3`` gives ``kN/m^3``; a pure number gives an empty string."""
    spelled = text.replace(" ", "").replace("**", "^")
    return "" if spelled == "1" else re.sub(r"[a-z]+", lambda word: _WORDS[word[0]][0], spelled)
