"""Formulas typed as printed are right to 13 digits, by whatever rung of the ladder it takes."""

import math
import random
import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

import formulas
import geoforms
from benchmarks import baselines, hamming
from formwright import ConvergenceError, DomainError, FormwrightError, lambdify, root
from formwright.runtime.exact import last_resort
from formwright.runtime.wide import driver as wide
from geoforms import criteria, mp

x, y = sp.symbols("x y", real=True)
p, q = sp.symbols("p q", positive=True)
TINY = sys.float_info.min


def assert_right(function, inputs, exact):
    """On arrays, and one case at a time."""
    for found in (function(*np.transpose(inputs)), [function(*each) for each in inputs]):
        np.testing.assert_allclose(found, exact, rtol=1e-13, atol=1e-13 * TINY)


@pytest.mark.parametrize("name", hamming.PROBLEMS)
def test_hammings_problems_over_24_decades(name):
    problem = hamming.Problem(hamming.PROBLEMS[name])
    assert_right(problem.function(), *zip(*problem.cases(60), strict=True))


@pytest.mark.parametrize("seed", range(3))
def test_random_formulas_against_arb(seed):
    chance, scope, count = random.Random(f"any {seed}"), formulas.sympy_scope(), 0
    for number in range(12):
        text = formulas.formula(chance, chance.choice([2, 3]))
        try:
            function = lambdify([scope[name] for name in formulas.NAMES], eval(text, scope))
        except (FormwrightError, TypeError):  # a constant part has no real value
            continue
        known = [(case, formulas.reference(text, case)) for case in formulas.cases(number, 16)]
        known = [
            (case, float(ball)) for case, ball in known if ball is not None and abs(ball) < 1e308
        ]
        if known:
            assert_right(function, *zip(*known, strict=True))
            count += len(known)
    assert count > 80


def _tunnel(s, phi):
    k, strength = (1 + sp.sin(phi)) / (1 - sp.sin(phi)), 2 * sp.cos(phi) / (1 - sp.sin(phi))
    return (2 * (s * (k - 1) + strength) / ((1 + k) * strength)) ** (1 / (k - 1))


_friction = sp.tan(sp.rad(x))
_n_q = sp.exp(sp.pi * _friction) * sp.tan(sp.pi / 4 + sp.rad(x) / 2) ** 2
LIMITS = [
    ((p - x) / sp.log(p / x), [(20, 20, 20), (20.000000000000004, 20, 20.000000000000002)]),
    (_tunnel(p, sp.rad(x)), [(5, 0, math.exp(2)), (5, 1e-15, math.exp(2))]),
    (36 / _friction * (1 - sp.exp(-_friction * p / 2)), [(10, 0, 180), (10, 1e-300, 180)]),
    ((_n_q - 1) / _friction, [(1, 0, 2 + math.pi), (1, 1e-14, 2 + math.pi)]),
    ((1 - (1 + x) ** -p) / x, [(30, 0, 30), (30, 1e-17, 30)]),
    (
        (1 - sp.exp(-p * (1 - x))) / (1 - x * sp.exp(-p * (1 - x))),
        [(3, 1, 0.75), (3, 1 - 1e-16, 0.75)],
    ),
    ((1 + x * p) ** (1 / x), [(2, 0, math.exp(2)), (2, -1e-20, math.exp(2))]),
    (sp.exp(2 * x) * (1 - sp.tanh(x)), [(1, 100, 2), (1, 10_000, 2)]),
    (sp.exp(-p / (1 / (1 + sp.exp(x)))), [(1e-300, 20_000, 0), (1, -20_000, 1 / math.e)]),
    (sp.cosh(p - x) / sp.cosh(p), [(5000, 1, 1 / math.e), (1e9, 0, 1)]),
    (sp.sqrt(x**2 + p**2), [(3e200, 4e200, 5e200), (3e-200, 4e-200, 5e-200)]),
    (x**20 / (x**20 + p**20), [(1e-300, 1e-300, 0.5), (1e300, -1e300, 0.5)]),
]


@pytest.mark.parametrize(("formula", "rows"), LIMITS, ids=range(len(LIMITS)))
def test_removable_points_and_steps_beyond_the_floats(formula, rows):
    assert_right(lambdify([p, x], formula), [row[:2] for row in rows], [row[2] for row in rows])


@pytest.mark.parametrize(
    "formula",
    [1 / (x - y), (1 - sp.cos(x)) / x**3, x * y / (x**2 + y**2), sp.atan(1 / x), sp.Abs(x) / x],
    ids=str,
)
def test_a_pole_or_a_limit_that_depends_on_the_direction_is_refused_with_its_index(formula):
    function, many = lambdify([x, y], formula), np.linspace(1, 2, 20_000)
    with pytest.raises(DomainError):
        function(0.0, 0.0)
    many[[17_003, 19_000]] = 0
    with pytest.raises(DomainError, match="at index 17003") as caught:
        function(many, 0.0)
    assert caught.value.index == (17_003,)


