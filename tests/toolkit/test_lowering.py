"""Generated code against the expression itself, and the stable forms that it chooses."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

FUNCTIONS = [
    "sin",
    "cos",
    "tan",
    "sec",
    "csc",
    "cot",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "sech",
    "csch",
    "coth",
    "asinh",
    "atanh",
    "exp",
    "log",
    "sqrt",
    "Abs",
    "sign",
]
EXPRESSIONS = [
    *(f"{name}(x/4 + y/8)" for name in FUNCTIONS),
    "acosh(x + y)",
    "atan2(x, -y)",
    "Min(x, y, S(3)/2) - Max(x, 2*y)",
    "x**y - x**-y + x**17 - y**Rational(5, 4)",
    "-x/(y - 3) - (x - y)**3/7 + (-x)**2",
    "1/(x*y)**2 - x/(y/(x + 1))",
    "(1 - x)*(2 - y)*-sqrt(2)/pi + E**x",
    "Piecewise((x, (x < 1) & (y > 1)), (y, (x > 2) | (y < 1)), (x*y, True))",
    "Piecewise((x + 1, ~((x < 1) & (y > 1))), (0, True))",
]


def test_every_operation_agrees_with_sympy(kernel_of):
    run, twin = kernel_of(*EXPRESSIONS, inputs="x y")
    points = [(0.5, 1.25), (2.25, 0.75), (1.5, 1.75)]
    in_arrays = np.transpose(run(*np.transpose(points)))
    for point, from_array in zip(points, in_arrays, strict=True):
        at = dict(zip(sp.symbols("x y"), map(sp.Rational, point), strict=True))
        exact = [sp.sympify(text).subs(at).evalf(45) for text in EXPRESSIONS]
        assert list(run(*point)) == pytest.approx(list(map(float, exact)), rel=1e-14)
        assert list(from_array) == pytest.approx(list(map(float, exact)), rel=1e-14)
        with mpmath.workdps(40):
            for value, wanted in zip(twin(*point), exact, strict=True):
                assert abs(value - mpmath.mpf(wanted)) <= abs(value) * 1e-39


def test_small_arguments_of_log_and_exp_keep_their_digits(kernel_of):
    run, _ = kernel_of("log(1 + x)", "exp(x) - 1", "1 - exp(-x)")
    assert run(1e-20) == (1e-20, 1e-20, 1e-20)


def test_a_cosine_in_degrees_keeps_its_digits_near_a_right_angle(build):
    package = build("""
        a = Quantity("a_deg", "an angle", "angle", at_least=0, at_most=90)
        demo = Module("demo", "A test.")
        demo.kernel("run", "A test.", [a], {Quantity("c", "its cosine"): cos(rad(a))})
    """)
    assert package.demo.run(90 - 2**-40) == pytest.approx(math.radians(2**-40), rel=1e-15, abs=0)
    angles = [0, 1e-9, 30, 50, 50.1, 89, 90]
    exact = package.mp.demo.run(angles).astype(float)
    for cosines in (package.demo.run(angles), list(map(package.demo.run, angles))):
        np.testing.assert_allclose(cosines, exact, rtol=5e-16)
    assert package.demo.run(90) == package.mp.demo.run(90) == 0


def test_the_sine_of_an_angle_is_within_an_ulp_wherever_it_stands_in_an_array(build):
    run = build("""
        a = Quantity("a_deg", "an angle", "angle", at_least=0, at_most=180)
        demo = Module("demo", "A test.")
        demo.kernel("run", "A test.", [a], {Quantity("s", "its sine"): sin(rad(a))})
    """).demo.run
    angles = np.concatenate([np.linspace(0, 180, 3601), np.geomspace(1e-100, 1, 101)])
    sines = run(angles)
    with mpmath.workdps(40):
        for angle, sine in zip(angles, sines, strict=True):
            assert abs(mpmath.sinpi(mpmath.mpf(angle) / 180) - sine) <= 1e-13 * sine
            if angle <= 90:
                assert abs(mpmath.sin(math.pi / 180 * angle) - sine) <= math.ulp(sine)
    assert sines[::37].tolist() == [run([angle])[0] for angle in angles[::37]]
    assert run([0, 90, 1e-200]).tolist() == [0, 1, pytest.approx(math.radians(1e-200), abs=0)]


@pytest.mark.parametrize("values", [[2.0, 3.0], [3.0, 0.5], [1.0, 1.0], [-4.0]])
def test_a_floor_holds_whether_or_not_an_element_reaches_it(kernel_of, values):
    run, _ = kernel_of("Max(1, x)")
    given = np.array(values)
    result = run(given)
    assert result.tolist() == [max(1, value) for value in values]
    assert not np.shares_memory(result, given)


def test_floats_beside_an_irrational_border_fall_on_its_true_side(kernel_of):
    run, twin = kernel_of(
        *(f"Piecewise((1, x {op} sqrt(2)), (0, True))" for op in ("<", "<=", ">", ">="))
    )
    for x in (math.nextafter(math.sqrt(2), 0), math.sqrt(2)):
        below = float(Fraction(x) ** 2 < 2)
        assert run(x) == twin(x) == (below, below, 1 - below, 1 - below)


def test_a_named_step_is_not_merged_into_the_sum_around_it(kernel_of):
    run, _ = kernel_of("named('gap', x - y) + z", inputs="x y z")
    assert run(1e16, 1e16, 1.0) == 1.0


def test_a_sum_with_a_chosen_number_of_terms(build):
    package = build("""
        x, terms = Quantity("x", "ratio"), Quantity("terms", "count", at_least=0, integer=True)
        j = Symbol("j", integer=True)
        demo = Module("demo", "A test.")
        demo.kernel("run", "A test.", [x, terms], {Quantity("s", "sum"): Sum((-1)**j * x / j, (j, 1, terms))})
    """)
    assert package.demo.run(6, [0, 1, 2, 3]).tolist() == [0, -6, -3, -5]
    assert package.demo.run(6, 3) == package.mp.demo.run(6, 3) == -5
    for function in (package.demo.run, package.mp.demo.run):
        with pytest.raises(package.DomainError, match="whole number"):
            function(6, 2.5)


def test_a_default_formula_goes_in_before_any_rounding(build):
    package = build("""
        x, y = Quantity("x", "small", above=0), Quantity("y", "near one")
        demo = Module("demo", "A test.")
        inner = demo.kernel("run", "A test.", [x, y], {Quantity("r", "gap"): 1 - y}, defaults={y: 1 - x})
        demo.kernel("outer", "A test.", [x, y], {Quantity("r", "gap"): 2 * inner(x, y)}, defaults={y: 1 - x})
    """)
    assert package.demo.run(1e-20) == package.demo.run([1e-20], None)[0] == 1e-20
    assert package.demo.outer(1e-20) == package.mp.demo.outer(1e-20) == 2e-20
    assert package.demo.outer(1e-20, 0.25) == 1.5


def test_users_text_stays_text(build):
    words = '""" + str(1/0) + """ \\N{ \\ \x00 {{ 1/0 }} {bound} \'\'\' "'
    package = build(f"""
        words = {words!r}
        x = Quantity("x", words, above=0, why=words)
        demo = Module("demo", words, source=words, premises=[words])
        value = regimes({{words + "\\n1/0": (x > 1, x), "b": (True, 2*x)}})
        demo.kernel("run", words, [x], {{Quantity("r", words): value}})
    """)
    assert package.demo.run.__doc__.startswith(words)
    assert package.demo.run(3) == 3
    with pytest.raises(package.DomainError, match="str"):
        package.demo.run(-1)


def test_single_floats_do_not_underflow_unseen(kernel_of):
    run, _ = kernel_of("named('small', x**16) * y**9", inputs="x y")
    assert run(1e-20, 1e20) == run([1e-20], 1e20)[0]
