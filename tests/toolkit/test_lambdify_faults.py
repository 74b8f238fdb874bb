"""Each way in which plain lambdify goes wrong, and others of the same kind."""

import math

import mpmath
import numpy as np
import pytest

from formwright import FormwrightError


def test_a_constant_result_takes_the_shape_of_the_input(kernel_of):
    run, _ = kernel_of("(3*x).diff(x)")
    assert run(np.zeros((2, 2))).tolist() == [[3.0, 3.0], [3.0, 3.0]]
    assert type(run(1)) is float


def test_outputs_that_mix_arrays_and_constants_all_broadcast(kernel_of):
    run, _ = kernel_of("x", "S(2)", "y", inputs="x y")
    given = np.array([1.0, 2.0])
    result = run(given, 5)
    assert [each.tolist() for each in result] == [[1, 2], [2, 2], [5, 5]]
    assert not np.shares_memory(result.r0, given)


def test_a_guard_protects_a_division_even_when_it_is_shared(kernel_of):
    run, twin = kernel_of(
        "Piecewise((1/x + sin(1/x), Ne(x, 0)), (7, True))", "Piecewise((0, x <= 0), (1/x, True))"
    )
    assert run(0.0) == twin(0) == (7, 0)
    with np.errstate(all="raise"):
        assert [each.tolist() for each in run([0, 2])] == [[7, 0.5 + math.sin(0.5)], [0, 0.5]]


def test_an_earlier_condition_guards_a_later_one(kernel_of):
    run, twin = kernel_of("Piecewise((0, x <= 0), (1, log(x) > 1), (2, True))")
    values = [-1, 0, 1, 3]
    assert run(values).tolist() == list(map(run, values)) == list(map(twin, values)) == [0, 0, 2, 1]


def test_a_branch_may_use_the_result_of_another_on_the_same_condition(kernel_of):
    run, twin = kernel_of(
        "b",
        "Piecewise((b**2, x > 0), (b + 1, True))",
        setup="b = 1 + named('a', Piecewise((1/x, x > 0), (x, True)))",
    )
    assert np.transpose(run([0.5, -3])).tolist() == [[3, 9], [-2, -1]]
    assert run(0.5) == twin(0.5) == (3, 9)


def test_integer_arrays_are_computed_as_floats(kernel_of):
    run, _ = kernel_of("2**(1 - x)")
    assert run(np.array([0, 3], dtype=np.uint8)).tolist() == [2.0, 0.25]


@pytest.mark.parametrize(
    ("expression", "at", "expected"),
    [
        ("cbrt(x)", -27, -3),
        ("real_root(x, 3)", -27, -3),
        ("x**Rational(2, 3)", -27, 9),
        ("x**Rational(-1, 5)", -32, -0.5),
        ("x*cbrt(-27)", 1, -3),
    ],
)
def test_odd_roots_are_real(kernel_of, expression, at, expected):
    run, twin = kernel_of(expression)
    assert [run(at), run([at])[0], float(twin(at))] == pytest.approx([expected] * 3, rel=1e-15)


@pytest.mark.parametrize("name", ["fibonacci", "primepi", "dirichlet_eta"])
def test_a_function_that_kernels_lack_is_refused_by_name(kernel_of, name):
    with pytest.raises(FormwrightError, match=rf"demo\.py:5: .*{name} cannot be generated"):
        kernel_of(f"{name}(x**2 + 1)")


def test_symbols_cannot_shadow_anything(build):
    names = [
        "e",
        "gamma",
        "lambda",
        "x0",
        "x1",
        "pi",
        "np",
        "math",
        "mp",
        "sin",
        "abs",
        "float",
        "type",
        "Value",
        "result",
        "run",
    ]
    package = build(f"""
        qs = [Quantity(name, "an input") for name in {names}]
        total = sum((i + 1) * q for i, q in enumerate(qs))
        value = sin(total) + total**2 * E + pi * Abs(total) + named("np", total + 1)
        demo = Module("demo", "A test.")
        demo.kernel("run", "A test.", qs, {{Quantity("class", "one"): value, Quantity("np", "two"): qs[2]}})
    """)
    given = {name.replace("lambda", "lambda_"): 0.25 * i for i, name in enumerate(names)}
    total = sum((i + 1) * value for i, value in enumerate(given.values()))
    expected = math.sin(total) + total**2 * math.e + math.pi * total + total + 1
    in_arrays = package.demo.run(**{name: [value] for name, value in given.items()})
    results = [package.demo.run(**given), package.mp.demo.run(**given), [x[0] for x in in_arrays]]
    for first, second in results:
        assert (float(first), second) == pytest.approx((expected, 0.5), rel=1e-14)
    assert in_arrays._fields == ("class_", "np")


def test_the_twin_divides_floats_at_full_precision(kernel_of):
    _, twin = kernel_of(
        "x/y", "Piecewise((3, x > 0), (7, True))**-1 + Rational(1, 7)", inputs="x y"
    )
    with mpmath.workdps(50):
        assert twin(1.0, 3.0) == (mpmath.mpf(1) / 3, mpmath.mpf(10) / 21)


def test_huge_integers_inside_functions(kernel_of):
    run, twin = kernel_of("x*log(10**25 + 1)", "x*(10**25 + 1)")
    assert run(2.0) == pytest.approx((50 * math.log(10), 2e25), rel=1e-15)
    assert run([2.0]).r1.tolist() == [2e25]
    with mpmath.workdps(40):
        assert twin(2).r1 == 2 * 10**25 + 2
