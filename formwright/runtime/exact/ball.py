"""Finite numbers with a bound on their error, and their arithmetic, in Python's integers."""

from __future__ import annotations

from functools import lru_cache
from math import gcd
from typing import Any

from .number import Real, Void
from .work import Undecided, decided, work

# Terms may cancel to this order in a small quantity, and still not be taken for zero.
ORDER = 16
# What counts as zero is certainly below 2 to the minus this, and so below the least float.
ZERO_BITS = 1100
_RADIUS_BITS = 30

NO_SIGN = "the two sides of a condition cannot be told apart"


class Ball(Real):
    """A true value that lies within ``(man ± rad) * 2**exp / den``.

    With ``rad`` zero it is an exact fraction, and only then can ``den`` exceed 1. ``depth`` is
    the precision, in bits, that it takes to see all that went into the value: every term that a
    larger one may have absorbed, and every digit of an argument.
    """

    __slots__ = ("den", "depth", "exp", "man", "rad")

    def __init__(self, man: int, rad: int, exp: int, den: int, depth: int) -> None:
        self.man = man
        self.rad = rad
        self.exp = exp
        self.den = den
        self.depth = depth

    def __repr__(self) -> str:
        return f"Ball({self.man:#x}, {self.rad:#x}, {self.exp}, {self.den:#x}, {self.depth})"

    @property
    def top(self) -> int:
        """The size is below 2 to this power."""
        return self.exp + (abs(self.man) + self.rad).bit_length() - self.den.bit_length() + 1

    @property
    def is_zero(self) -> bool:
        return not (self.man or self.rad)

    @property
    def holds_zero(self) -> bool:
        return abs(self.man) <= self.rad

    @property
    def deciding_bits(self) -> int:
        """The precision from which a ball that still holds zero counts as zero."""
        return ZERO_BITS + max(self.depth, work.level + self.top)

    @property
    def vanishes(self) -> bool:
        """No bound can show that sin(pi) is zero. This is the one rule that says so."""
        return self.holds_zero and (not self.rad or work.level >= self.deciding_bits)

    def sign(self) -> int:
        if self.holds_zero and not self.vanishes:
            raise self.undecided(NO_SIGN)
        return self.known_sign

    @property
    def known_sign(self) -> int:
        """0 for any ball that holds zero."""
        return 0 if self.holds_zero else 1 if self.man > 0 else -1

    def undecided(self, reason: str) -> Undecided:
        return Undecided(reason, self.deciding_bits, self.depth)

    def __neg__(self) -> Ball:
        return Ball(-self.man, self.rad, self.exp, self.den, self.depth)

    def __abs__(self) -> Ball:
        if sign := decided(self.known_sign):
            return -self if sign < 0 else self
        reach = abs(self.man) + self.rad
        return Ball(reach, reach, self.exp - 1, 1, self.depth)

    def __add__(self, other: Any) -> Any:
        if type(other) is not Ball:
            return self + exact(other) if type(other) is int else NotImplemented
        return _add(self, other)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __mul__(self, other: Any) -> Any:
        if type(other) is not Ball:
            return self * exact(other) if type(other) is int else NotImplemented
        a, b, rad = self.man, other.man, 0
        depth = self.depth if self.depth > other.depth else other.depth
        if self.rad or other.rad:
            size_a, size_b = abs(a), abs(b)
            rad = size_a * other.rad + (size_b + other.rad) * self.rad
            if (size_a <= self.rad) != (size_b <= other.rad):  # only one factor can make it zero
                depth = self.depth if size_a <= self.rad else other.depth
        return rounded(a * b, rad, self.exp + other.exp, self.den * other.den, depth)

    def __truediv__(self, other: Any) -> Any:
        if type(other) is not Ball:
            return self / exact(other) if type(other) is int else NotImplemented
        return _divide(self, other)

    def __rtruediv__(self, other: Any) -> Any:
        return _divide(exact(other), self) if type(other) is int else NotImplemented

    def __pow__(self, exponent: int) -> Any:
        """For a positive integer."""
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    __radd__ = __add__
    __rmul__ = __mul__


ZERO = Ball(0, 0, 0, 1, 0)
ONE = Ball(1, 0, 0, 1, 0)


