"""Balls hold the true value, which plain mpmath gives here at far higher precision."""

import operator
import random
from fractions import Fraction

import mpmath
import pytest
from mpmath import mpf

from formwright.runtime.exact import control, elliptic, library, quartic, ratios
from formwright.runtime.exact.ball import Ball, exact
from formwright.runtime.exact.driver import at_point
from formwright.runtime.exact.work import begin_run


def tail(n):
    return lambda x: mpmath.hyp1f1(1, n + 1, x) / mpmath.factorial(n)


def parameter(u):
    return -mpmath.expm1(-2 * u) or mpmath.ldexp(1, -250)


def k_and_e(u):
    return mpmath.ellipk(parameter(u)), mpmath.ellipe(parameter(u)), parameter(u)


def d_of(phi, m):
    return (mpmath.ellipf(phi, m) - mpmath.ellipe(phi, m)) / m


def s2_of(phi, m):
    edge = mpmath.sin(2 * phi) / 2 / mpmath.sqrt(1 - m * mpmath.sin(phi) ** 2)
    return (mpmath.ellipf(phi, m) - d_of(phi, m) - edge) / (1 - m)


NAMES = "exp expm1 log log1p sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh sign"
UNARY = {name: (getattr(library, name), getattr(mpmath, name)) for name in NAMES.split()} | {
    "abs": (abs, abs),
    "cube": (lambda x: x**3,) * 2,
    "cbrt": (control.cbrt, lambda x: mpmath.sign(x) * mpmath.cbrt(abs(x))),
    "expm1_ratio": (ratios.expm1_ratio, tail(1)),
    "log1p_ratio": (ratios.log1p_ratio, lambda x: mpmath.log1p(x) / x if x else mpf(1)),
    "exp_tail": (lambda x: ratios.exp_tail(x, exact(4)), tail(4)),
}
BINARY = {name: (getattr(operator, name),) * 2 for name in ("add", "sub", "mul", "truediv")} | {
    "max": (library.maximum, max),
    "min": (library.minimum, min),
    **{
        name: (getattr(library, name), getattr(mpmath, name))
        for name in ("atan2", "hypot", "power")
    },
}
BLOCKS = {
    "k_rise": (elliptic.complete_k_rise, lambda u: k_and_e(u)[0] - mpmath.pi / 2),
    "d": (elliptic.complete_d, lambda u: (lambda k, e, m: (k - e) / m)(*k_and_e(u))),
    "c": (
        elliptic.complete_c,
        lambda u: (lambda k, e, m: ((2 - m) * k - 2 * e) / m**2)(*k_and_e(u)),
    ),
    "quartic": (
        lambda z: quartic.quartic_response(exact(2), z, exact(-9), exact(0)),
        lambda z: 2 * mpmath.sin(3 * z / 2) ** 2 / 9,
    ),
}
INCOMPLETE = {
    "f": (elliptic.incomplete_f, mpmath.ellipf),
    "d_incomplete": (elliptic.incomplete_d, d_of),
    "s2": (elliptic.sine2_over_cube, s2_of),
    "s4": (elliptic.sine4_over_cube, lambda phi, m: (s2_of(phi, m) - d_of(phi, m)) / m),
}


def random_ball(chance):
    length = chance.choice([3, 20, 60, 150])
    man = chance.choice([-1, 1]) * (chance.getrandbits(length) | 1)
    exp = chance.choice([0, 0, 1, 2, 5, 7, -1, -2, -9, -40, -90]) - length
    if chance.random() < 0.15:  # beside 1 or 1/4
        man, exp = (1 << length) + chance.choice([-1, 1]), -length - chance.choice([0, 2])
    rad = chance.choice([0, 0, 1, 3, 1000])
    return Ball(man, rad, exp, 1 if rad else chance.choice([1, 1, 3, 7**9]), 0)


def point_of(ball, way):
    return mpmath.ldexp(ball.man + way * ball.rad, ball.exp) / ball.den


