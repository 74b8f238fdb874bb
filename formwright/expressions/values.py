"""The value of a SymPy expression to so many digits, each of them backed by an error bound."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq

from .balls import TooLongError, UnsureError, Value
from .display import rational
from .evaluation import Frame, Run, is_negligible
from .terms import Term
from .translation import Translator

_MOST_BITS = 1 << 13


def evaluate(expression: sp.Basic, point: Mapping[str, Any], digits: int) -> Any:
    """The value as a SymPy number, or the truth value. ``point`` is keyed by name.

    What thousands of bits cannot tell from zero is taken for zero. Raises ``ValueError`` where
    there is no real value, and ``ArithmeticError`` where its digits cannot be had.
    """
    values = {name: Translator()(sp.sympify(value)) for name, value in point.items()}
    return evaluate_term(Translator(values)(expression), digits)


def evaluate_term(constant: Term, digits: int) -> Any:
    return _evaluate(constant, digits)[0]


def is_certain(constant: sp.Basic) -> bool:
    """Whether `evaluate` gives a finite value with no guess behind it, on which a sign may rest."""
    value, run = _evaluate(Translator()(constant), 15)
    return bool(value.is_finite) and not (run.has_guessed or run.has_estimated or run.has_chosen)


def _evaluate(term: Term, digits: int) -> tuple[Any, Run]:
    wanted = int(digits * 3.33) + 4
    bits = wanted + 96
    while True:
        is_last = bits > max(_MOST_BITS // 4, 4 * wanted)
        run = Run(may_guess=is_last)
        with ctx.workprec(bits):
            try:
                frame = Frame({}, run)
                if term.op in ("compare", "and", "or"):
                    return frame.holds(term), run
                return _rounded(frame.value(term), wanted, run), run
            except UnsureError as failure:
                if is_last or isinstance(failure, TooLongError):
                    raise
        bits *= 4


def _rounded(value: Value, bits: int, run: Run) -> Any:
    if isinstance(value, fmpq | float):
        return rational(value) if isinstance(value, fmpq) else sp.sympify(value)
    if value.rel_accuracy_bits() < bits:
        if not (value.contains(0) and is_negligible(value, 1)):
            raise UnsureError("its digits cancel at every precision that was tried")
        return sp.Integer(run.tie(value))
    mantissa, exponent = map(int, arb(value).mid().man_exp())
    digits = (int(mantissa < 0), abs(mantissa), exponent, mantissa.bit_length())
    return sp.Float(digits, precision=bits)
