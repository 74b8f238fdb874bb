"""Symbols that carry their own declaration: the inputs and outputs of kernels."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import sympy as sp

from ..errors import DerivationError
from .dimensions import default_unit, parse_dimension, power_of_angle
from .nodes import Cases, exact, latex_name
from .nodes import Option as Option
from .nodes import check_name as check_name
from .units import UnitError, measure


@dataclass(frozen=True)
class Bound:
    """One end of a range."""

    keyword: str  # above, at_least, below or at_most
    value: sp.Expr

    @property
    def is_lower(self) -> bool:
        return self.keyword in ("above", "at_least")

    @property
    def is_closed(self) -> bool:
        return self.keyword.startswith("at_")

    def holds_for(self, x: sp.Expr, slack: sp.Expr = sp.S.Zero) -> Any:
        relation = {"above": sp.Gt, "at_least": sp.Ge, "below": sp.Lt, "at_most": sp.Le}
        edge = self.value - slack if self.is_lower else self.value + slack
        return relation[self.keyword](x, edge, evaluate=False)


@dataclass(frozen=True)
class _Declaration:
    meaning: str
    dimension: str
    above: Any
    at_least: Any
    below: Any
    at_most: Any
    slack: Any
    why: str
    integer: bool
    may_be_infinite: bool
    typical: Any
    symbol: str | None
    downward: bool
    unit: str


class Quantity(sp.Symbol):
    """A real SymPy symbol with a meaning, a dimension and a range.

    Parameters
    ----------
    name, meaning
        The name of the argument or result, and what it stands for.
    dimension
        Such as ``"force/length^3"`` or ``"time/length^(1/3)"``. An ``"angle"`` is in degrees and
        its name ends in ``_deg``.
    above, at_least, below, at_most
        The range: exact numbers, or expressions in the kernel's other inputs.
    slack
        How far a value may stray past a computed bound and still be accepted. The formula
        receives it unchanged, so it must cope, with ``Min`` or ``Max`` if need be.
    why
        The reason for the range, added to the error that a value outside it gets.
    integer, may_be_infinite
        For an input that counts something, and for an output that can be infinite.
    typical
        The value used in examples, and the scale around which test points are drawn. For a
        sequence it may be a list.
    symbol
        LaTeX for the formula book, if the name is not to be typeset as it stands.
    downward
        Whether plots run this quantity down the page, as is the habit for a depth.
    unit
        For an empirical formula: the unit that the bare number is in, such as ``"MPa"``. The
        dimension may then be left out. If one quantity of a kernel that has a dimension states its
        unit, all must, and the formulas are computed on the bare numbers as they are written.
    """

    declared: _Declaration
    _identity: tuple[str, str, str]

    def __new__(
        cls,
        name: str,
        meaning: str,
        dimension: str = "1",
        *,
        above: Any = None,
        at_least: Any = None,
        below: Any = None,
        at_most: Any = None,
        slack: Any = 0,
        why: str = "",
        integer: bool = False,
        may_be_infinite: bool = False,
        typical: Any = None,
        symbol: str | None = None,
        downward: bool = False,
        unit: str = "",
    ) -> Quantity:
        check_name(name, "a quantity")
        parse_dimension(dimension)
        if unit:
            dimension = _measured_by(unit, dimension, name)
        if (dimension == "angle") != name.endswith("_deg"):
            raise DerivationError(f"{name}: angles, and only angles, have names that end in _deg")
        above, at_least, below, at_most = (
            None if end is None else exact(end) for end in (above, at_least, below, at_most)
        )
        facts = {"integer" if integer else "extended_real" if may_be_infinite else "real": True}
        if not may_be_infinite and not slack:
            if above is not None and above.is_nonnegative:
                facts["positive"] = True
            elif at_least is not None and at_least.is_nonnegative:
                facts["positive" if at_least.is_positive else "nonnegative"] = True
        self: Quantity = sp.Symbol.__xnew__(cls, name, **facts)
        self.declared = _Declaration(
            meaning, dimension, above, at_least, below, at_most, exact(slack), why, integer,
            may_be_infinite, _typical(typical), symbol, downward, unit,
        )  # fmt: skip
        # SymPy's units are also called Quantity. It can sort them with ours only by this length.
        self._identity = (name, repr(self.declared), unit)
        return self

    def but(self, **changes: Any) -> Quantity:
        """The same quantity with part of its declaration changed, say a narrower range."""
        for one, other in (("above", "at_least"), ("below", "at_most")):
            if one in changes or other in changes:
                changes = {one: None, other: None} | changes
        return Quantity(**(self.__getnewargs_ex__()[1] | changes))

    @property
    def bounds(self) -> list[Bound]:
        keywords = ("above", "at_least", "below", "at_most")
        ends = [(keyword, getattr(self.declared, keyword)) for keyword in keywords]
        return [Bound(keyword, value) for keyword, value in ends if value is not None]

    @property
    def unit(self) -> str:
        """What `formwright calc` takes a bare number in."""
        return self.declared.unit or default_unit(self.declared.dimension)

    def __getnewargs_ex__(self) -> tuple[tuple[()], dict[str, Any]]:
        parts = {field.name: getattr(self.declared, field.name) for field in fields(self.declared)}
        return (), {"name": self.name, **parts}

    def _hashable_content(self) -> tuple[str, str, str]:
        return self._identity

    def _latex(self, printer: Any) -> str:
        return self.declared.symbol or latex_name(self.name)


def _typical(value: Any) -> Any:
    if isinstance(value, list | tuple) and value:
        return tuple(map(_typical, value))
    return None if value is None else sp.Rational(str(value))


def _measured_by(unit: str, dimension: str, name: str) -> str:
    """The dimension, which follows from the unit if none is given."""
    try:
        size = measure(unit, default_unit(dimension))
        own = size.dimension
    except UnitError as reason:
        raise DerivationError(f"{name}: the unit {unit!r} {reason}") from None
    if name.endswith("_deg") or power_of_angle(dimension):
        dimension = "angle" if dimension == "1" else dimension
        if not re.search("deg|°", unit) or size.roots != measure(default_unit(dimension)).roots:
            raise DerivationError(
                f"{name}: an angle is in degrees. To have it in {unit!r}, put 1 for angle in its "
                "dimension, and leave _deg off its name"
            )
    if dimension != "1" and parse_dimension(dimension) != own:
        raise DerivationError(f"{name} is declared as {dimension}, but {unit!r} measures {own}")
    return own.text if dimension == "1" else dimension


class Choice(sp.Symbol):
    """An input that is one of a few words. The first is used in examples."""

    meaning: str
    options: tuple[str, ...]

    def __new__(cls, name: str, meaning: str, options: Sequence[str]) -> Choice:
        check_name(name, "a choice")
        if isinstance(options, str) or len(set(options)) < 2:
            raise DerivationError(f"the choice {name} needs a list of two or more options")
        for option in options:
            check_name(option, "an option")
        self: Choice = sp.Symbol.__xnew__(cls, name)
        self.meaning, self.options = meaning, tuple(options)
        return self

    def option(self, word: str) -> Option:
        if word not in self.options:
            raise DerivationError(f"{word!r} is not an option of {self.name}: {self.options}")
        return Option(word)

    def is_(self, word: str) -> Any:
        """The condition that the caller chose ``word``."""
        return sp.Eq(self, self.option(word), evaluate=False)

    def select(self, values: Mapping[str, Any]) -> sp.Expr:
        """The expression that takes the value listed for the chosen option."""
        if set(values) != set(self.options):
            raise DerivationError(f"{self.name}.select needs a value for each of {self.options}")
        *earlier, last = self.options
        branches = [(word, self.is_(word), values[word]) for word in earlier]
        return Cases.of([*branches, (last, True, values[last])])

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (self.name, self.meaning, self.options), {}

    def _hashable_content(self) -> tuple[str, ...]:
        return (self.name, self.meaning, *self.options)

    def _latex(self, printer: Any) -> str:
        return latex_name(self.name)


Input = Quantity | Choice