@pytest.mark.parametrize("name", [*UNARY, *BINARY, *BLOCKS, *INCOMPLETE])
def test_an_operation_encloses_its_value_at_the_ends_and_middle_of_its_arguments(name):
    ours, theirs = (UNARY | BINARY | BLOCKS | INCOMPLETE)[name]
    chance, bounded = random.Random(name), 0
    for _ in range(40 if name in BLOCKS | INCOMPLETE else 300):
        balls = [random_ball(chance) for _ in range(2 if name in BINARY | INCOMPLETE else 1)]
        begin_run(chance.choice([40, 64, 120]))
        if not isinstance(result := ours(*balls), Ball):
            continue
        bounded += 1
        with mpmath.workprec(1200):
            for _ in range(1 if name in INCOMPLETE else 3):
                point = [point_of(ball, chance.choice([-1, 0, 1])) for ball in balls]
                value = theirs(*point)
                slack = mpmath.ldexp(abs(value), -600)  # the reference's own rounding
                assert point_of(result, -1) - slack <= value <= point_of(result, 1) + slack, balls
    assert bounded >= 10


def random_formula(chance, height):
    """The same function of x and y, on balls and on mpmath's numbers."""
    if not height:
        place = chance.randrange(2)
        return (lambda *point: point[place],) * 2
    table = UNARY if chance.random() < 0.5 else BINARY
    pair = table[chance.choice([name for name in table if name not in ("power", "sign")])]
    parts = [random_formula(chance, chance.randrange(height)) for _ in range(1 + (table is BINARY))]

    def on(side):
        def function(*point):
            values = [part[side](*point) for part in parts]
            if side and not all(type(x) is mpf and abs(x) < 1e6 for x in values):
                raise ValueError
            return pair[side](*values)

        return function

    return on(0), on(1)


@pytest.mark.parametrize("seed", range(4))
def test_the_small_difference_of_a_random_formula_is_right(seed):
    chance, compared = random.Random(seed), 0
    for _ in range(60):
        ours, theirs = random_formula(chance, 4)
        x, y = (chance.uniform(-1, 2) * 10.0 ** chance.choice([0, 0, 0, -30, 2]) for _ in "xy")
        step = 10.0 ** -chance.choice([5, 40, 200])
        with mpmath.workprec(5000):
            try:
                ends = theirs(x + mpf(step), y - mpf(step)), theirs(mpf(x), mpf(y))
            except (ValueError, ZeroDivisionError):
                continue
            if not all(type(end) is mpf and mpmath.isfinite(end) for end in ends):
                continue
            wanted = ends[0] - ends[1]
            if abs(wanted) <= mpmath.ldexp(max(1, abs(ends[0])), -3000):  # beyond the reference
                continue
            (found,) = at_point(
                lambda x, y, h, f=ours: f(x + h, y - h) - f(x, y), [x, y, Fraction(step)], 100
            )
            assert abs(found - wanted) <= mpmath.ldexp(abs(wanted), -99)
        compared += 1
    assert compared >= 20


def test_a_limit_of_a_sum_must_be_whole():
    def total(limit):
        return control.series(lambda n: n, library.sqrt(limit) ** 2, exact(3))

    assert at_point(total, [2], 53) == [5]
    for limit in (1.5, 2 + Fraction(1, 10**200)):
        with pytest.raises(ValueError, match="whole numbers"):
            at_point(total, [limit], 53)


@pytest.mark.parametrize("steepness", [700, 10**6])
def test_a_change_too_small_to_see_is_never_taken_for_none(steepness):
    chance, refused, answered = random.Random(steepness), 0, 0
    for _ in range(80):
        ours, theirs = random_formula(chance, 4)
        x, y = chance.uniform(0, 1), chance.uniform(-1, 2)
        with mpmath.workprec(3000):
            try:
                slope = (
                    theirs(x + mpmath.ldexp(1, -900), mpf(y)) - theirs(mpf(x), mpf(y))
                ) * 2**900
            except (ValueError, ZeroDivisionError):
                continue
            if type(slope) is not mpf or not 1e-50 < abs(slope) < 1e50:
                continue
            wanted = slope * mpmath.exp(-steepness)

        def change(x, y, t, f=ours):
            return f(x + library.exp(-t), y) - f(x, y)

        try:
            (found,) = at_point(change, [x, y, steepness], 53)
        except ArithmeticError:
            refused += 1
        else:
            answered += 1
            assert mpmath.almosteq(found, wanted, 1e-15, 0)
    assert min(answered, refused) == 0
    assert (answered if steepness == 700 else refused) >= 15
