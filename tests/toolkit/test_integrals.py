"""Integrals against closed forms in plain mpmath: single floats, arrays, wide numbers and twins."""

import json
from fractions import Fraction
from functools import cache
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy as sp
from mpmath import mp

import formwright
from formwright.runtime.exact import last_resort
from formwright.runtime.quadrature.rules import gauss, lobatto

x, y, u = sp.symbols("x y u", real=True)
a, b = sp.symbols("a b", positive=True)
NAMES = {"x": x, "y": y, "u": u, "a": a, "b": b, "root": formwright.root}


@cache
def kernel(text):
    formula = eval(text, vars(sp) | NAMES)
    return formwright.lambdify(sorted(formula.free_symbols, key=str), formula)


def error(value, right):
    return abs(mp.mpf(value) - right) / (abs(right) or 1)


def corner(a, b, z):
    r = mp.sqrt(a * a + b * b + z * z)
    sides = 1 / (a * a + z * z) + 1 / (b * b + z * z)
    return (mp.atan(a * b / z / r) + a * b * z / r * sides) / (2 * mp.pi)


BOUSSINESQ = "Integral(3*u**3/(2*pi*(x**2 + y**2 + u**2)**Rational(5, 2)), (x, 0, a), (y, 0, b))"
PENDULUM = "Integral(1/sqrt(cos(x) - cos(a)), (x, 0, a))"
NORMAL = "Integral(exp(-(x - u)**2/(2*a**2)), (x, -oo, oo))"
LAYERS = "Integral(Piecewise((a*x, x < a), (1, True)), (x, 0, b))"

# Each has its formula, its value, and cases with the inputs in the order of their names.
RIGHT = {
    "limits reversed, equal and far apart": (
        "Integral(exp(-x**2), (x, 0, u))",
        lambda u: mp.sqrt(mp.pi) / 2 * mp.erf(u),
        [[1.5], [-2], [0], [1e6]],
    ),
    "a variable that is an input too": ("Integral(x**2, (x, 0, x))", lambda x: x**3 / 3, [[3]]),
    "an infinite range on any scale": (
        "Integral(x**3/(exp(x/a) - 1), (x, 0, oo))",
        lambda a: mp.pi**4 / 15 * a**4,
        [[1e-9], [1e9]],
    ),
    "a narrow peak far out": (NORMAL, lambda a, u: a * mp.sqrt(2 * mp.pi), [[1, 1000], [20, -200]]),
    "a tail that overflows before it is spent": (
        "Integral((1 + x**2)**-a, (x, 0, oo))",
        lambda a: mp.beta(a - 0.5, 0.5) / 2,
        [[0.54]],
    ),
    "a skewed density, which is not odd": (
        "Integral(x*exp(-(x - u) - exp(-(x - u))), (x, -oo, oo))",
        lambda u: u + mp.euler,
        [[3]],
    ),
    "a pendulum": (PENDULUM, lambda a: mp.sqrt(2) * mp.ellipk(mp.sin(a / 2) ** 2), [[1], [3.1]]),
    "powers at both ends": (
        "Integral(x**(a - 1)*(1 - x)**(b - 1), (x, 0, 1))",
        mp.beta,
        [[0.1, 0.25]],
    ),
    "an end that is singular only for one input": (
        "Integral(1/sqrt(1 - x**2), (x, 0, a))",
        mp.asin,
        [[1]],
    ),
    "a logarithm": ("Integral(log(x), (x, 0, a))", lambda a: a * mp.log(a) - a, [[7]]),
    "a narrow pulse": (
        "Integral(Piecewise((x, (x > u) & (x < u + a)), (0, True)), (x, 0, 100))",
        lambda a, u: (u * a + a * a / 2) * (u < 100),
        [[2, 3], [1e-6, 30], [1, 200]],
    ),
    "kinks that cannot be solved for": (
        "Integral(Abs(sin(x)), (x, 0, a))",
        lambda a: 3 - mp.cos(a - mp.pi),
        [[5]],
    ),
    "a staircase": ("Integral(floor(x), (x, u, 0))", lambda u: -45 - 10 * (u - 10), [[10.5]]),
    "a peak that vanishes at its own place": (
        "Integral(1 + x**2*exp(-x/a)/a**3, (x, 0, 1))",
        lambda a: mp.mpf(3),
        [[1e-12]],
    ),
    "a peak whose place cannot be solved for": (
        "Integral(1 + sqrt(a)*exp(a*(cos(x - 2) - 1)), (x, 0, 2*pi))",
        lambda a: 2 * mp.pi * (1 + mp.sqrt(a) * mp.besseli(0, a) * mp.exp(-a)),
        [[1e7]],
    ),
    "waves that cancel": ("Integral(sin(pi*x**2/2), (x, 0, a))", mp.fresnels, [[8]]),
    "waves to infinity": ("Integral(sin(a*x)/x, (x, 0, oo))", lambda a: mp.pi / 2, [[3]]),
    "one less an integral": ("1 - Integral(exp(-x), (x, 0, a))", lambda a: mp.exp(-a), [[30]]),
    "zero by symmetry": ("Integral(x*exp(-a*x**2), (x, -oo, oo))", lambda a: mp.zero, [[1]]),
    "zero over a period": ("Integral(a*sin(x), (x, 0, 2*pi))", lambda a: mp.zero, [[1]]),
    "within a root": (
        "root(Integral(exp(-x**2), (x, 0, y)) - a, y, between=(0, 5))",
        lambda a: mp.erfinv(2 * a / mp.sqrt(mp.pi)),
        [[0.5]],
    ),
    "round a root": (
        "Integral(root(y**3 + y - x, y, between=(-1, 9)), (x, 0, a))",
        lambda a: mp.mpf(5) / 4,
        [[2]],
    ),
    "the slope by a singular end": (
        f"Derivative({PENDULUM}, a)",
        lambda a: mp.sqrt(2) * mp.diff(lambda t: mp.ellipk(mp.sin(t / 2) ** 2), a),
        [[1]],
    ),
    "the slope by a jump": (
        f"Derivative({LAYERS}, a)",
        lambda a, b: 1.5 * a * a - 1 if a < b else b * b / 2,
        [[1.5, 2], [3, 2]],
    ),
}


