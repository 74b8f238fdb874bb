"""Print as a decimal what its author typed as one, though it has since become a fraction."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import sympy as sp

from .decimals import Reading, as_decimal, as_meant, nearest_float, reading_of

_typed: ContextVar[frozenset[sp.Rational]] = ContextVar("typed", default=frozenset())

# Up to these, a denominator reads better than a decimal: 2/3 is not 1/1.5, nor pi/4 0.25 pi.
_SIMPLE, _PARTS_OF_A_TURN = 9, 360
_LONGEST_DIVISOR = 12
_LONG_BINARY, _FLOAT_BITS = 2**30, 53


@contextmanager
def spelling(readings: Iterable[Reading]) -> Iterator[None]:
    """Within it, formulas are printed with these numbers as decimals."""
    sizes = {abs(each.value) for each in readings}
    inverses = (1 / size for size in sizes if size)
    divisors = {each for each in inverses if not (as_decimal(each) and as_decimal(1 / each))}
    token = _typed.set(frozenset(sizes | divisors))
    try:
        yield
    finally:
        _typed.reset(token)


def typed_numbers() -> frozenset[sp.Rational]:
    return _typed.get()


class _Digits(sp.Symbol):
    """A decimal that SymPy's printers put first in a product, and do not take apart."""

    @classmethod
    def class_key(cls) -> Any:
        return sp.Number.class_key()

    def _latex(self, printer: Any) -> str:
        figures, _, decade = str(self.name).partition("e")
        if not decade:
            return figures
        return rf"10^{{{decade}}}" if figures == "1" else rf"{figures} \cdot 10^{{{decade}}}"


class _Bracketed(sp.AtomicExpr):
    is_commutative = True

    def _sympystr(self, printer: Any) -> str:
        return f"({printer._print(self.args[0])})"

    def _latex(self, printer: Any) -> str:
        return rf"\left({printer._print(self.args[0])}\right)"


def spelled(node: Any, typed: frozenset[sp.Rational]) -> Any:
    """For a printer, the node with its own number in digits. Its parts will have their turn."""
    if isinstance(node, sp.Number):
        return _with_digits(node, [], typed) or node
    if isinstance(node, sp.Mul) and isinstance(number := node.args[0], sp.Number):
        is_angle = sp.pi in node.args and number.is_Rational and number.q <= _PARTS_OF_A_TURN
        return (not is_angle and _with_digits(number, node.args[1:], typed)) or node
    if isinstance(node, sp.Pow):
        parts = _as_base(node.base, typed), _as_exponent(node.exp, typed)
        return node if parts == node.args else sp.Pow(*parts, evaluate=False)
    return node


def _as_base(base: sp.Expr, typed: frozenset[sp.Rational]) -> sp.Expr:
    digits = _with_digits(base, [], typed) if isinstance(base, sp.Number) else None
    if digits is None:
        return base
    return digits if digits.is_Symbol and "e" not in digits.name else _Bracketed(digits)


def _as_exponent(exponent: sp.Expr, typed: frozenset[sp.Rational]) -> sp.Expr:
    value = as_meant(exponent) if exponent.is_Float else exponent
    if not value.is_Rational or value.is_Integer or abs(value) is sp.S.Half:
        return value
    return _with_digits(exponent, [], typed) or exponent


def _with_digits(number: sp.Number, others: Any, typed: frozenset[sp.Rational]) -> Any:
    """Their product, or None if the number is to be printed as it is."""
    if (size := in_digits(abs(number), typed)) is None:
        return None
    sign = [sp.S.NegativeOne] * bool(number < 0)
    factors = [] if others and size == _Digits("1") else sp.Mul.make_args(size)
    return sp.Mul(*sign, *factors, *others, evaluate=False)


def is_short(number: sp.Float) -> bool:
    """Whether it stands for a short decimal or a fraction, and is no rounded value to be shown."""
    return number._prec == _FLOAT_BITS and reading_of(number).kind in ("typed", "recovered")


def is_long_binary(size: sp.Rational) -> bool:
    return bool(min(size.p, size.q) > _LONG_BINARY and size == nearest_float(size))


def in_digits(size: sp.Number, typed: frozenset[sp.Rational]) -> sp.Expr | None:
    """A decimal, or one over a decimal. None if it reads better as it is."""
    if size.is_Float:  # in a step of the book, or as a border
        if not is_short(size):
            return None
        value = as_meant(size)
        if (digits := in_digits(value, frozenset([value]))) is not None:
            return digits
        return _Digits(str(value.p)) / (_Digits(str(value.q)) if value.q > 1 else 1)
    if not size.is_Rational:
        return None
    if size in typed and is_long_binary(size):
        return _Digits(reading_of(sp.Float(size, precision=53)).digits)
    # A derivative, say, has multiplied some of them together.
    is_product = bool(typed) and size.p > 1 and size.q > 20 and size.q % 5 == 10**15 % size.q == 0
    if size not in typed and not is_product:
        return None
    if figures := as_decimal(size):
        return None if figures.isdigit() else _Digits(figures)
    divisor = as_decimal(1 / size) if size.q > _SIMPLE and size.p > 1 else None
    if divisor and len(divisor) <= _LONGEST_DIVISOR:
        return sp.Pow(_Digits(divisor), -1, evaluate=False)
    return None
