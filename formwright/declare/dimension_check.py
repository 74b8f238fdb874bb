"""Finds the dimension of a formula, and refuses one whose parts clash."""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp

from ..errors import DerivationError
from ..expressions.dimensions import Dimension, parse_dimension
from ..expressions.quantities import Input, Quantity
from .dimension_finder import ClashError, DimensionFinder, declared_scaling
from .scaling import as_dimension
from .stated_units import advice_on_units, check_conversions


def declared_dimension(each: Input) -> Dimension | None:
    return parse_dimension(each.declared.dimension) if isinstance(each, Quantity) else None


def dimension_of(expression: sp.Basic, inputs: Iterable[Input]) -> Dimension | None:
    """None if any would fit, as for zero. Its ``text`` can be declared in a Quantity."""
    return DimensionChecker.of(inputs).dimension(expression)


class DimensionChecker:
    """Checks formulas in the same inputs: by their dimensions, unless they state their units."""

    def __init__(self, inputs: Iterable[Input]) -> None:
        self.inputs = [each for each in inputs if isinstance(each, Quantity)]
        self._finder = DimensionFinder(
            {each.name: declared_scaling(each) for each in self.inputs}, {}
        )

    @classmethod
    def of(cls, inputs: Iterable[Input]) -> DimensionChecker:
        return cls(inputs)

    def dimension(self, expression: sp.Basic) -> Dimension | None:
        return self.check_as(expression, None, "the result")

    def of_unknowns(self) -> dict[str, Dimension | None]:
        """Those in the formulas checked so far, by name. None if it is free, or differs among them."""
        found: dict[str, Dimension | None] = {}
        for symbol, rate in self._finder.sought.items():
            own = None if rate.free_symbols & set(self._finder.sought) else as_dimension(rate)
            found[symbol.name] = own if found.get(symbol.name, own) == own else None
        return found

    def check_as(self, expression: sp.Basic, like: Input | None, what: str) -> Dimension | None:
        """Check a value that is given for a declared quantity, or for none."""
        wanted = like if isinstance(like, Quantity) else None
        quantities = self.inputs if wanted is None else [*self.inputs, wanted]
        if check_conversions(expression, wanted, what, quantities):
            return None
        try:
            return self._finder.check_as(expression, wanted, what)
        except ClashError as clash:
            raise DerivationError(f"{clash.message}. {advice_on_units(quantities)}") from None