@pytest.mark.parametrize("name", RIGHT)
def test_every_path_is_right(name):
    text, closed_form, cases = RIGHT[name]
    f = kernel(text)
    for case in cases:
        with mpmath.workdps(60):
            right = closed_form(*map(mp.mpf, case))
            assert error(f(*case), right) < 1e-13
            assert error(f(np.full(7, case[0]), *case[1:])[6], right) < 1e-13
            with mpmath.workdps(25):
                twin = f.mp(*case)
            assert error(twin, right) < 1e-25


def test_a_twin_reaches_fifty_digits():
    with mpmath.workdps(50):
        assert error(kernel(PENDULUM).mp(2), mp.sqrt(2) * mp.ellipk(mp.sin(1) ** 2)) < 1e-49


def test_nested_integrals():
    f = kernel(BOUSSINESQ)
    with mpmath.workdps(20):
        for z in (1, 1e-6):
            assert error(f(2, 3, z), corner(2, 3, mp.mpf(z))) < 1e-13
        assert error(f.mp(2, 3, 1), corner(*map(mp.mpf, (2, 3, 1)))) < 1e-19
    eighth = kernel("Integral(sqrt(a**2 - x**2 - y**2), (y, 0, sqrt(a**2 - x**2)), (x, 0, a))")
    assert eighth(2) == pytest.approx(np.pi * 8 / 6, rel=1e-13)


