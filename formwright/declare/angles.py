"""Refuse degrees where a function takes radians, and radians where an angle is declared."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from typing import Any

import sympy as sp
from sympy.core.relational import Relational
from sympy.functions.elementary.trigonometric import (
    InverseTrigonometricFunction,
    TrigonometricFunction,
)

from ..blocks import incomplete_d, incomplete_f
from ..errors import DerivationError
from ..expressions.complex_parts import Argument, WithDimension
from ..expressions.dimensions import power_of_angle
from ..expressions.kernels import Call
from ..expressions.loops import Loop, Root, as_series
from ..expressions.nodes import Cases, Named, as_cases
from ..expressions.quantities import Input, Quantity
from .angle_units import DEGREE, PLAIN, RADIAN, Part, Parts, Unit, distinct, side_by_side

_TAKES_RADIANS = TrigonometricFunction | incomplete_f | incomplete_d | sp.elliptic_f
_KEEPS_UNIT = sp.Abs | sp.Mod | sp.floor | sp.ceiling | sp.re | sp.im | sp.conjugate | WithDimension
_CURE = "rad() turns degrees into radians, and deg() radians into degrees"
_AS_UNKNOWN = {Unit.DEGREES: DEGREE, Unit.RADIANS: RADIAN}


def declared_parts(each: Input) -> Parts:
    power = power_of_angle(each.declared.dimension) if isinstance(each, Quantity) else Fraction(0)
    is_angle = isinstance(each, Quantity) and each.declared.dimension == "angle"
    return (Part(degrees=power, inputs=not is_angle),)


class AngleChecker:
    """Finds the terms of expressions. No terms at all stand for a value that fits anywhere."""

    def __init__(self, scope: Mapping[Any, Parts], calls: dict[Any, AngleChecker] | None = None):
        self.scope = scope
        self.calls = {} if calls is None else calls
        self.known: dict[sp.Basic, Parts] = {}
        self.learnt: dict[sp.Dummy, Part] = {}

    def check_as(self, expression: sp.Basic, like: Input, what: str) -> None:
        """Check a value that is given for a declared quantity."""
        parts = self.parts(expression)
        if declared_parts(like)[0].degrees == 1 and (unit := _other_than(Unit.DEGREES, parts)):
            raise DerivationError(
                f"{what} is an angle in degrees, but {_holder(expression, parts)} {unit.value}: "
                f"{_CURE}"
            )

    def parts(self, expression: sp.Basic) -> Parts:
        if expression not in self.known:
            self.known[expression] = self._find(as_cases(expression))
        return self.known[expression]

    def _find(self, node: sp.Basic) -> Parts:
        if node.is_Symbol:
            return self.scope.get(node if node.is_Dummy else node.name, (PLAIN,))
        if node.is_Rational:
            return (Part(min(max(float(abs(node)), 1e-100), 1e100)),) if node else ()
        if node is sp.pi:
            return (Part(math.pi, Fraction(1)),)
        if isinstance(node, Named):
            return self.parts(node.value)
        if isinstance(node, Cases):
            for _, condition, _ in node.branches:
                self.parts(condition)
            return self._any_of(value for _, _, value in node.branches)
        if isinstance(node, sp.Sum):
            return self.parts(as_series(node))
        if isinstance(node, Loop):
            return self._of_loop(node)
        if isinstance(node, Call):
            return self._of_call(node)
        if node.is_Atom or isinstance(node, sp.CRootOf | sp.Derivative):
            return ()
        return self._of_operation(node, [self.parts(each) for each in node.args])

    def _any_of(self, values: Iterable[sp.Basic]) -> Parts:
        return side_by_side(part for value in values for part in self.parts(value))

    def _of_operation(self, node: sp.Basic, operands: list[Parts]) -> Parts:
        if isinstance(node, _KEEPS_UNIT):
            return operands[0]
        if hasattr(node, "like"):
            return self.parts(node.like)
        if isinstance(node, sp.Add | sp.Min | sp.Max):
            is_number = all(part.is_constant for parts in operands for part in parts)
            return () if is_number and node.is_Add else self._any_of(node.args)
        if node.is_Mul:
            return reduce(lambda one, other: distinct(a * b for a in one for b in other), operands)
        if node.is_Pow and node.exp.is_Rational:
            return _raised(operands[0], Fraction(node.exp.p, node.exp.q))
        if isinstance(node, _TAKES_RADIANS):
            self._check_argument(node, operands[0])
        if isinstance(node, Relational):
            _check_comparison(node, *operands)
        return (
            RADIAN if isinstance(node, InverseTrigonometricFunction | sp.arg | Argument) else PLAIN,
        )

    def _check_argument(self, function: sp.Expr, parts: Parts) -> None:
        argument, name = function.args[0], type(function).__name__
        if unit := _other_than(Unit.RADIANS, parts):
            raise DerivationError(
                f"{name} takes radians, but {_holder(argument, parts)} {unit.value}: {_CURE}"
            )
        for part in parts:
            if part.is_constant and not part.pi and _is_degree_count(part.size):
                if any(each.unit is Unit.RADIANS for each in parts):
                    raise DerivationError(
                        f"{name} takes radians, but the {part.size:g} in {argument} is in degrees: "
                        f"{_CURE}"
                    )
            self._learn(part, RADIAN)

    def _learn(self, part: Part, like: Part) -> None:
        """If the term is a multiple of an unknown, then that is ``like`` over the multiple."""
        if part.unknown is not None and not (part.inputs or part.is_angle):
            multiple = replace(part, unknown=None)
            self.learnt.setdefault(part.unknown, like * multiple ** Fraction(-1))

    def _of_loop(self, loop: Loop) -> Parts:
        """An unknown is in the unit of its limits, or else in that which its use implies."""
        count, unknowns = len(loop.limits) // len(loop.unknowns), {}
        for place, unknown in enumerate(loop.unknowns):
            limits = self._any_of(loop.limits[place * count : (place + 1) * count])
            unit = None if unknown.is_integer else _sole_unit(limits)
            unknowns[unknown] = (_AS_UNKNOWN[unit] if unit else Part(unknown=unknown),)
        inner = AngleChecker({**self.scope, **unknowns}, self.calls)
        for each in loop.body if isinstance(loop.body, sp.Tuple) else [loop.body]:
            body = inner.parts(each)
            if isinstance(loop, Root) and (unit := _sole_unit(body)):
                for part in body:
                    inner._learn(part, _AS_UNKNOWN[unit])
        self.learnt |= inner.learnt
        if loop.like in inner.learnt:
            return (inner.learnt[loop.like],)
        return distinct(
            replace(part, unknown=None, inputs=True) if part.unknown in loop.unknowns else part
            for part in inner.parts(loop.like)
        )

    def _of_call(self, call: Call) -> Parts:
        """A value that is not declared an angle may still be one, so it is followed inside."""
        scope = {}
        for each in call.kernel.inputs:
            given, declared = call.arguments[each.name], declared_parts(each)
            self.check_as(given, each, f"{each} of {call.kernel.full_name}")
            if declared[0].is_angle:
                for part in self.parts(given):
                    self._learn(part, declared[0])
            scope[each.name] = declared if declared[0].is_angle else self.parts(given)
        key = (call.kernel, *scope.values())
        inner = self.calls.setdefault(key, AngleChecker(scope, self.calls))
        try:
            found = inner.parts(call.kernel.outputs[call.output])
        except DerivationError as error:
            raise DerivationError(f"in the call {call}, {error.message}") from None
        self.learnt = inner.learnt | self.learnt
        declared = declared_parts(call.output)
        return declared if declared[0].is_angle else found


def _raised(base: Parts, power: Fraction) -> Parts:
    if len(base) == 1 or len({(part.pi, part.degrees, part.radians) for part in base}) == 1:
        return (replace(base[0], inputs=base[0].inputs or len(base) > 1) ** power,)
    return ()


def _other_than(wanted: Unit, parts: Parts) -> Unit | None:
    return next((part.unit for part in parts if part.unit not in (wanted, None)), None)


def _sole_unit(parts: Parts) -> Unit | None:
    units = {part.unit for part in parts} - {None}
    return units.pop() if units in ({Unit.DEGREES}, {Unit.RADIANS}) else None


def _holder(expression: sp.Basic, parts: Parts) -> str:
    text = str(expression)
    text = text if len(text) <= 100 else text[:97] + "..."
    return text if len({part.unit for part in parts}) == 1 else f"part of {text}"


def _is_degree_count(size: float) -> bool:
    return any(math.isclose(size, degrees) for degrees in (30, 45, 60, 90, 135, 180, 270, 360))


def _check_comparison(comparison: Any, left: Parts, right: Parts) -> None:
    # A small multiple of the degrees, or a product with other inputs, may be an empirical number.
    units = [
        _sole_unit(tuple(part for part in side if not part.inputs))
        if all(part.size > 1 / 5 or part.pi for part in side)
        else None
        for side in (left, right)
    ]
    if units[0] and units[1] and units[0] is not units[1]:
        raise DerivationError(
            f"in {comparison}, the left side {units[0].value} and the right side "
            f"{units[1].value}: {_CURE}"
        )
