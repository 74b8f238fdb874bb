"""What has no value is refused alike in a derivation and in lambdify, and the advice works."""

import math

import pytest
import sympy as sp
from sympy import Lambda, Piecewise, sin, stats
from sympy.physics.units import meter

from formwright import FormwrightError, Module, Quantity, lambdify, named, regimes, root

x, t, g = Quantity("x", "an input"), sp.Symbol("t"), sp.Function("g")
MATRIX = sp.ImmutableMatrix([[x, 1], [0.3, 3]])
NORMAL = stats.Normal("N", x, 2)
TRANSFORM = sp.LaplaceTransform(sin(t), t, x)


@pytest.mark.parametrize(
    ("refused", "words", "advised", "at_two"),
    [
        (g(x).diff(x), r"\.replace\(g, Lambda", lambda e: e.replace(g, Lambda(t, t**3)), 12),
        (sp.Limit(sin(t * x) / t, t, 0), r"\.doit\(\)", lambda e: e.doit(), 2),
        (sp.series(sp.exp(x), x, 0, 3), r"\.removeO\(\)", lambda e: e.removeO(), 5),
        (sp.fps(sp.exp(x)), r"\.truncate\(n\)", lambda e: e.truncate(3).removeO(), 5),
        (Lambda(t, t * x), "call it", lambda e: e(3), 6),
        (TRANSFORM, "noconds=True", lambda e: e.doit(noconds=True), 0.2),
        (NORMAL**2, r"random variable.*E\(\)", stats.E, 8),
        (x > 1, "belongs in a Piecewise", lambda e: Piecewise((1, e), (0, True)), 1),
        (sp.Eq(t, x**2), r"\.rhs", lambda e: e.rhs, 4),
        (x * meter, "bare numbers", lambda e: e.subs(meter, 1), 2),
        (Piecewise((1, sp.Q.positive(x)), (0, True)), "such as x > 0", lambda _: x, 2),
    ],
)
def test_a_refusal_and_its_advice(refused, words, advised, at_two):
    with pytest.raises(FormwrightError, match=words):
        lambdify(x, refused)
    with pytest.raises(FormwrightError, match=words):
        Module("demo", "A test.").kernel(
            "run", "A test.", [x], {Quantity("r", "a result"): refused}
        )
    assert lambdify(x, advised(refused))(2) == pytest.approx(at_two, rel=1e-13)


@pytest.mark.parametrize(
    ("formula", "point", "expected"),
    [
        (sp.Determinant(MATRIX), 2, 5.7),
        (sp.Trace(sp.Inverse(MATRIX)), 2, 5 / 5.7),
        (sp.DotProduct(MATRIX[:, 0], MATRIX[:, 1]), 2, 2.9),
        (sp.AlgebraicNumber(sp.sqrt(2)) * x, 2, math.sqrt(8)),
        (sp.Rem(x, 3), -7, -1),
        (Piecewise((1, sp.Contains(x, sp.Interval(0, 0.1))), (0, True)), 0.1, 1),
        (Piecewise((1, sp.Contains(x, sp.Integers)), (0, True)), 2.5, 0),
    ],
)
def test_another_way_to_write_a_formula(formula, point, expected):
    assert lambdify(x, formula)(point) == pytest.approx(expected, rel=1e-13)


i, j, k = sp.symbols("i j k", integer=True)
ABOVE = Piecewise((x * j, j > i), (0, True))
RAMP = Piecewise((t, t < i), (2 * t - i, True))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (sp.Sum(i * sp.Sum(ABOVE, (j, 0, 3)), (i, 0, 3)), 2 * (5 + 2 * 3)),
        (sp.Sum(named("s", sp.Sum(ABOVE, (j, 0, 3))) ** 2, (i, 1, 2)), 10**2 + 6**2),
        (sp.Sum(k * sp.Sum(k + sp.Sum(ABOVE, (j, 0, 3)), (i, k, 2)), (k, 1, 2)), 18 + 2 * 8),
        (sp.Sum(sp.Integral(x * RAMP, (t, 0, 2)), (i, 1, 2)), 5 + 4),
        (sp.Sum(root(RAMP - x, t, between=(0, 9)), (i, 1, 3)), 1.5 + 2 + 2),
    ],
)
def test_a_condition_that_sympy_lifts_out_of_a_loop_is_put_back(formula, expected):
    assert lambdify(x, formula)(2) == pytest.approx(expected, rel=1e-13)
    run = Module("demo", "A test.").kernel(
        "run", "A test.", [x], {Quantity("r", "a result"): formula}
    )
    assert lambdify(x, run(x))(2) == pytest.approx(expected, rel=1e-13)


def test_it_is_refused_where_the_symbol_could_be_an_input():
    def nested(step):
        return sp.Integral(t * sp.Integral(step, (x, 0, x)), (t, 0, 1))

    with pytest.raises(FormwrightError, match=r"a condition on x stands outside.*regimes"):
        lambdify(x, nested(Piecewise((1, x > t), (0, True))))
    held = nested(regimes({"beyond": (x > t, 1), "before": (True, 0)}))
    assert lambdify(x, held)(2) == pytest.approx(2 / 3, rel=1e-13)
