"""A ball round the value of an infinite sum, for examples and for the search for counterexamples."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq

from ...runtime.errors import ConvergenceError
from ...runtime.exact import series
from ...runtime.exact.ball import Ball, exact
from ...runtime.exact.bounds import finite
from ...runtime.exact.work import Undecided, begin_run, work
from ..balls import NoValueError, TooLongError, UnsureError, Value
from ..evaluation import Frame
from ..nodes import variables
from ..terms import Function, Term, apply, variable
from ..translation import Translator

# About 15,000 terms, those of inner sums included.
_ALLOWANCE = 2000
_STEPS_FOR_A_TERM = 20
# The search works at so many bits or more, and needs half of them. Others need nearly all.
_SEARCH_BITS = 512

Enclose = Callable[[Frame, Translator], Value]
"""From the values of the symbols, and what turns a formula into a term that the frame knows."""


def opaque_term(
    node: sp.Expr, translate: Translator, enclose: Enclose, definition: Callable[[Translator], Any]
) -> Term:
    """A function of the node's symbols, whose radius is an estimate."""
    given = {symbol: translate(symbol) for symbol in variables(node)}
    words = tuple((symbol, term) for symbol, term in given.items() if term.op == "word")
    numbers = tuple(symbol for symbol, term in given.items() if term.op != "word")
    functions = vars(node).setdefault("_functions", {})
    if words not in functions:
        functions[words] = _function(node, numbers, dict(words), enclose, definition)
    return apply(functions[words], [given[symbol] for symbol in numbers])


def _function(
    node: sp.Expr,
    symbols: Sequence[sp.Symbol],
    words: dict[sp.Symbol, Term],
    enclose: Enclose,
    definition: Callable[[Translator], Any],
) -> Function:
    names = [f"!{place}" for place in range(len(symbols))]

    def at(args: Sequence[Term]) -> Translator:
        return Translator(words | dict(zip(symbols, args, strict=True)))

    translate = at(list(map(variable, names)))
    return Function(
        "series",
        lambda run, *at: enclose(Frame(dict(zip(names, at, strict=True)), run), translate),
        slope=lambda place, args: at(args)(node.diff(symbols[place])),
        definition=lambda args: definition(at(args)),
        special=lambda _: None,
        domain=lambda _: None,
        shown=lambda *values: node.xreplace(dict(zip(symbols, values, strict=True))),
        is_rigorous=False,
        takes_run=True,
    )


def by_the_twin(name: str, frame: Frame, limits: Sequence[Term], n: Term, *parts: Term) -> Value:
    """Summed as a twin would, with the terms worked in Arb."""

    def term(x: Ball) -> list[Ball]:
        frame.run.spend(_STEPS_FOR_A_TERM)
        with ctx.workprec(work.bits):
            inner = Frame({n.data: _as_value(x)}, frame.run, frame)
            return [_as_ball(inner.value(part)) for part in parts]

    before, is_inner = dict(vars(work)), work.known.get("enclosing", False)
    if not is_inner:
        begin_run(max(ctx.prec - 40, 100) if ctx.prec < _SEARCH_BITS else ctx.prec // 2 + 80)
        work.meter, work.allowance, work.known["enclosing"] = 2000, _ALLOWANCE, True
    try:
        total = getattr(series, name)(term, *(_as_ball(frame.value(each)) for each in limits))
        return _as_value(total)
    except ConvergenceError as failure:
        raise TooLongError(str(failure)) from None
    except Undecided as failure:
        raise UnsureError(str(failure)) from None
    except ValueError as failure:
        raise failure if isinstance(failure, NoValueError) else NoValueError(str(failure)) from None
    finally:
        if not is_inner:
            vars(work).clear()
            vars(work).update(before)


def _as_ball(value: Value) -> Ball:
    if isinstance(value, fmpq):
        return exact(int(value.p), int(value.q))
    if isinstance(value, float):
        raise UnsureError("a term is infinite")
    (man, exp), (rad, place) = (map(int, x.man_exp()) for x in (value.mid(), value.rad()))
    return finite(Ball(man, 0, exp, 1, 0) + Ball(0, rad, place, 1, 0))


def _as_value(x: Ball) -> Value:
    if not x.rad and abs(x.exp) < 256:
        return fmpq(x.man, x.den) * fmpq(2) ** x.exp
    return arb((x.man, x.exp), (x.rad, x.exp)) / x.den
