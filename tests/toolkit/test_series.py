"""Infinite sums and products against closed forms, on every path."""

import math

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy import Piecewise, Product, Sum, cos, cosh, exp, factorial, oo, pi, sin, sinh, tanh

import formwright
from formwright import ConvergenceError, DomainError, FormwrightError, root

n, k = sp.symbols("n k", integer=True)
x, y = sp.symbols("x y")
p = sp.Symbol("p", positive=True)
M = pi * (2 * n + 1) / 2
DEGREE = 1 - Sum(2 / M**2 * exp(-(M**2) * x), (n, 0, oo))


def series(term, first=1):
    return Sum(term, (n, first, oo))


def added(term, first, stop):
    return mpmath.fsum(term(mpmath.mpf(index)) for index in range(first, stop))


def by_images(depth, time):
    """The isochrone in its form for short times."""
    pairs = ((2 * i + depth, 2 * i + 2 - depth) for i in range(40))
    images = [sum(mpmath.erfc(each / 2 / mpmath.sqrt(time)) for each in pair) for pair in pairs]
    return 1 - sum(images[::2]) + sum(images[1::2])


def slab(biot, time):
    def term(index):
        ends = index * mpmath.pi, (index + 0.5) * mpmath.pi
        s = mpmath.findroot(lambda s: s * mpmath.sin(s) - biot * mpmath.cos(s), ends, "anderson")
        return 4 * mpmath.sin(s) / (2 * s + mpmath.sin(2 * s)) * mpmath.exp(-s * s * time)

    return added(term, 0, 12)


EIGENVALUE = root(y * sin(y) - p * cos(y), y, between=(n * pi, n * pi + pi / 2))
SLAB = 4 * sin(EIGENVALUE) / (2 * EIGENVALUE + sin(2 * EIGENVALUE)) * exp(-(EIGENVALUE**2) * x)

