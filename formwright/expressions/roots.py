"""The root of one equation, or of a small system of them, found by a generated loop."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.core.cache import cacheit
from sympy.core.relational import Relational

from ..errors import DerivationError
from .loops import Root, new_unknown, put
from .nodes import Cases, rebuild
from .slopes import plain, slope_of
from .solved import Solved
from .spans import Span, is_several, spans_of


class OpenRoot(Solved, Root):
    """One in a range with an end that is infinite, or is left out."""

    runtime = "open_roots.solve_open"

    def _sympystr(self, printer: Any) -> str:
        body, x = map(printer._print, (self.body, *self.unknowns))
        return f"root({body}, {x}, between={self._text_ranges(printer)[0]})"

    def _latex(self, printer: Any) -> str:
        return rf"\left[\, {self._latex_box(printer)} : {printer._print(self.body)} = 0 \,\right]"


class System(Solved):
    """Its body is a tuple of residuals."""

    runtime = "systems.solve_system"
    role = "residual"

    @cached_property
    def returns(self) -> tuple[sp.Expr, ...]:
        return (*self.body, *_jacobian(self.body, self.unknowns))

    @property
    def result_count(self) -> int:
        return len(self.unknowns)

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        return _moves(self.result(0), symbol)[self.result_index]

    def _sympystr(self, printer: Any) -> str:
        body, names = (", ".join(map(printer._print, xs)) for xs in (self.body, self.unknowns))
        between = ", ".join(self._text_ranges(printer))
        return f"root([{body}], [{names}], between=[{between}])[{self.result_index}]"

    def _latex(self, printer: Any) -> str:
        rows = [*(f"{printer._print(each)} = 0" for each in self.body), self._latex_box(printer)]
        cases = r"\begin{cases}" + r" \\ ".join(rows) + r"\end{cases}"
        return rf"\left[\, {printer._print(self.like)} : {cases} \,\right]"


@cacheit
def _jacobian(residuals: sp.Tuple, unknowns: tuple[sp.Dummy, ...]) -> tuple[sp.Expr, ...]:
    return tuple(rebuild(each.diff(x), _mended) for each in residuals for x in unknowns)


def _mended(node: sp.Basic) -> sp.Basic:
    """SymPy's slope of a head loss ``q*Abs(q)**0.85`` is zero times infinity in a still pipe."""
    if node.is_Pow and node.exp.is_negative and isinstance(plain(node.base), sp.Abs):
        is_still = sp.Eq(node.base.args[0], 0, evaluate=False)
        return Cases.of([("", is_still, sp.S.Zero), ("", sp.true, node)])
    return node


@cacheit
def _moves(system: System, symbol: sp.Symbol) -> Sequence[sp.Expr]:
    """The solution moves so that the residuals stay zero."""
    count = len(system.unknowns)
    slopes = system.at_solution(
        sp.Tuple(*(slope_of(each, x) for each in system.body for x in system.unknowns))
    )
    pushes = system.at_solution(sp.Tuple(*(-slope_of(each, symbol) for each in system.body)))
    return solve_linear([slopes[count * row :][:count] for row in range(count)], pushes)


def solve_linear(matrix: Sequence[Sequence[Any]], right: Sequence[Any]) -> Sequence[sp.Expr]:
    """Beyond two unknowns it is a system of its own, since the pivots depend on the case."""
    if all(each == 0 for each in right):
        return list(right)
    if len(right) == 1:
        return [right[0] / matrix[0][0]]
    if len(right) == 2:
        (a, b), (c, d) = matrix
        tops = d * right[0] - b * right[1], a * right[1] - c * right[0]
        return [top / (a * d - b * c) for top in tops]
    moves = [sp.Dummy(f"move_{place + 1}") for place in range(len(right))]
    residuals = [
        sp.Add(*(entry * x for entry, x in zip(row, moves, strict=True))) - last
        for row, last in zip(matrix, right, strict=True)
    ]
    anywhere = Span(-sp.oo, sp.oo, sp.S.Zero, "()")
    system = System.posed(moves, sp.Tuple(*residuals), [anywhere] * len(moves))
    return [system.result(place) for place in range(len(moves))]


def root(equation: Any, unknown: Any, between: Any = None, start: Any = None) -> Any:
    """The value of ``unknown`` that solves ``equation`` in the range ``between=(low, high)``.

    ``equation`` is an ``Eq``, or an expression that is to vanish. It must cross zero in the range,
    and the derivation should claim that it does so once. An end may be ``oo``, and an ``Interval``
    may leave its ends out. ``start`` is a first guess; the default is the middle of the range.

    For a system, give lists: ``root([f, g], [x, y], between=[(0, 1), (0, oo)])`` is the tuple of
    the unknowns. The equations may also be a Matrix or an ``Eq`` of two, and ``between`` and
    ``start`` may be mappings by unknown.
    """
    residuals = _residuals(equation)
    unknowns = list(unknown) if is_several(unknown) else [unknown]
    if len(residuals) != len(unknowns) or not unknowns:
        raise DerivationError(
            f"root() needs as many equations as unknowns, not {len(residuals)} for {len(unknowns)}"
        )
    is_lone = not is_several(unknown) and not isinstance(between, Mapping)
    spans = spans_of(unknowns, [between] if is_lone else between, start)
    for x in unknowns:
        if not any(x in residual.free_symbols for residual in residuals):
            raise DerivationError(f"the equation for the root does not contain {x}")
    for residual in residuals:
        if residual.free_symbols.isdisjoint(unknowns):
            raise DerivationError(f"the equation {residual} = 0 contains none of the unknowns")
    if len(unknowns) > 1:
        system = System.posed(unknowns, sp.Tuple(*residuals), spans)
        return tuple(map(system.result, range(len(unknowns))))
    if spans[0].ends == "[]":
        x = new_unknown(unknowns[0])
        found = Root(sp.Tuple(x), put(residuals[0], unknowns[0], x), sp.Tuple(*spans[0][:3]))
    else:
        found = OpenRoot.posed(unknowns, residuals[0], spans)
    return (found,) if is_several(unknown) else found


def _residuals(equation: Any) -> list[sp.Expr]:
    if is_several(equation):
        return [residual for each in equation for residual in _residuals(each)]
    if isinstance(equation, sp.Eq):
        left, right = map(_residuals, equation.args)
        if len(left) != len(right):
            raise DerivationError("the two sides of an equation for a root differ in shape")
        return [a - b for a, b in zip(left, right, strict=True)]
    try:
        residual = sp.sympify(equation)
    except sp.SympifyError:
        raise DerivationError(f"root() needs an equation or a list, not {equation!r}") from None
    if isinstance(residual, sp.MatrixExpr):
        return _residuals(residual.as_explicit())
    if isinstance(residual, Relational) or not isinstance(residual, sp.Expr):
        is_decided = residual in (sp.true, sp.false)
        hint = ": == or SymPy has decided it already, so write left - right" * is_decided
        raise DerivationError(f"root() needs an Eq or an expression, not {residual}{hint}")
    return [residual]
