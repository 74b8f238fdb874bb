"""Evaluate an expression as it stands, in mpmath, without lowering it or generating code."""

from __future__ import annotations

import importlib
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from ..expressions.kernels import Call
from ..expressions.loops import Loop, as_series
from ..expressions.nodes import Block, Cases, Named, as_cases
from ..expressions.quantities import Option
from ..runtime.descent import Box, find_minimum
from ..runtime.exact.context import mp
from ..runtime.exact.driver import at_point
from ..runtime.scalar_roots import find_root
from .numbers import isolate

_COMPARE: dict[str, Callable[..., Any]] = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt,
    "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
_MPMATH_NAMES = {"Abs": "fabs", "ceiling": "ceil", "LambertW": "lambertw", "elliptic_k": "ellipk",
                 "elliptic_e": "ellipe", "elliptic_f": "ellipf"}  # fmt: skip


class NotNumericError(Exception):
    """The expression holds something that has no value, such as an unknown function."""


def evaluate(expression: sp.Basic, point: Mapping[str, Any], digits: int) -> Any:
    """The value, or truth value, when working to ``digits``. ``point`` is keyed by name.

    Raises ``ArithmeticError`` or ``ValueError`` where the expression has no real value.
    """
    with mp.workdps(digits):
        values = {name: _Frame({}).value(_compile(sp.sympify(v))) for name, v in point.items()}
        return _Frame(values).value(_compile(expression))


def _runtime(path: str) -> Callable[..., Any]:
    file, name = path.split(".")
    function: Callable[..., Any] = getattr(
        importlib.import_module(f"formwright.runtime.exact.{file}"), name
    )
    return lambda *parts: mp.convert(at_point(function, parts, mp.prec)[0])


def _solve(residual: Callable[..., Any], low: Any, high: Any, start: Any) -> Any:
    def value_and_slope(x: Any) -> Any:
        try:
            return residual(x)
        except ZeroDivisionError:  # mpmath has no infinite slope, so look just beside it
            return residual(x + mp.eps * (abs(x) or mp.eps * (high - low)))

    return find_root(value_and_slope, low, high, start, +mp.eps, mp.prec)


def _minimise(objective: Callable[..., Any], *limits: Any) -> Any:
    box = Box(*limits[:2], *limits[3:5])
    return find_minimum(objective, box, limits[2], limits[5], +mp.eps, mp.prec)


def _series(term: Callable[..., Any], first: Any, last: Any) -> Any:
    return mp.fsum(term(mp.mpf(n)) for n in range(int(first), int(last) + 1))


