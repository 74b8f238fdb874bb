"""Each operation on wide numbers holds mpmath's value at the middle and both ends of its balls."""

import itertools
import math
import operator
import random

import mpmath
import numpy as np
import pytest
from mpmath import mpf

from formwright.runtime.wide import control, elliptic, library, quartic, ratios
from formwright.runtime.wide.number import exact, normal, order
from formwright.runtime.wide.pairs import two_sum
from formwright.runtime.wide.rows import branching, or_unknown

LANDMARKS = [1, 2, 0.5, 0.75, 3, 2**-10, 2**-11, 1 + 2**-11, 0.5 + 2**-11, 709.8, 2.0**46]


@pytest.fixture(autouse=True)
def _quiet_and_precise():
    with np.errstate(all="ignore"), mpmath.workprec(700):
        yield


def hard_number(chance):
    near = 1 + chance.choice([-1, 0, 1]) * mpf(2) ** -chance.uniform(1, 110)
    turns = round(2 ** chance.uniform(0, 45))
    return chance.choice([-1, 1, 1]) * chance.choice(
        [
            mpf(chance.random()),
            mpf(chance.randrange(5)),
            mpf(2) ** chance.uniform(-12, 8),
            mpf(2) ** chance.uniform(-70, 70),
            mpf(2) ** chance.uniform(-3000, 400),
            near,
            near * chance.choice(LANDMARKS),
            near * turns * chance.choice([mpmath.pi / 2, mpmath.ln2]),
        ]
    )


def balls(chance, values):
    """A third each are floats, pairs of floats, and pairs with a radius."""
    rows = []
    for value in values:
        fraction, exponent = mpmath.frexp(value)
        high, kind = float(fraction), chance.randrange(3)
        radius = 2 ** -chance.uniform(*chance.choice([(-3, 12), (12, 60), (60, 130)]))
        rows.append(
            (*two_sum(high, float(fraction - high) * (kind > 0)), radius * (kind > 1), exponent)
        )
    return normal(*map(np.array, zip(*rows, strict=True)))


def middle_and_radius(x):
    high, low, radius, exponent = x.parts
    middle = mpmath.fadd(float(high), float(low), exact=True)
    return mpmath.ldexp(middle, int(exponent)), mpmath.ldexp(float(radius), int(exponent))


def points(x):
    middle, radius = middle_and_radius(x)
    return {mpmath.fadd(middle, way * radius, exact=True) for way in (-1, 0, 1)}


def judge(function, reference, arguments):
    """Assert every enclosure. Give the share of rows that are known, and the widths of exact ones."""
    (result,) = or_unknown(function, 1, *arguments)
    known, widths = np.flatnonzero(~np.isnan(result.high)), []
    for row in known:
        given = [x[row] for x in arguments]
        middle, radius = middle_and_radius(result[row])
        for point in itertools.product(*map(points, given)):
            value = reference(*point)
            assert isinstance(value, mpf), point
            assert abs(value - middle) <= radius + abs(value) * mpmath.eps * 2**150, point
        if middle and not any(x.radius for x in given):
            widths.append(radius / abs(middle))
        if row % 8 == 0:  # a lone row is worked as scalars
            (alone,) = or_unknown(function, 1, *given)
            other, reach = middle_and_radius(alone)
            assert abs(value - other) <= reach + abs(value) * mpmath.eps * 2**150, point
    return known.size / result.high.size, sorted(widths)


def exp_tail(n):
    return lambda x: mpmath.hyp1f1(1, n + 1, x) / math.factorial(n) if x > -1e4 else far_tail(x, n)


def far_tail(x, n):
    return (mpmath.exp(x) - sum(x**j / math.factorial(j) for j in range(n))) / x**n


NAMED = "sqrt exp expm1 log log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh sign"
UNARY = {
    **{name: (getattr(library, name), getattr(mpmath, name)) for name in NAMED.split()},
    "abs": (abs, abs),
    "square": (lambda x: x**2,) * 2,
    "with integers": (lambda x: (3 - x) / 7 + 2 * x - 10**40 / x,) * 2,
    "cbrt": (control.cbrt, lambda x: mpmath.sign(x) * mpmath.cbrt(abs(x))),
    "fifth root": (
        lambda x: control.odd_root(x, exact(5)),
        lambda x: mpmath.sign(x) * mpmath.root(abs(x), 5),
    ),
    "expm1_ratio": (ratios.expm1_ratio, lambda x: mpmath.expm1(x) / x if x else mpf(1)),
    "log1p_ratio": (ratios.log1p_ratio, lambda x: mpmath.log1p(x) / x if x else mpf(1)),
    "exp_tail 2": (lambda x: ratios.exp_tail(x, exact(2)), exp_tail(2)),
    "exp_tail 8": (lambda x: ratios.exp_tail(x, exact(8)), exp_tail(8)),
}
BINARY = {
    **{name: (getattr(operator, name),) * 2 for name in ("add", "sub", "mul", "truediv")},
    **{
        name: (getattr(library, name), getattr(mpmath, name))
        for name in ("hypot", "atan2", "power")
    },
    "maximum": (library.maximum, max),
    "minimum": (library.minimum, min),
}


def check_unary(name, seed, count):
    chance, (function, reference) = random.Random(seed), UNARY[name]
    x = balls(chance, [hard_number(chance) for _ in range(count)])
    return judge(branching(function), reference, [x])


