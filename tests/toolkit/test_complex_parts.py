"""Parts of complex formulas, against mpmath's complex arithmetic."""

from functools import partial
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from sympy import Abs, I, Rational, arg, besselj, besselk, cos, exp, im, pi, re, sqrt

import formwright
from claiming import claim_of
from formwright import DomainError, FormwrightError, lambdify, named, recurrence, regimes
from formwright.prove.claims import decide

x, y = sp.symbols("x y", real=True)
p, q = sp.symbols("p q", positive=True)
z, n = sp.Symbol("z"), sp.Symbol("n", integer=True)
PLANE = [(0.6, 0.3), (-2.5, 1.5), (-0.4, -1e-9), (3.0, -2.0), (-4.0, 0.0), (0.0, 2.5), (2.0, 0.0)]


def assert_close(f, right, points):
    together = f(*np.repeat(points, 7, axis=0).reshape(7 * len(points), -1).T)[::7]
    for point, in_array in zip(points, together, strict=True):
        point = np.atleast_1d(point).tolist()
        with mp.workdps(60):
            wanted = mp.chop(right(*map(mp.mpf, point)), 1e-55)
        for found in (f(*point), in_array, f.mp(*point)):
            assert abs(found - wanted) <= 1e-13 * abs(wanted), point


@pytest.mark.parametrize(
    "function",
    [
        sqrt(z), sp.log(z), z ** Rational(-2, 3), z**-3, z**z, sp.sin(z),
        sp.asin(z), sp.acos(z), sp.acosh(z), sp.atanh(z), sp.asinh(z), sp.atan(z), sp.erf(z),
        besselk(1, z), sp.expint(1, z), sp.LambertW(z),
    ],
    ids=str,
)  # fmt: skip
def test_principal_values_on_and_off_the_cuts(function):
    right = sp.lambdify(z, function, "mpmath")
    for part, taken in ((re, mp.re), (im, mp.im)):
        f = lambdify([x, y], part(function.subs(z, x + I * y), evaluate=False))
        assert_close(f, lambda a, b, taken=taken: taken(right(mp.mpc(a, b))), PLANE)


def response(r):
    return 1 / (1 - r * r + 1j * r / 8)


RESPONSE = 1 / (1 - p**2 + I * p / 8)
KELVIN = besselk(0, p * exp(I * pi / 4))
CASES = [
    (im(KELVIN), [1e-9, 1, 3.9146676068432, 60], partial(mp.kei, 0)),
    (re(KELVIN), [1.71854295962, 10], partial(mp.ker, 0)),
    (im(besselj(0, p * I ** Rational(3, 2))), [1e-4, 5.02622395], partial(mp.bei, 0)),
    (im(KELVIN).diff(p), [2], lambda v: mp.diff(partial(mp.kei, 0), v)),
    (arg(RESPONSE), [0.5, 1, 1e6], lambda v: mp.arg(response(v))),
    (im(named("H", RESPONSE)), [0.5, 1], lambda v: response(v).imag),
    (
        sp.Derivative(Abs(named("H", RESPONSE)), p),
        [0.9],
        partial(mp.diff, lambda v: abs(response(v))),
    ),
    (
        im(regimes({"low": (p < 1, RESPONSE), "high": (True, 1)})),
        [0.5, 2],
        lambda v: response(v).imag * (v < 1),
    ),
    (im(sp.cot(p + I), evaluate=False), [0.4, 3], lambda v: mp.cot(v + 1j).imag),
    (Abs(sp.hankel1(0, p)), [0.1, 30], lambda v: abs(mp.hankel1(0, v))),
    # SymPy multiplies these out with their conjugates.
    (
        Abs(1 / cos(p / sqrt(1 + I / 8))),
        [0.1, 1.57],
        lambda v: abs(mp.sec(v / mp.sqrt(1 + 0.125j))),
    ),
    (Abs(1 / cos(2 / sqrt(1 + I * p))), [0.1, 3], lambda v: abs(mp.sec(2 / mp.sqrt(1 + 1j * v)))),
    (re(sp.erf(p + I)), [0.5], lambda v: mp.erf(v + 1j).real),
    # A real step is complex where it must be.
    (re(exp(I * sqrt(1 - p)), evaluate=False), [0.5, 5], lambda v: mp.expj(mp.sqrt(1 - v)).real),
    (
        im(sp.Sum(exp(I * n * p), (n, 1, 2)), evaluate=False),
        [1],
        lambda v: mp.sin(v) + mp.sin(2 * v),
    ),
    (im(sp.Product(n + I * p, (n, 1, 3)), evaluate=False), [2], lambda v: 11 * v - v**3),
    (im(recurrence(z * (n + I * p), z, 1, (n, 1, 3))), [2], lambda v: 11 * v - v**3),
    (p * sp.solve(z**3 - 3 * z + 1, z)[0], [2], lambda v: 2 * v * mp.cos(4 * mp.pi / 9)),
    # What integrate() gives.
    (sp.Ei(p * sp.exp_polar(I * pi)) - I * pi, [0.1, 9], lambda v: -mp.e1(v)),
    (
        sp.expint(2, p * sp.exp_polar(I * pi)) + I * pi * p,
        [0.1, 9],
        lambda v: mp.exp(v) - v * mp.ei(v),
    ),
    (sp.polylog(2, p * sp.exp_polar(I * pi)), [0.1, 9], lambda v: mp.polylog(2, -v).real),
    (
        sp.lowergamma(Rational(1, 3), p**3 * sp.exp_polar(I * pi)) * exp(-I * pi / 3) / 3,
        [1.5],
        lambda v: mp.quad(lambda s: mp.exp(s**3), [0, v]),
    ),
]


