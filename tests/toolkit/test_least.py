"""A minimum in any number of unknowns is the least that its box shows, or the kernel raises."""

import math

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy import Abs, Interval, Max, cos, cosh, exp, oo, sin, sqrt

from formwright import lambdify, minimum, root
from solver_paths import check, check_refused

a, b, c, x, y, z = sp.symbols("a b c x y z", real=True)


def least(arguments, *problem, **options):
    found = minimum(*problem, **options)
    return lambdify(arguments, [*found.at, found.value])


@pytest.mark.parametrize(
    ("objective", "ends", "at", "expected"),
    [
        (exp(x) - a * x, (-3, 5), 2, (math.log(2), 2 - math.log(4))),
        (exp(x) - a * x, (-3, 5), 1, (0, 1)),
        (a / x + x, (0, oo), 1e18, (1e9, 2e9)),
        (a / x + x, (0, oo), 1e-18, (1e-9, 2e-9)),
        (a / x + x, Interval.open(0, 1), 1e-60, (1e-30, 2e-30)),
        ((x - a) ** 4 + 1, (-oo, oo), 0.1, (0.1, 1)),
        (cosh(x - a) + 10**17, (-oo, 5), 1, (1, 1e17)),
        (x * sp.log(x / a), (-1, 9), math.e, (1, -1)),
        (Max(a / x, x**2), (0, 10), 8, (2, 4)),
        (Max(a / x, x**2), (0, 10), 1e-9, (1e-3, 1e-6)),
        (Abs(x - a) + x**2 / 4, (-9, 9), 0, (0, 0)),
        (Abs(x - a) + x**2 / 4, (-9, 9), 5, (2, 4)),
        ((x - a) ** 2, (0, 1), 1, (1, 0)),  # level on the edge, which then holds nothing
        ((x**2 - 2) ** 2 * (x + 3) + a * x, (-2, 3), -1e-70, (2**0.5, -(2**0.5) * 1e-70)),
    ],
)
def test_one_unknown(objective, ends, at, expected):
    check(least([a], objective, {x: ends}), [at], expected)


def test_the_seismic_wedge_among_its_poles():
    phi, delta = sp.rad(a), sp.rad(b)
    trial = sp.cot(x) * (sin(x - phi) + c * cos(x - phi)) / cos(x - phi - delta)
    thrust = lambdify([a, b, c], [-minimum(-trial, {x: (0, sp.pi / 2)}).value])
    for case in [(30, 20, 0.1), (45, 45, 0), (50, 50, 0.1), (50, 50, 0.839), (30, 0, 0.57735026)]:
        with mpmath.workdps(40):
            p, d, s = mpmath.radians(case[0]), mpmath.radians(case[1]), mpmath.atan(case[2])
            rest = mpmath.sqrt(mpmath.sin(p + d) * mpmath.sin(p - s) / mpmath.cos(d + s))
            okabe = mpmath.cos(p - s) ** 2 / (mpmath.cos(s) * mpmath.cos(d + s) * (1 + rest) ** 2)
        check(thrust, case, [okabe])


@pytest.mark.parametrize(
    "objective",
    [
        sin(5 * a * x) + b * cos(7 * x) / 2 + x / 5,
        Max(a * x + sin(3 * x), b * x**2, Abs(x - 1) / 2),
        (x**3 + a * x + 1) / ((x - b) ** 2 + sp.Rational(1, 400)) + x**2,
    ],
)
def test_no_point_of_a_fine_grid_is_lower(objective):
    cases = np.random.default_rng(1).uniform(-2, 2, (2, 24))
    place, value = least([a, b], objective, {x: (-3, 4)}, edges=True)(*cases)
    plain = sp.lambdify([x, a, b], objective)
    assert value == pytest.approx(plain(place, *cases), abs=1e-11)
    assert np.all(value <= plain(np.linspace(-3, 4, 5001)[:, None], *cases).min(axis=0) + 1e-11)


def test_no_point_of_a_fine_grid_is_lower_in_two_unknowns():
    objective = (x**2 - 1) ** 2 + sin(2 * a * y) + b * x * y
    cases = np.random.default_rng(2).uniform(-2, 2, (2, 60))
    *place, value = least([a, b], objective, {x: (-2, 2), y: (-1, 3)}, edges=True)(*cases)
    plain = sp.lambdify([x, y, a, b], objective)
    grid = np.mgrid[-2:2:101j, -1:3:101j].reshape(2, -1, 1)
    assert value == pytest.approx(plain(*place, *cases), abs=1e-12)
    assert np.all(value <= plain(*grid, *cases).min(axis=0) + 1e-12)


def test_an_overflow_hides_no_minimum():
    objective = (x - a) ** 2 * exp(-x / 200) - x / 1000 * exp(x) / (1 + exp(x))
    check(least([a], objective, {x: (0, 5000)}, edges=True), [1], (5000, 4999**2 / math.e**25 - 5))


