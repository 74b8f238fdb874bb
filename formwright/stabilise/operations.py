"""The terms for one sum, product, power or function, in the form that keeps most digits."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce

import sympy as sp

from ..expressions.complex_parts import in_parts
from ..expressions.nodes import Block, Named
from ..expressions.quantities import Input, Quantity
from ..expressions.series.nodes import holds_series
from ..expressions.special import defined, known_of
from ..expressions.splitting import SpecialPart
from .graph import Graph, Term
from .tails import with_tails
from .unsupported import refusal

_FUNCTIONS = {
    name: name
    for name in (
        "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh",
        "asinh", "acosh", "atanh", "exp", "expm1", "log", "log1p", "sign", "hypot",
    )
} | {"Abs": "abs", "Min": "min", "Max": "max"}  # fmt: skip
_RECIPROCALS = {sp.sec: sp.cos, sp.csc: sp.sin, sp.cot: sp.tan, sp.sech: sp.cosh,
                sp.csch: sp.sinh, sp.coth: sp.tanh}  # fmt: skip
_CONSTANTS = {sp.EulerGamma: "euler", sp.Catalan: "catalan"}
_LARGEST_EXPANDED_POWER = 16
_EXACT_IN_FLOAT = 2**53
_LONGEST_RUNNING_SUM = 16


def is_within_half_turn(angle: Quantity) -> bool:
    """Whether it stays within 0 to 180, so that its circular functions are taken from degrees."""
    ends = [bound.value for bound in angle.bounds if not bound.is_lower]
    return bool(angle.is_nonnegative) and any((180 - end).is_nonnegative for end in ends)


@dataclass(frozen=True)
class Operations:
    """``convert`` gives the terms of the operands. The other fields are its ``Converter``'s."""

    convert: Callable[[sp.Basic], Term]
    graph: Graph
    exact: bool
    inputs: Mapping[str, Input]
    steps: Mapping[Term, Named]
    computed: set[sp.Basic]

    def refuse_unsupported(self, number: sp.Expr) -> None:
        """So that a constant is not said to have no value, when it is its function that is lacking."""
        if isinstance(number, sp.Function) and not isinstance(number, Block | sp.Piecewise):
            is_known = type(number).__name__ in _FUNCTIONS or known_of(number)
            if not is_known and number.func not in _RECIPROCALS:
                self.function(number)

    def _split_constant(self, node: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]]:
        """The constant part of a sum or product as one number, and the other parts."""
        parts = node.func.make_args(node) if node.is_Add else sp.Mul.make_args(node)
        fixed = [
            p
            for p in parts
            if p.is_Rational
            or not (self.exact or p.free_symbols or p.has(Named) or holds_series(p))
        ]
        return (sp.Add if node.is_Add else sp.Mul)(*fixed), [p for p in parts if p not in fixed]

    def sum(self, node: sp.Add) -> Term:
        if (other := with_tails(node)) is not None:
            return self.convert(other)
        constant, parts = self._split_constant(node)
        if len(parts) == 1 and constant in (1, -1):  # exp(x) - 1 and 1 - exp(x)
            growth = -constant * parts[0]
            if isinstance(growth, sp.exp):
                value = self.graph.term("function", self.convert(growth.args[0]), data="expm1")
                return value if constant == -1 else self.graph.term("neg", value)
        signed = [(_is_negative(part), part) for part in parts + [constant] * (constant != 0)]
        return self._signed_sum(signed)

    def _signed_sum(self, signed: list[tuple[bool, sp.Expr]]) -> Term:
        """A long one goes by halves, so that its rounding error grows as the logarithm of its length."""
        if len(signed) > _LONGEST_RUNNING_SUM:
            half = len(signed) // 2
            return self.graph.term("+", *map(self._signed_sum, (signed[:half], signed[half:])))
        lead = next((place for place, (negative, _) in enumerate(signed) if not negative), 0)
        total = self.convert(signed.pop(lead)[1])
        for negative, part in signed:
            total = self.graph.term(
                "-" if negative else "+", total, self.convert(-part if negative else part)
            )
        return total

    def product(self, node: sp.Expr) -> Term:
        constant, parts = self._split_constant(node)
        top, bottom = self._factors(
            [part.as_base_exp() if part.is_Pow else (part, sp.S.One) for part in parts]
        )
        negative = _is_negative(constant)
        size = -constant if negative else constant
        if size.is_Rational and (self.exact or max(size.p, size.q) < _EXACT_IN_FLOAT):
            above, below = sp.fraction(size)
        else:
            above, below = size, sp.S.One
        if above != 1 or not top:
            top.insert(0, self.convert(above))
        if below != 1:
            bottom.insert(0, self.convert(below))
        if negative:
            self._negate_a_factor(top, bottom)
        return self._quotient(top, bottom)

    def _factors(self, powers: list[tuple[sp.Expr, sp.Expr]]) -> tuple[list[Term], list[Term]]:
        """Those above the line and those below it."""
        thirds = [(b, e) for b, e in powers if e.is_Rational and e.q == 3]
        if len(thirds) > 1 and not self.exact:
            # SymPy spreads a power over a product, and a cube root costs as much as a power.
            wholes = [(b, sp.Integer(int(e))) for b, e in thirds if abs(e) > 1]
            top, bottom = self._factors([p for p in powers if p not in thirds] + wholes)
            rest = self._quotient(*self._factors([(b, 3 * (e - int(e))) for b, e in thirds]))
            return [*top, self.graph.term("function", rest, data="cbrt")], bottom
        top, bottom = [], []
        for base, exponent in powers:
            inverse = exponent.is_Rational and exponent < 0
            (bottom if inverse else top).append(
                self._power(base, -exponent if inverse else exponent)
            )
        return top, bottom

    def _quotient(self, top: list[Term], bottom: list[Term]) -> Term:
        value = self._multiply(top or [self.convert(sp.S.One)])
        return self.graph.term("/", value, self._multiply(bottom)) if bottom else value

    def _negate_a_factor(self, top: list[Term], bottom: list[Term]) -> None:
        """Turn a difference round if there is one, so that -1 / (t - 1) reads 1 / (1 - t)."""
        for factors in (bottom, top):
            for place, factor in enumerate(factors):
                if factor.op == "-" and factor not in self.steps:
                    factors[place] = self.graph.term("-", *reversed(factor.args))
                    return
        first = top[0]
        top[0] = (
            self.graph.number(-first.data)
            if first.op == "number"
            else self.graph.term("neg", first)
        )

    def _multiply(self, factors: list[Term]) -> Term:
        return reduce(lambda a, b: self.graph.term("*", a, b), factors)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Term:
        term, value = self.graph.term, self.convert(base)
        if not exponent.is_Rational:
            return term("power", value, self.convert(exponent))
        # A root's error is multiplied by the power that follows, which only a twin can afford.
        is_high = exponent.p > _LARGEST_EXPANDED_POWER and not self.exact
        if exponent.q > 1 and (is_high or exponent.q >= _EXACT_IN_FLOAT):
            return self._real_power(base, exponent)
        if exponent.q in (2, 3):
            value = term("function", value, data="sqrt" if exponent.q == 2 else "cbrt")
        elif exponent.q % 2 == 0:
            return term("power", value, self.convert(exponent))
        elif exponent.q > 1:
            value = term(
                "helper", value, self.convert(sp.Integer(exponent.q)), data="control.odd_root"
            )
        if exponent.p > _LARGEST_EXPANDED_POWER:
            return term("power", value, self.convert(sp.Integer(exponent.p)))
        return self._whole_power(value, exponent.p)

    def _real_power(self, base: sp.Expr, exponent: sp.Rational) -> Term:
        """In one step. An odd root of a negative number is real."""
        term, value = self.graph.term, self.convert(base)
        if exponent.q % 2 == 0 or base.is_nonnegative:
            return term("power", value, self.convert(exponent))
        size = term("power", term("function", value, data="abs"), self.convert(exponent))
        return term("*", term("function", value, data="sign"), size) if exponent.p % 2 else size

    def _whole_power(self, value: Term, exponent: int) -> Term:
        """By squaring, which NumPy does many times faster than a general power."""
        if exponent == 1:
            return value
        square = self.graph.term("square", self._whole_power(value, exponent // 2))
        return self.graph.term("*", square, value) if exponent % 2 else square

    def function(self, node: sp.Expr) -> Term:
        term, name = self.graph.term, type(node).__name__
        if isinstance(node, Block):
            block = node if self.exact else node.cheaper(self.computed)
            return term("helper", *map(self.convert, block.args), data=block.runtime)
        if node.func in (sp.cos, sp.tan, sp.cot) and (
            angle := self._angle_in_degrees(node.args[0])
        ):
            return self._near_right_angle(node, angle)
        if node.func is sp.sin and not self.exact and self._angle_in_degrees(node.args[0]):
            return term("function", self.convert(node.args[0]), data="sin_of_angle")
        if node.func in _RECIPROCALS:
            return term(
                "/", self.convert(sp.S.One), self.convert(_RECIPROCALS[node.func](*node.args))
            )
        if name not in _FUNCTIONS or isinstance(node, sp.core.function.AppliedUndef):
            return self._special(node)
        if isinstance(node, sp.log) and node.args[0].is_Add and node.args[0].as_coeff_Add()[0] == 1:
            return term("function", self.convert(node.args[0] - 1), data="log1p")
        arguments = list(map(self.convert, node.args))
        if isinstance(node, sp.atan2) and not self.exact:  # it would tell -0.0 from 0.0
            arguments = [term("+", argument, self.graph.number(0)) for argument in arguments]
        if isinstance(node, sp.Min | sp.Max):
            return reduce(lambda a, b: term("function", a, b, data=_FUNCTIONS[name]), arguments)
        return term("function", *arguments, data=_FUNCTIONS[name])

    def _special(self, node: sp.Expr) -> Term:
        if node in _CONSTANTS:
            return self.graph.term("symbolic", data=_CONSTANTS[node])
        if (other := in_parts(node)) is not node or (other := defined(node)) is not None:
            return self.convert(other)
        if isinstance(node, SpecialPart):
            runtime = node.runtime
        elif row := known_of(node):
            runtime = f"special.{row.name}"
        else:
            raise refusal(node)
        return self.graph.term("helper", *map(self.convert, node.args), data=runtime)

    def _angle_in_degrees(self, argument: sp.Expr) -> Quantity | None:
        """The input of which the argument is the radian measure, if it stays within 0 to 180."""
        if sp.pi not in argument.args:
            return None
        degrees = argument * 180 / sp.pi
        angle = self.inputs.get(degrees.name) if degrees.is_Symbol else None
        return angle if isinstance(angle, Quantity) and is_within_half_turn(angle) else None

    def _near_right_angle(self, node: sp.Expr, angle: Quantity) -> Term:
        """A cosine, tangent or cotangent that keeps its digits right up to 90 degrees."""
        term, sine = self.graph.term, self.convert(sp.sin(node.args[0]))
        if self.exact:
            complement = term("-", self.convert(sp.Integer(90)), self.convert(angle))
            cosine = term("function", term("*", self.convert(sp.pi / 180), complement), data="sin")
        else:
            cosine = term("helper", self.convert(angle), sine, data="angles.cos_deg")
        if node.func is sp.cos:
            return cosine
        return term("/", sine, cosine) if node.func is sp.tan else term("/", cosine, sine)


def _is_negative(part: sp.Expr) -> bool:
    return bool(part.as_coeff_Mul()[0] < 0)