@pytest.mark.parametrize(("formula", "points", "right"), CASES, ids=range(len(CASES)))
def test_formulas(formula, points, right):
    assert_close(lambdify(p, formula), right, points)


def test_cardanos_formula_is_real_only_where_all_three_roots_are():
    roots = lambdify(p, sp.solve(z**3 - 3 * z + p, z)[:2])
    assert sorted(roots(1.0)) == pytest.approx(2 * np.cos(np.radians([80, 40])), rel=1e-13)
    with pytest.raises(DomainError, match="complex value"):
        roots(3.0)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        (RESPONSE, r"complex as it is written.*re\(\)"),
        (sp.hankel1(0, p), "complex as it is written"),
        (re(besselk(I * p, 1)), "only its last argument"),
        (sp.Ei((p - 1) * sp.exp_polar(I * pi)), "another sheet"),
    ],
)
def test_refusals(formula, words):
    with pytest.raises(FormwrightError, match=words):
        lambdify(p, formula)


def test_gradient_of_a_kelvin_function():
    points = np.linspace(0.5, 6, 9)
    wanted = [float(-mp.im(mp.expjpi(0.25) * mp.besselk(1, v * mp.expjpi(0.25)))) for v in points]
    assert formwright.gradient(lambdify(p, im(KELVIN)))(points)["p"] == pytest.approx(
        wanted, rel=1e-10
    )


def test_a_complex_identity_is_proved_by_its_parts(tmp_path):
    assert decide(claim_of("Eq((x + I * y) * (x - I * y), x**2 + y**2)", tmp_path)) == "proved"


def test_a_claim_that_fails_only_on_a_cut_is_false(tmp_path):
    with pytest.raises(FormwrightError, match="is false"):
        decide(claim_of("Eq(log(I * y - p) + log(-I * y - p), log(p**2 + y**2))", tmp_path))


MASS = """
from sympy import *
from formwright import Module, Quantity, named
omega = Quantity("omega", "frequency", "1/time", above=0)
k, m = Quantity("k", "stiffness", "force/length", above=0), Quantity("m", "mass", "mass", above=0)
c = Quantity("c", "damping", "force*time/length", above=0)
H = named("H", 1 / (k - m * omega**2 + I * c * omega))
demo = Module("demo", "One mass.")
demo.claim("It lags.", im(H) < 0)
size, lag = Quantity("size", "receptance", "{}"), Quantity("lag_deg", "lag", "angle")
demo.kernel("run", "Its response.", [omega, k, m, c], {{size: Abs(H), lag: {}}})
"""


def test_a_derivation_keeps_the_complex_form_and_needs_only_numpy(package_of):
    package = package_of(MASS.format("length/force", "deg(arg(H))"))
    wanted = 1 / (-1 + 2j)
    assert package.demo.run(2, 3, 1, 1) == pytest.approx(
        (abs(wanted), np.angle(wanted, deg=True)), rel=1e-13
    )
    page = (Path(package.__file__).parent.parent / "reference" / "demo.md").read_text("utf-8")
    assert r"\left|{H}\right|" in page
    assert "| It lags. | proved |" in page
    assert "SciPy" not in page


@pytest.mark.parametrize(
    ("dimension", "lag", "words"),
    [("length", "deg(arg(H))", "is declared as length"), ("length/force", "arg(H)", "radians")],
)
def test_dimensions_and_angles_pass_through(package_of, dimension, lag, words):
    with pytest.raises(FormwrightError, match=words):
        package_of(MASS.format(dimension, lag))
