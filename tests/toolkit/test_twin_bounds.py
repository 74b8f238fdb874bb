"""A twin's digits rest on a bound: where digits cancel, it gives the right value or raises."""

from pathlib import Path

import mpmath
import pytest
from click.testing import CliRunner
from mpmath import mpf

from formwright.cli.main import main
from geoforms.mp import wall

SYMBOLS = "y, z = symbols('y z'); k = Symbol('k', integer=True)"


def assert_right(found, wanted):
    assert type(found) is mpf
    assert abs(found - wanted) <= abs(wanted) * mpmath.mp.eps


def closely(formula, at):
    with mpmath.workdps(3000):
        return formula(mpf(at))


HIDDEN = "named('a', 1 + x)"
CANCELLING = [
    ("exp(2*x)*(1 - tanh(x))", [100, 1e3, 1e4], lambda x: 2 / (1 + mpmath.exp(-2 * x))),
    (f"{HIDDEN} - 1", [1e-300, "1e-2000"], lambda x: x),
    (f"log({HIDDEN})/x", [1e-300], lambda x: mpmath.log1p(x) / x),
    ("1 - cos(x)", [1e-300, 1e-20], lambda x: 2 * mpmath.sin(x / 2) ** 2),
    ("sqrt(x + 1) - sqrt(x)", [1e200], lambda x: 1 / (mpmath.sqrt(x + 1) + mpmath.sqrt(x))),
    ("3 + exp(x)*(cosh(x) - sinh(x))", [400, 3000], lambda _: 4),  # any two short runs say 3
    ("sin(tan(x)) - tan(sin(x))", [1e-300], lambda x: -(x**7) / 30),
    ("sin(x)**2 + cos(x)**2 - 1 + exp(-4000*x)", [1], lambda x: mpmath.exp(-4000 * x)),
    ("expm1_ratio(exp(-x)) - 1", [3000], lambda x: mpmath.exp(-x) / 2),
    ("exp_tail(exp(-x), 2) - Rational(1, 2)", [3000], lambda x: mpmath.exp(-x) / 6),
    ("complete_k_rise(x) + pi/2 - x - log(4)", [900],
     lambda x: mpmath.exp(-2 * x) * (x + mpmath.log(4) - 1) / 4),
    ("Sum((-x)**k/named('f', k + 1) - (-x)**k/(k + 1 + exp(-900*x)), (k, 0, 1))", [3],
     lambda x: mpmath.exp(-900 * x) * (1 - x / 4)),
    ("Piecewise((1, tanh(x) < 1), (2, True))", [100, 2000], lambda _: 1),
    ("Piecewise((1, cos(x) >= 1), (2, True))", [1e-300], lambda _: 2),
    ("sign(cos(x) - 1) + Max(1 - cos(x), 0)/x**2", [1e-300], lambda _: mpf(-1) / 2),
]  # fmt: skip


@pytest.fixture
def twin_of(kernel_of):
    return lambda *expressions, **more: kernel_of(*expressions, setup=SYMBOLS, **more)[1]


@pytest.mark.parametrize(("expression", "points", "formula"), CANCELLING)
def test_cancelled_digits_are_recovered(twin_of, expression, points, formula):
    twin = twin_of(expression)
    for digits in (15, 60):
        with mpmath.workdps(digits):
            for at in points:
                assert_right(twin(at), closely(formula, at))


@pytest.mark.parametrize(
    "expression",
    [
        "exp(2*x)*(1 - tanh(x))",
        "1 - tanh(x)",
        "(1 - tanh(x))*exp(-x)",
        "named('a', sin(x)**2 + cos(x)**2 - 1) + exp(-x)",
        "Piecewise((1, tanh(x) < 1), (0, True))",
        "Max(0, Min(1 - tanh(x), named('b', tanh(x) - 1) + Rational(1, 10**30)))",
        "complete_k_rise(x) + pi/2 - x - log(4)",
        "root(y + tanh(x) - 1, y, between=(-1, 1))",
    ],
)
def test_what_no_precision_reaches_is_an_error_and_never_zero(twin_of, expression):
    twin = twin_of(expression)
    for at in (1e6, 1e300):
        with pytest.raises(ArithmeticError, match=r"demo\.run\(x=.*even at \d+ bits"):
            twin(at)


