"""The generated solvers converge or raise."""

import mpmath
import numpy as np
import pytest

SETUP = "y = Symbol('y')"


@pytest.mark.parametrize(
    ("equation", "bracket", "at", "expected"),
    [
        ("y*exp(y) - x", (0, 10), 1.0, float(mpmath.lambertw(1))),
        ("atan(100*(y - x))", (-5, 20), 3.0, 3.0),  # Newton's method alone diverges
        ("(y - x)**3", (-5, 20), 3.0, 3.0),  # and crawls at a triple root
        ("cbrt(y - x) + y - x", (-5, 20), 2.9, 2.9),  # the slope is infinite at the root
        ("x - y**2", (0, 3), 2.0, 2**0.5),  # falling, with no slope at one end
        ("sinh(y) - x", (-1, 7), 0.0, 0.0),
        ("sinh(y) - x", (-1, 7), 1e-200, 1e-200),
        ("y**2 - x", (0, 3), 9.0, 3.0),  # on the end of the bracket
    ],
)
def test_hard_equations(kernel_of, equation, bracket, at, expected):
    run, twin = kernel_of(f"root({equation}, y, between={bracket})", setup=SETUP)
    assert [run(at), run([at, at])[1]] == pytest.approx([expected] * 2, rel=2e-15, abs=0)
    assert float(twin(at)) == pytest.approx(expected, rel=3e-16, abs=0)


def test_the_twin_solves_to_the_callers_precision(kernel_of):
    _, twin = kernel_of("root(Eq(y*exp(y), x), y, between=(0, 10))", setup=SETUP)
    with mpmath.workdps(300):
        assert mpmath.almosteq(twin("0.3"), mpmath.lambertw("0.3"), 1e-298)


def test_a_bracket_with_no_root_raises_and_names_the_case(kernel_of):
    run, twin = kernel_of("root(y**2 - x, y, between=(0, 3))", setup=SETUP)
    with pytest.raises(
        ArithmeticError, match=r"demo\.run\(x=9\.000001\) at index 2: .*change sign"
    ):
        run([1, 2, 9.000001, 10])
    for function in (run, twin):
        with pytest.raises(ArithmeticError, match="change sign"):
            function(9.000001)


def test_a_pole_is_not_taken_for_a_root(kernel_of):
    run, _ = kernel_of("root(tan(y) - 2*x, y, between=(1, 2))", setup=SETUP)
    for value in (0.5, [0.5, 0.5]):
        with pytest.raises(ArithmeticError, match="pole"):
            run(value)


def test_a_result_does_not_depend_on_its_neighbours(kernel_of):
    run, _ = kernel_of("root(y*exp(y) - x, y, between=(0, 10))", setup=SETUP)
    values = np.geomspace(1e-3, 1e4, 50)
    assert run(values).tolist() == [run([value, value])[0] for value in values]


def test_roots_nest_and_differentiate(kernel_of):
    setup = "y, z = symbols('y z'); inner = root(y**3 + y - z, y, between=(-5, 5))"
    run, twin = kernel_of(
        "root(inner - x, z, between=(-50, 50))", "inner.subs(z, x).diff(x)", setup=setup
    )
    assert run(2.0) == pytest.approx((10, 0.25), rel=1e-14)
    assert np.transpose(run([2.0, 0.0])) == pytest.approx(np.array([[10, 0.25], [0, 1]]), rel=1e-14)
    assert twin(2) == (10, 0.25)
