"""Functions that jump, their derivatives, and solvers that meet them."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy import (
    Abs,
    Derivative,
    DiracDelta,
    Heaviside,
    Integral,
    Max,
    Min,
    Mod,
    Piecewise,
    SingularityFunction,
    Subs,
    Sum,
    ceiling,
    floor,
    frac,
    log,
    sign,
    sin,
)
from sympy.codegen.cfunctions import exp2, log2, log10
from sympy.physics.continuum_mechanics.beam import Beam

from formwright import DomainError, FormwrightError, gradient, lambdify, minimum, root

x, y, t, u = sp.symbols("x y t u")


def close(expected):
    return pytest.approx(expected, rel=1e-13, abs=0)


def on_each_path(f, *case):
    """A single float, an array long enough for the wide numbers, and the twin."""
    return [f(*case), f(*([each] * 9 for each in case))[4], float(f.mp(*case))]


def beside_jumps():
    """Pairs at, next to and far from whole ratios, with either sign."""
    random = np.random.default_rng(0)
    steps = random.choice([0.1, 0.15, 0.25, 3.0, -0.7, 1e-9], 240)
    counts = np.rint(random.normal(size=240) * 10.0 ** random.integers(0, 25, 240))
    ends = counts * steps
    values = [ends, np.nextafter(ends, np.inf), np.nextafter(ends, -np.inf), ends + steps / 3]
    values = np.where(abs(np.concatenate(values)) < 1e-300, 0, np.concatenate(values))
    return values, np.tile(steps, 4)


@pytest.mark.parametrize(
    ("formula", "in_fractions"),
    [
        (floor(x / y), lambda a, b: a // b),
        (ceiling(x / 0.1), lambda a, b: math.ceil(10 * a)),
        (Mod(x, y), lambda a, b: a % b),
        (Mod(x, 0.1), lambda a, b: a % Fraction(1, 10)),
        (Mod(x + 1, 3 * y), lambda a, b: (a + 1) % (3 * b)),
        (Mod(ceiling(x), ceiling(y + 2)), lambda a, b: math.ceil(a) % math.ceil(b + 2)),
        (Max(frac(x), 0.4), lambda a, b: max(a % 1, Fraction(2, 5))),
        (frac(x / y), lambda a, b: a / b % 1),
        (x - y * floor(x / y + 0.5), lambda a, b: a - b * math.floor(a / b + Fraction(1, 2))),
    ],
)
def test_a_jump_is_on_its_true_side(formula, in_fractions):
    f, (values, steps) = lambdify([x, y], formula), beside_jumps()
    cases = list(zip(values.tolist(), steps.tolist(), strict=True))
    expected = [float(in_fractions(Fraction(a), Fraction(b))) for a, b in cases]
    assert f(values, steps).tolist() == close(expected)
    assert [f(*case) for case in cases[::7]] == close(expected[::7])
    assert [float(f.mp(*case)) for case in cases[::7]] == close(expected[::7])


def test_a_whole_number_that_no_bound_can_show():
    decades = lambdify(x, floor(log10(x)))
    assert decades([1000, np.nextafter(1000, 0), 1e22]).tolist() == [3, 2, 22]
    assert lambdify(x, floor(x / 0.1)).mp("0.3") == 3


def test_a_remainder_of_a_huge_irrational():
    with mpmath.workdps(400):
        expected = float(mpmath.mpf(1e300) * mpmath.pi % 1)
    assert on_each_path(lambdify(x, frac(sp.pi * x)), 1e300) == close([expected] * 3)


def test_a_sum_runs_to_a_floor():
    k = sp.Symbol("k", integer=True)
    f = lambdify([x, y], Sum(k, (k, 1, floor(x / y))))
    assert f([6, 6.5, 0.3, 1], [2, 2, 0.1, 2]).tolist() == [6, 6, 3, 0]
    slope = lambdify([x, y], (y * Sum(k * y, (k, 1, floor(x / y)))).diff(y))
    assert slope(6.5, 2) == 24
    with pytest.raises(DomainError):
        slope(6, 2)


@pytest.mark.parametrize(
    ("function", "reference", "points"),
    [
        (sp.acot, mpmath.acot, [-3, -1e-9, 0, 1e200]),
        (sp.asec, mpmath.asec, [-1, 1 + 1e-12, 7]),
        (sp.acsc, mpmath.acsc, [-1 - 1e-12, 1e200]),
        (sp.acoth, mpmath.acoth, [-1 - 1e-12, 1e30]),
        (sp.asech, mpmath.asech, [1e-200, 1 - 1e-12]),
        (sp.acsch, mpmath.acsch, [-1e-200, 4]),
        (sp.sinc, mpmath.sinc, [0, 1e-200, math.pi]),
        (log2, lambda a: mpmath.log(a, 2), [1 + 1e-12, 8]),
        (log10, mpmath.log10, [1 - 1e-12, 1e-300]),
        (exp2, lambda a: 2**a, [-1000.5, 0.1]),
        (
            lambda a: sp.real_root(a, 5),
            lambda a: mpmath.sign(a) * mpmath.root(abs(a), 5),
            [-32, 0, 3],
        ),
    ],
)
def test_the_rest_of_the_elementary_functions(function, reference, points):
    f = lambdify(x, function(x))
    for point in points:
        with mpmath.workdps(60):
            expected = float(reference(mpmath.mpf(point)))
        assert on_each_path(f, point) == close([expected] * 3)


def test_a_beam_as_sympy_solves_it():
    force, moment = sp.symbols("force moment")
    beam = Beam(4, 2e4, 1, variable=x)
    for load in [(force, 0, -1), (moment, 0, -2), (12, 2.3, -1), (5, 3, -2)]:
        beam.apply_load(*load)
    beam.apply_load(1.5, 1, 0, end=3.5)
    beam.bc_deflection = beam.bc_slope = [(0, 0)]
    beam.solve_for_reaction_loads(force, moment)
    fields = [beam.shear_force(), beam.bending_moment(), beam.deflection()]
    f = lambdify(x, fields)
    for place in (0.5, 2.3, 3.2):
        assert f(place) == pytest.approx([float(each.subs(x, place)) for each in fields], rel=1e-12)
    with pytest.raises(DomainError, match=r"x=3\.0.*an impulse"):
        f([1.0, 3.0])


@pytest.mark.parametrize(
    ("formula", "slopes"),
    [
        (Min(3 * x, 6), {1: 3, 2: 1.5, 3: 0}),
        (Max(x, x**2), {0.5: 1, 1: 1.5, 2: 4}),
        (Abs(x - 1), {0: -1, 1: 0, 2: 1}),
        (Abs(log(x)), {0.5: -2, 2: 0.5}),
        (sign(x) * x**2, {-2: 4, 0: 0}),
        (sign(x), {2: 0, 0: None}),
        (x * Heaviside(x - 1), {0: 0, 2: 1, 1: None}),
        (x * floor(x / 2), {5: 2, 4: None}),
        (ceiling(x) + frac(3 * x), {0.5: 3, 1: None}),
        (Mod(7, x), {2: -3, 3.5: None}),
        (Piecewise((x**2, x <= 1), (5 * x, x < 2)), {1: 2, 1.5: 5, 2: None}),
    ],
    ids=str,
)
def test_derivatives_of_kinks_and_jumps(formula, slopes):
    f = lambdify(x, [formula.diff(x), Subs(Derivative(formula.subs(x, t), t), t, x)])
    for point, slope in slopes.items():
        if slope is not None:
            assert f(point) == close([slope] * 2)
            continue
        for path in (f, f.mp, lambda at: f([at] * 9)):
            with pytest.raises(DomainError, match=r"an impulse|where a branch"):
                path(point)


@pytest.mark.parametrize(
    ("residual", "given", "expected"),
    [
        (Max(t, 2 * t), 3, 1.5),
        (t + Min(t, 1), 2, 1),
        (t * Abs(t), -9, -3),
        (sign(t) * t**2, 2.25, 1.5),
        (t + Heaviside(t - 1), 2.5, 1.5),
        (t + floor(t), 4.5, 2.5),
        (t - Abs(log(t / 6 + 1)), 3 - math.log(1.5), 3),
    ],
    ids=str,
)
def test_a_root_among_kinks_and_jumps(residual, given, expected):
    f = lambdify(x, root(residual - x, t, between=(-5, 5)))
    assert on_each_path(f, given) == close([expected] * 3)


def test_a_jump_is_no_root():
    with pytest.raises(ArithmeticError, match="by a jump"):
        lambdify(x, root(t + floor(t) - x, t, between=(-5, 5)))(1.5)


def test_a_minimum_beside_kinks():
    cost = (t - x) ** 2 + Max(t - 1, 0) ** 2 + (u - 1) ** 2 + Abs(u - 3)
    f = lambdify(x, minimum(cost, {t: (-5, 5), u: (-5, 5)}).value)
    assert on_each_path(f, 2) == close([0.5 + 1.75] * 3)


def test_an_impulse_in_an_integral_is_sifted_or_refused():
    f = lambdify(x, Integral(sp.sqrt(t) * DiracDelta(2 * t - x), (t, 0, 4)))
    assert f([2, 8, 9, -1]).tolist() == close([0.5, 0.5, 0, 0])
    k = sp.Symbol("k", integer=True)
    loads = 1 + Sum(k * DiracDelta(t - k * x), (k, 1, 3))
    assert lambdify(x, Integral(t * loads, (t, 0, 4)))(1.5) == close(8 + 1.5 + 2 * 3)
    for impulse in (DiracDelta(sin(t) - x), DiracDelta(t - x, 1), SingularityFunction(t, x, -1)):
        with pytest.raises(FormwrightError, match="holds an impulse"):
            lambdify(x, Integral(t * impulse, (t, 0, 4)))


def test_gradients_between_jumps():
    slopes = gradient(lambdify([x, y], x * floor(y) + Mod(x, y)))
    for found in (slopes(7.0, 2.5), slopes([7.0] * 9, 2.5)):
        assert [np.ravel(each)[0] for each in found.values()] == [3, -2]


def test_a_remainder_by_zero_has_no_value():
    with pytest.raises(DomainError, match="division by zero"):
        lambdify([x, y], Mod(x, y))(1, 0)
