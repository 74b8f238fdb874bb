"""What has no value is refused alike in a derivation and in lambdify, and the advice works."""

import math

import pytest
import sympy as sp
from sympy import Lambda, Piecewise, sin, stats
from sympy.physics.units import meter

from formwright import FormwrightError, Module, Quantity, lambdify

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
