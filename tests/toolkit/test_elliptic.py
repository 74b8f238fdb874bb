"""The elliptic blocks and their slopes, against mpmath's Legendre forms at high precision."""

import math

import mpmath
import numpy as np
import pytest
import sympy as sp
from mpmath import ellipe, ellipf, ellipk, mpf

from formwright import blocks, unfold
from formwright.expressions.values import evaluate
from formwright.runtime.arrays import elliptic as on_arrays

COMPLETE = ["complete_d(x)", "complete_c(x)", "complete_k_rise(x)"]
INCOMPLETE = ["incomplete_f(x, m)", "incomplete_d(x, m)"]
U = [1e-40, 1e-17, 1e-9, 1e-3, 0.3, 1.0, 2.5, 7.0, 13.0, 19.9, 20.1, 45.0, 120.0]
ANGLES = [-1.2, 1e-9, 0.1, math.pi / 4, 1.5, math.pi / 2]
PARAMETERS = [-1e40, -1e6, -3.0, -1e-9, 1e-20, 0.5, 0.99, 1 - 1e-15]
WITH_M = {"inputs": "x m", "setup": "m = m.but(typical=0)"}


def complete(u):
    m = -mpmath.expm1(-2 * u)
    k, e = ellipk(m), ellipe(m)
    return [(k - e) / m, ((2 - m) * k - 2 * e) / m**2, k - mpmath.pi / 2]


def incomplete(phi, m):
    f = ellipf(phi, m)
    return [f, (f - ellipe(phi, m)) / m]


def slopes(function, x):
    step = x * mpf(10) ** -30
    pairs = zip(function(x + step), function(x - step), strict=True)
    return [(ahead - behind) / (2 * step) for ahead, behind in pairs]


def assert_every_target(kernels, points, expected):
    run, twin = kernels
    expected, columns = np.array(expected, float), np.transpose(points)
    np.testing.assert_allclose(np.transpose(run(*columns)), expected, rtol=3e-15)
    np.testing.assert_allclose([run(*point) for point in points], expected, rtol=3e-15)
    np.testing.assert_allclose(np.array(twin(*columns), float).T, expected, rtol=3e-16)


def test_complete_integrals_and_their_slopes(kernel_of):
    kernels = kernel_of(*COMPLETE, *(f"{each}.diff(x)" for each in COMPLETE))
    with mpmath.workdps(300):
        expected = [complete(mpf(u)) + slopes(complete, mpf(u)) for u in U]
    pi, far = math.pi, 1e4 + math.log(4)
    limits = {
        0.0: [pi / 4, pi / 16, 0, 3 * pi / 16, 3 * pi / 32, pi / 4],
        1e-300: [pi / 4, pi / 16, 1e-300 * pi / 4, 3 * pi / 16, 3 * pi / 32, pi / 4],
        1e4: [far - 1, far - 2, far - pi / 2, 1, 1, 1],
        1e300: [1e300, 1e300, 1e300, 1, 1, 1],
    }
    assert_every_target(kernels, [(u,) for u in (*U, *limits)], [*expected, *limits.values()])


def test_incomplete_integrals_and_their_slopes_in_m(kernel_of):
    kernels = kernel_of(*INCOMPLETE, *(f"{each}.diff(m)" for each in INCOMPLETE), **WITH_M)
    points = [(phi, m) for phi in ANGLES for m in PARAMETERS]
    with mpmath.workdps(140):
        expected = [
            incomplete(mpf(phi), mpf(m))
            + slopes(lambda t, phi=phi: incomplete(mpf(phi), t), mpf(m))
            for phi, m in points
        ]
    assert_every_target(kernels, points, expected)


def test_incomplete_integrals_where_they_are_elementary(kernel_of):
    kernels = kernel_of(*INCOMPLETE, "incomplete_d(x, m).diff(x)", **WITH_M)
    sine, cosine = math.sin(1), math.cos(1)
    expected = {
        (0.0, 0.5): [0, 0, 0],
        (1.0, 0.0): [1, (1 - sine * cosine) / 2, sine**2],
        (1.0, 1.0): [math.atanh(sine), math.atanh(sine) - sine, sine**2 / cosine],
        (1.0, -1e300): [
            math.log(4e150 * math.tan(0.5)) / 1e150,
            (1 - cosine) / 1e150,
            sine / 1e150,
        ],
    }
    assert_every_target(kernels, list(expected), list(expected.values()))


@pytest.mark.parametrize("text", COMPLETE + INCOMPLETE)
def test_two_derivatives_of_a_block_are_those_of_its_definition(text):
    x, m = sp.symbols("x m", real=True)
    block = sp.sympify(text, {"x": x, "m": m, **vars(blocks)})
    point = {"x": sp.Rational(7, 10), "m": sp.Rational(2, 5)}
    for variable in block.args:
        ours, textbook = block, unfold(block)
        for _ in range(3):
            expected = evaluate(textbook, point, 60)
            for form in (ours, unfold(ours)):
                assert abs(evaluate(form, point, 60) / expected - 1) < 1e-50
            ours, textbook = ours.diff(variable), textbook.diff(variable)


@pytest.mark.parametrize("text", COMPLETE + INCOMPLETE)
def test_the_exact_value_at_zero_modulus_is_the_limit(text):
    small = sp.Symbol("small")
    block = sp.sympify(text, {"x": small if text in COMPLETE else 1, "m": small, **vars(blocks)})
    limit = block.subs(small, 0)
    assert not limit.has(block.func)
    assert abs(evaluate(block - limit, {"small": sp.Rational(1, 10**30)}, 50)) < 1e-29


def test_a_root_is_found_through_a_block(kernel_of):
    run, _ = kernel_of("root(complete_k_rise(t) - x, t, (x / 2, 2 * x))", setup="t = Symbol('t')")
    u = np.array([1e-200, 1e-8, 1.0, 30.0, 1e200])
    np.testing.assert_allclose(run(on_arrays.complete_k_rise(u)), u, rtol=2e-15)


@pytest.mark.parametrize(
    ("expression", "x", "cause"),
    [
        ("complete_d(x)", -30.0, "u >= 0"),
        ("incomplete_f(x, -1)", 1.6, "angle from -pi/2 to pi/2"),
        ("incomplete_d(1, x / 2)", 4.0, "no finite result"),
    ],
)
def test_an_argument_out_of_range_is_an_error_and_not_a_number(kernel_of, expression, x, cause):
    for function in kernel_of(expression):
        for given in (x, [0.5, x]):
            with pytest.raises(ValueError, match=cause):
                function(given)


def test_arrays_raise_no_flag_and_ignore_their_neighbours():
    u, m = np.array([0, *U, 1e300]), np.array([0, *PARAMETERS, 1], float)
    cases = [(getattr(on_arrays, text[:-3]), u) for text in COMPLETE]
    cases += [
        (lambda m, f=f: f(np.float64(1), m), m)
        for f in (on_arrays.incomplete_f, on_arrays.incomplete_d)
    ]
    for function, values in cases:
        with np.errstate(all="raise"):
            together = function(values)
            assert list(together) == [function(value) for value in values]