def test_an_edge_wins_only_if_it_is_allowed():
    problem = [a, b], x**3 - 3 * x, {x: (a, b)}
    check(least(*problem), (-1.5, 3), (1, -2))
    check_refused(least(*problem), (-3, 3), "pass edges=True")
    allowed = least(*problem, edges=True)
    for case, expected in [((-3, 3), (-3, -18)), ((-1, 0.5), (0.5, -1.375)), ((2, 2), (2, 2))]:
        check(allowed, case, expected)
    check_refused(allowed, (2, 1), "is empty")
    check(least([a], sqrt(x) - a * x, {x: (0, 1)}, edges=True), [0.5], (0, 0))


def test_the_rounding_of_an_edge_is_guarded():
    found = minimum(a * x, {x: (0, sp.pi)}, edges=True).at[0]
    check(lambdify([a], [found + a * 3.141592653]), [-1], [5.8979323846264338e-10])


@pytest.mark.parametrize(
    ("at", "expected"),
    [(1, (1, 1, 2, 1)), (2.5, (2.25, 2, 3, 1.125)), (9, (3, 2, 3, 38)), (-1, (0, 0, 1, 2))],
    ids=["inside", "face", "edge", "level on a face"],
)
def test_three_unknowns(at, expected):
    objective = (x - a) ** 2 + (y - x) ** 2 + cosh(z - y - 1)
    check(least([a], objective, {x: (0, 3), y: (-1, 2), z: (0, oo)}, edges=True), [at], expected)


def test_corners_and_endless_boxes():
    check(least([a], a * x + y, {x: (0, 1), y: (-1, 2)}, edges=True), [-3], (1, -1, -4))
    check(least([a], x * y + a / x + a / y, {x: (0, oo), y: (0, oo)}), [1e9], (1e3, 1e3, 3e6))
    crest = least([a], (x**2 - a) ** 2 + (y - 1) ** 2 + 1, {x: (0, 2), y: (0, 2)}, edges=True)
    check(crest, [1e-4], (0.01, 1, 1))


@pytest.mark.parametrize(
    ("objective", "box", "message"),
    [
        (x**3 - a * x, {x: (-oo, oo)}, "end that is infinite"),
        (a * x, {x: Interval.Lopen(0, 1)}, "is left out"),
        (sp.Piecewise((9 - x, x < a), (x, True)), {x: (0, 9)}, "at a jump"),
        (-1 / (x - a) ** 2, {x: Interval.open(0, 9)}, "falls to a pole"),
        (Abs(x - a) + y**2, {x: (0, 9), y: (-1, 1)}, "nest minima"),
    ],
)
def test_what_is_no_minimum_is_refused(objective, box, message):
    check_refused(least([a], objective, box, edges=True), [3], message)


@pytest.mark.parametrize(
    ("objective", "box", "case", "expected"),
    [
        ((x - a) ** 2 + a * x, {x: (0, b**2)}, (1, 2), (0.5, 1.5, 0, 0)),
        ((x - a) ** 2 + a * x, {x: (0, b**2)}, (10, 2), (0, 16, 4, -8)),
        (Max(a / x, b * x**2), {x: (0, 9)}, (8, 1), (1 / 12, 1 / 3, -2 / 3, 4 / 3)),
        (
            (x - a) ** 2 + (y - x) ** 2 + (z - y) ** 2,
            {x: (0, 3), y: (0, b), z: (0, 9)},
            (2.5, 2),
            (0.5, 0, 0, 0.5, 0.5, 1, 1, -0.5),
        ),
    ],
    ids=["inside", "edge", "kink", "face"],
)
def test_derivatives_follow_what_holds_the_minimum(objective, box, case, expected):
    found = minimum(objective, box, edges=True)
    slopes = [each.diff(by) for by in (a, b) for each in (*found.at, found.value)]
    check(lambdify([a, b], slopes), case, expected)


def test_solvers_nest():
    inner = minimum(exp(x) - y * x, {x: (-5, 5)})
    check(lambdify([a], [root(inner.at[0] - a, y, (1, 20))]), [1], [math.e])
    cubic = root(y**3 + y - x, y, (-oo, oo))
    check(least([a], (cubic - a) ** 2 + 1, {x: (0, 30)}), [2], (10, 1))


def test_the_twin_and_sympy_reach_any_precision_at_a_kink():
    with mpmath.workdps(120):
        place = least([a], Max(a / x, x**2), {x: (0, 9)}).mp(2)[0]
        assert mpmath.almosteq(place, mpmath.cbrt(2), 1e-118)
    found = minimum(Max(2 / x, x**2), {x: (0, 9)}, edges=True)
    assert abs(found.at[0].evalf(50) - sp.cbrt(2)) < 1e-48
    assert str(found.value).endswith("(0, 9)}, edges=True).value")