# Each has its arguments, its formula, its value by another route, and some cases.
KNOWN = {
    "consolidation": ([x], DEGREE, lambda x: 2 * mpmath.sqrt(x / mpmath.pi), [1e-3, 1e-10]),
    "isochrone": (
        [y, x],
        series(2 / M * sin(M * y) * exp(-(M**2) * x), 0),
        by_images,
        [(0.3, 0.2), (1e-9, 0.3), (0.001, 1e-6)],
    ),
    "geometric": ([x], series(x**n, 0), lambda x: 1 / (1 - x), [0, -0.5, 0.999999, -0.999]),
    "zeta": ([x], series(n**-x), mpmath.zeta, [2, 1.01, 40]),
    "exponential": ([x], series(x**n / factorial(n), 0), mpmath.exp, [1, -30, 100]),
    "late peak": ([p], series(2**-n + exp(-p) * p**n / factorial(n), 0), lambda _: 3, [200]),
    "sawtooth": ([x], series(sin(n * x) / n), lambda x: (mpmath.pi - x) / 2, [1, 1e-6]),
    "odd terms": (
        [x],
        series((1 - (-1) ** n) * sin(n * pi * x) / n**3),
        lambda x: mpmath.pi**3 * x * (1 - x) / 4,
        [0.3, 1],
    ),
    "remainder": ([x], series(x ** sp.floor(n / 2), 0), lambda x: 2 / (1 - x), [0.5]),
    "two waves": (
        [x, y],
        series(sin(n * pi * x) * sin(n * pi * y) / n**2),
        lambda x, y: mpmath.pi**2 * x * (1 - y) / 2,
        [(0.3, 0.6), (0, 0.2)],
    ),
    "far pole": (
        [x],
        series(cos(n) / (n**2 - x**2)),
        lambda x: (1 / x - mpmath.pi * mpmath.cos(x * (mpmath.pi - 1)) / mpmath.sinpi(x)) / (2 * x),
        [300.5],
    ),
    "late bend": (
        [p],
        series(tanh(p * (2 * n + 1) * pi / 2) / (2 * n + 1) ** 3, 0),
        lambda p: mpmath.pi**3 * p / 16 - p**2 * 7 * mpmath.zeta(3) / 8,  # by Ramanujan's identity
        [1e-6],
    ),
    "cancelling growth": (
        [x, p],
        series(sin(n) * (cosh(n * x) - tanh(n * p) * sinh(n * x))),
        lambda x, p: added(
            lambda n: mpmath.sin(n) * mpmath.cosh(n * (p - x)) / mpmath.cosh(n * p), 1, 200
        ),
        [(0.5, 40)],
    ),
    "faint slow part": (
        [x, p],
        series(exp(-n) + x * exp(-p * n)),
        lambda x, p: 1 / mpmath.expm1(1) + x / mpmath.expm1(p),
        [(1e-22, 1e-14)],
    ),
    "far hump": (
        [p],
        series(1 / n**6 + p**3 * n**2 / (1 + (p * n) ** 4) / 10**6),
        lambda _: mpmath.zeta(6) + mpmath.pi / mpmath.sqrt(8) / 10**6,
        [1e-11],
    ),
    "chosen frequency": (
        [x],
        series(cos(n * pi * Piecewise((x, x > 0), (-x / 2, True))) * cos(n) / 2**n),
        lambda x: added(lambda n: mpmath.cospi(n * x) * mpmath.cos(n) / 2**n, 1, 140),
        [0.3],
    ),
    "late start": (
        [x, k],
        series(Piecewise((0, n < k), (x**n, True)), 0),
        lambda x, k: x**k / (1 - x),
        [(0.5, 100)],
    ),
    "first index": ([k], series(1 / n**2, k), lambda k: mpmath.zeta(2, k), [1, 10**6]),
    "two sides": (
        [x],
        Sum(exp(-((x - n) ** 2)), (n, -oo, oo)),
        lambda x: mpmath.sqrt(mpmath.pi) * mpmath.jtheta(3, mpmath.pi * x, mpmath.exp(-mpmath.pi**2)),
        [0.3, -70.5],
    ),
    "eigenvalues": ([p, x], series(SLAB, 0), slab, [(1, 0.2)]),
    "constant": ([x], x * pi * series((-1) ** n / n), lambda x: -x * mpmath.pi * mpmath.ln2, [2]),
    "sine product": ([x], Product(1 - x**2 / n**2, (n, 1, oo)), mpmath.sincpi, [0.5, 1, 1.5]),
    "finite product": ([x, k], Product(x + n, (n, 0, k - 1)), mpmath.rf, [(0.5, 5), (-2, 5), (0.5, -2)]),
}  # fmt: skip


@pytest.mark.parametrize("name", KNOWN)
def test_floats_arrays_and_twin_give_the_known_value(name):
    arguments, formula, known, cases = KNOWN[name]
    f = formwright.lambdify(arguments, formula)
    cases = [case if isinstance(case, tuple) else (case,) for case in cases]
    together = f(*np.repeat(cases, 7, axis=0).T.astype(float))[::7]
    for case, in_array in zip(cases, together, strict=True):
        with mpmath.workdps(30):
            twin = f.mp(*case)
        with mpmath.workdps(50):
            right = known(*map(mpmath.mpf, case))
            assert abs(twin - right) <= 1e-29 * abs(right)
            assert max(abs(f(*case) - right), abs(in_array - right)) <= 1e-13 * abs(right)


def test_consolidation_starts_at_exactly_zero():
    assert formwright.lambdify(x, DEGREE)(0) == 0


def test_a_root_may_have_a_bracket_that_ends_where_the_slope_diverges():
    time = formwright.lambdify(p, root(DEGREE - p, x, between=(0, 20)))
    degrees = np.array([0.1, 0.15, 0.2])
    assert time(degrees) == pytest.approx(np.pi / 4 * degrees**2, rel=1e-13)