@pytest.mark.parametrize(("i", "j"), [(5, -2), (1, 2), (-1, -4), (-7, 20)])
def test_a_product_takes_one_cube_root_at_any_size_and_sign(i, j):
    function = lambdify([p, x], -3 * p ** sp.Rational(i, 3) * x ** sp.Rational(j, 3))
    assert function.source.count("np.cbrt(") == 1
    roots = [s * 1.5 * 2.0**k for s in (1, -1) for k in (-330, -175, -20, 0, 20, 175, 330)]
    exact = {
        (a**3, b**3): -3 * Fraction(a) ** i * Fraction(b) ** j for a in roots[:7] for b in roots
    }
    known = {case: float(v) for case, v in exact.items() if 1e-300 < abs(v) < 1e300}
    assert_right(function, list(known), list(known.values()))


def test_a_result_that_is_itself_too_large_is_refused():
    with pytest.raises(DomainError, match="beyond the range of a 64-bit float"):
        lambdify(x, sp.exp(x) - 1)([1, 710])


@pytest.mark.parametrize("opening", [13.0, [13.0] * 20])
def test_a_result_that_may_be_infinite_is_not_so_for_being_too_large(opening):
    with pytest.raises(geoforms.DomainError, match="beyond the range of a 64-bit float"):
        criteria.coulomb_jump_support(opening, 0, 402, 1e-306)


def _without_quotients(depth, phi_deg, ratio):
    """The same coefficients in hypergeometric functions, which have no singular point."""
    with mpmath.workdps(60):
        tangent = mpmath.tan(mpmath.radians(45 - mpmath.mpf(phi_deg) / 2))
        eta, reach = ratio / tangent**2 - 1, depth * tangent
        weight, grip = (mpmath.hyp2f1(eta + n, 1, 2, -reach) for n in (0, 1))
        k = [tangent**2 * weight, tangent**2 / (1 + reach) ** eta, 2 * tangent * (1 + reach * grip)]
        return list(map(float, k))


def test_cheng_and_hus_coefficients_as_printed_on_and_beside_their_singular_lines():
    function, cases = (
        lambdify(*baselines.printed_coefficients()),
        [(2.0, 0.0, 1.0), (0.0, 0.0, 1.0)],
    )
    for phi_deg in (1e-9, 5.0, 30.0, 60.0):
        k_active = math.tan(math.radians(45 - phi_deg / 2)) ** 2
        ratios = [k_active * eta for eta in (1 + 1e-15, 1 + 1e-9, 2, 2 + 1e-8)] + [1.0]
        cases += [(z, phi_deg, r) for z in (0.0, 1e-12, 3.0) for r in ratios if r <= 1]
    exact = [_without_quotients(*case) for case in cases]
    assert_right(lambda *case: np.transpose(function(*case)), cases, exact)


def test_doubtful_cases_in_many_blocks_land_in_their_places_without_the_twin(monkeypatch):
    monkeypatch.setattr(last_resort, "as_floats", None)
    angle = np.random.default_rng(0).uniform(1, 2, (3, 20_000))
    gap = np.where(np.arange(20_000) % 2, 2.0**-30, 0.5)
    found = lambdify([x, y], x * x - y)(angle, angle * angle + gap)
    high = angle.astype(np.float32).astype(float)  # in two halves, whose products are exact
    low = angle - high
    exact = (high * high - (angle * angle + gap)) + 2 * high * low + low * low
    np.testing.assert_allclose(found, exact, rtol=1e-13)


def test_the_bundled_kernels_reach_their_last_resort_without_mpmath():
    script = (
        "import sys; sys.modules['mpmath'] = None\n"
        "from geoforms import criteria, shaft\n"
        "from geoforms._runtime.wide import driver\n"
        "import numpy as np\n"
        "driver.enclose = lambda _, __, n: ([np.zeros(1)] * n, [np.full(1, np.inf)] * n)\n"
        "print(shaft.coefficients(1e9, 70, 1).k_q)"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert not printed.stderr
    assert float(printed.stdout) == float(mp.shaft.coefficients(1e9, 70, 1).k_q)


def test_the_equation_of_a_root_and_the_term_of_a_sum_are_rewritten_too(monkeypatch):
    t, j, k = sp.Symbol("t"), *sp.symbols("j k", integer=True)
    catenary = root((sp.cosh(t) - 1) / (2 * t) - p, t, between=(p, 4 * p))
    waves = sp.Sum((1 - sp.cos(k * p / j)) / k**2, (k, 1, j), (j, 1, 3))
    function, sizes = lambdify(p, [catenary, waves]), np.geomspace(1e-12, 0.1, 12)
    monkeypatch.setattr(last_resort, "as_floats", None)
    monkeypatch.setattr(wide, "enclose", None)
    with mpmath.workdps(60):
        exact = [
            [
                mpmath.findroot(lambda t, s=s: (mpmath.cosh(t) - 1) / (2 * t) - s, (3 * s, 4 * s)),
                sum((1 - mpmath.cos(k * s / j)) / k**2 for j in (1, 2, 3) for k in range(1, j + 1)),
            ]
            for s in map(mpmath.mpf, sizes)
        ]
    assert_right(lambda s: np.transpose(function(s)), sizes[:, None], np.array(exact, float))


def test_a_root_may_lie_where_its_equation_is_zero_over_zero():
    t = sp.Symbol("t")
    rate = lambdify(p, root((1 - (1 + t) ** -30) / t - p, t, between=(-sp.S.Half, 1)))
    assert rate(30) == rate([20, 30])[1] == rate.mp(30) == 0
    jump = sp.Abs(t) / t / 10**40 + t * p
    with pytest.raises(ConvergenceError):
        lambdify(p, root(jump, t, between=(-sp.S.Half, 1))).mp(30)
