"""The twins' own elementary functions and plain numbers, against mpmath and fractions."""

import math
import operator
import random
from fractions import Fraction

import mpmath
import pytest

from formwright.runtime.exact import fixed_point
from formwright.runtime.exact.plain import Plain
from formwright.runtime.exact.work import begin_run

PRECISIONS = [20, 64, 131, 599, 601, 1000, 2500, 9000]


def assert_near(found, right, bits):
    assert abs(found - mpmath.ldexp(right, bits)) < 2


def arguments(bits, tops):
    chance = random.Random(bits)
    for top in [*tops, -1, -3, -20, -bits // 3, 5 - bits] * (1 + 2000 // bits):
        yield chance.choice([-1, 1]) * chance.getrandbits(max(1, bits + top))
    yield from (0, 1, -1)


@pytest.mark.parametrize("bits", PRECISIONS)
def test_each_function_is_within_two_units(bits):
    with mpmath.workprec(bits + 1200):
        assert_near(fixed_point.pi(bits), +mpmath.pi, bits)
        assert_near(fixed_point.log_two(bits), +mpmath.ln2, bits)
        for x in arguments(bits, [0, 1, 6]):
            value, twos = fixed_point.exp(x, bits)
            assert_near(value, mpmath.ldexp(mpmath.exp(mpmath.ldexp(x, -bits)), -twos), bits)
        quarter_turns = [count * fixed_point.pi(bits) // 4 for count in range(-9, 9)]
        for x in [*arguments(bits, [0, 2, 1000]), *quarter_turns]:
            cosine, sine = fixed_point.cos_sin(x, bits)
            assert_near(cosine, mpmath.cos(mpmath.ldexp(x, -bits)), bits)
            assert_near(sine, mpmath.sin(mpmath.ldexp(x, -bits)), bits)
        for x in arguments(bits, [0, 1, 3]):
            assert_near(fixed_point.atan(x, bits), mpmath.atan(mpmath.ldexp(x, -bits)), bits)
        for x, twos in zip(arguments(bits, []), [0, 1, -7, -(3**500)] * 999, strict=False):
            right = mpmath.log(mpmath.ldexp((1 << bits) + x, -bits)) + twos * mpmath.ln2
            assert_near(fixed_point.log((1 << bits) + x, twos, bits), right, bits)


def as_fraction(x):
    return x.man * Fraction(2) ** x.exp


def test_plain_numbers_round_once_and_compare_exactly():
    chance = random.Random(0)
    begin_run(40)
    for _ in range(500):
        a, b = (Plain(chance.randrange(-(2**40), 2**40), chance.randrange(-60, 60)) for _ in "ab")
        for apply in (operator.add, operator.sub, operator.mul, operator.truediv):
            right = apply(as_fraction(a), as_fraction(b))
            assert abs(as_fraction(apply(a, b)) - right) <= abs(right) / 2**39
        assert (a < b) == (as_fraction(a) < as_fraction(b))
        assert Plain(2 * a.man - 1, a.exp - 1) < a == Plain(2 * a.man, a.exp - 1)
        assert as_fraction(abs(a) ** 0.75) == pytest.approx(abs(as_fraction(a)) ** 0.75, 2**-38)


def test_plain_numbers_meet_infinity_and_nan_as_floats_do():
    huge = Plain(-1, 2**80)
    assert -math.inf < huge < 0.5
    assert (huge / math.inf, huge * math.inf) == (0, -math.inf)
    assert not (huge < math.nan or huge >= math.nan)
