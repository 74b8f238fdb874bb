"""The value of an integral at generation: bounded by Arb if it can be, and else estimated as a twin does."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

from flint import arb, ctx, fmpq

from ..runtime.exact import integrals
from ..runtime.exact.ball import Ball
from ..runtime.exact.last_resort import as_real
from ..runtime.exact.number import Void
from ..runtime.exact.pieces import SPARE_BITS
from ..runtime.exact.work import begin_run, work
from .balls import NoValueError, TooLongError, UnsureError, Value
from .solutions import integrate
from .terms import Term, subterms

# An evaluation carries about 96 bits more than it needs.
_SURPLUS_BITS, _LEAST_BITS = 92, 36
# A search aims at one bit in so many.
_SEARCH_SHARE, _NESTED_SHARE = 8, 16
_STEPS_FOR_A_NODE = 15
_MILD = 8


class _Stopped(Exception):
    """Carries an error through the quadrature, which would take it for a point with no value."""


def integral_value(term: Term, frame: Any, within: Callable[[Value], Any]) -> Value:
    """``frame`` gives the values outside the integral, and ``within(x)`` is a frame inside it."""
    try:
        value = integrate(term, frame.value, frame.run.spend)
        if not isinstance(value, arb):  # it is exact
            return value
        if value.contains(0) or value.rel_accuracy_bits() > min(ctx.prec, 256) - 90:
            return value
    except TooLongError:
        frame.run.spend(0)  # which raises again if it was the limit of steps
    (unknown, body, *limits), run = term.args, frame.run
    run.has_estimated, bits = True, max(ctx.prec - _SURPLUS_BITS, _LEAST_BITS)
    if run.may_guess:  # the search for a counterexample, which tries many points
        share = _NESTED_SHARE if "integral" in body.ops else _SEARCH_SHARE
        bits = min(max(ctx.prec // share, _LEAST_BITS), run.estimated_bits or bits)
        run.estimated_bits = bits
    gauges = _gauges(unknown, body)

    def integrand(x: Ball) -> tuple[Any, ...]:
        run.steps_left -= _STEPS_FOR_A_NODE
        inner = within(arb(arb((x.man, x.exp)) / x.den, arb((x.rad, x.exp))))
        return _sample(inner, body), *(_sample(inner, g, is_level) for g, is_level in gauges)

    ends = list(map(frame.value, limits))
    before = dict(vars(work))
    begin_run(bits + SPARE_BITS)
    work.bits = max(work.bits, ctx.prec)  # for the nodes, but not for the aim
    try:
        total = integrals.integrate(integrand, "plain", "2", *map(_as_twin, ends))
    except _Stopped as stop:
        raise stop.args[0] from None
    finally:
        vars(work).clear()
        vars(work).update(before)
    if isinstance(total, Void):
        is_undefined = isinstance(total.error, NoValueError)
        raise total.error if is_undefined else TooLongError("an integral could not be worked out")
    return arb(arb((total.man, total.exp)) / total.den, arb((total.rad, total.exp)))


def _sample(frame: Any, term: Term, is_level: bool = False) -> Any:
    try:
        value = _as_twin(frame.value(term))
    except TooLongError as error:
        if frame.run.steps_left < 0:
            raise _Stopped(error) from None
        return Void(ArithmeticError())
    except (NoValueError, UnsureError) as error:
        return Void(error)
    return _MILD + abs(value) if is_level else value


def _as_twin(value: Value) -> Any:
    if isinstance(value, float):
        return as_real(value)
    if isinstance(value, fmpq):
        return as_real(int(value.p)) / as_real(int(value.q))
    middle, radius = (tuple(map(int, part.man_exp())) for part in (value.mid(), value.rad()))
    return Ball(middle[0], 0, middle[1], 1, 0) + Ball(0, radius[0], radius[1], 1, 0)


@lru_cache(maxsize=64)
def _gauges(unknown: Term, body: Term) -> list[tuple[Term, bool]]:
    """The parts that may hide something where they vanish, each with whether it is an exponent."""

    def found() -> Iterator[tuple[Term, bool]]:
        for part in subterms(body, inside=True):
            if part.op == "compare":
                yield part.args[0] - part.args[1], False
            elif part.op in ("radical", "raise", "log") or (part.op == "power" and part.data < 0):
                yield part.args[0], False
            elif part.op in ("exp", "atan", "function"):
                yield from ((each, True) for each in part.args)

    usable = (each for each in found() if unknown.data in each[0].free <= body.free)
    return [each for each in dict.fromkeys(usable) if each[0] is not unknown]
