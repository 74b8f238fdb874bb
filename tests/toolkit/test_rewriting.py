"""What the rewriter mends, what it leaves alone, and that it does so alike on every machine."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
import sympy as sp

from formwright import DomainError, Quantity, lambdify, named
from formwright.runtime.arrays import ratios
from formwright.runtime.arrays.ladder import Ladder
from formwright.runtime.floats import ratios as float_ratios
from formwright.stabilise.rewrite import estimates, revising
from formwright.stabilise.rewrite.revising import rewrite

x = Quantity("x", "any")
p, q = (Quantity(name, "positive", above=0) for name in "pq")
s = Quantity("s", "a share", at_least=0, at_most=1)
phi_deg = Quantity("phi_deg", "friction", "angle", at_least=0, at_most=60, typical=30)
INPUTS = {each.name: each for each in (p, q, s, x, phi_deg)}
NEAR_ZERO = [0, 1e-13, 1e-7, 1e-3, 0.3]
NEAR_ONE = [1 - gap for gap in NEAR_ZERO]
_PHI, _T = "pi*phi_deg/180", "tan(pi/4 - pi*phi_deg/360)"
_ETA = f"(s/{_T}**2 - 1)"

# Each formula, with values of its inputs. All their combinations are tried.
MENDED = {
    "log mean": ("(p - q)/log(p/q)", {"p": NEAR_ONE, "q": [1]}),
    "annuity": ("(1 - (1 + x)**-p)/x", {"p": [30], "x": [*NEAR_ZERO, -1e-9]}),
    "counterflow": ("(1 - exp(-p*(1 - s)))/(1 - s*exp(-p*(1 - s)))", {"p": [1e-6, 3], "s": NEAR_ONE}),
    "quadratic": ("(-x - sqrt(x**2 + 4*p*q))/(2*p)", {"p": [1e-9, 1], "q": [2], "x": [-1e7, -3, 5]}),
    "catenary": ("p*(cosh(q/(2*p)) - 1)", {"p": [10, 1e4, 1e9], "q": [30]}),
    "segment": ("x - sin(x)", {"x": [1e-9, -1e-3, 1.4, 3]}),
    "Langevin": ("coth(x) - 1/x", {"x": [1e-9, -1e-3, 1.4, 30]}),
    "stability": ("s*(sin(s) - s*cos(s))/(2 - 2*cos(s) - s*sin(s))", {"s": NEAR_ZERO}),
    "polytropic": ("q/(q - 1)*(p**((q - 1)/q) - 1)", {"p": [0.5, 8], "q": NEAR_ONE}),
    "law of cosines": ("sqrt(p**2 + q**2 - 2*p*q*cos(x))", {"p": NEAR_ONE, "q": [1], "x": [1e-7, 1]}),
    "softplus": ("log(1 + exp(x))", {"x": [-500, -1, 40, 800, 1e9]}),
    "false zero": ("exp(2*x)*(1 - tanh(x))", {"x": [-3, 20, 100, 400]}),
    "fin": ("cosh(p*(1 - s))/cosh(p)", {"p": [1, 900], "s": [0, 0.01]}),
    "Prandtl": (f"(exp(pi*tan({_PHI}))/{_T}**2 - 1)*cot({_PHI})", {"phi_deg": [*NEAR_ZERO, 50]}),
    "shaft, weight": (
        f"{_T}/({_ETA} - 1)*(1/p - 1/(p*(1 + p*{_T})**({_ETA} - 1)))",
        {"p": [1e-12, 3], "s": [2 / 3, 0.6667, 1], "phi_deg": [0, 30]},
    ),
    "shaft, cohesion": (
        f"((1 - s + {_ETA})/{_ETA} - ((1 - s)/{_ETA} + {_T}**2)/(1 + p*{_T})**{_ETA})*cot({_PHI})",
        {"p": [1e-12, 3], "s": [1 / 3, 0.3334, 1], "phi_deg": [0, 1e-9, 30]},
    ),
}  # fmt: skip


def parsed(text):
    expression = sp.sympify(text, INPUTS)
    return expression, [each for each in INPUTS.values() if expression.has(each)]


def reference(text, case):
    """In plain mpmath, a hair to one side, so that a removable point has a value."""
    with mpmath.workdps(500):
        hair = mpmath.mpf(10) ** -50
        point = {
            name: mpmath.mpf(value) + hair * (i + 1) for i, (name, value) in enumerate(case.items())
        }
        return float(eval(text, vars(mpmath) | point))


@pytest.mark.parametrize("name", MENDED)
def test_a_textbook_formula_is_right_in_floats_alone(name, monkeypatch):
    text, values = MENDED[name]
    expression, inputs = parsed(text)
    function = lambdify(inputs, expression)
    columns = dict(zip(values, map(np.ravel, np.meshgrid(*values.values())), strict=True))
    cases = [
        dict(zip(columns, map(float, row), strict=True))
        for row in zip(*columns.values(), strict=True)
    ]
    monkeypatch.setattr(Ladder, "_twin", None)  # every higher precision runs the twin's routines
    np.testing.assert_allclose(
        function(**columns), [reference(text, case) for case in cases], rtol=1e-13
    )


@pytest.mark.parametrize(
    "text", ["p*q**2/(1 + p) + sqrt(q)", "exp(-x**2/p)", "sqrt(x**2 + p**2)", "exp(x) - 1"]
)
def test_what_no_form_can_better_is_left_as_it_is(text):
    expression, inputs = parsed(text)
    found = rewrite([expression], inputs)
    assert found.expressions[0] is expression
    assert not found.changes


def test_what_cannot_lose_digits_is_not_searched(monkeypatch):
    monkeypatch.setattr(revising, "Search", None)
    assert not rewrite([p * q**2 / (1 + p) + sp.sqrt(q)], [p, q]).changes


def test_a_difference_that_is_measured_against_its_terms_is_left_as_it_is():
    both = [sp.sqrt(p + 1) - sp.sqrt(p), sp.sqrt(p + 1) + sp.sqrt(p)]
    assert rewrite(both, [p]).changes
    assert not rewrite(both, [p], {0: 1}).changes


def test_a_change_names_its_rule_and_leaves_the_other_steps_their_names():
    other, gap = named("other", p * q + 1), sp.sqrt(p + 1) - sp.sqrt(p)
    found = rewrite([sp.sqrt(gap) * other], [p, q])
    (change,) = found.changes
    assert (change.rule, change.before) == ("conjugate", gap)
    assert change.after.doit() == 1 / (sp.sqrt(p + 1) + sp.sqrt(p))
    assert found.expressions[0].has(other)


@pytest.mark.parametrize(
    ("text", "case"),
    [
        ("(1 - cos(x))/x**3", [0]),
        ("(exp(Abs(x)) - 1)/x", [0]),
        ("(x - 1)/(sqrt(x) - 1) - sqrt(x)", [-4]),
        ("(log(x + 1) - log(x))*x", [-2]),
        ("(exp(sqrt(x**2 + 2*x + 1) - x - 1) - 1)/(sqrt(x**2 + 2*x + 1) - x - 1)", [2]),
        ("(exp(Max(x, 0)) - 1)/Max(x, 0)", [-1]),
    ],
)
def test_no_value_is_made_up_at_a_pole_a_jump_or_outside_the_domain(text, case):
    expression, inputs = parsed(text)
    with pytest.raises(DomainError):
        lambdify(inputs, expression)(*([value] * 2 for value in case))


def forms_of(*names):
    return [
        sp.srepr(rewrite([e], inputs).expressions)
        for e, inputs in (parsed(MENDED[x][0]) for x in names)
    ]


_SOME = ("annuity", "stability", "softplus", "Prandtl")


def test_the_choice_does_not_hang_on_a_librarys_last_bits(monkeypatch):
    usual, chance = forms_of(*_SOME), np.random.default_rng(0)

    def off(function):
        def changed(*arguments):
            value = function(*arguments)
            return value * (1 + chance.integers(-2, 3, np.shape(value)) * 2.0**-52)

        return changed

    for name, each in estimates._FUNCTIONS.items():
        if name not in ("sqrt", "abs"):  # which IEEE 754 fixes
            monkeypatch.setitem(estimates._FUNCTIONS, name, each._replace(value=off(each.value)))
    others = {name: off(getattr(np, name)) for name in ("power", "sin", "log", "expm1", "log1p")}
    monkeypatch.setattr(estimates, "np", SimpleNamespace(**vars(np) | others))
    assert forms_of(*_SOME) == usual


def test_the_choice_does_not_hang_on_the_hash_seed():
    script = f"import test_rewriting as t; print(t.forms_of(*{_SOME}))"
    path = os.pathsep.join([str(Path(__file__).parent), *sys.path])
    environment = os.environ | {"PYTHONHASHSEED": "12345", "PYTHONPATH": path}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert printed.strip() == str(forms_of(*_SOME))


def test_the_work_is_bounded_on_a_huge_formula(monkeypatch):
    shops, make = [], revising.Workshop
    monkeypatch.setattr(
        revising, "Workshop", lambda *given: shops.append(make(*given)) or shops[-1]
    )
    total = sp.Add(*(1 / (p + k) - 1 / (q + k) for k in range(1000)))
    assert not rewrite([total], [p, q]).changes
    assert shops[-1].work < 10
    steps = [x]
    for k in range(100):
        steps.append(named(f"step_{k}", 1 / (steps[-1] + p) - 1 / p))
    assert rewrite(steps, [x, p]).changes
    assert shops[-1].work < 12_000


def _log_ratio(u):
    return mpmath.log(u) / (u - 1) if u != 1 else 1


def _tail(z, n):
    return mpmath.fsum(z**k / mpmath.factorial(2 * k + n) for k in range(40))


@pytest.mark.parametrize(
    ("name", "more", "points", "exact"),
    [
        ("log_ratio", (), [1, 1 + 2e-16, 1 - 1e-16, 1e-300, 0.3, 7, 1e300], _log_ratio),
        ("sin_ratio", (), [0, 5e-324, -1e-9, 2, np.pi, -1e9], mpmath.sinc),
        ("faint_exp", (), [-229, -1, 0, 700], mpmath.exp),
        *(("even_tail", (n,), np.linspace(-4, 4, 41), _tail) for n in (2, 3, 4, 5)),
    ],
)  # fmt: skip
def test_a_block_keeps_within_the_roundings_that_the_guard_allows_it(name, more, points, exact):
    in_arrays = getattr(ratios, name)(np.array(points, float), *more)
    with mpmath.workdps(40):
        for point, value in zip(map(float, points), in_arrays, strict=True):
            for found in (float(value), getattr(float_ratios, name)(point, *more)):
                assert (
                    abs(found / exact(mpmath.mpf(point), *more) - 1)
                    <= (3 if name == "faint_exp" else 6) * 2.0**-53
                )
