"""The balls and intervals that verdicts rest on hold the values that plain mpmath gives."""

import mpmath
import pytest
import sympy as sp
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from formwright import blocks, minimum, root
from formwright.expressions.translation import Translator
from formwright.expressions.values import evaluate
from formwright.prove.budget import Budget
from formwright.prove.intervals import Interval
from formwright.prove.spans import Spans

x, t, s = sp.symbols("x t s", real=True)
UNARY = [
    sp.sin, sp.cos, sp.atan, sp.tanh, sp.erf, lambda u: sp.exp(u / (1 + u**2)), lambda u: u**2,
    lambda u: u**3, lambda u: sp.log(1 + u**2), lambda u: sp.sqrt(2 + sp.sin(u)), lambda u: -u,
    lambda u: sp.sin(sp.pi * u), lambda u: 1 / (3 + sp.cos(u)),
]  # fmt: skip
NUMBERS = st.fractions(-4, 4, max_denominator=8).map(sp.Rational)
FORMULAS = st.recursive(
    st.just(x) | NUMBERS,
    lambda parts: (
        st.builds(lambda f, u: f(u), st.sampled_from(UNARY), parts)
        | st.builds(lambda f, u, v: f(u, v), st.sampled_from([sp.Add, sp.Mul]), parts, parts)
    ),
    max_leaves=6,
)


def plain(formula, value):
    exact = formula.replace(lambda n: n.is_Rational, lambda n: sp.Float(n, 120))
    return mpmath.mpf(exact.evalf(100, subs={x: value}))


@given(FORMULAS, NUMBERS, NUMBERS)
def test_an_interval_holds_the_values_and_a_ball_has_their_digits(formula, one, other):
    low, high = sorted((one, other))
    side = Interval(*(fmpq(int(end.p), int(end.q)) for end in (low, high)))
    span = Spans({"x": side}, Budget(10**6))(Translator()(formula))
    with mpmath.workdps(100):
        ends = [mpmath.mpf(int(end.p)) / int(end.q) for end in span[:2]]
        for value in (low, (2 * low + high) / 3, high):
            expected = plain(formula, value)
            assert ends[0] - 1e-80 <= expected <= ends[1] + 1e-80
            found = mpmath.mpf(sp.Float(evaluate(formula, {"x": value}, 50), 60))
            assert abs(found - expected) <= abs(expected) * 1e-49 + 1e-80


@pytest.mark.parametrize("u", ["1e-30", "0.001", "0.7", "9", "60"])
def test_the_blocks_equal_their_integrals(u):
    with mpmath.workdps(90):
        rest = mpmath.exp(-2 * mpmath.mpf(u))
        d = mpmath.elliprd(0, rest, 1) / 3
        expected = {
            blocks.complete_d: d,
            blocks.complete_c: (d - rest * mpmath.elliprd(0, 1, rest) / 3) / (1 - rest),
            blocks.complete_k_rise: mpmath.elliprf(0, rest, 1) - mpmath.pi / 2,
            blocks.expm1_ratio: mpmath.quad(lambda v: mpmath.exp(mpmath.mpf(u) * v), [0, 1]),
            blocks.log1p_ratio: mpmath.log1p(mpmath.mpf(u)) / mpmath.mpf(u),
        }
        for block, value in expected.items():
            assert (
                abs(mpmath.mpf(evaluate(block(x), {"x": sp.Rational(u)}, 40)) / value - 1) < 1e-39
            )


def test_the_quartic_series_equals_its_closed_form():
    # With no layer and k = -1, the response of order 3 is (sinh - sin) / 2.
    for z in (sp.Rational(1, 10**9), 1, 40):
        found = evaluate(blocks.quartic_response(3, x, 0, -1), {"x": z}, 40)
        assert abs(found / ((sp.sinh(z) - sp.sin(z)) / 2).evalf(80) - 1) < 1e-39


def test_cancelled_digits_are_recovered():
    assert float(evaluate(sp.exp(2 * x) * (1 - sp.tanh(x)), {"x": 100}, 20)) == 2


def test_loops():
    first = root(t * sp.tan(t) - 10, t, between=(0, sp.pi / 2))
    assert abs(evaluate(first, {}, 30) - sp.Float("1.42887001121407698", 30)) < 1e-17
    assert float(evaluate(root(t * sp.tan(t) - 10, t, between=(0, 3)), {}, 20)) == float(first)
    assert evaluate(sp.Sum(t, (t, 5, 1)), {}, 20) == -9
    least = minimum(sp.cosh(s - 1) + (t - s) ** 2, {s: (-3, 3), t: (-3, 3)})
    assert [float(evaluate(each, {}, 40)) for each in (least.value, *least.at)] == [1, 1, 1]
    jump = root(sp.Piecewise((-1, t < sp.Rational(3, 10)), (1, True)) + t / 9, t, between=(0, 1))
    with pytest.raises(ValueError, match="jumps across zero"):
        evaluate(jump, {}, 20)