def test_a_sum_that_all_but_reaches_its_limit_is_not_taken_for_it(twin_of):
    """The trapezium rule on a periodic function, whose error is a geometric series."""
    twin = twin_of("Sum(1/(2 + cos(pi*k/x)), (k, 1, 2*x))/(2*x) - 1/sqrt(3)")
    error = closely(lambda n: 2 / mpmath.sqrt(3) / ((2 + mpmath.sqrt(3)) ** n - 1), 800)
    assert_right(twin(400), error)


def test_a_zero_by_an_identity_is_zero(twin_of):
    steep = "named('a', exp(-x))"
    twin = twin_of(
        "sin(x)**2 + cos(x)**2 - 1",
        "sqrt(named('b', sin(x)**2 + cos(x)**2) - 1)",
        f"(1 + {steep})**2 - 1 - 2*{steep} - exp(-2*x)",
        "(sin(x)**2 + cos(x)**2 - 1)*(1 + exp(-x))",
    )
    for at in (0.3, 1e-300, 1e3, 1e9):
        assert twin(at) == (0, 0, 0, 0)


def test_a_tie_counts_as_equal_and_a_near_tie_does_not(twin_of):
    sine, half = "sin(rad(x))", "Rational(1, 2)"
    twin = twin_of(*(f"Piecewise((1, {sine} {op} {half}), (0, True))" for op in ("<", "<=", ">")))
    assert twin(30) == (0, 1, 0)
    assert twin("30." + "0" * 700 + "1") == (0, 0, 1)
    assert twin("29." + "9" * 700) == (1, 1, 0)


def test_a_pole_by_an_identity_is_refused(twin_of):
    with pytest.raises(ValueError, match="division by zero"):
        twin_of("1/(2*sin(rad(x)) - 1)")(30)


def test_a_condition_with_no_real_value_is_refused(twin_of):
    with pytest.raises(ValueError, match="square root of a negative number"):
        twin_of("Piecewise((1, sqrt(x) > 1), (2, True))")(-4.0)


def test_there_is_no_negative_zero(twin_of):
    assert twin_of("atan2(-x, -1)")([0.0, -0.0]).tolist() == [+mpmath.pi] * 2


def test_a_sum_has_whole_limits_and_a_limited_length(build):
    twin = build(f"""
        {SYMBOLS}; x = Quantity('x', 'a limit', integer=True, typical=2)
        m = Module('demo', 'A test.')
        m.kernel('run', 'A test.', [x], {{Quantity('r', 'a sum'): Sum(k, (k, 1, x))}})
    """).mp.demo.run
    assert twin(100) == 5050
    with pytest.raises(ArithmeticError, match="more work"):
        twin(1e15)


def test_huge_exponents_give_an_answer_or_an_error(twin_of):
    twin = twin_of("exp(-t*(1 + exp(x)))", inputs="t x")
    assert twin(0, 20000) == twin(0, 1e300) == 1
    assert_right(twin(1, 100), closely(lambda x: mpmath.exp(-1 - mpmath.exp(x)), 100))
    assert_right(twin(1, -1e300), closely(mpmath.exp, -1))
    with pytest.raises(ArithmeticError, match="too near zero"):
        twin(1, 20000)
    with pytest.raises(ArithmeticError, match="too large"):
        twin(-1, 20000)


def test_a_computed_bound_is_checked_and_quoted_by_its_true_value(build):
    twin = build("""
        x = Quantity('x', 'an input', above=0)
        y = Quantity('y', 'another', at_least=0, at_most=exp(2*x)*(1 - tanh(x)))
        m = Module('demo', 'A test.')
        inner = m.kernel('inner', 'A test.', [x, y], {Quantity('r', 'a result'): y})
        m.kernel('outer', 'A test.', [x, y], {Quantity('r', 'a result'): inner(2*x, y)})
    """).mp.demo
    assert twin.inner(100, 1.5) == twin.outer(100, 1.5) == 1.5
    for at in (38, 100):
        with pytest.raises(ValueError, match=r"y = 2\.5, but .* = 2\.0"):
            twin.inner(at, 2.5)
    with pytest.raises(ValueError, match=r"y = 2\.0, but"):  # the bound is 2 less 3e-87
        twin.inner(100, 2)


def root_of(residual, bracket):
    """Generation works out an example at x = 1.5, where not every equation here has a root."""
    return f"Piecewise((0, Eq(2*x, 3)), (root({residual}, y, between={bracket}), True))"


