"""Special functions in formulas as they are printed, against plain mpmath and closed forms."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from sympy import (
    Rational,
    besseli,
    besselj,
    besselk,
    bessely,
    erf,
    erfc,
    exp,
    expint,
    gamma,
    log,
    sqrt,
)  # fmt: skip

import formwright
from formwright import DomainError, FormwrightError, lambdify, root

x, y = sp.symbols("x y", real=True)
p, t, n = (
    sp.Symbol("p", positive=True),
    sp.Symbol("t", nonnegative=True),
    sp.Symbol("n", integer=True),
)
HALF = Rational(1, 2)


CASES = [
    (1 - erf(x), [-3, 0, 6, 26, 1e5], mp.erfc),
    ((1 + erf(x / sqrt(2))) / 2, [-37, -8, 0, 3], mp.ncdf),
    (erfc(-x / sqrt(2)) / 2, [-37, -8, 0, 3], mp.ncdf),
    (erf(x + 1) - erf(x - 1), [-25, 0, 9], lambda v: mp.erfc(abs(v) - 1) - mp.erfc(abs(v) + 1)),
    (exp(x**2) * erfc(x), [-2, 0, 30, 1e9], lambda v: mp.exp(v * v) * mp.erfc(v)),
    (
        sqrt(2) * sp.erfinv(1 - 2 * x),
        [1e-25, 0.3, 0.5],
        lambda v: mp.findroot(lambda b: mp.log(mp.ncdf(-b) / v), 1) if v < 0.5 else 0,
    ),
    (expint(1, x / 3), [1e-300, 0.03, 2000, 1e4], lambda v: mp.e1(v / 3)),
    (besselj(0, x), [-3, 0, 2.404825557695773, 1e20], lambda v: mp.besselj(0, v)),
    (besselj(HALF, x), [1e-9, np.pi, 20], lambda v: mp.sqrt(2 / (mp.pi * v)) * mp.sin(v)),
    (bessely(0, 3 * x), [1e-9, 0.29785898876, 50], lambda v: mp.bessely(0, 3 * v)),
    (
        besseli(1, x) / besseli(0, x),
        [1e-9, 3, 800, 1e12],
        lambda v: mp.besseli(1, v) / mp.besseli(0, v),
    ),
    (besseli(Rational(7, 2), x), [2.3e-70, 1], lambda v: mp.besseli(3.5, v)),  # SciPy's is wrong
    (gamma(x + HALF) / gamma(x), [-2.25, 1, 200, 1e10], lambda v: mp.rf(v, 0.5)),
    (
        exp(-200) * 200**x / sp.factorial(x),
        [0, 180, 200],
        lambda v: mp.exp(-200) * 200**v / mp.fac(v),
    ),
    (sp.binomial(20, x), [-1, 0, 7, 7.5, 21], lambda v: mp.binomial(20, v)),
    (
        sp.lowergamma(2.5, x) / gamma(Rational(5, 2)),
        [0, 1e-5, 3, 900],
        lambda v: mp.gammainc(2.5, 0, v, regularized=True),
    ),
    (
        sp.betainc_regularized(Rational(5, 2), 3, 0, x),
        [0, 0.4, 1],
        lambda v: mp.betainc(2.5, 3, 0, v, regularized=True),
    ),
    (
        -1 - sp.LambertW(-exp(-1 - x), -1),
        [1e-20, 1, 1e4],
        lambda v: -1 - mp.lambertw(-mp.exp(-1 - v), -1).real,
    ),
    (
        sp.elliptic_k(x) - sp.elliptic_e(x),
        [-5, 1e-20, 1 - 2**-53],
        lambda v: mp.ellipk(v) - mp.ellipe(v),
    ),
    (sp.elliptic_f(x, HALF), [-9, np.pi / 2, 100], lambda v: mp.ellipf(v, 0.5)),
    (sp.hyper([1, 1], [2], -x), [1e-9, 0.5, 40], lambda v: mp.log1p(v) / v),
    (sp.jn(1, x), [-4, 1e-5, 7], lambda v: mp.sin(v) / v**2 - mp.cos(v) / v),
    (sp.li(x), [0.5, 1.451369234883381, 1e6], mp.li),
    (-sp.EulerGamma - log(x), [0.01, 0.5614594835668851], lambda v: -mp.euler - mp.log(v)),
    (sp.Catalan + sp.GoldenRatio * x, [-0.566098, 2], lambda v: mp.catalan + mp.phi * v),
    (sp.TribonacciConstant * x, [1], lambda v: mp.findroot(lambda r: r**3 - r * r - r - 1, 2)),
    (
        sp.Sum(sp.legendre(n, x) * sp.chebyshevt(n, x), (n, 0, 2)),
        [0, 0.3],
        lambda v: 1 + v * v + (3 * v * v - 1) * (2 * v * v - 1) / 2,
    ),
    (
        sp.Sum(sp.assoc_legendre(n, 1, x), (n, 1, 2)),
        [-0.9, 0.3],
        lambda v: -mp.sqrt(1 - v * v) * (1 + 3 * v),
    ),
    (
        sp.Sum(
            sp.jacobi(n, 1, 2, x) + sp.gegenbauer(n, 3, x) + sp.assoc_laguerre(n, 2, x), (n, 0, 1)
        ),
        [0.3],
        lambda v: (11 + 15 * v) / 2,
    ),
]


@pytest.mark.parametrize(("formula", "points", "right"), CASES, ids=[str(x[0])[:40] for x in CASES])
def test_floats_arrays_and_twin(formula, points, right):
    f = lambdify(x, formula)
    together = f(np.repeat(points, 7))[::7]
    for point, in_array in zip(points, together, strict=True):
        with mp.workdps(90):
            wanted = right(mp.mpf(point))
        for found in (f(point), in_array):
            assert abs(found - wanted) <= 1e-13 * max(abs(wanted), sys.float_info.min), point
        with mp.workdps(30):
            assert abs(f.mp(point) - wanted) <= 1e-29 * abs(wanted), point


@pytest.mark.parametrize(
    ("formula", "limit"),
    [
        (besselj(1, t) / t, 0.5),
        (t * besselk(1, t), 1),
        (expint(1, t) + log(t), -np.euler_gamma),
        (1 / gamma(t), 0),
        (sp.LambertW(-exp(-1 - t), -1), -1),
    ],
)
def test_removable_points(formula, limit):
    assert lambdify(t, formula)(0) == pytest.approx(limit, rel=1e-13, abs=0)


def test_a_whole_column_at_time_zero():
    assert not lambdify([p, t], erfc(p / (2 * sqrt(t))))(np.linspace(1, 2, 50), 0).any()
    assert (lambdify([p, t], erf(p / sqrt(t)))(np.linspace(1, 2, 50), 0) == 1).all()


@pytest.mark.parametrize(
    ("formula", "point", "words"),
    [
        (gamma(x), -3, "pole"),
        (besselk(0, x), 0, "pole"),
        (besselk(0, x), -1, "no real value"),
        (sp.loggamma(x), -0.5, "no real value"),
        (sp.LambertW(x), -0.3679, "no real value"),
        (sp.LambertW(x, -1), 0.5, "no real value"),
        (sp.erfinv(x), 1.5, "no real value"),
        (sp.elliptic_k(x), 2, "no real value"),
        (sp.Piecewise((1, besselk(0, x) > 1), (2, True)), -1, "no real value"),
    ],
)
def test_no_value(formula, point, words):
    f = lambdify(x, formula)
    for call in (f, f.mp, lambda value: f([value] * 9)):
        with pytest.raises(DomainError, match=words):
            call(point)


def test_a_condition_guards_a_special_function():
    f = lambdify(x, sp.Piecewise((1, (besselk(0, x) > 1) & (x > 0)), (2, True)))
    assert f([-1, 0.1, 3]).tolist() == [2, 1, 2]


def test_everyday_arguments_never_reach_mpmath(monkeypatch):
    f = lambdify(p, erfc(p) + expint(1, p) + besselk(0, p) + gamma(p) + sp.LambertW(p))
    monkeypatch.setattr("formwright.runtime.wide.driver.enclose", None)
    monkeypatch.setattr("formwright.runtime.exact.last_resort.as_floats", None)
    assert np.isfinite(f(np.geomspace(1e-6, 20, 2000))).all()


def test_a_root_and_its_gradient():
    """The first eigenvalue of a cylinder that is cooled at the Biot number p."""
    f = lambdify(p, root(y * besselj(1, y) - p * besselj(0, y), y, (0, 2.405)))
    biot = np.linspace(0.1, 20, 9)
    values = f(biot)
    assert values[0] == pytest.approx(
        float(mp.findroot(lambda v: v * mp.j1(v) - 0.1 * mp.j0(v), 0.4)), rel=1e-13
    )
    assert formwright.gradient(f)(biot)["p"] == pytest.approx(
        values / (values**2 + biot**2), rel=1e-10
    )


def test_twins_in_threads_leave_mpmath_alone():
    f = lambdify(x, besselj(0, x) + gamma(x))
    points = np.linspace(0.5, 9, 24).tolist()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(f.mp, points)) == list(map(f.mp, points))
    assert mp.mp.dps == 15


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        (sp.LambertW(x, 1), "branches 0 and -1"),
        (sp.meijerg([[], [1]], [[0, 0], []], x), "leave the Integral undone"),
        (sp.fibonacci(x), r"rewrite\(sqrt\)"),
        (root(besselj(y, x) - HALF, y, (0, 5)), "by a special function's order"),
    ],
)
def test_refusals(formula, words):
    with pytest.raises(FormwrightError, match=words):
        lambdify(x, formula)


WELL = """
from sympy import *
from formwright import Module, Quantity
u, w = Quantity("u", "argument", above=0, typical=Rational(1, 100)), Quantity("w", "result")
well, plain = Module("well", "A well."), Module("plain", "No special function.")
well.claim("Its slope.", Eq(expint(1, u).diff(u), -exp(-u) / u))
well.kernel("theis", "Theis.", [u], {w: expint(1, u)})
plain.kernel("rough", "Rough.", [u], {w: -log(u)})
"""
WITHOUT_SCIPY = """
import sys
sys.modules["scipy"] = None
import {0}
print({0}.plain.rough(1.0))
{0}.well
"""


def test_only_a_module_that_needs_scipy_asks_for_it(package_of):
    package = package_of(WELL)
    folder = Path(package.__file__).parent
    assert package.well.theis(0.01) == pytest.approx(4.0379295765381138, rel=1e-13)
    assert "4.03793" in package.well.theis.__doc__
    for name, is_needed in (("well", True), ("plain", False)):
        page = (folder.parent / "reference" / f"{name}.md").read_text("utf-8")
        metadata = json.loads((folder / "_metadata" / f"{name}.json").read_text("utf-8"))
        said = ["SciPy" in getattr(package, name).__doc__, "SciPy" in page, "needs" in metadata]
        assert said == [is_needed] * 3
    script = [sys.executable, "-c", WITHOUT_SCIPY.format(package.__name__)]
    run = subprocess.run(script, cwd=folder.parent, capture_output=True, text=True, check=False)
    assert run.stdout == "0.0\n"
    assert "pip install scipy mpmath" in run.stderr