def check_binary(name, seed, count):
    chance, (function, reference) = random.Random(seed), BINARY[name]
    xs = [hard_number(chance) for _ in range(count)]
    close = [x * chance.choice([-1, 1]) * (1 + mpf(2) ** -chance.uniform(0, 130)) for x in xs]
    ys = [chance.choice([x, hard_number(chance), hard_number(chance)]) for x in close]
    return judge(function, reference, [balls(chance, xs), balls(chance, ys)])


@pytest.mark.parametrize("name", [*UNARY, *BINARY])
def test_a_result_holds_the_true_value_and_is_narrow(name):
    known, widths = (check_unary if name in UNARY else check_binary)(name, name, 160)
    assert known > 0.25
    assert widths[len(widths) // 2] < 2**-97


def legendre(integral):
    return lambda phi, m: integral(mpmath.ellipf(phi, m), mpmath.ellipe(phi, m), phi, m)


def sine2_over_cube(f, e, phi, m):
    edge = mpmath.sin(2 * phi) / (2 * mpmath.sqrt(1 - m * mpmath.sin(phi) ** 2))
    return ((e - (1 - m) * f) / m - edge) / (1 - m)


def complete(integral):
    def at(u):
        m = -mpmath.expm1(-2 * u)
        k, e = mpmath.ellipk(m), mpmath.ellipe(m)
        return integral(k, (k - e) / m, ((2 - m) * k - 2 * e) / m**2, m)

    return at


ELLIPTIC = {
    "complete_k_rise": complete(lambda k, d, c, m: k - mpmath.pi / 2),
    "complete_b": complete(lambda k, d, c, m: k - d),
    "complete_c": complete(lambda k, d, c, m: c),
    "complete_d": complete(lambda k, d, c, m: d),
    "slope_of_d": complete(lambda k, d, c, m: k - d - (1 - m) * c),
    "incomplete_f": legendre(lambda f, e, phi, m: f),
    "incomplete_d": legendre(lambda f, e, phi, m: (f - e) / m),
    "sine2_over_cube": legendre(sine2_over_cube),
    "sine4_over_cube": legendre(
        lambda f, e, phi, m: (sine2_over_cube(f, e, phi, m) - (f - e) / m) / m
    ),
}


def check_elliptic(name, seed, count):
    chance = random.Random(seed)

    def column(top):
        sizes = [mpf(2) ** -chance.uniform(0, chance.choice([3, 40])) for _ in range(count)]
        return balls(
            chance, [chance.choice([top * x, top * (1 - x), -2 * x, 70 * x]) for x in sizes]
        )

    is_complete = name.startswith(("complete", "slope"))
    arguments = [column(3)] if is_complete else [column(mpmath.pi / 2), column(1)]
    with mpmath.workprec(400):
        return judge(getattr(elliptic, name), ELLIPTIC[name], arguments)


@pytest.mark.parametrize("name", ELLIPTIC)
def test_elliptic_integrals(name):
    known, widths = check_elliptic(name, name, 16)
    assert known > 0.4
    assert widths[0] < 2**-92


@pytest.mark.parametrize("n", [2, 5])
def test_the_quartic_response(n):
    def by_roots(z, s, k):
        """The divided difference of one function at the two roots of the quadratic."""
        gap = mpmath.sqrt(s * s - 4 * k)
        up, down = (
            r * mpmath.hyp1f2(1, (n + 1) / 2, n / 2 + 1, r * z * z / 4)
            for r in ((s + gap) / 2, (s - gap) / 2)
        )
        return mpmath.re((up - down) / gap) * z**n / math.factorial(n)

    chance = random.Random(n)
    arguments = [
        balls(chance, [chance.choice([-1, 1]) * mpf(2) ** chance.uniform(-9, 6) for _ in range(24)])
        for _ in "zsk"
    ]
    known, widths = judge(
        lambda *zsk: quartic.quartic_response(exact(n), *zsk), by_roots, arguments
    )
    assert known > 0.6
    assert widths[0] < 2**-100


def test_a_comparison_is_decided_only_where_all_of_both_balls_agree():
    chance = random.Random(0)
    xs = [hard_number(chance) for _ in range(400)]
    a, b = balls(chance, xs), balls(chance, xs)
    sides = order(a, b)
    assert {-1, 0, 1} < set(sides)
    for compare in (operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne):
        condition = compare(a, b)
        for row, side in enumerate(sides):
            truths = {compare(*pair) for pair in itertools.product(points(a[row]), points(b[row]))}
            claimed = {True} if condition.holds[row] else {False} if condition.fails[row] else None
            assert claimed == (None if np.isnan(side) else truths)


def test_what_a_sum_shifts_out_of_sight_is_not_taken_for_zero():
    for places in (-100, -399, -401, -599, -601, -5000):
        middle, radius = middle_and_radius(1 + exact(3).shifted(places) - 1)
        assert abs(middle - mpmath.ldexp(3, places)) <= radius < 2**-390


@pytest.mark.parametrize("top, bottom", [(1, 3), (-(10**400), 7), (2**900 + 1, 1), (1, 10**500)])
def test_a_constant_holds_its_fraction(top, bottom):
    middle, radius = middle_and_radius(exact(top, bottom))
    with mpmath.workprec(3000):
        assert abs(middle - mpf(top) / bottom) <= radius < abs(middle) * 2**-105
