"""Formulas on bare numbers in stated units. No number may pass from one unit to another unchanged."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import sympy as sp
from sympy.core.relational import Relational
from sympy.core.symbol import Str

from ..errors import DerivationError
from ..expressions.dimensions import default_unit
from ..expressions.kernels import Call
from ..expressions.loops import Loop, as_series, bound_symbols
from ..expressions.nodes import Cases, Named, as_cases, variables, walk
from ..expressions.quantities import Quantity
from ..expressions.sequences import is_sequence
from ..expressions.units import UnitError
from ..expressions.wording import latex, text
from .intake import as_read
from .term_units import (
    PURE,
    TermUnit,
    declared_unit,
    distinct,
    has_dimension,
    in_set,
    lacks_unit,
    named_unit,
)

_LEAST_FACTOR = math.log(3)  # a smaller one may well be folded into an empirical constant
_GREATEST_CONSTANT = math.log(2000)
_ANY = TermUnit(is_number=True)


class _Converted(Named):
    """A step that is a number in the unit which its last argument names."""


def in_unit(value: Any, unit: str) -> sp.Expr:
    """A formula in quantities that state their units, as a bare number in another unit.

    ``in_unit(strength, "psi")`` converts one, and ``in_unit(load / area, "MPa")`` a formula that is
    not empirical. The factor is exact, and a temperature is taken as a reading on its scale.
    """
    value = sp.sympify(value, strict=True)
    if value.is_Matrix:
        return value.applyfunc(lambda each: each if each == 0 else in_unit(each, unit))
    if is_sequence(value):
        raise DerivationError(
            f"in_unit converts one entry of {value}, not all: declare it in {unit}"
        )
    first, *others = _UnitFinder({}).terms(as_read(value)) or [_ANY]
    try:
        wanted = named_unit(unit, default_unit(first.dimension.text))
    except UnitError as reason:
        raise DerivationError(f"in_unit: the unit {unit!r} {reason}") from None
    unstated = [x for x in walk(value) if isinstance(x, Quantity) and lacks_unit(x)]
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
    is_bare = value.is_Atom or isinstance(value, Call | sp.Indexed)
    if first.zero != wanted.zero and not is_bare:
        raise DerivationError(
            f"in_unit: {text(value)} may be a temperature or a difference: convert each temperature"
        )
    number = (value * first.size + sp.Rational(first.zero - wanted.zero)) / wanted.size
    stem = (
        value.output.name
        if isinstance(value, Call)
        else value.name
        if isinstance(value, Quantity | Named)
        else "value"
    )
    suffix = "".join(
        each for each in unit.replace("%", "percent") if each.isascii() and each.isalnum()
    )
    symbol = (
        rf"{{{latex(value)}}}_{{[\text{{{suffix}}}]}}"
        if isinstance(value, Quantity | Named)
        else ""
    )
    step = _Converted(
        Str(f"{stem}_in_{suffix}"), number, Str(symbol), Str(unit), Str(first.dimension.text)
    )
    return step


def advice_on_units(quantities: Sequence[Quantity]) -> str:
    names = dict.fromkeys(each.name for each in quantities if lacks_unit(each))
    return (
        "If the formula is empirical, or holds a constant that has a unit, state the unit of "
        f"{', '.join(names) or 'its result'}, as in Quantity(..., unit='MPa')"
    )


def check_conversions(
    expression: sp.Basic, like: Quantity | None, what: str, quantities: Sequence[Quantity]
) -> bool:
    """Refuse a missing conversion. If the formula is in stated units, it has no dimension to check."""
    calls = [node for node in walk(expression) if isinstance(node, Call)]
    known = [("", each) for each in quantities]
    known += [(f" of {x.kernel.full_name}", y) for x in calls for y in (*x.kernel.inputs, x.output)]
    stated = [(where, x) for where, x in known if isinstance(x, Quantity) and x.declared.unit]
    if not stated:
        return False
    sized = [(where, each) for where, each in stated if has_dimension(each)]
    if sized and (lacking := dict.fromkeys(x.name for x in quantities if lacks_unit(x))):
        where, one = sized[0]
        raise DerivationError(
            f"{one}{where} is in {one.unit}, so each quantity that has a dimension must state its "
            f"unit too: add unit= to {', '.join(lacking)}"
        )
    scope = {each.name: each for each in reversed(quantities)}
    for symbol in variables(expression):
        given = scope.get(symbol.name, symbol)
        if isinstance(symbol, Quantity) and symbol.declared.unit not in ("", given.unit):
            raise DerivationError(
                f"{what} takes {symbol} in {symbol.unit}, but the input is in {given.unit}: write "
                f"the formula in formwright.in_unit({symbol}, {symbol.unit!r}), of the input"
            )
    habits = [declared_unit(each) for each in quantities if has_dimension(each)]
    terms = _UnitFinder(scope, habits).handed_on(expression)
    if like is not None and any(_is_unconverted(x, declared_unit(like), expression) for x in terms):
        raise _unconverted(what, like, expression)
    return bool(sized)


def _is_unconverted(term: TermUnit, wanted: TermUnit, formula: sp.Basic) -> bool:
    if not term.differs_from(wanted):
        return False
    if term.is_called or (isinstance(formula, Quantity) and formula.declared.unit):
        return True
    gap = term.gap(wanted)
    if abs(gap) < _LEAST_FACTOR or (term.dimension == PURE and term.size == 1):
        return False  # such as a percentage that comes from a count
    # The conversion may be in the term's constant, unless that is 1 or would leave a strange one.
    left = abs(term.factor - gap)
    return term.factor == 0 or left > max(_GREATEST_CONSTANT, abs(term.factor))


class _UnitFinder:
    """Finds the units of the terms of formulas, to see where a conversion is missing."""

    def __init__(self, scope: Mapping[Any, Any], habits: Sequence[TermUnit] = ()) -> None:
        self.scope = scope
        """What each symbol stands for, if not for itself."""
        self.habits = habits
        """The units that the kernel's own quantities state."""
        self.known: dict[sp.Basic, list[TermUnit]] = {}

    def terms(self, expression: sp.Basic) -> list[TermUnit]:
        if expression not in self.known:
            self.known[expression] = distinct(self._find(as_cases(expression)))
        return self.known[expression]

    def handed_on(self, value: sp.Basic) -> list[TermUnit]:
        """For a value that goes whole to a declared quantity, which is all that it has to suit."""
        return self._of_call(value) if isinstance(value, Call) else self.terms(value)

    def _find(self, node: sp.Basic) -> Iterable[TermUnit]:
        if isinstance(node, sp.Indexed):
            return self.terms(node.base.label)
        if node.is_Symbol:
            meant = self.scope.get(node if node.is_Dummy else node.name, node)
            if isinstance(meant, list):
                return meant
            # A plain symbol in a notebook's formula is in whatever unit its place asks for.
            return [declared_unit(meant)] if isinstance(meant, Quantity) else [_ANY]
        if isinstance(node, _Converted):
            return [named_unit(node.args[3].name, default_unit(node.args[4].name))]
        if isinstance(node, Named):
            return self.terms(node.value)
        if node.is_Atom:
            is_sized = node.is_number and node.is_finite and node != 0
            return [TermUnit(factor=float(sp.log(abs(node))), is_number=True)] if is_sized else []
        if isinstance(node, Call):
            return self._in_habit(node, self._of_call(node))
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
            return reduce(lambda one, other: distinct(a * b for a in one for b in other), parts)
        if node.is_Pow and node.exp.is_Number:
            return [each ** sp.nsimplify(node.exp, rational=True) for each in parts[0]]
        if any(each.is_called and each.differs_from(TermUnit()) for part in parts for each in part):
            if not isinstance(node, sp.Tuple):
                raise DerivationError(
                    f"{text(node)} takes a ratio of different units: convert it with "
                    "in_unit(..., '1')"
                )
        is_pure = all(each.dimension == PURE for part in parts for each in part)
        return [TermUnit(is_number=not node.free_symbols)] if is_pure or not node.is_Pow else []

    def _side_by_side(self, node: sp.Basic, values: Sequence[sp.Basic]) -> list[TermUnit]:
        terms = [term for value in values for term in self.terms(value)]
        if any(a.is_called and a.differs_from(b) for a in terms for b in terms):
            raise DerivationError(
                f"{text(node)} sets a kernel's result beside a number in another unit: convert "
                "one of them with formwright.in_unit(value, unit)"
            )
        # A number that is added to a quantity is in that quantity's unit.
        return [term for term in terms if not term.is_number] or terms

    def _of_loop(self, loop: Loop) -> list[TermUnit]:
        unknowns = {}
        for unknown, (symbol, ends) in zip(loop.unknowns, bound_symbols(loop), strict=True):
            told = [
                replace(x, factor=0.0) for end in ends for x in self.terms(end) if not x.is_number
            ]
            is_stated = isinstance(symbol, Quantity) and symbol.declared.unit
            unknowns[unknown] = symbol if is_stated or unknown.is_integer else told
        inner = _UnitFinder({**self.scope, **unknowns}, self.habits)
        inner.terms(loop.body)
        return inner.terms(loop.like)

    def _in_habit(self, call: Call, terms: list[TermUnit]) -> list[TermUnit]:
        """An empirical formula would take a result for one in the unit that it uses elsewhere."""
        for term in terms:
            alike = [each for each in self.habits if each.dimension == term.dimension]
            if alike and all(map(term.differs_from, alike)):
                raise DerivationError(
                    f"{text(call)} gives a number in another unit than its caller's quantities: "
                    "say which is wanted with formwright.in_unit(value, unit)"
                )
        return terms

    def _of_call(self, call: Call) -> list[TermUnit]:
        """A kernel that states no units takes any one consistent set, and answers in that."""
        name, given = call.kernel.full_name, list[TermUnit]()
        for each in (each for each in call.kernel.inputs if isinstance(each, Quantity)):
            value, wanted = call.arguments[each.name], declared_unit(each)
            for term in self.handed_on(value):
                if not lacks_unit(each):
                    is_count = term.dimension == PURE and term.size == 1 and not value.is_Symbol
                    if term.differs_from(wanted) and not is_count:
                        raise _unconverted(f"{each} of {name}", each, value)
                elif term.dimension == wanted.dimension:
                    if term.zero or term.differs_from(in_set(term.dimension, given) or term):
                        raise DerivationError(
                            f"{name} takes any one consistent set of units, with temperatures from "
                            f"absolute zero, and {text(value)} does not fit the set of its other "
                            "arguments: convert them with formwright.in_unit(value, unit)"
                        )
                    given.append(term)
        own = declared_unit(call.output)
        found = in_set(own.dimension, given) if lacks_unit(call.output) else own
        return [replace(found, is_called=found != TermUnit())] if found else []


def _unconverted(what: str, like: Quantity, value: sp.Basic) -> DerivationError:
    return DerivationError(
        f"{what} is {f'in {like.unit}' if like.unit else 'a pure number'}, but the stated units put "
        f"{text(value)} in another unit, and nothing is converted unasked. Write "
        f"formwright.in_unit(value, {like.unit or '1'!r}), with no factor of your own for the units"
    )
