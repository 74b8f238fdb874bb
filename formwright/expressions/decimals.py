"""The exact number that a Float stands for."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Literal

import sympy as sp
from mpmath.libmp import from_rational, prec_to_dps, round_nearest, to_rational, to_str

from ..errors import DerivationError

_FLOAT_BITS = 53
_LARGEST_EXPONENT = 16_000  # in bits
# With more digits than these, a quotient could pass for a decimal, or any float for a quotient.
_SHORT_DIGITS, _PRODUCT_DIGITS, _DIVISOR_DIGITS, _LARGEST_DENOMINATOR = 12, 11, 9, 100_000
_DIFFERENCE_DIGITS, _DIFFERENCE_BITS = 5, 36
_ROUNDINGS = 4


@dataclass(frozen=True)
class Reading:
    """What a Float is taken for. The digits are those that it arrived with."""

    value: sp.Rational
    digits: str
    kind: Literal["typed", "recovered", "long", "binary"]


def as_meant(number: sp.Float) -> sp.Rational:
    return reading_of(number).value


def reading_of(number: sp.Float) -> Reading:
    """The decimal that was typed, or what SymPy has folded, or else the float itself."""
    _, _, exponent, length = number._mpf_
    if abs(exponent + length) > _LARGEST_EXPONENT:
        raise DerivationError(f"the constant {number} is far beyond the range of a float")
    return _reading(number._mpf_, number._prec)


@lru_cache(maxsize=4096)
def _reading(parts: tuple[int, ...], bits: int) -> Reading:
    value = Fraction(*map(int, to_rational(parts)))
    digits = _shortest(parts, value, bits)
    typed = Decimal(to_str(parts, prec_to_dps(bits)))
    is_decimal = _rounded(Fraction(typed), bits) == value
    if is_decimal and len(_figures(typed)) <= _SHORT_DIGITS:
        return Reading(sp.Rational(Fraction(typed)), digits, "typed")
    for found, error in _unfolded(value, typed.adjusted(), bits) if bits >= _FLOAT_BITS else ():
        # The neighbour of a power of two, such as 1.0000000000000002, is typed on purpose.
        is_round = found.numerator.bit_count() == found.denominator.bit_count() == 1
        if not is_round and abs(found - value) <= error:
            return Reading(sp.Rational(found), digits, "recovered")
    if is_decimal:
        return Reading(sp.Rational(Fraction(typed)), digits, "long")
    return Reading(sp.Rational(value), digits, "binary")


def _unfolded(value: Fraction, decade: int, bits: int) -> Iterator[tuple[Fraction, Fraction]]:
    """What arithmetic on short decimals may have been meant to give, and how far off it could be."""
    scale, error = Fraction(10) ** decade, _ROUNDINGS * abs(value) / 2**bits
    yield (value / scale).limit_denominator(_LARGEST_DENOMINATOR) * scale, error  # 2 / 3
    yield scale / round(scale / value, _DIVISOR_DIGITS), error  # x / 9.80665
    yield round(value / scale, _PRODUCT_DIGITS - 1) * scale, error  # 0.85 * 9.81 * 1.2345
    # 1 - 0.99 has lost its leading bits, so it ends in zeros, and is no better than its last 1.
    if value.denominator > 1 and value.numerator.bit_length() >= _DIFFERENCE_BITS:
        yield round(value / scale, _DIFFERENCE_DIGITS - 1) * scale, Fraction(2, value.denominator)


def _rounded(value: Fraction, bits: int) -> Fraction:
    nearest = from_rational(value.numerator, value.denominator, bits, round_nearest)
    return Fraction(*map(int, to_rational(nearest)))


def _shortest(parts: tuple[int, ...], value: Fraction, bits: int) -> str:
    tries = (Decimal(to_str(parts, prec_to_dps(bits) + more)) for more in range(5))
    return _spelled(next(each for each in tries if _rounded(Fraction(each), bits) == value))


def _figures(number: Decimal) -> str:
    return "".join(map(str, number.as_tuple().digits)).rstrip("0")


def _spelled(number: Decimal) -> str:
    figures, decade = _figures(number), number.adjusted()
    if not figures:
        return "0"
    if -5 < decade < len(figures) + 5:
        return f"{Decimal(f'{figures}e{decade + 1 - len(figures)}').copy_sign(number):f}"
    return f"{'-' * (number < 0)}{figures[0]}{'.' * (len(figures) > 1)}{figures[1:]}e{decade}"


def as_decimal(value: sp.Rational) -> str | None:
    """Its digits, if they come to an end."""
    places = value.q.bit_length()
    whole, rest = divmod(value.p * 10**places, value.q)
    return (
        None if rest else _spelled(Decimal((whole < 0, Decimal(whole).as_tuple().digits, -places)))
    )


def nearest_float(value: sp.Rational) -> sp.Rational:
    return sp.Rational(_rounded(Fraction(value.p, value.q), _FLOAT_BITS))