def test_naviers_double_series_agrees_with_levys_single_one():
    a, b = 2 * n + 1, 2 * k + 1
    term = sin(a * pi * x) * sin(b * pi / 2) / (a * b * (a**2 + b**2) ** 2)
    navier = formwright.lambdify(x, Sum(term, (n, 0, oo), (k, 0, oo)))

    def edges(index):
        angle = (a := 2 * index + 1) * mpmath.pi / 2
        return (
            (angle * mpmath.tanh(angle) + 2) / 2 / mpmath.cosh(angle) * mpmath.sinpi(0.3 * a) / a**5
        )

    levy = (math.pi**5 / 96 * (0.3**4 - 2 * 0.3**3 + 0.3) - added(edges, 0, 15)) * math.pi / 4
    assert navier([0.3, 0, 1]) == pytest.approx([float(levy), 0, 0], rel=1e-13, abs=0)


def test_a_case_does_not_depend_on_its_neighbours():
    f = formwright.lambdify([y, x], series(2 / M * sin(M * y) * exp(-(M**2) * x), 0))
    depths, times = np.linspace(0.1, 1, 8), np.array([0, 1e-7, 1e-3, 0.1, 0, 1, 1e-5, 0.02])
    apart = [f([depth], [time])[0] for depth, time in zip(depths, times, strict=True)]
    assert f(depths, times).tolist() == apart


@pytest.mark.parametrize(
    ("formula", "case", "error"),
    [
        (series(x**n), -1, DomainError),
        (series(n**-x), 1, DomainError),
        (series(exp(-n + x * n**2)), 1e-9, DomainError),
        (series(1 / (1 + x * n**2)), 0, ConvergenceError),
        (series((-1) ** n / (1 + x * n)), 0, ConvergenceError),
        (series(2**-n + x / n), 1e-40, ConvergenceError),
        (series(exp(-n) + x * exp(n / 1000)), 1e-40, ConvergenceError),
        (series(exp(n * (2 + sin(n**2) / 9)) * x**n), 0.2, ConvergenceError),
    ],
)
def test_a_series_that_diverges_at_an_input_raises(formula, case, error):
    f = formwright.lambdify(x, formula)
    for call in (f, f.mp):
        with pytest.raises(error, match="diverges"):
            call(case)


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        (series(x / n), "fall only as 1/n"),
        (series(sin(n * x)), "do not tend to 0"),
        (series(factorial(n) * x**n), "do not tend to 0"),
        (series(abs(sin(n * x)) / n**2), "must fall exponentially"),
        (Sum(1 / (n + x), (n, -oo, oo)), "add the terms at n and -n"),
        (Product(1 + x / n, (n, 1, oo)), "diverges"),
    ],
)
def test_what_the_formula_shows_is_refused_at_generation(formula, reason):
    with pytest.raises(FormwrightError, match=reason):
        formwright.lambdify(x, formula)


def test_the_advice_to_pair_the_sides_works():
    f = formwright.lambdify(x, 1 / x + series(1 / (x + n) + 1 / (x - n)))
    assert f(0.3) == pytest.approx(math.pi / math.tan(0.3 * math.pi), rel=1e-13)


def test_slopes_by_a_derivative_and_by_gradient():
    slope = float(added(lambda n: 2 * mpmath.exp(-((mpmath.pi * (n + 0.5)) ** 2) / 5), 0, 9))
    assert formwright.lambdify(x, sp.Derivative(DEGREE, x))(0.2) == pytest.approx(slope, rel=1e-13)
    waves = formwright.gradient(formwright.lambdify([x, y], series(y**2 * cos(n * x + 1) / n**3)))
    found = waves(np.full(8, 0.7), 3.0)
    turning = mpmath.cos(1) * mpmath.clsin(2, 0.7) + mpmath.sin(1) * mpmath.clcos(2, 0.7)
    value = mpmath.cos(1) * mpmath.clcos(3, 0.7) - mpmath.sin(1) * mpmath.clsin(3, 0.7)
    assert found["x"] == pytest.approx(float(-9 * turning), rel=1e-12)
    assert found["y"] == pytest.approx(float(6 * value), rel=1e-12)


def test_a_product_has_a_slope_where_a_factor_is_zero():
    rising = Product(x + n, (n, 0, k - 1))
    assert formwright.lambdify([x, k], sp.Derivative(rising, x))(-1, 3) == -1
    assert formwright.gradient(formwright.lambdify([x, k], rising))(-1.0, 3)["x"] == -1
