"""Fractional dimensions, those that cancel only together, and those that only use can tell."""

import math
from fractions import Fraction

import pytest
import sympy as sp
from sympy import Eq, Max, Piecewise, Rational, Sum, exp, log, oo, sin, sqrt

from formwright import FormwrightError, Module, Quantity, lambdify, minimum, named, root
from formwright.declare.dimension_check import dimension_of
from formwright.expressions.dimensions import default_unit, parse_dimension

a, b, r = (Quantity(name, "a radius", "length", above=0) for name in "abr")
p, t = Quantity("p", "a stress", "stress"), Quantity("t", "a time", "time", above=0)
k, j = Quantity("k", "a power"), Quantity("j", "another power")
phi_deg = Quantity("phi_deg", "friction", "angle", at_least=0, at_most=60)
x, n = sp.Symbol("x", positive=True), sp.Symbol("n", integer=True)
s = sin(sp.rad(phi_deg))
passive = (1 + s) / (1 - s)


def dimension(formula):
    found = dimension_of(formula, [a, b, r, p, t, k, j, phi_deg])
    return found and found.text


def open_root(residual, symbol):
    return root(residual, symbol, between=(0, oo))


@pytest.mark.parametrize(
    ("text", "powers", "unit"),
    [
        ("time/length^(1/3)", {"time": 1, "length": "-1/3"}, "s/m^(1/3)"),
        ("time*length**(-1/3)", {"time": 1, "length": "-1/3"}, "s/m^(1/3)"),
        ("length^1/3/time", {"time": -1, "length": "1/3"}, "m^(1/3)/s"),
        ("stress * length^0.5", {"force": 1, "length": "-3/2"}, "kPa*m^(1/2)"),
        ("length^-1", {"length": -1}, "1/m"),
        ("mass/(length*time)", {"force": 1, "length": -2, "time": 1}, "t/m/s"),
        ("1/(length/(time*force))^2", {"force": 2, "length": -2, "time": 2}, "s^2*kN^2/m^2"),
    ],
)
def test_reading(text, powers, unit):
    found = parse_dimension(text)
    assert dict(found.powers) == {base: Fraction(power) for base, power in powers.items()}
    assert default_unit(text) == unit and parse_dimension(found.text) == found


