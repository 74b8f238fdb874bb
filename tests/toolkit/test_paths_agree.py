"""Single floats, arrays and twins give the same number, or the same refusal."""

import math
from fractions import Fraction

import mpmath
import pytest

from formwright import FormwrightError

NO_VALUE = None


def flag(condition):
    return f"Piecewise((1, {condition}), (2, True))"


def exactly(*factors):
    return float(math.prod(Fraction(base) ** power for base, power in factors))


# formula: {(x, y): its value}
CONDITIONS = {
    flag("sqrt(x) > 1"): {(-4, 0): NO_VALUE, (4, 0): 1},
    flag("Ne(log(x), 1)"): {(-4, 0): NO_VALUE, (4, 0): 1},
    flag("Not(And(asin(x) > 0, y > 0))"): {(2, 1): NO_VALUE, (2, -1): 1, (0.5, 1): 2},
    flag("1/x > 1"): {(0, 0): NO_VALUE, (-0.0, 1): NO_VALUE},
    flag("And(x > 0, sqrt(x) > 1)"): {(-4, 0): 2, (4, 0): 1, (0.25, 0): 2},
    flag("And(y > 0, sqrt(x) > 1)"): {(-4, -1): 2, (-4, 1): NO_VALUE},
    flag("Or(x**2 < y, log(x**2 - y) > 1)"): {(1, 2): 1, (1, 0.5): 2},
    flag("And(sqrt(x) > 1, log(y) > 1)"): {
        (0.5, -1): 2, (-1, 0.5): 2, (4, -1): NO_VALUE, (-1, 9): NO_VALUE, (4, 9): 1,
    },
    flag("Or(And(x > 0, log(x) > 1), And(x < 0, log(-x) > 1))"): {(9, 0): 1, (-9, 0): 1, (0, 0): 2},
    flag("And(x > 0, sqrt(x) > 1)") + " + Piecewise((0, x < 0), (sqrt(x), True))": {(-4, 0): 2},
    "Piecewise((0, x < 0), (1, sqrt(x) > 1), (2, True))": {(-4, 0): 0, (4, 0): 1},
    f"Piecewise((0, y < 0), (3*{flag('sqrt(x) > 1')}, True))": {(-4, -1): 0, (-4, 1): NO_VALUE},
    "Min(sqrt(x), y) + Max(y, sqrt(x))": {(-4, 1): NO_VALUE},
    "sign(log(x))": {(-4, 1): NO_VALUE},
    "named('side', sqrt(x))**y": {(-4, 0): NO_VALUE},
}  # fmt: skip
ZEROS = {
    "atan2(-x, y)": {(0.0, -1): math.pi, (-0.0, -2): math.pi, (0.0, 1): 0.0},
    "atan2(x*y, y)": {(0.0, -1): math.pi},
    "atan(1/x)": {(0.0, 0): NO_VALUE, (-0.0, 1): NO_VALUE},
    "sign(x)": {(-0.0, 0): 0.0},
    "cbrt(x) + x**Rational(1, 5)": {(-0.0, 0): 0.0},
    "x*y": {(0.0, -1): 0.0, (-0.0, 1): 0.0},
    "exp(y*log(x + y - 1))": {(-1, 2): 0.0},
}
UNDERFLOWS = {
    "exp(-x)*sinh(y)*cosh(y - 1)": {
        (760, 380): 1 / (4 * math.e), (730, 365): 1 / (4 * math.e),
    },
    "x**40*y**40": {(1e-9, 1e7): exactly((1e-9, 40), (1e7, 40)), (1e-8, 1e7): exactly((1e-8, 40), (1e7, 40))},
    "named('small', x**16)*y**9": {(1e-20, 1e20): exactly((1e-20, 16), (1e20, 9))},
    "x**y*2**y": {(0.25, 540): 2.0**-540},
    "sqrt(named('tail', exp(-x)))": {(800, 0): math.exp(-400)},
    "log(exp(-x) + exp(-y))": {(740, 740): math.log(2) - 740},
    "y**9/named('huge', cosh(x)*sinh(x))": {(360, 1e20): float(4 * mpmath.exp(-720) * 1e180)},
    "Sum(exp(-k*x), (k, 8, 9))*sinh(y)": {(100, 700): math.exp(-100) / 2},
    flag("named('tail', exp(-x)) > y"): {(800, 0): 1},
}  # fmt: skip
SUMS = {
    "Sum(k**2, (k, x, y))": {
        (1, 3): 14, (3, 3): 9, (4, 3): 0.0, (1.5, 3): NO_VALUE, (1, 2.5): NO_VALUE,
        (5, 2): -25,  # in SymPy, minus the terms strictly between the limits
    },
}  # fmt: skip
FORMULAS = CONDITIONS | ZEROS | UNDERFLOWS | SUMS


@pytest.fixture(scope="module")
def paths(paths_of):
    return paths_of(FORMULAS)


@pytest.mark.parametrize("path", ["float", "array", "twin"])
@pytest.mark.parametrize("formula", FORMULAS)
def test_each_path_gives_the_true_value_or_refuses(paths, formula, path):
    run = paths[formula][path]
    for point, expected in FORMULAS[formula].items():
        if expected is NO_VALUE:
            with pytest.raises(ValueError, match="has no finite result"):
                run(*point)
        else:
            assert run(*point) == pytest.approx(expected, rel=1e-14, abs=0), point
            assert math.copysign(1, run(*point)) == math.copysign(1, expected)


def test_a_guard_holds_for_each_element_and_a_refusal_names_the_right_one(paths):
    run = paths[flag("And(y > 0, sqrt(x) > 1)")]["float"]
    assert run([-4, 4, 0.25, -1], [-1, 1, 1, 0]).tolist() == [2, 1, 2, 2]
    with pytest.raises(ValueError, match="at index 2"):
        run([-4, 4, -4, -1], [-1, 1, 1, 0])


def test_a_step_far_beyond_the_floats_spoils_no_result(paths):
    with mpmath.workdps(40):
        power = float((2 * mpmath.mpf(0.499)) ** 16_380)
    for path in ("float", "array"):
        for formula, point, expected in [
            ("exp(-x)*sinh(y)*cosh(y - 1)", (12_000, 6000), 1 / (4 * math.e)),
            ("x**y*2**y", (0.499, 16_380), power),
            (flag("named('tail', exp(-x)) > y"), (1e6, 0), 1),
        ]:
            assert paths[formula][path](*point) == pytest.approx(expected, rel=1e-13, abs=0)
        assert paths["log(exp(-x) + exp(-y))"][path](1e6, 3) == -3
        assert paths["exp(-x)*sinh(y)*cosh(y - 1)"][path](1e6, 400) == 0


def test_sums_in_one_array_may_have_limits_far_apart(paths):
    run = paths["Sum(k**2, (k, x, y))"]["float"]
    assert run([1, 2**40, 5], [3, 2**40, 2]).tolist() == [14, 2.0**80, -25]


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("Sum(x*Symbol('k'), (Symbol('k'), S.Half, 3))", "whole numbers, and 1/2 is not"),
        ("x*(1 + Rational(1, 3)**9000)", "more than 4000 digits"),
    ],
)
def test_a_constant_that_floats_would_get_wrong_is_refused(kernel_of, formula, message):
    with pytest.raises(FormwrightError, match=message):
        kernel_of(formula)
