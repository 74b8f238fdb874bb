"""From SymPy to forms and back. What was not rewritten comes back as the object that it was."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import expm1, hypot, log1p
from sympy.core.relational import Relational

from ...blocks import exp_tail, expm1_ratio, log1p_ratio
from ...expressions.nodes import Cases, Named, as_cases
from .forms import Algebra, Form
from .quotients import even_tail, faint_exp, log_ratio, sin_ratio

FUNCTIONS = {
    function.__name__.lower(): function
    for function in (
        sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.cot, sp.sinh, sp.cosh, sp.tanh, sp.asin,
        sp.acos, sp.atan, sp.asinh, sp.atanh, sp.Abs, sp.Min, sp.Max, hypot,
        expm1_ratio, exp_tail, log1p_ratio, log_ratio, sin_ratio, even_tail, faint_exp,
    )
}  # fmt: skip
ROOTS = {"sqrt": 2, "cbrt": 3}
_NAMES = {function: name for name, function in FUNCTIONS.items()}
_RECIPROCALS = {sp.sec: "cos", sp.csc: "sin", sp.sech: "cosh", sp.csch: "sinh", sp.coth: "tanh"}
_JOINTS = {"and": sp.And, "or": sp.Or}
_MOST_OPERANDS, _DEEPEST, _HIGHEST_POWER = 24, 48, 64


def read_step(algebra: Algebra, node: Any, read: Callable[[Any], Form]) -> Form:
    """The form of one operation, whose operands ``read`` gives."""
    node = as_cases(node)
    if node.is_Rational:
        return algebra.number(Fraction(node.p, node.q))
    if isinstance(node, Named):
        return read(node.value)
    if isinstance(node, Cases):
        labels, conditions, values = zip(*node.branches, strict=True)
        return algebra.make("cases", *map(read, conditions[:-1] + values), data=labels)
    if node.is_Add:
        return algebra.sum(list(map(read, node.args)))
    if node.is_Mul:
        return algebra.product((read(each), 1) for each in node.args)
    if node.is_Pow:
        return _read_power(algebra, read(node.base), node.exp, read)
    if isinstance(node, Relational):
        node = node.reversed if node.rel_op in (">", ">=") else node
        return algebra.make(node.rel_op, *map(read, node.args))
    if isinstance(node, sp.And | sp.Or):
        return algebra.make(type(node).__name__.lower(), *map(read, node.args))
    if node.func in _NAMES:
        return algebra.function(_NAMES[node.func], *map(read, node.args))
    if node.func in _RECIPROCALS:
        return algebra.product([(algebra.function(_RECIPROCALS[node.func], read(*node.args)), -1)])
    # Conversion finds these two again in the plain form.
    if isinstance(node, expm1):
        return algebra.sum([algebra.make("exp", read(*node.args)), algebra.number(-1)])
    if isinstance(node, log1p):
        return algebra.make("log", algebra.sum([algebra.number(1), read(*node.args)]))
    return algebra.make("leaf", data=node)


def _read_power(algebra: Algebra, base: Form, exponent: Any, read: Callable[[Any], Form]) -> Form:
    if exponent.is_Rational and exponent.q <= 3 and abs(exponent.p) <= _HIGHEST_POWER:
        root = base if exponent.q == 1 else algebra.make(list(ROOTS)[exponent.q - 2], base)
        return algebra.product([(root, exponent.p)])
    return algebra.make("power", base, read(exponent))


class Exchange:
    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self._forms: dict[sp.Basic, Form] = {}
        self._written: dict[Form, Any] = {}

    def read(self, node: Any, depth: int = 0) -> Form:
        if node not in self._forms:
            is_hidden_root = node.is_Pow and isinstance(node.exp, Named) and node.exp.is_number
            if len(node.args) > _MOST_OPERANDS or depth > _DEEPEST or is_hidden_root:
                form = self._algebra.make("leaf", data=node)
            else:
                form = read_step(self._algebra, node, lambda part: self.read(part, depth + 1))
                if form.height > _DEEPEST:  # its parts were read before, from nearer the top
                    form = self._algebra.make("leaf", data=node)
            self._forms[node] = form
            is_name = isinstance(node, Named) and form.op != "number" and form.args
            if form not in self._written or is_name:
                self._written[form] = node
        return self._forms[node]

    def write(self, form: Form) -> Any:
        """Unevaluated, since SymPy would undo some of the work, and mistakes real odd roots."""
        if form.op == "number":
            return sp.Rational(form.data.numerator, form.data.denominator)
        if form not in self._written:
            self._written[form] = self._write(form, list(map(self.write, form.args)))
        return self._written[form]

    def _write(self, form: Form, parts: list[Any]) -> Any:
        if form.op == "leaf":
            return form.data
        if form.op == "sum":
            return sp.Add(*parts, evaluate=False)
        if form.op == "product":
            factors = [
                part if n == 1 else sp.Pow(part, n, evaluate=False)
                for part, n in zip(parts, form.data[1], strict=True)
            ]
            if form.coefficient != 1:
                factors.insert(0, self.write(self._algebra.number(form.coefficient)))
            return sp.Mul(*factors, evaluate=False)
        if form.op == "cases":
            count = len(form.conditions)
            return Cases.of(zip(form.data, [*parts[:count], sp.true], parts[count:], strict=True))
        if form.op in ROOTS:
            return sp.Pow(*parts, sp.Rational(1, ROOTS[form.op]), evaluate=False)
        if function := (FUNCTIONS | _JOINTS | {"power": sp.Pow}).get(form.op):
            return function(*parts, evaluate=False)
        return Relational(*parts, form.op, evaluate=False)
