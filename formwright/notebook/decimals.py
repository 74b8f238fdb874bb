"""The exact number that a Float stands for."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

import sympy as sp
from mpmath.libmp import from_rational, prec_to_dps, round_nearest, to_rational, to_str

from ..errors import DerivationError

_FLOAT_BITS = 53
_LARGEST_EXPONENT = 16_000  # in bits
# With more digits than these, a quotient could pass for a decimal, or any float for a quotient.
_SHORT_DIGITS, _DIVISOR_DIGITS, _LARGEST_DENOMINATOR = 12, 9, 100_000


def as_meant(number: sp.Float) -> sp.Rational:
    """The decimal that was typed, or the quotient that SymPy folded, or else the float itself."""
    _, _, exponent, length = number._mpf_
    if abs(exponent + length) > _LARGEST_EXPONENT:
        raise DerivationError(f"the constant {number} is far beyond the range of a float")
    value, bits = Fraction(*map(int, to_rational(number._mpf_))), number._prec
    typed = Decimal(to_str(number._mpf_, prec_to_dps(bits)))
    is_decimal = _rounded(Fraction(typed), bits) == value
    is_short = is_decimal and len("".join(map(str, typed.as_tuple().digits)).rstrip("0")) <= (
        _SHORT_DIGITS
    )
    quotient = None if is_short or bits < _FLOAT_BITS else _quotient(value, bits, typed.adjusted())
    return sp.Rational(quotient or (Fraction(typed) if is_decimal else value))


def _rounded(value: Fraction, bits: int) -> Fraction:
    nearest = from_rational(value.numerator, value.denominator, bits, round_nearest)
    return Fraction(*map(int, to_rational(nearest)))


def _quotient(value: Fraction, bits: int, decade: int) -> Fraction | None:
    """One over a short decimal, as in ``x / 9.80665``, or a simple fraction, as in ``2 / 3``."""
    scale = Fraction(10) ** decade
    divisor = round(scale / value, _DIVISOR_DIGITS) / scale
    simple = (value / scale).limit_denominator(_LARGEST_DENOMINATOR) * scale
    for found in (simple, 1 / divisor):
        # What floats hold exactly comes out exactly, so 1.0000000000000002 is not 1.
        is_held = found.denominator.bit_count() == 1
        if not is_held and abs(found / value - 1) * 2**bits <= 3:  # three roundings
            return found
    return None
