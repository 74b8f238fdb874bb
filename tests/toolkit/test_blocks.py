"""The cancellation-free building blocks, against their definitions at high precision."""

import mpmath
import numpy as np
import pytest

SIZES = [1e-300, 1e-17, 1e-9, 1e-3, 0.3, 0.999]
WIDE = [*SIZES, 1.9, 2.1, 4.9, 5.1, 7.9, 8.1, 50, 600]


def tail(n):
    return lambda x: (mpmath.exp(x) - sum(x**j / mpmath.factorial(j) for j in range(n))) / x**n


def log_ratio(x):
    return mpmath.log(1 + x) / x


@pytest.mark.parametrize(
    ("expression", "definition", "at_zero", "sizes"),
    [
        ("expm1_ratio(x)", tail(1), 1, WIDE),
        ("expm1_ratio(x) * (1 + exp(x) / 10**300)", tail(1), 1, WIDE),  # it reuses the exp
        ("log1p_ratio(x)", log_ratio, 1, SIZES),
        ("exp_tail(x, 2)", tail(2), 1 / 2, WIDE),
        ("exp_tail(x, 5)", tail(5), 1 / 120, WIDE),
        ("exp_tail(x, 8)", tail(8), 1 / 40320, WIDE),
        ("expm1_ratio(x).diff(x)", lambda x: (mpmath.exp(x) - tail(1)(x)) / x, 1 / 2, WIDE[:-2]),
        ("log1p_ratio(x).diff(x)", lambda x: (1 / (1 + x) - log_ratio(x)) / x, -1 / 2, SIZES),
    ],
)
def test_block(kernel_of, expression, definition, at_zero, sizes):
    run, twin = kernel_of(expression)
    points = [sign * size for size in sizes for sign in (1, -1)]
    with mpmath.workdps(2600):
        expected = [at_zero] + [float(definition(mpmath.mpf(x))) for x in points]
    points = [0.0, *points]
    np.testing.assert_allclose(run(points), expected, rtol=4e-15)
    np.testing.assert_allclose(list(map(run, points)), expected, rtol=4e-15)
    np.testing.assert_allclose(twin(points).astype(float), expected, rtol=3e-16)