@pytest.mark.parametrize(
    "text",
    ["", "length^", "(length", "length)", "length^2^2", "length^(1/0)", "()", "length(time)"],
)
def test_what_is_no_dimension(text):
    with pytest.raises(FormwrightError, match="cannot read the dimension"):
        parse_dimension(text)


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (p * a ** (1 - k) * r ** (k - 1), "force/length^2"),
        (a ** (1 - passive) * r ** (2 * s / (1 - s)), "1"),
        (a ** named("power", passive) / r ** (sp.tan(sp.pi / 4 + sp.rad(phi_deg) / 2) ** 2), "1"),
        (exp((k - 1) * log(r)) / a**k, "1/length"),
        ((r**k - a**k) ** (1 / k), "length"),
        (r**0.37 * a**0.63, "length"),
        (log(r) - log(a), "1"),
        (p * log(r) / (log(b) - log(a)) - p * log(a) / (log(b) - log(a)), "force/length^2"),
        (b**2 * log(b) - a**2 * log(a) - (b - a) * (b + a) * log(r), "length^2"),
        (sp.expand((log(r) - log(a)) ** 2), "1"),
        (10 ** (log(r, 10) / 2), "length^(1/2)"),
        (sin(log(r) + log(t) - log(a * t)), "1"),
        (Max(log(r), log(b)) - log(a), "1"),
        (Piecewise((r, log(r) > log(a)), (a, True)), "length"),
        (sp.integrate(x**k, (x, a, b)) / a**k, "length"),
        (sp.integrate(a**k / x**k, (x, a, b)), "length"),
        (Sum(r**n / a ** (n - 1), (n, 0, 5)), "length"),
        (sp.re(sqrt(r + sp.I * a)) * sp.arg(r + sp.I * a), "length^(1/2)"),
        (sp.Mod(r, a) * sp.floor(r / a) * sp.Heaviside(r - a), "length"),
        (sp.SingularityFunction(r, a, 3), "length^3"),
        (root(Eq(x ** Rational(5, 3), a * r ** Rational(2, 3)), x, between=(0, 100)), "length"),
        (open_root(exp(-x * t / a) - k, x), "length/time"),
        (open_root(x - k * x**2 / (x + x**1), x), None),
        (minimum(x / a + b / x, {x: (Rational(1, 100), 100)}).at[0], "length"),
        (sp.Integral(p * exp(-x / a), (x, 0, oo)), "force/length"),
        (open_root(log(x) - k, x), "1"),
    ],
    ids=str,
)
def test_found(formula, text):
    assert dimension(formula) == text


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        (r**k, r"length\^\(k\), which is not constant"),
        (r**k / a**j, "not constant"),
        (r ** Max(k, 1) / a, "not constant"),
        (r**k + a ** (k + 1), "dimensions clash"),
        (log(r), "needs a pure number"),
        (log(r) - log(t), "needs a pure number"),
        (log(r) - 2 * log(a), "needs a pure number"),
        (log(r) / log(a), "needs a pure number"),
        (r * log(r) - a * log(a), "needs a pure number"),
        (log(r) / 10**20 + log(r / a), "needs a pure number"),
        (sin(log(r)) - sin(log(a)), "needs a pure number"),
        (Piecewise((1, log(r) > 0), (2, True)), "needs a pure number"),
        (Piecewise((log(r), k > 0), (1, True)) - log(a), "needs a pure number"),
        (Piecewise((r**k, sp.Ne(k, 1)), (1, True)) / a**k, "dimensions clash"),
        (Sum(r**n, (n, 0, 5)), "changes with n"),
        (sp.Integral(x / (x + a), (x, 0, 1)), "dimensions clash"),
        (2**r, "needs a pure number"),
        (sp.floor(r), "needs a pure number"),
        (sp.Mod(r, t), "dimensions clash"),
        (sp.SingularityFunction(r, t, 2), "dimensions clash"),
        (open_root(exp(x / a) - x / t, x), "dimensions clash"),
        (open_root(Quantity("y", "a time", "time") - a, Quantity("y", "a time", "time")), "clash"),
    ],
    ids=str,
)
def test_refused(formula, words):
    with pytest.raises(FormwrightError, match=words):
        dimension(formula)


def test_the_yielded_ring_as_dsolve_writes_it():
    c = Quantity("c", "cohesion", "stress", above=0)
    slope, strength = sp.symbols("slope strength", positive=True)
    f = sp.Function("f")
    ode = Eq(f(r).diff(r), ((slope - 1) * f(r) + strength) / r)
    solved = sp.dsolve(ode, f(r), ics={f(a): p}).rhs
    formula = solved.subs({slope: passive, strength: 2 * c * sp.cos(sp.rad(phi_deg)) / (1 - s)})
    radial = lambdify([r, a, p, c, phi_deg], formula)
    shift = 1500 * math.sqrt(3)
    expected = [1.25**2 * (500 + shift) - shift, 500 + 3000 * math.log(1.25)]
    assert radial(5, 4, 500, 1500, [30, 0]) == pytest.approx(expected, rel=1e-13)


def test_an_unknown_takes_its_dimension_from_a_difference_of_logarithms():
    median, x = Quantity("median", "a load", "force", above=0), sp.Symbol("x", positive=True)
    density = sp.exp(-((sp.log(x) - sp.log(median)) ** 2) / 2) / (x * sp.sqrt(2 * sp.pi))
    mean = sp.Integral(x * density, (x, 0, sp.oo))
    Module("a", "").kernel("mean", "", [median], {median.but(name="mean"): mean})
    with pytest.raises(FormwrightError, match="declared as length"):
        Module("a", "").kernel("mean", "", [median], {Quantity("mean", "", "length"): mean})
