"""A claim is proved, checked, false or undecided, and the last two stop generation."""

import pytest
import sympy as sp
from sympy import Eq, Rational, cos, exp, log, pi, sin, sqrt, tan

from formwright import FormwrightError, Module, Quantity, algebraic_root, named, root, unfold
from formwright.blocks import expm1_ratio, log1p_ratio
from formwright.prove.claims import decide

x, y = sp.symbols("x y", real=True)
p = Quantity("p", "positive", above=0)
TINY = Rational(1, 10**30)
CUBIC = root(y**3 + y - p, y, between=(0, p))


def verdict(condition, **options):
    module = Module("demo", "A test.")
    module.claim("the statement", condition, **options)
    return decide(module.claims[0])


IDENTITIES = [
    ((x + y) ** 2 / (x - y), x + 3 * y + 4 * y**2 / (x - y)),
    (1 / (sqrt(p + 1) - 1), (sqrt(p + 1) + 1) / p),
    (tan(pi / 4 + x / 2) ** 2, (1 + sin(x)) / (1 - sin(x))),
    (sin(3 * x + y), sin(3 * x) * cos(y) + (4 * cos(x) ** 3 - 3 * cos(x)) * sin(y)),
    (((1 + p) ** x - 1) / x, p * log1p_ratio(p) * expm1_ratio(x * log(1 + p))),
    (sp.cosh(x) ** 2, (exp(2 * x) + exp(-2 * x) + 2) / 4),
    (named("s", sqrt(2) + sqrt(3)), sqrt(5 + 2 * sqrt(6))),
    (CUBIC**4, CUBIC * (p - CUBIC)),
]


@pytest.mark.parametrize(("left", "right"), IDENTITIES)
def test_identities_are_proved_and_near_misses_are_false(left, right):
    assert verdict(Eq(left, right, evaluate=False)) == "proved"
    for exact in (True, False):
        with pytest.raises(
            FormwrightError, match=r'test_claims\.py:\d+: .*"the statement" is false'
        ):
            verdict(Eq(left, right * (1 + TINY), evaluate=False), exact=exact)


def test_an_error_in_the_three_hundredth_digit_is_seen():
    with pytest.raises(FormwrightError, match="is false"):
        verdict(Eq((x + 1) ** 2, x**2 + 2 * x + 1 + TINY**10 * x))


@pytest.mark.parametrize(
    ("margin", "over"),
    [
        ((x - Rational(1, 3)) ** 2, {}),
        ((x**2 - 2) ** 2, {x: (0, 2)}),
        (2 - x**2, {x: (0, sqrt(2))}),
        (x**2 + y**2 - 2 * x * y, {}),
        (x**4 * y**2 + x**2 * y**4 - 3 * x**2 * y**2 + 1, {}),  # no sum of squares
        ((1 + p) / 2 - sqrt(p), {}),
        (x - y**2, {x: (0, 1), y: (0, x)}),
    ],
)
def test_inequalities_are_proved_and_the_smallest_violation_is_found(margin, over):
    assert verdict(sp.Ge(margin, 0, evaluate=False), over=over) == "proved"
    with pytest.raises(FormwrightError, match="is false: at"):
        verdict(sp.Ge(margin, Rational(1, 10**12), evaluate=False), over=over)


def test_a_pole_inside_the_range_is_seen():
    with pytest.raises(FormwrightError, match="is false"):
        verdict(TINY / (x - Rational(1, 3)) >= -1, over={x: (0, 1)})


def test_pi_may_stand_in_an_inequality():
    assert verdict(pi * x <= Rational(22, 7), over={x: (0, 1)}) == "proved"


def test_a_check_is_never_called_a_proof():
    assert verdict(exp(x) >= 1 + x) == "proved"
    assert verdict(exp(x) >= 1 + x, exact=False) == "checked"


def test_an_identity_on_part_of_the_range_is_not_proved():
    with pytest.raises(FormwrightError, match="is false"):
        verdict(Eq(sqrt(x**2 - 2 * x + 1), 1 - x), over={x: (-1000, Rational(101, 100))})


@pytest.mark.parametrize("condition", [x**2 > 0, sp.Ne(x, 1)])
def test_strict_conditions_fail_at_the_points_between_cells(condition):
    with pytest.raises(FormwrightError, match="is false"):
        verdict(condition)


def test_an_empty_range_proves_nothing():
    with pytest.raises(FormwrightError, match="range is empty"):
        verdict(x**2 + x >= 0, over={x: (2, 1)})


def test_pythons_equality_is_refused():
    with pytest.raises(FormwrightError, match="Eq"):
        verdict(x == x)


def test_algebraic_root_leaves_out_the_roots_of_conjugate_equations():
    assert algebraic_root(sqrt(x) - (x - 2), x, between=(0, 10)) == 4
    assert algebraic_root(x - sqrt(2), x, between=(-5, 5)) == sqrt(2)
    assert algebraic_root((x - sqrt(2)) ** 2, x, between=(-5, 5)) == sqrt(2)
    assert float(algebraic_root(x**5 - x - 1, x, between=(0, 2))) == pytest.approx(1.1673039782614)
    with pytest.raises(FormwrightError, match="found 2"):
        algebraic_root(x**2 - 2, x, between=(-5, 5))


def test_expressions_can_be_explored_as_plain_sympy():
    step = named("eta", p**2 + 1)
    assert unfold(step / 2) == (p**2 + 1) / 2
    assert unfold(step.diff(p)) == 2 * p
    assert float((CUBIC + step).subs(p, 2).evalf(30)) == 6


def test_a_constant_that_is_infinite_is_not_taken_for_zero():
    r = Quantity("r", "a result", may_be_infinite=True)
    wall = Module("demo", "A test.").kernel(
        "wall", "A test.", [p], {r: sp.Piecewise((sp.oo, p <= 1), (p, True))}
    )
    assert float(wall(1)) == float("inf")
    for true in (wall(1) >= 5, Eq(wall(1), sp.oo), wall(2) <= 5):
        assert verdict(true, exact=False) == "checked"
    for false in (wall(1) <= 5, 1 - wall(1) >= 0, named("s", wall(1)) <= 5, Eq(wall(1), 0)):
        for exact in (True, False):
            with pytest.raises(FormwrightError, match="is false"):
                verdict(false, exact=exact)