_LOOPS: dict[str, Callable[..., Any]] = {
    "roots.solve": _solve, "minima.minimise": _minimise, "control.series": _series
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class _Code:
    """How to compute one node. Looking at a SymPy node costs more than the arithmetic does."""

    run: Callable[[_Frame], Any]
    unknowns: frozenset[sp.Dummy] = frozenset()


class _Frame:
    """The values of the symbols, or of one loop's unknowns, and what has been computed from them."""

    def __init__(self, scope: Mapping[Any, Any], outer: _Frame | None = None) -> None:
        self.scope = scope
        self.outer = outer
        self.local = frozenset(scope)
        self.known: dict[_Code, Any] = {}

    def value(self, code: _Code) -> Any:
        if code not in self.known:
            if self.outer and self.local.isdisjoint(code.unknowns):
                return self.outer.value(code)  # the same in every pass of the loop
            self.known[code] = code.run(self)
        return self.known[code]


def _code(run: Callable[[_Frame], Any], node: sp.Basic) -> _Code:
    return _Code(run, frozenset(symbol for symbol in node.free_symbols if symbol.is_Dummy))


@lru_cache(maxsize=2**16)
def _compile(node: sp.Basic) -> _Code:
    node = as_cases(node)
    if isinstance(node, Named):
        return _compile(node.value)
    if isinstance(node, sp.Sum):
        return _compile(as_series(node))
    if isinstance(node, Cases):
        branches = [(_compile(when), value) for _, when, value in node.branches]
        return _code(
            lambda f: next(f.value(_compile(v)) for when, v in branches if f.value(when)), node
        )
    if isinstance(node, Loop):
        loop, index = (
            _compile_loop(node.func(*node.args[:3], *[sp.S.Zero] * (len(node.args) > 3))),
            node.result_index,
        )
        return loop if node.result_count == 1 else _code(lambda f: f.value(loop)[index], node)
    if isinstance(node, Call):
        inner, output = (
            _compile_arguments(tuple(node.arguments.items())),
            node.kernel.outputs[node.output],
        )
        return _code(lambda f: f.value(inner).value(_compile(output)), node)
    if node.is_Atom or isinstance(node, sp.CRootOf):
        return _code(_atom(node), node)
    if isinstance(node, sp.And | sp.Or):
        combine, tests = all if isinstance(node, sp.And) else any, list(map(_compile, node.args))
        return _code(lambda f: combine(map(f.value, tests)), node)
    if isinstance(node, sp.logic.boolalg.BooleanFunction):
        return _compile(node.to_nnf(simplify=False))
    function, parts = _operation(node), list(map(_compile, node.args))
    return _code(lambda f: function(*map(f.value, parts)), node)


def _atom(node: sp.Basic) -> Callable[[_Frame], Any]:
    if isinstance(node, Option) or node in (sp.true, sp.false):
        constant = node.name if node.is_Symbol else bool(node)
        return lambda _: constant
    if node.is_Symbol:
        key = node if node.is_Dummy else node.name
        return lambda f: f.scope[key]
    if node.is_Rational:
        return lambda _: mp.mpf(node.p) / node.q
    if isinstance(node, sp.CRootOf) and node.is_real:
        return lambda f: _atom(isolate(node, 2 * mp.prec)[0])(f)
    if isinstance(node, sp.NumberSymbol | sp.Float) or node in (sp.oo, -sp.oo):
        return lambda _: mp.make_mpf(node._as_mpf_val(mp.prec))
    return lambda _: _real(node, node)


def _real(value: Any, node: sp.Basic) -> Any:
    if isinstance(value, sp.Basic) or not hasattr(value, "_mpf_"):
        raise ValueError(f"{node} has no real value")
    return value


def _operation(node: sp.Basic) -> Callable[..., Any]:
    if isinstance(node, Block):
        return _runtime(node.runtime)
    if isinstance(node, Relational):
        return _COMPARE[node.rel_op]
    if node.is_Add or node.is_Mul:
        return lambda *parts: reduce(operator.add if node.is_Add else operator.mul, parts)
    if isinstance(node, sp.Min | sp.Max):
        return min if isinstance(node, sp.Min) else max
    if node.is_Pow and node.exp.is_Integer:
        return lambda base, _: base**node.exp.p
    if node.is_Pow and node.exp.is_Rational and node.exp.q % 2:
        return lambda base, _: (mp.sign(base) * mp.root(abs(base), node.exp.q)) ** node.exp.p
    name = "power" if node.is_Pow else _MPMATH_NAMES.get(type(node).__name__, type(node).__name__)
    if isinstance(node, sp.core.function.AppliedUndef | sp.Derivative) or not hasattr(mp, name):
        raise NotNumericError(str(node))
    return lambda *parts: _real(getattr(mp, name)(*parts), node)


@lru_cache(maxsize=2**12)
def _compile_arguments(arguments: tuple[tuple[str, sp.Expr], ...]) -> _Code:
    """One frame serves all the outputs of a call."""
    codes = {name: _compile(value) for name, value in arguments}
    whole = sp.Tuple(*(value for _, value in arguments))
    return _code(lambda f: _Frame({name: f.value(code) for name, code in codes.items()}), whole)


@lru_cache(maxsize=2**12)
def _compile_loop(loop: Loop) -> _Code:
    returns, limits = list(map(_compile, loop.returns)), list(map(_compile, loop.limits))

    def run(frame: _Frame) -> Any:
        def routine(*unknowns: Any) -> Any:
            inner = _Frame(dict(zip(loop.unknowns, unknowns, strict=True)), frame)
            results = tuple(map(inner.value, returns))
            return results if len(results) > 1 else results[0]

        return _LOOPS[loop.runtime](routine, *map(frame.value, limits))

    return _code(run, loop)
