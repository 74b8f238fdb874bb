"""The unit of one term of a formula, as far as the stated units of its quantities tell."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import sympy as sp

from ..expressions.dimensions import Dimension, default_unit, parse_dimension
from ..expressions.quantities import Quantity
from ..expressions.units import measure

PURE = Dimension()


@dataclass(frozen=True)
class TermUnit:
    """The unit that one term of a sum would have if its formula were not empirical."""

    dimension: Dimension = PURE
    size: sp.Expr = sp.S.One
    zero: Fraction = Fraction(0)
    factor: float = 0.0
    """The logarithm of the number that the author multiplied it by."""
    is_number: bool = False
    is_called: bool = False
    """Whether a kernel's result is one of its factors."""

    def __mul__(self, other: TermUnit) -> TermUnit:
        zero = self.zero if other.is_number else other.zero if self.is_number else Fraction(0)
        return TermUnit(
            self.dimension * other.dimension,
            self.size * other.size,
            zero,
            self.factor + other.factor,
            self.is_number and other.is_number,
            self.is_called or other.is_called,
        )

    def __pow__(self, power: sp.Rational) -> TermUnit:
        raised = self.dimension ** Fraction(power.p, power.q)
        factor = self.factor * float(power)
        return replace(
            self, dimension=raised, size=self.size**power, zero=Fraction(0), factor=factor
        )

    def gap(self, other: TermUnit) -> float:
        """The logarithm of the factor that converts it to the other."""
        return 0.0 if self.size == other.size else round(float(sp.log(self.size / other.size)), 12)

    def differs_from(self, other: TermUnit) -> bool:
        is_like = self.dimension == other.dimension and not (self.is_number or other.is_number)
        return is_like and (self.gap(other) != 0 or self.zero != other.zero)


def has_dimension(each: Any) -> bool:
    return isinstance(each, Quantity) and parse_dimension(each.declared.dimension) != PURE


def lacks_unit(each: Quantity) -> bool:
    return has_dimension(each) and not each.declared.unit


def named_unit(unit: str, like: str) -> TermUnit:
    found = measure("" if unit == "1" else unit, like)
    size = sp.Mul(*(sp.Rational(base) ** sp.Rational(power) for base, power in found.sizes))
    return TermUnit(found.dimension, size, found.zero)


def declared_unit(each: Quantity) -> TermUnit:
    if each.declared.unit and each.declared.dimension != "angle":
        return named_unit(each.unit, default_unit(each.declared.dimension))
    return TermUnit(parse_dimension(each.declared.dimension))


def distinct(terms: Iterable[TermUnit]) -> list[TermUnit]:
    """One of each unit, which keeps a long sum short."""
    kinds: dict[TermUnit, TermUnit] = {}
    for term in terms:
        kinds.setdefault(replace(term, factor=0.0), term)
    return list(kinds.values())


def in_set(dimension: Dimension, units: Sequence[TermUnit]) -> TermUnit | None:
    """Its unit in the consistent set that these belong to, if they are enough to tell."""
    dimensions = [dict(each.powers) for each in (*(x.dimension for x in units), dimension)]
    bases = sorted({base for each in dimensions for base in each})
    table, pivots = sp.Matrix([[each.get(b, 0) for each in dimensions] for b in bases]).rref()
    if len(units) in pivots:
        return None
    powers = (units[place].size ** table[row, -1] for row, place in enumerate(pivots))
    return TermUnit(dimension, sp.Mul(*powers))
