"""Formulas on bare numbers in stated units. No number may pass from one unit to another unchanged."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from typing import Any

import sympy as sp
from sympy.core.relational import Relational
from sympy.core.symbol import Str

from ..errors import DerivationError
from ..expressions.dimensions import Dimension, default_unit, parse_dimension
from ..expressions.kernels import Call
from ..expressions.loops import Loop, as_series, bound_symbols
from ..expressions.nodes import Cases, Named, as_cases, walk
from ..expressions.quantities import Quantity
from ..expressions.units import UnitError, measure
from ..expressions.wording import latex, text

_PURE = Dimension()
_LEAST_FACTOR = math.log(3)  # a smaller one may well be folded into an empirical constant


@dataclass(frozen=True)
class _Term:
    """The unit that one term of a sum would have if its formula were not empirical."""

    dimension: Dimension = _PURE
    size: sp.Expr = sp.S.One
    zero: Fraction = Fraction(0)
    factor: float = 0.0
    """The logarithm of the number that the author multiplied it by."""
    is_number: bool = False
    is_called: bool = False

    def __mul__(self, other: _Term) -> _Term:
        zero = self.zero if other.is_number else other.zero if self.is_number else Fraction(0)
        return _Term(
            self.dimension * other.dimension,
            self.size * other.size,
            zero,
            self.factor + other.factor,
            self.is_number and other.is_number,
            self.is_called or other.is_called,
        )

    def __pow__(self, power: sp.Rational) -> _Term:
        raised = self.dimension ** Fraction(power.p, power.q)
        factor = self.factor * float(power)
        return replace(
            self, dimension=raised, size=self.size**power, zero=Fraction(0), factor=factor
        )

    def gap(self, other: _Term) -> float:
        """The logarithm of the factor that converts it to the other."""
        return 0.0 if self.size == other.size else round(float(sp.log(self.size / other.size)), 12)

    def differs_from(self, other: _Term) -> bool:
        is_like = self.dimension == other.dimension and not (self.is_number or other.is_number)
        return is_like and (self.gap(other) != 0 or self.zero != other.zero)


class _Converted(Named):
    """A step that is a number in the unit which its last argument names."""


def in_unit(value: Any, unit: str) -> sp.Expr:
    """A formula in quantities that state their units, as a bare number in another unit.

    ``in_unit(strength, "psi")`` converts one, and ``in_unit(load / area, "MPa")`` a formula that is
    not empirical. The factor is exact, and a temperature is taken as a reading on its scale.
    """
    value = sp.sympify(value, strict=True)
    first, *others = UnitChecker({}).terms(value) or [_Term(is_number=True)]
    try:
        wanted = _term(unit, default_unit(first.dimension.text))
    except UnitError as reason:
        raise DerivationError(f"in_unit: the unit {unit!r} {reason}") from None
    unstated = [x for x in walk(value) if isinstance(x, Quantity) and _lacks_unit(x)]
    if unstated or first.is_number:
        raise DerivationError(
            f"in_unit: {text((*unstated, value)[0])} states no unit to convert from"
        )
    for each in (first, *others):
        if each.dimension != wanted.dimension and not each.is_number:
            raise DerivationError(
                f"in_unit: {unit!r} measures {wanted.dimension}, but {text(value)} is "
                f"{each.dimension}. An empirical formula gets its unit as the output of a kernel"
            )
        if each.differs_from(first):
            raise DerivationError(
                f"in_unit: the terms of {text(value)} differ in unit: convert each"
            )
    is_bare = value.is_Atom or isinstance(value, Call)
    if first.zero != wanted.zero and not is_bare:
        raise DerivationError(
            f"in_unit: {text(value)} may be a temperature or a difference: convert each temperature"
        )
    number = (value * first.size + sp.Rational(first.zero - wanted.zero)) / wanted.size
    stem = value.output.name if isinstance(value, Call) else getattr(value, "name", "value")
    suffix = "".join(
        each for each in unit.replace("%", "percent") if each.isascii() and each.isalnum()
    )
    symbol = rf"{{{latex(value)}}}_{{[\text{{{suffix}}}]}}" if value.is_Atom else ""
    step = _Converted(
        Str(f"{stem}_in_{suffix}"), number, Str(symbol), Str(unit), Str(first.dimension.text)
    )
    return step


def advice_on_units(quantities: Sequence[Quantity]) -> str:
    names = dict.fromkeys(each.name for each in quantities if _lacks_unit(each))
    return (
        "If the formula is empirical, or holds a constant that has a unit, state the unit of "
        f"{', '.join(names) or 'its result'}, as in Quantity(..., unit='MPa')"
    )


def states_units(expression: sp.Basic, quantities: Sequence[Quantity]) -> bool:
    """Whether the formula is on numbers in stated units. Then none may be in whatever unit fits."""
    calls = [node for node in walk(expression) if isinstance(node, Call)]
    known = [("", each) for each in quantities]
    known += [(f" of {x.kernel.full_name}", y) for x in calls for y in (*x.kernel.inputs, x.output)]
    stated = [(where, x) for where, x in known if _has_dimension(x) and x.declared.unit]
    lacking = dict.fromkeys(each.name for each in quantities if _lacks_unit(each))
    if stated and lacking:
        where, one = stated[0]
        raise DerivationError(
            f"{one}{where} is in {one.unit}, so each quantity that has a dimension must state its "
            f"unit too: add unit= to {', '.join(lacking)}"
        )
    return bool(stated)


def _has_dimension(each: Any) -> bool:
    return isinstance(each, Quantity) and parse_dimension(each.declared.dimension) != _PURE


def _lacks_unit(each: Quantity) -> bool:
    return _has_dimension(each) and not each.declared.unit


def _term(unit: str, like: str) -> _Term:
    found = measure("" if unit == "1" else unit, like)
    size = sp.Mul(*(sp.Rational(base) ** sp.Rational(power) for base, power in found.sizes))
    return _Term(found.dimension, size, found.zero)


def _declared(each: Quantity) -> _Term:
    if each.declared.unit and each.declared.dimension != "angle":
        return _term(each.unit, default_unit(each.declared.dimension))
    return _Term(parse_dimension(each.declared.dimension))


class UnitChecker:
    """Finds the units of the terms of formulas, to see where a conversion is missing."""

    def __init__(self, scope: Mapping[Any, Any]) -> None:
        self.scope = scope
        """What each symbol stands for, if not for itself."""
        self.known: dict[sp.Basic, list[_Term]] = {}

    def check(
        self, expression: sp.Basic, like: Quantity | None, what: str, quantities: Sequence[Quantity]
    ) -> None:
        calls = [node for node in walk(expression) if isinstance(node, Call)]
        involved = [*quantities, *(y for x in calls for y in (*x.kernel.inputs, x.output))]
        if not any(isinstance(each, Quantity) and each.declared.unit for each in involved):
            return
        states_units(expression, quantities)
        terms = self.terms(expression)
        if like is None:
            return
        wanted = _declared(like)
        for term in terms:
            # An author may have written the conversion into the formula's constant.
            gap = abs(term.gap(wanted))
            is_bare = gap > _LEAST_FACTOR and abs(term.factor) < gap / 3
            is_unshifted = expression.is_Atom and len(terms) == 1 and term.zero != wanted.zero
            is_index = (
                wanted.dimension == _PURE and term.size == 1
            )  # such as a percentage, from a count
            if term.differs_from(wanted) and (
                term.is_called or is_unshifted or (is_bare and not is_index)
            ):
                raise _unconverted(what, like, expression)

    def terms(self, expression: sp.Basic) -> list[_Term]:
        if expression not in self.known:
            self.known[expression] = _distinct(self._find(as_cases(expression)))
        return self.known[expression]

    def _find(self, node: sp.Basic) -> Iterable[_Term]:
        if node.is_Symbol:
            meant = self.scope.get(node if node.is_Dummy else node.name, node)
            if isinstance(meant, list):
                return meant
            return [_declared(meant) if isinstance(meant, Quantity) else _Term()]
        if isinstance(node, _Converted):
            return [_term(node.args[3].name, default_unit(node.args[4].name))]
        if isinstance(node, Named):
            return self.terms(node.value)
        if node.is_Atom:
            is_sized = node.is_number and node.is_finite and node != 0
            return [_Term(factor=float(sp.log(abs(node))), is_number=True)] if is_sized else []
        if isinstance(node, Call):
            return self._of_call(node)
        if isinstance(node, sp.Sum):
            return self.terms(as_series(node))
        if isinstance(node, Loop):
            return self._of_loop(node)
        parts = [self.terms(each) for each in node.args]
        if isinstance(node, Cases):
            return self._side_by_side(node, [value for _, _, value in node.branches])
        if hasattr(node, "like"):
            return self.terms(node.like)
        if isinstance(node, sp.Add | sp.Min | sp.Max | sp.Abs | sp.Mod | Relational):
            return self._side_by_side(node, node.args)
        if node.is_Mul:
            return reduce(lambda one, other: _distinct(a * b for a in one for b in other), parts)
        if node.is_Pow and node.exp.is_Number:
            return [each ** sp.nsimplify(node.exp, rational=True) for each in parts[0]]
        if any(each.is_called and each.differs_from(_Term()) for part in parts for each in part):
            if not isinstance(node, sp.Tuple):
                raise DerivationError(
                    f"{text(node)} takes a ratio of different units: convert it with "
                    "in_unit(..., '1')"
                )
        is_pure = all(each.dimension == _PURE for part in parts for each in part)
        return [_Term(is_number=not node.free_symbols)] if is_pure or not node.is_Pow else []

    def _side_by_side(self, node: sp.Basic, values: Sequence[sp.Basic]) -> list[_Term]:
        terms = [term for value in values for term in self.terms(value)]
        if any(a.is_called and a.differs_from(b) for a in terms for b in terms):
            raise DerivationError(
                f"{text(node)} sets a kernel's result beside a number in another unit: convert "
                "one of them with formwright.in_unit(value, unit)"
            )
        # A number that is added to a quantity is in that quantity's unit.
        return [term for term in terms if not term.is_number] or terms

    def _of_loop(self, loop: Loop) -> list[_Term]:
        unknowns = {}
        for unknown, (symbol, ends) in zip(loop.unknowns, bound_symbols(loop), strict=True):
            told = [
                replace(x, factor=0.0) for end in ends for x in self.terms(end) if not x.is_number
            ]
            is_stated = isinstance(symbol, Quantity) and symbol.declared.unit
            unknowns[unknown] = symbol if is_stated or unknown.is_integer else told
        inner = UnitChecker({**self.scope, **unknowns})
        inner.terms(loop.body)
        return inner.terms(loop.like)

    def _of_call(self, call: Call) -> list[_Term]:
        """A kernel that states no units takes any one consistent set, and answers in that."""
        name, given = call.kernel.full_name, list[_Term]()
        for each in call.kernel.inputs:
            value = call.arguments[each.name]
            for term in self.terms(value) if isinstance(each, Quantity) else ():
                if not _lacks_unit(each):
                    if term.differs_from(_declared(each)) and (
                        term.size != 1 or term.dimension != _PURE or isinstance(value, Quantity)
                    ):
                        raise _unconverted(f"{each} of {name}", each, value)
                elif term.dimension == _declared(each).dimension and not term.is_number:
                    if term.zero or term.differs_from(_in_set(term.dimension, given) or term):
                        raise DerivationError(
                            f"{name} takes any one consistent set of units, with temperatures from "
                            f"absolute zero, and {text(value)} does not fit the set of its other "
                            "arguments: convert them with formwright.in_unit(value, unit)"
                        )
                    given.append(term)
        result: _Term | None = _declared(call.output)
        if _lacks_unit(call.output):
            result = _in_set(_declared(call.output).dimension, given)
        return (
            [replace(result, is_called=_has_dimension(call.output) or result.size != 1)]
            if result
            else []
        )


def _unconverted(what: str, like: Quantity, value: sp.Basic) -> DerivationError:
    return DerivationError(
        f"{what} is {f'in {like.unit}' if like.unit else 'a pure number'}, but the stated units put "
        f"{text(value)} in another unit, and nothing is converted unasked. Write "
        f"formwright.in_unit(value, {like.unit or '1'!r}), with no factor of your own for the units"
    )


def _distinct(terms: Iterable[_Term]) -> list[_Term]:
    """One of each unit, which keeps a long sum short."""
    kinds: dict[_Term, _Term] = {}
    for term in terms:
        kinds.setdefault(replace(term, factor=0.0), term)
    return list(kinds.values())


def _in_set(dimension: Dimension, units: Sequence[_Term]) -> _Term | None:
    """Its unit in the consistent set that these belong to, if they are enough to tell."""
    dimensions = [dict(each.powers) for each in (*(x.dimension for x in units), dimension)]
    bases = sorted({base for each in dimensions for base in each})
    table, pivots = sp.Matrix([[each.get(b, 0) for each in dimensions] for b in bases]).rref()
    if len(units) in pivots:
        return None
    powers = (units[place].size ** table[row, -1] for row, place in enumerate(pivots))
    return _Term(dimension, sp.Mul(*powers))