ROOTS = [
    ("y*tan(y) - x", "(0, pi/2)", 10, "1.42887001121407698"),
    ("y*tan(y) - x", "(0, pi/2)", 100, "1.55524512925617"),
    ("tan(y) - x", "(0, pi/2)", 5, mpmath.atan),
    ("tan(y) - x", "(0, pi/2)", 1e200, mpmath.atan),
    ("1/y - x", "(0, 2)", 1e250, lambda x: 1 / x),
    ("log(y) + x", "(0, 2)", 1e6, lambda x: mpmath.exp(-x)),
    ("1 - tanh(y) - x", "(0, 1000)", 1e-200, lambda x: mpmath.log(2 / x - 1) / 2),
    ("(1 - cos(y))/y**2 - x", "(0, 3)", "0.4", "1.618055984048234100127411"),
    ("1 - cos(y) - x", "(0, 3)", 1e-300, lambda x: mpmath.acos(1 - x)),
    ("expand((y - sqrt(x))**5)", "(0, 3)", 2, mpmath.sqrt),
    ("cbrt(y - sqrt(x))", "(0, 3)", 2, mpmath.sqrt),
    ("Piecewise((y - sqrt(x), y < sqrt(x)), (9*y - 9*sqrt(x), True))", "(0, 3)", 2, mpmath.sqrt),
    ("tan(y) - x", "(0, 3)", 1e9, mpmath.atan),  # a pole undoes the change of sign
    ("(y - x)*(1 + sqrt((y - 1)*(y - 2)))", "(0, 3)", 2.5, lambda x: x),  # no value in the middle
    ("y**2 - x", "(0, sqrt(2))", 2, mpmath.sqrt),
    ("exp(y + x) - exp(x)", "(-1, 2)", 1, lambda _: 0),
]


@pytest.mark.parametrize(("residual", "bracket", "at", "wanted"), ROOTS)
def test_a_root_is_enclosed(twin_of, residual, bracket, at, wanted):
    twin = twin_of(root_of(residual, bracket))
    with mpmath.workdps(40):
        if isinstance(wanted, str):
            assert abs(twin(at) - mpf(wanted)) < mpf(10) ** (2 - len(wanted))
        else:
            assert_right(twin(at), closely(wanted, at))


@pytest.mark.parametrize(
    ("residual", "at"),
    [
        ("Piecewise((-1, y < x), (exp(y), True)) + y/100", 0.3),
        ("Piecewise((-1, y < x), (exp(y), True)) + y/100", 0),
        ("y - sqrt(x) + Piecewise((-1, y < sqrt(x)), (1, True))/10**100", 0.3),
        ("1/(y - x)", 0.25),
        ("1/(y - sqrt(x))**3", 0.3),
        ("atan(1/(y - sqrt(x)))", 0.3),
    ],
)
def test_a_jump_or_a_pole_is_no_root(twin_of, residual, at):
    twin = twin_of(root_of(residual, "(-1, 20)"))
    with pytest.raises(ArithmeticError, match="jump or a pole"):
        twin(at)


def test_a_minimum_of_a_cancelling_objective(twin_of):
    least = "minimum(exp(2*x)*(1 - tanh(x))*(exp(y) + z**2) - 3*y - z, {y: (-2, 2), z: (-2, 2)})"
    twin = twin_of(f"{least}.at[0]", f"{least}.at[1]", f"{least}.value")
    with mpmath.workdps(40):
        y, z, value = twin(300)
        assert_right(y, closely(mpmath.log, 1.5))
        assert_right(z, 0.25)
        assert_right(value, closely(lambda x: 2.875 - 3 * mpmath.log(x), 1.5))


@pytest.mark.parametrize("span", [3, 300, 1e6, 1e12])
def test_the_held_end_of_a_wall_of_any_length_stays_exactly_in_place(span):
    for shear_layer in (0, 1e4):
        end = wall.strip(span, span, 7, 11, 2, 5, shear_layer, "free", "clamped")
        assert end[:2] == (0, 0)
        assert end.moment != 0


def test_the_precision_check_takes_a_result_below_every_float_as_zero(build):
    package = build("""
        x = Quantity('x', 'an input', at_least=1000000, at_most=2000000)
        m = Module('demo', 'A test.')
        m.kernel('run', 'A test.', [x], {Quantity('r', 'a result'): 1 - tanh(x)})
    """)
    library = str(Path(package.__file__).parent)
    result = CliRunner().invoke(main, ["precision", "--library", library, "--points", "2"])
    assert result.exit_code == 0, result.output


def test_a_very_wide_base_leaves_the_pinned_top_of_the_front_in_place():
    top = wall.front(0, 45, 119631266, 0.05, 1, 36, 30, 2, 0.5, 48, -10)
    assert (top.deflection, top.moment) == (0, 0)
