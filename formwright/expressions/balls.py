"""Real numbers that carry their error: exact rationals while they stay short, then Arb's balls."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

from flint import arb, ctx, fmpq, fmpz_poly

Value = Any  # an fmpq, a finite arb, or a float that is infinite


class NoValueError(ValueError):
    """Certainly there is no real value here."""


class NotRealError(NoValueError):
    """A function was taken outside its real domain."""

    term: Any = None
    """The innermost term that has no value."""


class PoleError(NoValueError):
    """A division by zero, or the logarithm of zero."""


class UnsureError(ArithmeticError):
    """The balls are too wide to tell. More bits may help."""


class TooLongError(UnsureError):
    """The evaluation would take more steps than it was given. More bits do not help."""


def sign_of(value: Value) -> int | None:
    if value > 0:
        return 1
    if value < 0:
        return -1
    return None if isinstance(value, arb) and not value.is_zero() else 0


def checked(ball: arb) -> Value:
    """The ball, or the rational that it is."""
    if not ball.is_finite():
        raise UnsureError("a value could not be bounded")
    if ball.is_exact() and abs(ball.man_exp()[1]) < 256:
        return ball.fmpq()
    return ball


def shortened(value: Value) -> Value:
    if isinstance(value, fmpq) and value.height_bits() > 4 * ctx.prec:
        return arb(value)
    return value


def midpoint(value: Value) -> fmpq:
    """A rational near the value. One that no rational of modest length is near is cut off."""
    if isinstance(value, fmpq):
        return value
    mantissa, exponent = value.mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** max(-(1 << 15), min(int(exponent), 1 << 15))


def to_mpmath(context: Any, value: Value) -> Any:
    """The midpoint, in an mpmath context."""
    return context.ldexp(*map(int, arb(value).mid().man_exp()))


def from_mpmath(x: Any) -> arb:
    sign, mantissa, exponent, _ = x._mpf_
    return arb((int(mantissa) * (-1) ** sign, int(exponent)))


def total(values: list[Value]) -> Value:
    if infinite := {value for value in values if isinstance(value, float)}:
        if len(infinite) > 1:
            raise NoValueError("infinity less infinity")
        return infinite.pop()
    return shortened(sum(values[1:], values[0]))


def product(values: list[Value]) -> Value:
    if any(isinstance(value, float) for value in values):
        signs = [sure_sign(value) for value in values]
        if 0 in signs:
            raise PoleError("zero times infinity")
        return math.inf * math.prod(signs)
    return shortened(math.prod(values[1:], start=values[0]))


def sure_sign(value: Value) -> int:
    sign = sign_of(value)
    if sign is None:
        raise UnsureError("a value is too near zero to tell its sign")
    return sign


def whole_power(base: Value, exponent: int) -> Value:
    if isinstance(base, float):
        return fmpq(exponent == 0) if exponent <= 0 else base if exponent % 2 else math.inf
    if exponent < 0 and sure_sign(base) == 0:
        raise PoleError("division by zero")
    if isinstance(base, fmpq):
        if (base.height_bits() - 1) * abs(exponent) <= 4 * ctx.prec:
            return base**exponent
        base = arb(base)
    if sign_of(base) is None:
        reach = base.abs_upper() ** exponent
        return reach.union(-reach if exponent % 2 else 0)
    return checked(base**exponent)


def real_root(base: Value, degree: int) -> Value:
    sign = sign_of(base)
    if sign is None:
        if degree % 2 == 0:
            raise UnsureError("a radicand is too near zero to tell its sign")
        return arb(0, arb(real_root(base.abs_upper(), degree)).upper())
    if sign < 0:
        if degree % 2 == 0:
            raise NotRealError("an even root of a negative number")
        return -real_root(-base, degree)
    if sign == 0 or isinstance(base, float):
        return base
    if degree > 1 << 20:
        return checked((arb(base).log() / degree).exp())
    if isinstance(base, fmpq):
        top, bottom = base.p.root(degree), base.q.root(degree)
        if top**degree == base.p and bottom**degree == base.q:
            return fmpq(top, bottom)
    return checked(arb(base).root(degree))


def real_power(base: Value, exponent: Value) -> Value:
    if isinstance(exponent, fmpq) and exponent.q == 1:
        return whole_power(base, int(exponent.p))
    sign = sure_sign(base)
    if sign > 0:
        if isinstance(exponent, fmpq) and exponent.q <= 12:
            return whole_power(real_root(base, int(exponent.q)), int(exponent.p))
        return elementary_value("exp", product([exponent, elementary_value("log", base)]))
    if sign == 0:
        return whole_power(fmpq(), sure_sign(exponent))
    if isinstance(exponent, arb) and exponent.contains_integer():
        raise UnsureError("an exponent is too near a whole number")
    raise NotRealError("a negative number to a power that is not whole")


def elementary_value(op: str, x: Value) -> Value:
    if op == "log" and (sign := sure_sign(x)) <= 0:
        raise NotRealError("the logarithm of a negative number") if sign else PoleError("log(0)")
    if isinstance(x, float):
        if op in ("exp", "log"):
            return x if x > 0 else fmpq()
        if op == "atan":
            return arb.pi() * sure_sign(x) / 2
        raise NoValueError(f"{op} of infinity")
    if op == "asin" and abs(x) > 1:
        raise NotRealError("the arc sine or cosine of a number beyond 1")
    return checked(getattr(arb(x), op)())


def of_half_turns(op: str, turns: Value) -> Value:
    """The sine or cosine of pi times ``turns``."""
    if isinstance(turns, fmpq):
        return checked(getattr(arb, f"{op}_pi_fmpq")(turns))
    return checked(getattr(arb(turns), f"{op}_pi")())


@lru_cache(maxsize=512)
def real_roots(coefficients: tuple[int, ...], bits: int) -> tuple[arb, ...]:
    """Disjoint balls around the real roots, in order. The constant term comes first."""
    with ctx.workprec(bits):
        roots: list[Any] = fmpz_poly(list(coefficients)).complex_roots()
        return tuple(sorted((z.real for z, _ in roots if z.imag.is_zero()), key=arb.mid))


def simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """The rational of least denominator from ``low`` to ``high``, by continued fractions."""
    if low <= 0 <= high:
        return fmpq()
    if high < 0:
        return -simplest_between(-high, -low)
    wholes = []
    while low.ceil() > high:
        wholes.append(low.floor())
        low, high = 1 / (high - wholes[-1]), 1 / (low - wholes[-1])
    value = fmpq(low.ceil())
    for whole in reversed(wholes):
        value = whole + 1 / value
    return value