@lru_cache(maxsize=1024)
def exact(numerator: int, denominator: int = 1) -> Ball:
    """An argument or a constant, given in its lowest terms."""
    if not numerator:
        return ZERO
    up, down = _twos(numerator), _twos(denominator)
    man, den = numerator >> up, denominator >> down
    return Ball(man, 0, up - down, den, ORDER * max(man.bit_length(), den.bit_length()))


def _twos(whole: int) -> int:
    return (whole & -whole).bit_length() - 1


def rounded(man: int, rad: int, exp: int, den: int, depth: int) -> Ball:
    """The ball, cut to the working precision unless it is an exact fraction of moderate size."""
    bits = work.bits
    if not rad:
        if not man:
            return ZERO
        if den != 1 and (common := gcd(man, den)) != 1:
            man, den = man // common, den // common
        if not man & 1:
            twos = _twos(man)
            man, exp = man >> twos, exp + twos
        size = man.bit_length() + den.bit_length()
        if 2 * size > depth:  # so nothing counts as zero while a fraction is still being rounded
            depth = 2 * size
        if size <= 2 * bits:
            return Ball(man, 0, exp, den, depth)
    return cut(man, rad, exp, den, depth, bits)


def cut(man: int, rad: int, exp: int, den: int, depth: int, bits: int) -> Ball:
    """The ball with no denominator, and at most ``bits`` in its midpoint."""
    if den != 1:
        shift = max(0, bits + den.bit_length() - (abs(man) + rad).bit_length())
        man, rad, exp = (man << shift) // den, (rad << shift) // den + 2, exp - shift
    excess = man.bit_length() - bits
    if rad.bit_length() - _RADIUS_BITS > excess:
        excess = rad.bit_length() - _RADIUS_BITS
    if excess > 0:
        return Ball(man >> excess, (rad >> excess) + 2, exp + excess, 1, depth)
    return Ball(man, rad, exp, 1, depth)


def _add(a: Ball, b: Ball) -> Ball:
    if a.exp < b.exp:
        a, b = b, a
    man_a, rad_a, man_b, rad_b, den = a.man, a.rad, b.man, b.rad, a.den
    if not (man_a or rad_a):
        return b
    if not (man_b or rad_b):
        return a
    if den != b.den:
        man_a, rad_a, man_b, rad_b = man_a * b.den, rad_a * b.den, man_b * den, rad_b * den
        den *= b.den
    size_a, size_b, shift = abs(man_a), abs(man_b), a.exp - b.exp
    length_b = (size_b + rad_b).bit_length()

    # How far one term lies below the other. A ball that holds zero is the rounding error of
    # terms that cancelled, and it is they that may absorb the other.
    gap = shift + (size_a + rad_a).bit_length() - length_b
    if size_a > rad_a:
        gap = abs(gap) if size_b > rad_b else work.level - gap
    else:
        gap = work.level + gap if size_b > rad_b else 0
    depth = max(a.depth, b.depth, ORDER * gap)

    room = 2 * work.bits
    if shift > room + length_b:  # all of b is below one unit, even after a has been lengthened
        return rounded(man_a << room, (rad_a << room) + 1, a.exp - room, den, depth)
    return rounded((man_a << shift) + man_b, (rad_a << shift) + rad_b, b.exp, den, depth)


def _divide(a: Ball, b: Ball) -> Ball | Void:
    size = abs(b.man)
    if size <= b.rad:
        if b.vanishes:
            return Void(ZeroDivisionError("division by zero"))
        return Void(b.undecided("a divisor cannot be told from zero"))
    depth = a.depth if a.depth > b.depth or abs(a.man) <= a.rad else b.depth
    man, rad, exp = a.man * b.den, a.rad * b.den, a.exp - b.exp
    if b.man < 0:
        man = -man
    if not b.rad:
        return rounded(man, rad, exp, a.den * size, depth)
    if not (man or rad):
        return ZERO
    size, blur = size * a.den, b.rad * a.den
    shift = max(0, work.bits + size.bit_length() - (abs(man) + rad).bit_length())
    quotient = (man << shift) // size
    rad = ((rad << shift) + (abs(quotient) + 1) * blur) // (size - blur) + 2
    return cut(quotient, rad, exp - shift, 1, depth, work.bits)
