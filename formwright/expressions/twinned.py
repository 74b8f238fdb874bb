"""Balls around what the twin's own solvers find, given how to evaluate their routine in Arb."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from flint import arb, ctx, fmpq

from ..runtime.errors import ConvergenceError
from ..runtime.exact import minima, roots, systems
from ..runtime.exact.ball import Ball, exact
from ..runtime.exact.infinite import Infinite
from ..runtime.exact.number import Void
from ..runtime.exact.work import Undecided, begin_run, work
from ..runtime.search.ladder import NO_CROSSING
from ..runtime.search.outcomes import EMPTY, ON_EDGE
from .balls import NoValueError, TooLongError, UnsureError, Value

Parts = Callable[[tuple[Value, ...]], Sequence[Callable[[], Value]]]
"""For a point, a way to work out each of the routine's results there."""

_CERTAIN = (EMPTY, ON_EDGE, NO_CROSSING)
_SOLVERS: dict[str, Callable[..., Any]] = {
    "minima.find_least": minima.find_least,
    "minima.minimise": lambda objective, _, *limits: minima.minimise(objective, *limits),
    "open_roots.solve_open": lambda *given: (roots.solve_open(*given),),
    "systems.solve_system": systems.solve_system,
}


class _OutOfSteps(Exception):
    """No ``ArithmeticError``, since a solver would pass over that."""


def solved(runtime: str, ends: str, parts: Parts, limits: Sequence[Value]) -> tuple[Any, ...]:
    """The solver's results. `as_value` gives one of them, or says why it has no value."""

    def routine(*point: Ball) -> list[Any]:
        return list(map(_attempt, parts(tuple(map(as_value, point)))))

    before = dict(vars(work))
    try:
        begin_run(ctx.prec)
        return tuple(_SOLVERS[runtime](routine, ends, *map(_as_ball, limits)))
    except _OutOfSteps as failure:
        raise TooLongError(str(failure)) from None
    except Undecided as doubt:
        raise UnsureError(str(doubt)) from None
    except ConvergenceError as failure:
        # A search that has given up has not shown that there is nothing to find.
        raise (NoValueError if str(failure) in _CERTAIN else TooLongError)(str(failure)) from None
    finally:
        vars(work).clear()
        vars(work).update(before)


def _attempt(part: Callable[[], Value]) -> Any:
    try:
        return _as_ball(part())
    except TooLongError as failure:
        raise _OutOfSteps(str(failure)) from None
    except UnsureError as failure:
        return Void(Undecided(str(failure)))
    except NoValueError as failure:
        return Void(failure)


def _as_ball(value: Value) -> Any:
    if isinstance(value, float):
        return Infinite(1 if value > 0 else -1)
    if isinstance(value, fmpq):
        return exact(int(value.p), int(value.q))
    man, exp = map(int, value.mid().man_exp())
    rad, rad_exp = map(int, value.rad().man_exp())
    return Ball(man, 0, exp, 1, 0) + Ball(0, rad, rad_exp, 1, 0)


def as_value(x: Any) -> Value:
    if isinstance(x, Void):
        raise UnsureError(str(x.error))
    if not x.rad and abs(x.exp) < 4096:
        return fmpq(x.man, x.den) * fmpq(2) ** x.exp
    return (arb((x.man, x.exp)) + arb(0, (x.rad, x.exp))) / x.den
