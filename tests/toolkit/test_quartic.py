"""The series that solve a fourth-order equation, against its matrix exponential."""

import mpmath
import numpy as np
import pytest
import sympy as sp

from formwright import FormwrightError
from formwright.blocks.quartic import quartic_response

IMPORT = "from formwright.blocks.quartic import quartic_response"
ORDERS = range(6)
CASES = [
    (0, 1, 1), (1e-40, 3, 2), (1, 0, 0), (-1, 16, 0), (1, 0, 64), (0.5, 32, 256), (-0.7, 2, 1e-200),
    (1, -2, 1), (1, 1, -3), (1e6, 1e-12, 1e-25),
]  # fmt: skip


def by_matrix_exponential(z, s, k):
    """The orders 0 to 5: each is the derivative of the next, and the equation closes the chain."""
    system = mpmath.zeros(6)
    for order in range(1, 6):
        system[order, order - 1] = 1
    system[0, 1], system[0, 3] = s, -k
    return list(mpmath.expm(system * z)[:, 0])


@pytest.fixture
def responses(kernel_of):
    expressions = (f"quartic_response({n}, z, s, k)" for n in ORDERS)
    return kernel_of(*expressions, inputs="z s k", setup=IMPORT)


def test_every_order_in_floats_arrays_and_mpmath(responses):
    run, twin = responses
    with mpmath.workdps(260):
        expected = [by_matrix_exponential(*case) for case in CASES]
    rounded = np.array(expected, dtype=float)
    np.testing.assert_allclose(np.transpose(run(*zip(*CASES, strict=True))), rounded, rtol=5e-15)
    np.testing.assert_allclose([run(*case) for case in CASES], rounded, rtol=5e-15)
    with mpmath.workdps(50):
        for case, values in zip(CASES, expected, strict=True):
            assert all(
                abs(a - b) <= abs(b) * 1e-49 for a, b in zip(twin(*case), values, strict=True)
            )


def test_beyond_the_reach_of_floats_the_twin_goes_on(responses):
    run, twin = responses
    with mpmath.workdps(60):
        expected = np.array(by_matrix_exponential(30, -2, 1), dtype=float)
    np.testing.assert_allclose(np.array(twin(30, -2, 1), dtype=float), expected, rtol=3e-16)
    for found in (run(30, -2, 1), np.array(run([1, 30], -2, 1))[:, 1]):
        np.testing.assert_allclose(found, expected, rtol=1e-13)


@pytest.mark.parametrize("n", range(2, 6))
def test_the_definition_and_the_derivative_agree_with_the_values(n):
    z = sp.Symbol("z", real=True)
    block, place = quartic_response(n, z, 2, 3), sp.Rational(-1, 2)
    series = block.definition()
    i, j = series.variables
    polynomial = sum(series.function.subs({i: a, j: b}) for a in range(8) for b in range(5))
    for order in range(3):
        found, expected = (each.diff(z, order).subs(z, place) for each in (block, polynomial))
        assert float(found) == pytest.approx(float(expected), rel=1e-13)


def test_an_order_that_is_not_provided_is_refused():
    with pytest.raises(FormwrightError, match="orders up to 5"):
        quartic_response(6, 1, 1, 1)