@pytest.mark.parametrize(
    ("text", "kind", "words"),
    [
        ("Integral(1/x, (x, a, oo))", formwright.ConvergenceError, "does not fall fast enough"),
        ("Integral(1/(x - a), (x, 0, 2))", formwright.ConvergenceError, "rises too steeply"),
        ("Integral(1/x, (x, -a, a))", formwright.ConvergenceError, "rises too steeply"),
        ("Integral(sin(a*x), (x, 0, oo))", formwright.ConvergenceError, "only by oscillating"),
        ("Integral(sin(10**9*x), (x, 0, a))", formwright.ConvergenceError, "oscillates"),
        ("Integral(sqrt(999*a - x)*exp(-x), (x, 0, oo))", formwright.DomainError, "negative"),
    ],
)
def test_what_has_no_value_is_refused(text, kind, words):
    with pytest.raises(kind, match=words):
        kernel(text)(1)


def test_an_integral_needs_its_limits():
    with pytest.raises(formwright.FormwrightError, match="needs both its limits"):
        formwright.lambdify(x, sp.Integral(sp.exp(x), x))


@pytest.mark.parametrize(
    "text", [PENDULUM, "Integral(exp(-x - a/x)/x, (x, a, oo))", "Integral(x**-0.9, (x, 0, a))"]
)
def test_ordinary_cases_stay_in_floats_whatever_their_neighbours(text, monkeypatch):
    monkeypatch.setattr(last_resort, "as_floats", None)
    f, cases = kernel(text), np.linspace(0.01, 3, 1200)
    assert f(cases)[::97].tolist() == [f(each) for each in cases[::97]]


def test_a_faint_ripple_is_not_passed_over():
    random = np.random.default_rng(1)
    sizes, rates = 10 ** random.uniform(-13, -9, 3000), 10 ** random.uniform(1, 3, 3000)
    found = kernel("Integral(exp(-25*x**2) + a*sin(b*x), (x, 0, 1))")(sizes, rates)
    right = float(mp.sqrt(mp.pi) / 10 * mp.erf(5)) + sizes * (1 - np.cos(rates)) / rates
    np.testing.assert_allclose(found, right, rtol=1e-13)


@pytest.mark.parametrize("count", [1, 8])
def test_the_gradient_takes_in_moving_limits_and_jumps(count):
    slopes = formwright.gradient(kernel(LAYERS))([1.5] * count, 2)
    np.testing.assert_allclose(
        [slopes["a"], slopes["b"]], [[2.375] * count, [1] * count], rtol=1e-12
    )


@pytest.mark.parametrize(("method", "degree"), [(lobatto, 21), (gauss, 23)])
def test_a_rule_is_exact_up_to_its_degree(method, degree):
    bits, nodes, weights, tilted, checks = method(12, 200)

    def applied(row, power):
        total = sum(w * node**power for w, node in zip(row, nodes, strict=True))
        return Fraction(total, 2 ** (bits * (power + 1)))

    misses = [abs(applied(weights, n) - Fraction(1, n + 1)) for n in range(degree + 2)]
    assert max(misses[:-1]) < 2**-190 < 2**-60 < misses[-1]
    assert abs(applied(tilted, 1) - Fraction(1, 6)) < 2**-190
    for check in checks:
        assert max(abs(applied(check, n)) for n in range(10)) < 2**-190 < abs(applied(check, 11))


def test_a_derivation_has_its_example_its_page_and_its_working(package_of):
    package = package_of("""
from sympy import *
from formwright import Module, Quantity
demo = Module("demo", "A test.")
L, z = Quantity("L", "a length", "length", above=0, typical=2), Symbol("z")
area = demo.kernel(
    "area", "A test.", [L], {Quantity("A", "an area", "length^2"): Integral(z*exp(-z/L), (z, 0, oo))}
)
demo.claim("It is the square.", Eq(area(L), L**2))
""")
    folder = Path(package.__file__).parent
    assert package.demo.area(3) == pytest.approx(9, rel=1e-13)
    assert '.6g}")\n    4\n' in package.demo.area.__doc__
    assert r"\int_{0}^{\infty}" in (folder.parent / "reference/demo.md").read_text("utf-8")
    record = json.loads((folder / "_metadata/demo.json").read_text("utf-8"))["kernels"]["area"]
    (line,) = record["working"]["lines"]
    assert line["formula"].startswith(r"\int_{0}^{\infty}")
