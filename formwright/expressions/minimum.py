"""The least value of a smooth function of two unknowns, found by a generated loop."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.cache import cacheit

from ..errors import DerivationError
from .loops import Loop, new_unknown, put

_VALUE = 2  # the results are the two unknowns, then the value


class Least(NamedTuple):
    """What `minimum` finds: the least value, and the two unknowns that give it."""

    value: sp.Expr
    at: tuple[sp.Expr, sp.Expr]


class Minimum(Loop):
    runtime = "minima.minimise"
    role = "objective"
    op = "minimum"

    @cached_property
    def returns(self) -> tuple[sp.Expr, ...]:
        return tuple(_with_derivatives(self.body, *self.unknowns))

    @property
    def result_count(self) -> int:
        return 3

    @property
    def like(self) -> sp.Expr:
        return (*self.unknowns, self.body)[self.result_index]

    @cacheit
    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        if self.result_index == _VALUE:  # the gradient is zero, so moving the point adds nothing
            slope = self.body.diff(symbol)
        else:  # the point moves so that the gradient stays zero
            _, fx, fy, fxx, fxy, fyy = self.returns
            dx, dy = fx.diff(symbol), fy.diff(symbol)
            moves = (fxy * dy - fyy * dx, fxy * dx - fxx * dy)
            slope = moves[self.result_index] / (fxx * fyy - fxy**2)
        stand_ins = [sp.Dummy(real=True) for _ in self.unknowns]
        found = [self.func(*self.args[:3], sp.Integer(index)) for index in range(2)]
        for old, new in zip([*self.unknowns, *stand_ins], [*stand_ins, *found], strict=True):
            slope = put(slope, old, new)
        return slope

    def _sympystr(self, printer: Any) -> str:
        box = ", ".join(f"{x}: ({low}, {high})" for x, low, high in self._sides(printer))
        part = "value" if self.result_index == _VALUE else f"at[{self.result_index}]"
        return f"minimum({printer._print(self.body)}, {{{box}}}).{part}"

    def _latex(self, printer: Any) -> str:
        box = r",\ ".join(rf"{low} \le {x} \le {high}" for x, low, high in self._sides(printer))
        least = rf"\min_{{{box}}} \left({printer._print(self.body)}\right)"
        if self.result_index == _VALUE:
            return least
        return rf"\left[\, {printer._print(self.like)} \text{{ at }} {least} \,\right]"

    def _sides(self, printer: Any) -> list[list[str]]:
        ends = (self.limits[:2], self.limits[3:5])
        return [
            list(map(printer._print, (x, *pair)))
            for x, pair in zip(self.unknowns, ends, strict=True)
        ]


@cacheit
def _with_derivatives(body: sp.Expr, x: sp.Dummy, y: sp.Dummy) -> tuple[sp.Expr, ...]:
    fx, fy = body.diff(x), body.diff(y)
    return body, fx, fy, fx.diff(x), fy.diff(x), fy.diff(y)


def minimum(
    objective: Any,
    between: Mapping[sp.Symbol, tuple[Any, Any]],
    start: Mapping[sp.Symbol, Any] | None = None,
) -> Least:
    """The minimum of ``objective`` inside the box ``between={x: (low, high), y: (low, high)}``.

    The result has ``.value``, and ``.at`` with the unknowns in the order given. The search runs
    downhill from ``start={x: ..., y: ...}``, by default the middle of the box, with a gradient
    and a Hessian that are derived here. It ends where the gradient vanishes and the Hessian is
    positive definite, or else the kernel raises ``ConvergenceError``, as it does when a side of
    the box stops the descent. The minimum is local: the derivation should show that it is the
    one wanted.
    """
    body, guesses = sp.sympify(objective, strict=True), dict(start or {})
    if not isinstance(between, Mapping) or len(between) != 2:
        raise DerivationError(
            "a minimum needs two unknowns: between={x: (low, high), y: (low, high)}. "
            "For one unknown, take the root() of the derivative"
        )
    unknowns, limits = [], []
    for unknown, ends in between.items():
        if unknown not in body.free_symbols:
            raise DerivationError(f"the objective of the minimum does not contain {unknown}")
        limits += _limits(unknown, ends, guesses.pop(unknown, None))
        unknowns.append(new_unknown(unknown))
        body = put(body, unknown, unknowns[-1])
    if guesses:
        raise DerivationError(f"start gives a value for {next(iter(guesses))}, which is no unknown")
    if sp.Tuple(*limits).free_symbols & set(between):
        raise DerivationError("the box and the start of a minimum cannot depend on its unknowns")
    x, y, value = (
        Minimum(sp.Tuple(*unknowns), body, sp.Tuple(*limits), sp.Integer(index))
        for index in range(3)
    )
    return Least(value, (x, y))


def _limits(unknown: sp.Symbol, ends: Any, guess: Any) -> list[sp.Expr]:
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise DerivationError(f"the range of {unknown} must be a pair (low, high)")
    low, high = (sp.sympify(end, strict=True) for end in ends)
    if low.is_infinite or high.is_infinite or (high - low).is_nonpositive:
        raise DerivationError(f"the range of {unknown} must be finite, with low below high")
    return [low, high, (low + high) / 2 if guess is None else sp.sympify(guess, strict=True)]
